/**
 * Buckets: declared as plain values, and made or brought up to date on first use.
 */
import type * as Duration from "effect/Duration"
import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import type * as Option from "effect/Option"
import * as Stream from "effect/Stream"
import { Kv } from "./Kv.ts"
import type { Failure } from "./KvError.ts"

/** A bucket's settings. One that is left out takes its default in a new bucket, and is left alone in an old one. */
export interface Options {
  readonly description?: string | undefined
  /** How many revisions of each key are kept, from 1 to 64. Default: 1. */
  readonly history?: number | undefined
  /** How long every revision lives. Default: for ever. */
  readonly ttl?: Duration.Input | undefined
  /**
   * Allows a TTL on each write, and makes expiry visible to watches: an expired key leaves a marker for this long,
   * in whole seconds. Needs server 2.11.
   */
  readonly markerTtl?: Duration.Input | undefined
  /** The limit for one value with its headers, in bytes. Default: none. */
  readonly maxValueSize?: number | undefined
  /** The limit for the whole bucket, in bytes. A full bucket refuses writes. Default: none. */
  readonly maxBytes?: number | undefined
  /** Default: `file`. */
  readonly storage?: "file" | "memory" | undefined
  /** From 1 to 5. Default: 1. */
  readonly replicas?: number | undefined
  /** Compresses the files. Needs server 2.10. */
  readonly compression?: boolean | undefined
  /**
   * `update`, the default, creates the bucket or changes it. `create` only creates it, and `bind` changes nothing.
   * Both fail if it differs from what is declared.
   */
  readonly mode?: "update" | "create" | "bind" | undefined
  /** Applies a lower `history`, `ttl` or `maxBytes` to an existing bucket even if that discards revisions. */
  readonly allowDataLoss?: boolean | undefined
}

/** A declared bucket. A plain value, safe to import anywhere. */
export interface Bucket {
  readonly name: string
  readonly options: Options
}

/** A bucket as the server has it. */
export interface Status {
  readonly name: string
  readonly description: Option.Option<string>
  readonly history: number
  readonly ttl: Option.Option<Duration.Duration>
  readonly markerTtl: Option.Option<Duration.Duration>
  readonly maxValueSize: Option.Option<number>
  readonly maxBytes: Option.Option<number>
  readonly storage: "file" | "memory"
  readonly replicas: number
  readonly compression: boolean
  /** The stored revisions, old ones and markers included. */
  readonly entries: number
  readonly bytes: number
  /** The revision of the latest write. */
  readonly revision: number
}

/** Options for clearing markers. */
export interface ClearMarkersOptions {
  /** Younger markers stay, so that a watch that is catching up still sees them. Default: 30 minutes. */
  readonly olderThan?: Duration.Input | undefined
}

/** Declares a bucket. Its name is made of letters, digits, `_` and `-`. */
export const make = (name: string, options: Options = {}): Bucket => ({ name, options })

/** Creates or updates the bucket as far as its `mode` allows, or fails with `BucketMismatch` and names the difference. */
export const ensure = (bucket: Bucket): Effect.Effect<Status, Failure, Kv> => Kv.use((kv) => kv.ensure(bucket))

/** Reconciles buckets at start-up, so that a mismatch stops the program there and not at their first use. */
export const layer = (...buckets: ReadonlyArray<Bucket>): Layer.Layer<never, Failure, Kv> =>
  Layer.effectDiscard(Effect.forEach(buckets, ensure, { discard: true }))

/** A bucket's settings and size. It creates nothing, and fails with `BucketNotFound` instead. */
export const status = (bucket: Bucket | string): Effect.Effect<Status, Failure, Kv> => Kv.use((kv) => kv.status(bucket))

/** Every bucket of the account. */
export const list: Stream.Stream<Status, Failure, Kv> = Stream.unwrap(
  Effect.suspend(() => Kv.useSync((kv) => kv.buckets))
)

const deleteBucket = (bucket: Bucket | string): Effect.Effect<boolean, Failure, Kv> =>
  Kv.use((kv) => kv.deleteBucket(bucket))

export {
  /** Deletes a bucket with all its keys, and tells whether it existed. */
  deleteBucket as delete
}

/** Drops the old markers of removed keys, with those keys' history, and tells how many. */
export const clearMarkers = (bucket: Bucket, options?: ClearMarkersOptions): Effect.Effect<number, Failure, Kv> =>
  Kv.use((kv) => kv.clearMarkers(bucket, options))
