/**
 * The one error of `@effect-nats/jetstream`, and its reasons. A reason that comes from the server keeps its `errorCode`.
 *
 * Recover with `Effect.catchReason("JetStreamError", "WrongLastSequence", ...)`.
 */
import type { NatsError } from "@effect-nats/core/NatsError"
import type {} from "@effect-nats/core/Workers"
import * as Data from "effect/Data"
import type * as Option from "effect/Option"

// Subjects and names can come from users, so they are quoted and cut short.
const quote = (text: string): string => JSON.stringify(text.length > 200 ? `${text.slice(0, 200)}…` : text)

/** What the server said when it refused something. */
export interface Refusal {
  /** The subject that the request or message was sent to. */
  readonly subject: string
  /** The server's five-digit `err_code`. */
  readonly errorCode: number
  readonly description: string
}

/** The stream does not exist. */
export class StreamNotFound extends Data.TaggedError("StreamNotFound")<Refusal & { readonly stream: string }> {
  override get message(): string {
    return `The stream ${quote(this.stream)} does not exist. Check its name, or declare it with Streams.layer.`
  }
}

/** A stream of this name exists, with other settings. */
export class StreamExists extends Data.TaggedError("StreamExists")<Refusal & { readonly stream: string }> {
  override get message(): string {
    return `The stream ${quote(this.stream)} exists with other settings. Update it, or choose another name.`
  }
}

/** The consumer does not exist. */
export class ConsumerNotFound extends Data.TaggedError("ConsumerNotFound")<
  Refusal & { readonly stream: string; readonly consumer: string }
> {
  override get message(): string {
    return `The consumer ${quote(this.consumer)} of the stream ${quote(this.stream)} does not exist. Check its name, or create it.`
  }
}

/** The stream holds no such message. */
export class MessageNotFound extends Data.TaggedError("MessageNotFound")<Refusal & { readonly stream: string }> {
  override get message(): string {
    return `The stream ${quote(this.stream)} holds no such message. It may have expired or been deleted.`
  }
}

/** No stream stores this subject. */
export class NoStream extends Data.TaggedError("NoStream")<{
  readonly subject: string
  /** Whether a subscriber took the message, and never acknowledged it. */
  readonly unanswered?: boolean | undefined
}> {
  override get message(): string {
    const taken = this.unanswered
      ? " A subscriber took the message without answering: if that is a stream of another account or domain, it may be stored."
      : ""
    return `No stream listens on this subject: ${quote(this.subject)}. Check it, or add it to a stream.${taken}`
  }
}

/** The stream or subject is not at the expected sequence, or another write to it is in flight. Nothing was stored. */
export class WrongLastSequence extends Data.TaggedError("WrongLastSequence")<
  Refusal & { readonly currentSequence: Option.Option<number> }
> {
  override get message(): string {
    return `The publish on ${quote(this.subject)} was refused: ${this.description}. Read the latest state and try again.`
  }
}

/** The stream's last message does not have the expected id. Nothing was stored. */
export class WrongLastMessageId extends Data.TaggedError("WrongLastMessageId")<Refusal> {
  override get message(): string {
    return `The publish on ${quote(this.subject)} was refused: ${this.description}. Read the latest state and try again.`
  }
}

/** The subject belongs to another stream than the expected one. Nothing was stored. */
export class WrongStream extends Data.TaggedError("WrongStream")<Refusal> {
  override get message(): string {
    return `The subject ${quote(this.subject)} belongs to another stream than the expected one. Check both.`
  }
}

/** A limit of the stream, the account or the server does not allow this. Nothing changed. */
export class LimitReached extends Data.TaggedError("LimitReached")<Refusal> {
  override get message(): string {
    return `The server refused ${quote(this.subject)}: ${this.description}. Make room, or raise the limit.`
  }
}

/** Something was sent and never confirmed. It may or may not have taken effect. */
export class UnknownOutcome extends Data.TaggedError("UnknownOutcome")<{
  readonly subject: string
  /** The id that the message was sent under. Publishing again under it, within the duplicate window, is safe. */
  readonly messageId?: string | undefined
  /** The last failure. */
  readonly cause?: NatsError | JetStreamError | undefined
}> {
  override get message(): string {
    const advice =
      this.messageId === undefined
        ? "Read the state back before repeating it"
        : `Read it back, or repeat it under the message id ${quote(this.messageId)}`
    const last = this.cause === undefined ? "" : ` The last failure: ${this.cause.message}`
    return `What was sent on ${quote(this.subject)} was not confirmed, and may have taken effect. ${advice}.${last}`
  }
}

/** A Sink found that a fault had let a message be stored ahead of an earlier one, and stopped. */
export class OutOfOrder extends Data.TaggedError("OutOfOrder")<{
  readonly subject: string
  /** How many messages, from the Sink's first, are stored in order. */
  readonly confirmed: number
}> {
  override get message(): string {
    return `After ${this.confirmed} messages in order, one on ${quote(this.subject)} was stored ahead of an earlier one. Inspect the stream's end; a window of 1 rules this out.`
  }
}

/** A declaration differs from what the server has, in a way that cannot or must not be applied. Nothing changed. */
export class ConfigConflict extends Data.TaggedError("ConfigConflict")<{
  readonly kind: "stream" | "consumer"
  /** The name of the stream or consumer. */
  readonly resource: string
  /** The option, as it is spelled in the declaration. */
  readonly field: string
  readonly problem: string
  readonly errorCode?: number | undefined
}> {
  override get message(): string {
    return `The ${this.kind} ${quote(this.resource)} conflicts with its declaration in ${this.field}: ${this.problem}`
  }
}

/** The server is too old for a feature. */
export class VersionRequired extends Data.TaggedError("VersionRequired")<{
  readonly feature: string
  readonly version: string
  readonly serverVersion: string
}> {
  override get message(): string {
    return `Using ${this.feature} needs nats-server ${this.version} or newer, and this one is ${this.serverVersion}. Upgrade it.`
  }
}

/** A name or an option that cannot work. Nothing was sent. */
export class InvalidOption extends Data.TaggedError("InvalidOption")<{
  readonly option: string
  readonly problem: string
}> {
  override get message(): string {
    return `Invalid ${this.option}: ${this.problem}`
  }
}

/** JetStream is off for this server or account, or the domain or API prefix leads nowhere. */
export class NotEnabled extends Data.TaggedError("NotEnabled")<{
  readonly subject: string
  readonly errorCode?: number | undefined
}> {
  override get message(): string {
    return `JetStream does not answer on ${quote(this.subject)}. Enable it for the server and the account, and check the domain or API prefix.`
  }
}

/** JetStream cannot serve this now, as during an election. Nothing changed. */
export class Unavailable extends Data.TaggedError("Unavailable")<{
  readonly subject: string
  readonly description: string
  readonly errorCode?: number | undefined
}> {
  override get message(): string {
    return `JetStream is unavailable for ${quote(this.subject)}: ${this.description}. Check the cluster's health, and try again.`
  }
}

/** An answer came that is not JetStream's, so what was sent may or may not have taken effect. */
export class InvalidResponse extends Data.TaggedError("InvalidResponse")<{ readonly subject: string }> {
  override get message(): string {
    return `The answer on ${quote(this.subject)} is not from JetStream. Check that a stream listens there, and that no other subscriber replies.`
  }
}

/** The server refused something with a code that has no reason of its own. */
export class ApiError extends Data.TaggedError("ApiError")<Refusal & { readonly status: number }> {
  override get message(): string {
    return `The server refused ${quote(this.subject)}: ${this.description} (error ${this.errorCode})`
  }
}

/** The stream is no longer the one that was being read: it was deleted and made again, or it lost its end. */
export class StreamReplaced extends Data.TaggedError("StreamReplaced")<{ readonly stream: string }> {
  override get message(): string {
    return `The stream ${quote(this.stream)} was made again, or lost messages, while it was read. Read it again from its start.`
  }
}

/** The server will not deliver a consumer's messages in the way they were asked for. */
export class PullRefused extends Data.TaggedError("PullRefused")<{
  readonly stream: string
  readonly consumer: string
  readonly status: number
  readonly description: string
}> {
  override get message(): string {
    return `The consumer ${quote(this.consumer)} of the stream ${quote(this.stream)} refused a pull: ${this.description}. Check the options against its settings.`
  }
}

/** The stream does not have the setting that a feature needs. Nothing changed. */
export class SettingRequired extends Data.TaggedError("SettingRequired")<{
  readonly subject: string
  /** The setting, as it is spelled in a declaration. */
  readonly setting: string
  readonly errorCode?: number | undefined
}> {
  override get message(): string {
    return `The stream behind ${quote(this.subject)} does not allow this. Declare it with ${this.setting}: true.`
  }
}

/** An atomic batch was given up. None of it is stored. */
export class BatchAborted extends Data.TaggedError("BatchAborted")<{
  readonly subject: string
  readonly problem: string
  readonly errorCode?: number | undefined
}> {
  override get message(): string {
    return `Nothing of the batch on ${quote(this.subject)} was stored: ${this.problem}.`
  }
}

/** A fast ingest ended before the stream had confirmed all of its input. */
export class IngestIncomplete extends Data.TaggedError("IngestIncomplete")<{
  readonly subject: string
  readonly sent: number
  /** How many messages, from the first, the stream is known to have passed. Unless gaps are allowed, it stored them. */
  readonly confirmed: number
  /** Whether it is certain that no later message was stored. */
  readonly exact: boolean
  /** What ended it, unless that was a gap. */
  readonly cause?: NatsError | JetStreamError | undefined
}> {
  override get message(): string {
    const rest = this.exact ? "Go on from there" : "More may be stored, so read the stream's end before going on"
    return `The ingest on ${quote(this.subject)} ended with ${this.confirmed} of ${this.sent} messages confirmed. ${rest}. ${this.cause?.message ?? "A message was lost on its way."}`
  }
}

/** A direct read cannot give all that was asked for. What it has emitted is only a part. */
export class ReadIncomplete extends Data.TaggedError("ReadIncomplete")<{
  readonly stream: string
  readonly problem: string
}> {
  override get message(): string {
    return `The read from the stream ${quote(this.stream)} is incomplete: ${this.problem}.`
  }
}

/** Which object a failure is about. */
export interface ObjectRef {
  readonly bucket: string
  /** The object's name. */
  readonly object: string
}

const objectIn = ({ bucket, object }: ObjectRef): string => `The object ${quote(object)} in the bucket ${quote(bucket)}`

/** There is no such object, or it is deleted. */
export class ObjectNotFound extends Data.TaggedError("ObjectNotFound")<ObjectRef> {
  override get message(): string {
    return `${objectIn(this)} does not exist. Check its name, or put it first.`
  }
}

/** An object is not in the state that the operation needs, or it changed while it was read. Nothing was written. */
export class ObjectConflict extends Data.TaggedError("ObjectConflict")<ObjectRef & { readonly problem: string }> {
  override get message(): string {
    return `${objectIn(this)} ${this.problem}.`
  }
}

/** What is stored of an object does not fit its description. */
export class ObjectCorrupt extends Data.TaggedError("ObjectCorrupt")<ObjectRef & { readonly problem: string }> {
  override get message(): string {
    return `${objectIn(this)} is damaged: ${this.problem}. Discard what was read of it, and put it again.`
  }
}

/** A message in a dead-letter stream cannot be read as a dead letter. */
export class DeadLetterUnreadable extends Data.TaggedError("DeadLetterUnreadable")<{
  readonly stream: string
  readonly sequence: number
  readonly problem: string
}> {
  override get message(): string {
    return `Message ${this.sequence} of ${quote(this.stream)} cannot be read: ${this.problem}. Delete it, or list from the next sequence.`
  }
}

/** Why an operation failed. */
export type Reason =
  | ApiError
  | BatchAborted
  | ConfigConflict
  | ConsumerNotFound
  | DeadLetterUnreadable
  | IngestIncomplete
  | InvalidOption
  | InvalidResponse
  | LimitReached
  | MessageNotFound
  | NoStream
  | NotEnabled
  | ObjectConflict
  | ObjectCorrupt
  | ObjectNotFound
  | OutOfOrder
  | ReadIncomplete
  | SettingRequired
  | PullRefused
  | StreamExists
  | StreamNotFound
  | StreamReplaced
  | Unavailable
  | UnknownOutcome
  | VersionRequired
  | WrongLastMessageId
  | WrongLastSequence
  | WrongStream

const passing: ReadonlySet<Reason["_tag"]> = new Set(["Unavailable", "UnknownOutcome"])

/** Every failure of JetStream. `reason` tells which. Failures of the connection stay a `NatsError`. */
export class JetStreamError extends Data.TaggedError("JetStreamError")<{ readonly reason: Reason }> {
  override get message(): string {
    return this.reason.message
  }

  /** Whether the same call may succeed later. After `UnknownOutcome`, repeat only what is idempotent. */
  get isRetryable(): boolean {
    return passing.has(this.reason._tag)
  }

  /** The server's five-digit `err_code`, if this failure has one. */
  get errorCode(): number | undefined {
    return "errorCode" in this.reason ? this.reason.errorCode : undefined
  }
}

declare module "@effect-nats/core/Workers" {
  interface Failures {
    readonly JetStreamError: JetStreamError
  }
}
