/**
 * The `Kv` service: buckets, with raw keys and bytes. `Key` is the typed way to use it.
 */
import type { Payload } from "@effect-nats/core/Message"
import { JetStream } from "@effect-nats/jetstream/JetStream"
import * as Context from "effect/Context"
import type * as Duration from "effect/Duration"
import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import type * as Option from "effect/Option"
import type * as Stream from "effect/Stream"
import type { Bucket, ClearMarkersOptions, Status } from "./Bucket.ts"
import type { Change, Entry, Event } from "./Entry.ts"
import { jetStreamBackend } from "./internal/jetStreamBackend.ts"
import { attach } from "./internal/lock/locks.ts"
import { memoryBackend } from "./internal/memoryBackend.ts"
import { makeService } from "./internal/service.ts"
import type { Failure } from "./KvError.ts"

/** Options for any call that waits for one answer. */
export interface CallOptions {
  /**
   * Sends each request once, and waits this long for its answer. By default the `JetStream` service's timeout
   * applies, and what is safe to repeat is repeated through an election or an outage.
   */
  readonly timeout?: Duration.Input | undefined
}

/** Options for reading one key. */
export interface ReadOptions extends CallOptions {
  /** Reads this revision, not the latest. It is absent if it is no longer kept, or is another key's. */
  readonly revision?: number | undefined
  /** The `leader`, the default, has every acknowledged write. A `replica` is faster, and may be behind. */
  readonly from?: "leader" | "replica" | undefined
}

/** Options for a write. */
export interface WriteOptions extends CallOptions {
  /** How long this revision lives, in whole seconds. The bucket needs a `markerTtl` and a `history` of 1. */
  readonly ttl?: Duration.Input | undefined
}

/** Options for an update. */
export interface UpdateOptions extends WriteOptions {
  /** The revision of the key's last change, or 0 if it must have none. */
  readonly revision: number
}

/** Options for a delete or a purge. Their `ttl` is that of the marker. */
export interface RemoveOptions extends WriteOptions {
  /** Fails with `Conflict` unless the key is at this revision. */
  readonly revision?: number | undefined
}

/** Options for a watch. */
export interface WatchOptions {
  /**
   * What comes before `CaughtUp`: the `latest` revision of each key (the default), their whole `history`,
   * nothing (`updates` only), or all that is stored from a revision on.
   */
  readonly from?: "latest" | "history" | "updates" | { readonly revision: number } | undefined
  /** Leaves the values on the server. */
  readonly metadataOnly?: boolean | undefined
  /** Leaves out deletes, purges and expiries. */
  readonly ignoreRemoved?: boolean | undefined
}

/**
 * What a store of buckets can do. An operation on keys reconciles its bucket first, once.
 *
 * A write gives its revision. It fails with `UnknownOutcome` if its reply is lost, and is never sent again
 * unasked; after any other failure, nothing was written. A `filter` is a key that may hold `*` and `>`.
 */
export interface Service {
  /** The bucket that holds the locks. */
  readonly lockBucket: Bucket
  /** A key's value. A key that was deleted, was purged or has expired is absent. */
  readonly get: (bucket: Bucket, key: string, options?: ReadOptions) => Effect.Effect<Option.Option<Entry>, Failure>
  /** As `get`, but a removed key gives its marker, whose revision the next `update` needs. */
  readonly getChange: (
    bucket: Bucket,
    key: string,
    options?: ReadOptions
  ) => Effect.Effect<Option.Option<Change>, Failure>
  readonly put: (bucket: Bucket, key: string, value: Payload, options?: WriteOptions) => Effect.Effect<number, Failure>
  /** Writes if the key is absent, also over a marker. Otherwise fails with `Conflict`. */
  readonly create: (
    bucket: Bucket,
    key: string,
    value: Payload,
    options?: WriteOptions
  ) => Effect.Effect<number, Failure>
  /** Writes if the key's last change is `revision`, or for 0 if it has none. Otherwise fails with `Conflict`. */
  readonly update: (
    bucket: Bucket,
    key: string,
    value: Payload,
    options: UpdateOptions
  ) => Effect.Effect<number, Failure>
  /** Removes a key, and keeps its history. */
  readonly delete: (bucket: Bucket, key: string, options?: RemoveOptions) => Effect.Effect<number, Failure>
  /** Removes a key and its history. */
  readonly purge: (bucket: Bucket, key: string, options?: RemoveOptions) => Effect.Effect<number, Failure>
  /** The stored changes, one `CaughtUp`, then every later change, in order of revision. It resumes after faults. */
  readonly watch: (bucket: Bucket, filter: string, options?: WatchOptions) => Stream.Stream<Event, Failure>
  /** The stored revisions, oldest first. */
  readonly history: (bucket: Bucket, filter: string) => Stream.Stream<Change, Failure>
  /** The keys that have a value, each once. Default: all of the bucket's. */
  readonly keys: (bucket: Bucket, filter?: string) => Stream.Stream<string, Failure>
  /** The keys that have a value, each once, with that value. Default: all of the bucket's. */
  readonly getAll: (bucket: Bucket, filter?: string) => Stream.Stream<Entry, Failure>
  /** See `Bucket.clearMarkers`. */
  readonly clearMarkers: (bucket: Bucket, options?: ClearMarkersOptions) => Effect.Effect<number, Failure>
  /** See `Bucket.ensure`. */
  readonly ensure: (bucket: Bucket) => Effect.Effect<Status, Failure>
  /** See `Bucket.status`. */
  readonly status: (bucket: Bucket | string) => Effect.Effect<Status, Failure>
  /** See `Bucket.list`. */
  readonly buckets: Stream.Stream<Status, Failure>
  /** See `Bucket.delete`. */
  readonly deleteBucket: (bucket: Bucket | string) => Effect.Effect<boolean, Failure>
}

/** The store of buckets. */
export class Kv extends Context.Service<Kv, Service>()("@effect-nats/kv/Kv") {}

/** Options for the service. */
export interface Options {
  /** The name of the bucket that holds the locks. Default: `locks`. */
  readonly lockBucket?: string | undefined
  /** That bucket's replicas. Default: 1 for a new bucket. */
  readonly lockReplicas?: number | undefined
}

/** Buckets in JetStream. It sends nothing until one is used. */
export const layer = (options?: Options): Layer.Layer<Kv, never, JetStream> =>
  Layer.effect(
    Kv,
    JetStream.use((jetStream) => makeService(jetStreamBackend(jetStream), options)).pipe(Effect.flatMap(attach))
  )

/** Buckets in this process, for unit tests and single-process use. Times and TTLs follow the `Clock`. */
export const layerMemory: Layer.Layer<Kv> = Layer.effect(
  Kv,
  Effect.flatMap(memoryBackend, (backend) => makeService(backend, undefined)).pipe(Effect.flatMap(attach))
)
