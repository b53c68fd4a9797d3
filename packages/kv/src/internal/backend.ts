import type { Payload } from "@effect-nats/core/Message"
import type * as Duration from "effect/Duration"
import type * as Effect from "effect/Effect"
import type * as Option from "effect/Option"
import type * as Stream from "effect/Stream"
import type { Bucket, Status } from "../Bucket.ts"
import type { Change, Event } from "../Entry.ts"
import type { ReadOptions, WatchOptions } from "../Kv.ts"
import type { Failure } from "../KvError.ts"

/** What a write does. */
export type Operation = "Put" | "Delete" | "Purge"

/** One write, already checked. */
export interface Write {
  readonly operation: Operation
  readonly value: Payload
  readonly expected: number | undefined
  readonly ttlSeconds: number | undefined
  readonly timeout: Duration.Input | undefined
}

/** A bucket that is known to exist. Keys, filters and options are checked before they get here. */
export interface Store {
  /** As it was when the bucket was reconciled. */
  readonly status: Status
  readonly read: (key: string, options: ReadOptions | undefined) => Effect.Effect<Option.Option<Change>, Failure>
  readonly write: (key: string, write: Write) => Effect.Effect<number, Failure>
  /** A watch, with markers. */
  readonly follow: (filter: string, options: Omit<WatchOptions, "ignoreRemoved">) => Stream.Stream<Event, Failure>
  /** Drops a key's revisions up to and including this one, and leaves no marker. */
  readonly drop: (key: string, revision: number) => Effect.Effect<void, Failure>
}

/** What differs between JetStream and memory. All else is in `service.ts`. */
export interface Backend {
  readonly ensure: (bucket: Bucket) => Effect.Effect<Store, Failure>
  readonly status: (name: string) => Effect.Effect<Status, Failure>
  readonly buckets: Stream.Stream<Status, Failure>
  readonly deleteBucket: (name: string) => Effect.Effect<boolean, Failure>
}
