/**
 * The one error of `@effect-nats/kv`, and its reasons. Failures of the connection and of codecs stay a `NatsError`.
 *
 * Recover with `Effect.catchReason("KvError", "Conflict", ...)`.
 */
import type { NatsError } from "@effect-nats/core/NatsError"
import type {} from "@effect-nats/core/Workers"
import * as Data from "effect/Data"
import * as Duration from "effect/Duration"

// Keys and names can come from users, so they are quoted and cut short.
const quote = (text: string): string => JSON.stringify(text.length > 200 ? `${text.slice(0, 200)}…` : text)

const place = (self: { readonly bucket: string; readonly key?: string | undefined }): string =>
  `${self.key === undefined ? "" : `${quote(self.key)} in `}the bucket ${quote(self.bucket)}`

/** A bucket's declaration cannot work. Nothing was sent. */
export class InvalidBucket extends Data.TaggedError("InvalidBucket")<{
  readonly bucket: string
  readonly problem: string
}> {
  override get message(): string {
    return `The declaration of ${place(this)} is invalid: ${this.problem}`
  }
}

/** A key, or a filter of keys, that a bucket cannot hold. Nothing was sent. */
export class InvalidKey extends Data.TaggedError("InvalidKey")<{
  readonly bucket: string
  readonly key: string
  readonly problem: string
}> {
  override get message(): string {
    return `Cannot use ${place(this)}: ${this.problem}`
  }
}

/** A key's TTL that the server would not honour as asked. Nothing was sent. */
export class InvalidTtl extends Data.TaggedError("InvalidTtl")<{
  readonly bucket: string
  readonly key: string
  readonly problem: string
}> {
  override get message(): string {
    return `Cannot give that TTL to ${place(this)}: ${this.problem}`
  }
}

/** The bucket does not exist. Nothing was written. */
export class BucketNotFound extends Data.TaggedError("BucketNotFound")<{ readonly bucket: string }> {
  override get message(): string {
    return `The bucket ${quote(this.bucket)} does not exist, or was deleted while in use. Bucket.ensure creates it, unless its mode is bind.`
  }
}

/** The bucket exists with other settings than the declared ones, and cannot or may not be updated. */
export class BucketMismatch extends Data.TaggedError("BucketMismatch")<{
  readonly bucket: string
  readonly problem: string
}> {
  override get message(): string {
    return `The bucket ${quote(this.bucket)} differs from its declaration: ${this.problem}`
  }
}

/** A conditional write found the key at another revision, or another write ahead of it. Nothing was written. */
export class Conflict extends Data.TaggedError("Conflict")<{
  readonly bucket: string
  readonly key: string
  /** The revision that the write asked for. 0 means that the key was to be absent. */
  readonly expected: number
}> {
  override get message(): string {
    return this.expected === 0
      ? `${place(this)} exists already. Read it, and update it at its revision.`
      : `${place(this)} is no longer at revision ${this.expected}. Read it again.`
  }
}

/** Every attempt of a `modify` lost to another writer. Nothing was written. */
export class Contended extends Data.TaggedError("Contended")<{
  readonly bucket: string
  readonly key: string
  readonly attempts: number
}> {
  override get message(): string {
    return `Other writers changed ${place(this)} during each of ${this.attempts} attempts. Allow more, or take a lock.`
  }
}

/** A write was sent, and its reply was lost. It may be stored, now or later, or never. */
export class UnknownOutcome extends Data.TaggedError("UnknownOutcome")<{
  readonly bucket: string
  readonly key: string
  readonly cause: Error
}> {
  override get message(): string {
    return `The write to ${place(this)} got no answer, and may have been stored. Read the key before repeating it.`
  }
}

/** A value is over the bucket's `maxValueSize`, or the bucket or its account is full. Nothing was written. */
export class LimitReached extends Data.TaggedError("LimitReached")<{
  readonly bucket: string
  readonly key: string
  readonly limit: "maxValueSize" | "maxBytes"
}> {
  override get message(): string {
    return this.limit === "maxValueSize"
      ? `The value for ${place(this)} is too large. Store less, or raise the bucket's maxValueSize.`
      : `There is no room for ${place(this)}. Purge keys, or raise the bucket's maxBytes or the account's limit.`
  }
}

/** No server could answer for the bucket, as during an election. Nothing was written. */
export class Unavailable extends Data.TaggedError("Unavailable")<{
  readonly bucket: string
  readonly key?: string | undefined
}> {
  override get message(): string {
    return `No server answers for ${place(this)}. Check that JetStream runs and has a quorum; it is safe to try again.`
  }
}

/** JetStream failed in a way that has no reason of its own here. */
export class BucketFailed extends Data.TaggedError("BucketFailed")<{
  readonly bucket: string
  readonly key?: string | undefined
  readonly problem: string
  readonly cause?: Error | undefined
}> {
  override get message(): string {
    return `Could not use ${place(this)}: ${this.problem}`
  }
}

/** A lock that was tried once is held, or others wait for it. */
export class LockHeld extends Data.TaggedError("LockHeld")<{ readonly lock: string }> {
  override get message(): string {
    return `The lock ${quote(this.lock)} is held. Try again later, or wait for it.`
  }
}

/** A lock was not granted in time. The request has left its queue. */
export class LockTimeout extends Data.TaggedError("LockTimeout")<{
  readonly lock: string
  readonly waited: Duration.Duration
}> {
  override get message(): string {
    return `The lock ${quote(this.lock)} was not granted within ${Duration.format(this.waited)}. Try again, or wait longer.`
  }
}

/** A lease was used after its release. */
export class LockNotHeld extends Data.TaggedError("LockNotHeld")<{ readonly lock: string }> {
  override get message(): string {
    return `This lease of the lock ${quote(this.lock)} was released already. Take the lock again.`
  }
}

/** A lease could not be confirmed in time, or was taken away. Another may hold the lock now. */
export class LockExpired extends Data.TaggedError("LockExpired")<{
  readonly lock: string
  /** Why renewals failed, if they did. */
  readonly cause?: Error | undefined
}> {
  override get message(): string {
    const why = this.cause === undefined ? "" : ` Its last renewal failed: ${this.cause.message}`
    return `The lease of the lock ${quote(this.lock)} is lost. Stop the work it guards, and take it again.${why}`
  }
}

/** A lock was asked for by code that holds it, and would have waited for itself. */
export class LockReentered extends Data.TaggedError("LockReentered")<{ readonly lock: string }> {
  override get message(): string {
    return `The lock ${quote(this.lock)} was asked for inside itself, which would wait for ever. Take it once, further out.`
  }
}

/** A lock's key holds something that this release cannot read. It was left as it is. */
export class LockUnreadable extends Data.TaggedError("LockUnreadable")<{
  readonly bucket: string
  readonly key: string
  readonly problem: string
}> {
  override get message(): string {
    return `Cannot use the lock at ${place(this)}: ${this.problem}. Upgrade, or delete the key if no one holds it.`
  }
}

/** Why an operation failed. */
export type Reason =
  | BucketFailed
  | BucketMismatch
  | BucketNotFound
  | Conflict
  | Contended
  | InvalidBucket
  | InvalidKey
  | InvalidTtl
  | LockExpired
  | LockHeld
  | LockNotHeld
  | LockReentered
  | LockTimeout
  | LockUnreadable
  | LimitReached
  | UnknownOutcome
  | Unavailable

const passing: ReadonlySet<Reason["_tag"]> = new Set(["Contended", "LockHeld", "LockTimeout", "Unavailable"])

/** Every failure of buckets, keys and locks. `reason` tells which. */
export class KvError extends Data.TaggedError("KvError")<{ readonly reason: Reason }> {
  override get message(): string {
    return this.reason.message
  }

  /** Whether the same call may succeed later, and is safe to repeat. `UnknownOutcome` is not. */
  get isRetryable(): boolean {
    return passing.has(this.reason._tag)
  }
}

/** What an operation on a bucket can fail with. */
export type Failure = KvError | NatsError

declare module "@effect-nats/core/Workers" {
  interface Failures {
    readonly KvError: KvError
  }
}
