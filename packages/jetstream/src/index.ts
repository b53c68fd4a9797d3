/** The `JetStream` service, and acknowledged publishing. */
export * as JetStream from "./JetStream.ts"
/** The package's error, and its reasons. */
export * as JetStreamError from "./JetStreamError.ts"
/** The settings of a stream. */
export * as StreamConfig from "./StreamConfig.ts"
/** Declared streams, and their management. */
export * as Streams from "./Streams.ts"
