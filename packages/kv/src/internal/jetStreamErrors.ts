import type { NatsError } from "@effect-nats/core/NatsError"
import type { JetStreamError } from "@effect-nats/jetstream/JetStreamError"
import * as Errors from "../KvError.ts"

/** What JetStream can fail with. */
export type JetStreamFailure = JetStreamError | NatsError

const reasonOf = (error: JetStreamError, bucket: string, key: string | undefined): Errors.Reason => {
  switch (error.reason._tag) {
    case "StreamNotFound":
    case "StreamReplaced":
    case "NoStream":
      return new Errors.BucketNotFound({ bucket })
    case "Unavailable":
      return new Errors.Unavailable({ bucket, key })
    default:
      return new Errors.BucketFailed({ bucket, key, problem: error.message, cause: error })
  }
}

/** A failure of JetStream, in terms of buckets. One of the connection stays as it is. */
export const translate = (error: JetStreamFailure, bucket: string, key?: string): Errors.Failure =>
  error._tag === "NatsError" ? error : new Errors.KvError({ reason: reasonOf(error, bucket, key) })

const writeReasonOf = (error: JetStreamError, bucket: string, key: string, expected: number): Errors.Reason => {
  switch (error.reason._tag) {
    case "WrongLastSequence":
      return new Errors.Conflict({ bucket, key, expected })
    case "UnknownOutcome":
    case "InvalidResponse":
      return new Errors.UnknownOutcome({ bucket, key, cause: error })
    case "LimitReached":
      return new Errors.LimitReached({ bucket, key, limit: error.errorCode === 10054 ? "maxValueSize" : "maxBytes" })
    default:
      return reasonOf(error, bucket, key)
  }
}

/** As `translate`, for a write. */
export const translateWrite = (error: JetStreamFailure, bucket: string, key: string, expected = 0): Errors.Failure =>
  error._tag === "NatsError" ? error : new Errors.KvError({ reason: writeReasonOf(error, bucket, key, expected) })
