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
/** Atomic batches and fast ingest. */
export * as Batch from "./Batch.ts"
/** Reads from any replica, without a consumer. */
export * as DirectGet from "./DirectGet.ts"
/** Messages that the server publishes later. */
export * as MessageSchedule from "./MessageSchedule.ts"
/** Objects of any size. */
export * as ObjectStore from "./ObjectStore.ts"
/** Workers that run a processor on each stored message, with retries and dead letters. */
export * as Consumer from "./Consumer.ts"
/** Reads a consumer by hand. */
export * as ConsumerReader from "./ConsumerReader.ts"
/** Declared consumers, and their management. */
export * as Consumers from "./Consumers.ts"
/** The messages that a worker gave up. */
export * as DeadLetter from "./DeadLetter.ts"
