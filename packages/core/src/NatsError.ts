/**
 * The one error of `@effect-nats/core`, and its reasons.
 *
 * Recover with `Effect.catchReason("NatsError", "NoResponders", ...)`.
 */
import * as Data from "effect/Data"
import * as Duration from "effect/Duration"

// Subjects and names can come from users, so they are quoted and cut short.
const quote = (text: string): string => JSON.stringify(text.length > 200 ? `${text.slice(0, 200)}…` : text)

const on = (subject: string | undefined): string => (subject === undefined ? "" : ` on ${quote(subject)}`)

/** A subject, pattern or queue group that NATS cannot carry. Nothing was sent. */
export class InvalidSubject extends Data.TaggedError("InvalidSubject")<{
  readonly subject: string
  readonly problem: string
}> {
  override get message(): string {
    return `${quote(this.subject)} cannot be used: ${this.problem}`
  }
}

/** A header that NATS cannot carry. Nothing was sent. */
export class InvalidHeader extends Data.TaggedError("InvalidHeader")<{
  readonly subject: string
  readonly header: string
  readonly problem: string
}> {
  override get message(): string {
    return `The header ${quote(this.header)} cannot be sent${on(this.subject)}: ${this.problem}`
  }
}

/** An option or a piece of configuration that cannot work. */
export class InvalidOption extends Data.TaggedError("InvalidOption")<{
  readonly option: string
  readonly problem: string
}> {
  override get message(): string {
    return `Invalid ${this.option}: ${this.problem}`
  }
}

/** A message is larger than NATS allows. Nothing was sent. Sizes are in bytes. */
export class LimitExceeded extends Data.TaggedError("LimitExceeded")<{
  readonly subject: string
  readonly limit: "payload" | "subject" | "headers"
  readonly size: number
  readonly max: number
}> {
  override get message(): string {
    const advice = this.limit === "payload" ? "Send less, or raise the server's max_payload" : "Shorten it"
    return `The ${this.limit} size${on(this.subject)} is ${this.size} bytes, over the limit of ${this.max}. ${advice}.`
  }
}

/** A server could not be reached, or the handshake with it failed. */
export class ConnectFailed extends Data.TaggedError("ConnectFailed")<{
  readonly server: string
  readonly problem: string
}> {
  override get message(): string {
    return `Could not connect to ${this.server}: ${this.problem}. Check the address and that the server is running.`
  }
}

/** A server refused the credentials, or they could not be obtained. */
export class AuthenticationFailed extends Data.TaggedError("AuthenticationFailed")<{
  readonly server: string
  readonly problem: string
}> {
  override get message(): string {
    return `Could not log in to ${this.server}: ${this.problem}. Check the credentials.`
  }
}

/** The server does not let this user publish or subscribe on a subject. */
export class PermissionDenied extends Data.TaggedError("PermissionDenied")<{
  readonly operation: "publish" | "subscribe"
  readonly subject: string
}> {
  override get message(): string {
    return `This user may not ${this.operation}${on(this.subject)}. Grant it in the user's permissions.`
  }
}

/** Nothing subscribes to the subject of a request, so no one acted on it. */
export class NoResponders extends Data.TaggedError("NoResponders")<{ readonly subject: string }> {
  override get message(): string {
    return `No one answers requests${on(this.subject)}. Check the subject and that its responder is running.`
  }
}

/** No answer came in time. What was sent may still have taken effect. */
export class Timeout extends Data.TaggedError("Timeout")<{
  readonly operation: string
  readonly subject?: string | undefined
  readonly timeout: Duration.Duration
}> {
  override get message(): string {
    return `The ${this.operation}${on(this.subject)} got no answer in ${Duration.format(this.timeout)}, and its outcome is unknown.`
  }
}

/** There was no usable connection for as long as the operation could wait. Nothing was sent. */
export class NotConnected extends Data.TaggedError("NotConnected")<{
  readonly operation: string
  readonly subject?: string | undefined
}> {
  override get message(): string {
    return `The ${this.operation}${on(this.subject)} was not sent: the connection is down or backed up. It is safe to try again.`
  }
}

/** The link broke while an operation waited for its answer. It may still take effect. */
export class Disconnected extends Data.TaggedError("Disconnected")<{
  readonly operation: string
  readonly subject?: string | undefined
}> {
  override get message(): string {
    return `The connection broke during the ${this.operation}${on(this.subject)}, and its outcome is unknown.`
  }
}

/** The connection has ended for good: its scope closed, or it gave up reconnecting. */
export class Closed extends Data.TaggedError("Closed")<{
  /** The last failure, if the connection gave up. */
  readonly cause?: NatsError | undefined
}> {
  override get message(): string {
    return this.cause === undefined
      ? "The connection is closed. Use it only inside the scope of its Layer."
      : `The connection gave up. ${this.cause.message}`
  }
}

/** The outgoing buffer is full during an outage, and the policy is to fail. Nothing was sent. */
export class BufferFull extends Data.TaggedError("BufferFull")<{
  readonly subject: string
  readonly maxBytes: number
}> {
  override get message(): string {
    return `The publish${on(this.subject)} was refused: ${this.maxBytes} bytes already wait for the connection to return.`
  }
}

/** A subscription's buffer overflowed, and its policy is to fail. */
export class SlowConsumer extends Data.TaggedError("SlowConsumer")<{ readonly subject: string }> {
  override get message(): string {
    return `The subscription${on(this.subject)} fell behind and overflowed. Read faster, or raise its buffer.`
  }
}

/** A value does not fit its codec. Nothing was sent. */
export class EncodeFailed extends Data.TaggedError("EncodeFailed")<{
  readonly subject: string
  readonly problem: string
}> {
  override get message(): string {
    return `Could not encode the value${on(this.subject)}: ${this.problem}`
  }
}

/** A payload does not fit its codec. */
export class DecodeFailed extends Data.TaggedError("DecodeFailed")<{
  readonly subject: string
  readonly problem: string
}> {
  override get message(): string {
    return `Could not decode the payload${on(this.subject)}: ${this.problem}`
  }
}

/** A responder answered a typed request with the standard service error headers. */
export class RequestRejected extends Data.TaggedError("RequestRejected")<{
  readonly subject: string
  readonly code: number
  readonly description: string
}> {
  override get message(): string {
    return `The request${on(this.subject)} was answered with error ${this.code}: ${this.description}`
  }
}

/** This kind of connection cannot do what was asked. */
export class Unsupported extends Data.TaggedError("Unsupported")<{
  readonly feature: string
  readonly problem: string
}> {
  override get message(): string {
    return `Cannot use ${this.feature}: ${this.problem}`
  }
}

/** The server reported an error that has no reason of its own. */
export class ServerError extends Data.TaggedError("ServerError")<{ readonly description: string }> {
  override get message(): string {
    return `The server reported: ${this.description}`
  }
}

/** Why an operation failed. */
export type Reason =
  | AuthenticationFailed
  | BufferFull
  | Closed
  | ConnectFailed
  | DecodeFailed
  | Disconnected
  | EncodeFailed
  | InvalidHeader
  | InvalidOption
  | InvalidSubject
  | LimitExceeded
  | NoResponders
  | NotConnected
  | PermissionDenied
  | RequestRejected
  | ServerError
  | SlowConsumer
  | Timeout
  | Unsupported

const passing: ReadonlySet<Reason["_tag"]> = new Set([
  "BufferFull",
  "ConnectFailed",
  "Disconnected",
  "NoResponders",
  "NotConnected",
  "Timeout"
])

/** Every failure of core NATS. `reason` tells which. */
export class NatsError extends Data.TaggedError("NatsError")<{ readonly reason: Reason }> {
  override get message(): string {
    return this.reason.message
  }

  /** Whether the same call may succeed later. After `Timeout` or `Disconnected`, repeat only what is idempotent. */
  get isRetryable(): boolean {
    return passing.has(this.reason._tag)
  }
}
