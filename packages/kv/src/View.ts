/**
 * A live view: a local copy of a key or a pattern that keeps itself current, for configuration that changes at run time.
 */
import * as Subject from "@effect-nats/core/Subject"
import { Workers } from "@effect-nats/core/Workers"
import * as Cause from "effect/Cause"
import * as Clock from "effect/Clock"
import * as DateTime from "effect/DateTime"
import * as Deferred from "effect/Deferred"
import * as Duration from "effect/Duration"
import * as Effect from "effect/Effect"
import * as Option from "effect/Option"
import type * as Scope from "effect/Scope"
import * as Stream from "effect/Stream"
import * as PubSub from "effect/PubSub"
import type * as Entry from "./Entry.ts"
import { failWith } from "./internal/errors.ts"
import { filterOf, nameOf } from "./internal/keyAccess.ts"
import * as Key from "./Key.ts"
import { Kv } from "./Kv.ts"
import { BucketFailed, type Failure, InvalidKey, KvError } from "./KvError.ts"

/** A local copy. Its reads ask no server. Once its watch has failed for good, they fail with that error. */
export interface View<Text extends string, A> {
  /** One key's value. */
  readonly get: (...args: Key.Arguments<Text>) => Effect.Effect<Option.Option<A>, Failure>
  /** Every key that has a value, in order of revision. */
  readonly getAll: Effect.Effect<ReadonlyArray<Key.WithParams<Text, Entry.Entry<A>>>, Failure>
  /** `getAll`, now and after each change. A slow reader skips to the newest state. */
  readonly changes: Stream.Stream<ReadonlyArray<Key.WithParams<Text, Entry.Entry<A>>>, Failure>
}

/**
 * Keeps a copy until the scope closes. It is filled when this returns.
 *
 * A value that does not decode is logged, and its key keeps the last good value. If the key has none, reading
 * it fails. A watch that fails for good is reported to `Workers` too, if that service is there.
 */
export const make = <Text extends string, A, RD, RE>(
  key: Key.Key<Text, A, RD, RE>,
  options?: Key.FilterOptions<NoInfer<Text>>
): Effect.Effect<View<Text, A>, Failure, Kv | RD | Scope.Scope> =>
  Effect.gen(function* () {
    const bucket = key.bucket.name
    const filter = yield* filterOf(key, options?.params)
    const status = yield* Kv.use((kv) => kv.ensure(key.bucket))
    const clock = yield* Clock.clockWith(Effect.succeed)
    const workers = yield* Effect.serviceOption(Workers)
    const warm = yield* Deferred.make<void, Failure>()
    const changed = yield* PubSub.sliding<void>(1)
    /** In order of revision, and so of age. */
    const copy = new Map<string, Key.WithParams<Text, Entry.Entry<A> | Entry.Undecodable>>()
    let ended: Cause.Cause<Failure> | undefined

    const end = (cause: Cause.Cause<Failure>): Effect.Effect<unknown> =>
      Effect.suspend(() => {
        ended ??= cause
        return PubSub.publish(changed, undefined)
      })

    const apply = (event: Key.Event<Text, A>): Effect.Effect<unknown> => {
      if (event._tag === "CaughtUp") return Deferred.succeed(warm, undefined)
      const previous = copy.get(event.key)
      copy.delete(event.key)
      if (event._tag === "Put") copy.set(event.key, event)
      if (event._tag !== "Undecodable") return Effect.void
      copy.set(event.key, previous?._tag === "Put" ? { ...previous, time: event.time } : event)
      return Effect.logWarning(event.error.message)
    }

    // Without markers, the server lets a bucket's `ttl` pass in silence, so the copy applies it itself.
    const expireSilently = (ttl: number) =>
      Effect.suspend(() => {
        const before = copy.size
        let wait = ttl
        for (const entry of copy.values()) {
          const left = DateTime.toEpochMillis(entry.time) + ttl - clock.currentTimeMillisUnsafe()
          if (left <= 0) copy.delete(entry.key)
          else {
            wait = Math.min(left, ttl)
            break
          }
        }
        return Effect.andThen(copy.size < before ? PubSub.publish(changed, undefined) : Effect.void, Effect.sleep(wait))
      }).pipe(Effect.forever)

    const closed = new BucketFailed({
      bucket,
      key: filter,
      problem: "its view is closed. Use it only inside its scope"
    })
    yield* Effect.addFinalizer(() => end(Cause.fail(new KvError({ reason: closed }))))
    yield* Key.watch(key, options).pipe(
      Stream.runForEachArray((events) =>
        Effect.andThen(Effect.forEach(events, apply, { discard: true }), PubSub.publish(changed, undefined))
      ),
      Effect.catchCause(
        Effect.fnUntraced(function* (cause) {
          yield* end(cause)
          const wasStarting = yield* Deferred.failCause(warm, cause)
          if (wasStarting || Cause.hasInterruptsOnly(cause)) return
          const name = `view of ${bucket}/${filter}`
          yield* Option.isSome(workers)
            ? workers.value.report(name, cause)
            : Effect.logError(`The ${name} failed`, cause)
        })
      ),
      Effect.forkScoped({ startImmediately: true })
    )
    yield* Deferred.await(warm)
    if (Option.isSome(status.ttl) && Option.isNone(status.markerTtl)) {
      yield* Effect.forkScoped(expireSilently(Duration.toMillis(status.ttl.value)), { startImmediately: true })
    }

    const getAll: View<Text, A>["getAll"] = Effect.suspend(() => {
      if (ended !== undefined) return Effect.failCause(ended)
      const entries = []
      for (const entry of copy.values()) {
        if (entry._tag === "Undecodable") return Effect.fail(entry.error)
        entries.push(entry)
      }
      return Effect.succeed(entries)
    })

    const read = (name: string): Effect.Effect<Option.Option<A>, Failure> => {
      if (ended !== undefined) return Effect.failCause(ended)
      const entry = copy.get(name)
      if (entry !== undefined) return entry._tag === "Put" ? Effect.succeedSome(entry.value) : Effect.fail(entry.error)
      return Subject.matches(filter, name)
        ? Effect.succeedNone
        : failWith(new InvalidKey({ bucket, key: name, problem: `this view only holds ${filter}` }))
    }

    return {
      get: (...[params]: ReadonlyArray<unknown>) => Effect.flatMap(nameOf(key, params as Subject.Params<Text>), read),
      getAll,
      changes: Stream.unwrap(
        Effect.map(PubSub.subscribe(changed), (subscription) =>
          Stream.concat(
            Stream.fromEffect(getAll),
            Stream.fromEffectRepeat(Effect.andThen(PubSub.take(subscription), getAll))
          )
        )
      )
    }
  })
