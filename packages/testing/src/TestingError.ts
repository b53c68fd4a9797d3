/** The error of this package. */
import * as Data from "effect/Data"

/** No `nats-server` executable was found. */
export class BinaryNotFound extends Data.TaggedError("BinaryNotFound")<{ readonly message: string }> {}

/** A server, cluster or proxy could not start. */
export class StartFailed extends Data.TaggedError("StartFailed")<{
  readonly message: string
  readonly cause?: unknown
}> {}

/** The server refused a new configuration, and keeps the old one. */
export class ReloadFailed extends Data.TaggedError("ReloadFailed")<{ readonly message: string }> {}

/** The operation needs a server that runs and is not paused. */
export class NotRunning extends Data.TaggedError("NotRunning")<{ readonly message: string }> {}

/** An argument cannot be used. */
export class InvalidOption extends Data.TaggedError("InvalidOption")<{ readonly message: string }> {}

/** The cluster refused a request. */
export class RequestFailed extends Data.TaggedError("RequestFailed")<{ readonly message: string }> {}

/** What was awaited did not happen in time. */
export class Timeout extends Data.TaggedError("Timeout")<{ readonly message: string }> {}

/** Why an operation failed. */
export type Reason = BinaryNotFound | StartFailed | ReloadFailed | NotRunning | InvalidOption | RequestFailed | Timeout

/** A failure of a test server, cluster or proxy. */
export class TestingError extends Data.TaggedError("TestingError")<{ readonly reason: Reason }> {
  override get message(): string {
    return this.reason.message
  }
}
