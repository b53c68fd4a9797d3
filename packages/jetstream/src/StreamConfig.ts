/**
 * The settings of a stream. One that is left out takes the server's default in a new stream, and is left as it is in
 * an existing one. `Infinity` lifts a limit.
 */
import type * as DateTime from "effect/DateTime"
import type * as Duration from "effect/Duration"

/** Rewrites the subjects that fit `source`. `destination` may use `{{wildcard(1)}}` and the server's other functions. */
export interface SubjectTransform {
  readonly source: string
  readonly destination: string
}

/** Another stream, whose messages are copied. */
export interface Source {
  readonly name: string
  readonly startSequence?: number | undefined
  readonly startTime?: DateTime.DateTime.Input | undefined
  readonly filterSubject?: string | undefined
  /** Needs server 2.10. */
  readonly subjectTransforms?: ReadonlyArray<SubjectTransform> | undefined
  /** For a stream elsewhere. The `apiPrefix` of a domain is `$JS.<domain>.API`. */
  readonly external?: { readonly apiPrefix: string; readonly deliverPrefix?: string | undefined } | undefined
  /** A durable push consumer of that stream to copy through. Needs server 2.14. */
  readonly consumer?: { readonly name: string; readonly deliverSubject: string } | undefined
}

/** A stream's settings. `Time` is `Duration` in those that the server reports. */
export interface StreamConfig<Time = Duration.Input> {
  readonly description?: string | undefined
  /** The subjects and filters that it stores. Default: its name. */
  readonly subjects?: ReadonlyArray<string> | undefined
  /** Default: `limits`. `interest` drops a message once all consumers have acknowledged it, `workqueue` once one has. */
  readonly retention?: "limits" | "interest" | "workqueue" | undefined
  /** Default: `file`. Fixed at creation. */
  readonly storage?: "file" | "memory" | undefined
  /** 1 to 5. Default: 1. */
  readonly replicas?: number | undefined
  readonly maxAge?: Time | undefined
  readonly maxMessages?: number | undefined
  readonly maxMessagesPerSubject?: number | undefined
  readonly maxBytes?: number | undefined
  /** In bytes, headers included. */
  readonly maxMessageSize?: number | undefined
  readonly maxConsumers?: number | undefined
  /** What a full stream does: drop its oldest message (the default), or refuse the new one. */
  readonly discard?: "old" | "new" | undefined
  /** Makes `discard: "new"` apply to `maxMessagesPerSubject` too. */
  readonly discardNewPerSubject?: boolean | undefined
  /** How long message ids are remembered. Default: 2 minutes, or `maxAge` if that is shorter. */
  readonly duplicateWindow?: Time | undefined
  /** Stores without answering, so acknowledged publishes time out. */
  readonly noAck?: boolean | undefined
  readonly placement?:
    | { readonly cluster?: string | undefined; readonly tags?: ReadonlyArray<string> | undefined }
    | undefined
  /** Makes it a read-only copy, with the same sequences. Fixed at creation. */
  readonly mirror?: Source | undefined
  readonly sources?: ReadonlyArray<Source> | undefined
  /** Forbids every change, for good. Only an existing stream can be sealed. */
  readonly sealed?: boolean | undefined
  /** Cannot be turned off again. */
  readonly denyDelete?: boolean | undefined
  /** Cannot be turned off again. */
  readonly denyPurge?: boolean | undefined
  readonly allowRollup?: boolean | undefined
  /** Lets every replica answer direct gets. */
  readonly allowDirect?: boolean | undefined
  /** Lets a mirror answer its origin's direct gets. */
  readonly mirrorDirect?: boolean | undefined
  /** Publishes each stored message again, to core subscribers. */
  readonly republish?: (SubjectTransform & { readonly headersOnly?: boolean | undefined }) | undefined
  /** Rewrites subjects before they are stored. Needs server 2.10. */
  readonly subjectTransform?: SubjectTransform | undefined
  /** Needs server 2.10. */
  readonly compression?: "none" | "s2" | undefined
  /** The sequence of a new stream's first message. Needs server 2.10. */
  readonly firstSequence?: number | undefined
  /** Merged into what the stream has. Needs server 2.10. */
  readonly metadata?: Readonly<Record<string, string>> | undefined
  /** Defaults and limits for its consumers. Needs server 2.10. */
  readonly consumerLimits?:
    | { readonly inactiveThreshold?: Time | undefined; readonly maxAckPending?: number | undefined }
    | undefined
  /** Cannot be turned off again. Needs server 2.11. */
  readonly allowMessageTtl?: boolean | undefined
  /** Leaves a marker, for this long, when a subject's last message expires. Needs server 2.11. */
  readonly subjectDeleteMarkerTtl?: Time | undefined
  /** Makes it a stream of counters. Fixed at creation. Needs server 2.12. */
  readonly allowMessageCounter?: boolean | undefined
  /** Atomic batches. Needs server 2.12. */
  readonly allowAtomic?: boolean | undefined
  /** Cannot be turned off again. Needs server 2.12. */
  readonly allowMessageSchedules?: boolean | undefined
  /** `async` acknowledges before writing. Fixed at creation. Needs server 2.12. */
  readonly persistMode?: "default" | "async" | undefined
  /** Fast ingest. Needs server 2.14. */
  readonly allowBatched?: boolean | undefined
}
