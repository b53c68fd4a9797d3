/** The `JetStream` service, and acknowledged publishing. */
export * as JetStream from "./JetStream.ts"
/** The package's error, and its reasons. */
export * as JetStreamError from "./JetStreamError.ts"
/** The settings of a stream. */
export * as StreamConfig from "./StreamConfig.ts"
/** Declared streams, and their management. */
export * as Streams from "./Streams.ts"
/** Messages as a consumer delivers them. */
export * as Delivery from "./Delivery.ts"
/** Reads a stream in order, and resumes without gap or repeat. */
export * as OrderedReader from "./OrderedReader.ts"
/** The settings of a consumer. */
export * as ConsumerConfig from "./ConsumerConfig.ts"
/** What JetStream announces about streams, consumers and deliveries. */
export * as Advisory from "./Advisory.ts"
