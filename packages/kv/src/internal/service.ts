import type { Payload } from "@effect-nats/core/Message"
import type { NatsError } from "@effect-nats/core/NatsError"
import * as Clock from "effect/Clock"
import * as DateTime from "effect/DateTime"
import * as Effect from "effect/Effect"
import * as Option from "effect/Option"
import * as Stream from "effect/Stream"
import type { Bucket } from "../Bucket.ts"
import type { Change, Entry, Event } from "../Entry.ts"
import type { Options, ReadOptions, Service, WatchOptions, WriteOptions } from "../Kv.ts"
import { Conflict, Contended, type Failure, InvalidBucket, InvalidKey, InvalidTtl } from "../KvError.ts"
import type { Backend, Operation, Store } from "./backend.ts"
import { backOff } from "./backOff.ts"
import { failWith, hasReason, invalidOption } from "./errors.ts"
import { keyProblem } from "./keySyntax.ts"
import { distinctEntries, stored } from "./listing.ts"
import { makeRegistry } from "./registry.ts"
import { isWithin, nameProblem, toMillis, ttlProblem } from "./rules.ts"

const createAttempts = 16

const invalidRevision = (min: number): Effect.Effect<never, NatsError> =>
  invalidOption("revision", `it must be a whole number, at least ${min}`)

const valueOnly = (change: Option.Option<Change>): Option.Option<Entry> =>
  Option.isSome(change) && change.value._tag === "Removed" ? Option.none() : (change as Option.Option<Entry>)

const withName = <A>(
  bucket: Bucket | string,
  f: (name: string) => Effect.Effect<A, Failure>
): Effect.Effect<A, Failure> => {
  const name = typeof bucket === "string" ? bucket : bucket.name
  const problem = nameProblem(name)
  return problem === undefined ? f(name) : failWith(new InvalidBucket({ bucket: String(name), problem }))
}

/** Builds the service on a back end: the checks, and the operations that are made of others. */
export const makeService = Effect.fnUntraced(function* (
  backend: Backend,
  settings: Options | undefined
): Effect.fn.Return<Service> {
  const registry = makeRegistry(backend, Effect.runForkWith(yield* Effect.context<never>()))

  const onKey = <A>(
    bucket: Bucket,
    key: string,
    wildcards: boolean,
    f: (store: Store) => Effect.Effect<A, Failure>
  ): Effect.Effect<A, Failure> => {
    const problem = keyProblem(key, wildcards)
    return problem === undefined
      ? registry.use(bucket, f)
      : failWith(new InvalidKey({ bucket: bucket.name, key: String(key), problem }))
  }

  const getChange = (bucket: Bucket, key: string, options?: ReadOptions) =>
    options?.revision === undefined || isWithin(options.revision, 1)
      ? onKey(bucket, key, false, (store) => store.read(key, options))
      : invalidRevision(1)

  const write = (
    bucket: Bucket,
    key: string,
    operation: Operation,
    value: Payload,
    expected: number | undefined,
    options: WriteOptions | undefined
  ): Effect.Effect<number, Failure> =>
    onKey(bucket, key, false, (store) => {
      if (expected !== undefined && !isWithin(expected, 0)) return invalidRevision(0)
      if (operation === "Put" && key.startsWith("_kv")) {
        return failWith(new InvalidKey({ bucket: bucket.name, key, problem: "NATS reserves the prefix _kv" }))
      }
      let ttlSeconds: number | undefined
      if (options?.ttl !== undefined) {
        const millis = toMillis(options.ttl)
        const problem = ttlProblem(store.status, operation, millis)
        if (problem !== undefined) return failWith(new InvalidTtl({ bucket: bucket.name, key, problem }))
        if (millis !== Infinity) ttlSeconds = millis / 1000
      }
      return store.write(key, { operation, value, expected, ttlSeconds, timeout: options?.timeout })
    })

  // A conflict does not prove that the key has a value: it may have a marker, or a write in flight on a cluster.
  const create = (bucket: Bucket, key: string, value: Payload, options?: WriteOptions) => {
    const attempt = (expected: number, count: number): Effect.Effect<number, Failure> =>
      Effect.catchIf(
        write(bucket, key, "Put", value, expected, options),
        (failure) => hasReason(failure, "Conflict"),
        () =>
          Effect.flatMap(getChange(bucket, key, { timeout: options?.timeout }), (found) => {
            const last = Option.getOrUndefined(found)
            if (last?._tag === "Put") return failWith(new Conflict({ bucket: bucket.name, key, expected: 0 }))
            if (count === createAttempts) return failWith(new Contended({ bucket: bucket.name, key, attempts: count }))
            const again = attempt(last?.revision ?? 0, count + 1)
            return count === 1 ? again : Effect.andThen(backOff(count), again)
          })
      )
    return attempt(0, 1)
  }

  const follow = (bucket: Bucket, filter: string, options: WatchOptions): Stream.Stream<Event, Failure> =>
    Stream.unwrap(
      onKey(bucket, filter, true, (store) => {
        const { from = "latest" } = options
        if (typeof from === "object" && from !== null) {
          if (!isWithin(from.revision, 1)) return invalidRevision(1)
        } else if (!["latest", "history", "updates"].includes(from)) {
          return invalidOption("from", "it must be latest, history, updates or { revision }")
        }
        return Effect.succeed(store.follow(filter, options))
      })
    )

  const clearMarkers: Service["clearMarkers"] = (bucket, options) =>
    registry.use(
      bucket,
      Effect.fnUntraced(function* (store) {
        const age = toMillis(options?.olderThan ?? "30 minutes")
        if (!(age >= 0)) return yield* invalidOption("olderThan", "it must be a duration that is not negative")
        const newest = age === 0 ? Infinity : (yield* Clock.currentTimeMillis) - age
        return yield* stored(bucket.name, store.follow(">", { metadataOnly: true })).pipe(
          Stream.filter((change) => change._tag === "Removed" && DateTime.toEpochMillis(change.time) <= newest),
          // Up to the marker only, so that a value written meanwhile stays.
          Stream.mapEffect((marker) => store.drop(marker.key, marker.revision), { concurrency: 8 }),
          Stream.runCount
        )
      })
    )

  return {
    lockBucket: {
      name: settings?.lockBucket ?? "locks",
      // A record that the server expired would let a second owner in.
      options: { history: 1, ttl: Infinity, replicas: settings?.lockReplicas }
    },
    getChange,
    get: (bucket, key, options) => Effect.map(getChange(bucket, key, options), valueOnly),
    put: (bucket, key, value, options) => write(bucket, key, "Put", value, undefined, options),
    create,
    // A missing revision must not turn into an unconditional write.
    update: (bucket, key, value, options) => write(bucket, key, "Put", value, options?.revision ?? -1, options),
    delete: (bucket, key, options) => write(bucket, key, "Delete", "", options?.revision, options),
    purge: (bucket, key, options) => write(bucket, key, "Purge", "", options?.revision, options),
    watch: (bucket, filter, options = {}) =>
      options.ignoreRemoved === true
        ? Stream.filter(follow(bucket, filter, options), (event) => event._tag !== "Removed")
        : follow(bucket, filter, options),
    history: (bucket, filter) => stored(bucket.name, follow(bucket, filter, { from: "history" })),
    keys: (bucket, filter = ">") =>
      Stream.map(
        distinctEntries(stored(bucket.name, follow(bucket, filter, { metadataOnly: true }))),
        (entry) => entry.key
      ),
    getAll: (bucket, filter = ">") => distinctEntries(stored(bucket.name, follow(bucket, filter, {}))),
    clearMarkers,
    ensure: (bucket) => Effect.map(registry.ensure(bucket), (store) => store.status),
    status: (bucket) => withName(bucket, backend.status),
    buckets: backend.buckets,
    deleteBucket: (bucket) =>
      withName(bucket, (name) =>
        Effect.ensuring(
          backend.deleteBucket(name),
          Effect.sync(() => registry.forget(name))
        )
      )
  }
})
