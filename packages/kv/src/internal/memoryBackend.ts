import * as Clock from "effect/Clock"
import * as Duration from "effect/Duration"
import * as Effect from "effect/Effect"
import * as Equal from "effect/Equal"
import * as Option from "effect/Option"
import type * as Scope from "effect/Scope"
import * as Stream from "effect/Stream"
import * as Struct from "effect/Struct"
import type { Bucket } from "../Bucket.ts"
import { BucketMismatch, BucketNotFound } from "../KvError.ts"
import type { Backend } from "./backend.ts"
import { failWith } from "./errors.ts"
import { makeMemoryBucket, type MemoryBucket, type Settings } from "./memoryBucket.ts"

const settingsOf = ({ name, options }: Bucket, current: Settings | undefined): Settings => {
  const optional = <A>(declared: A | undefined, kept: Option.Option<A> | undefined): Option.Option<A> =>
    declared === undefined ? (kept ?? Option.none()) : Option.some(declared)
  const duration = (declared: Duration.Input | undefined, kept: Option.Option<Duration.Duration> | undefined) =>
    declared === undefined
      ? (kept ?? Option.none())
      : Option.liftPredicate(Duration.fromInputUnsafe(declared), Duration.isFinite)
  return {
    name,
    description: optional(options.description, current?.description),
    history: options.history ?? current?.history ?? 1,
    ttl: duration(options.ttl, current?.ttl),
    markerTtl: duration(options.markerTtl, current?.markerTtl),
    maxValueSize: optional(options.maxValueSize, current?.maxValueSize),
    maxBytes: optional(options.maxBytes, current?.maxBytes),
    storage: options.storage ?? current?.storage ?? "file",
    replicas: options.replicas ?? current?.replicas ?? 1,
    compression: options.compression ?? current?.compression ?? false
  }
}

/** Buckets in this process, gone when the scope closes. */
export const memoryBackend: Effect.Effect<Backend, never, Scope.Scope> = Effect.gen(function* () {
  const clock = yield* Clock.clockWith(Effect.succeed)
  const buckets = new Map<string, MemoryBucket>()
  yield* Effect.addFinalizer(() => Effect.sync(() => buckets.forEach((bucket) => bucket.close())))

  return {
    ensure: (declared) =>
      Effect.suspend(() => {
        const { mode = "update" } = declared.options
        const existing = buckets.get(declared.name)
        if (existing === undefined && mode === "bind") return failWith(new BucketNotFound({ bucket: declared.name }))
        const settings = settingsOf(declared, existing?.status)
        const bucket = existing ?? makeMemoryBucket(settings, clock)
        const differing = Struct.keys(settings).find((name) => !Equal.equals(settings[name], bucket.status[name]))
        if (differing !== undefined && mode !== "update") {
          const problem = `it has another ${differing}, and the mode "${mode}" changes nothing`
          return failWith(new BucketMismatch({ bucket: declared.name, problem }))
        }
        if (bucket.status.storage !== settings.storage) {
          const problem = `its storage is ${bucket.status.storage}, not ${settings.storage}, and cannot be changed`
          return failWith(new BucketMismatch({ bucket: declared.name, problem }))
        }
        const option = declared.options.allowDataLoss === true ? undefined : bucket.discardedBy(settings)
        if (option !== undefined) {
          const problem = `the declared ${option} would discard stored revisions: pass allowDataLoss to apply it`
          return failWith(new BucketMismatch({ bucket: declared.name, problem }))
        }
        bucket.configure(settings)
        buckets.set(declared.name, bucket)
        return Effect.succeed(bucket)
      }),
    status: (name) =>
      Effect.suspend(() => {
        const bucket = buckets.get(name)
        return bucket === undefined ? failWith(new BucketNotFound({ bucket: name })) : Effect.succeed(bucket.status)
      }),
    buckets: Stream.suspend(() => Stream.fromArray(Array.from(buckets.values(), (bucket) => bucket.status))),
    deleteBucket: (name) =>
      Effect.sync(() => {
        buckets.get(name)?.close()
        return buckets.delete(name)
      })
  }
})
