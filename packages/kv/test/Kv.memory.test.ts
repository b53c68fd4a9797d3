import { Workers } from "@effect-nats/core"
import { Bucket, Key, Kv, View } from "@effect-nats/kv"
import { expect, it, layer } from "@effect/vitest"
import { Deferred, Effect, Fiber, Layer, Option, Schema, Stream } from "effect"
import { TestClock } from "effect/testing"
import { contract } from "./support/contract.ts"
import { newBucket, observe, range } from "./support/helpers.ts"

layer(Kv.layerMemory, { excludeTestServices: true, concurrent: true })("in memory", (test) => contract(test, 1))

it.effect("expires keys and their markers by TestClock", () =>
  Effect.gen(function* () {
    const kv = yield* Kv.Kv
    const bucket = newBucket({ markerTtl: "1 minute" })
    const Session = Key.make(bucket, "{id}", Schema.Int)
    const watch = yield* observe(Key.watch(Session))
    yield* watch.take(1)
    for (const id of ["a", "renewed"]) yield* Key.put(Session, { id }, 1, { ttl: "1 hour" })
    yield* TestClock.adjust("59 minutes")
    yield* Key.put(Session, { id: "renewed" }, 2, { ttl: "1 hour" })
    expect(yield* Key.get(Session, { id: "a" })).toEqual(Option.some(1))
    yield* TestClock.adjust("1 minute")
    expect(yield* Stream.runCollect(Key.keys(Session))).toEqual([{ id: "renewed" }])
    expect(yield* watch.take(4)).toEqual(["a=1", "renewed=1", "renewed=2", "a Expiry"])
    yield* TestClock.adjust("1 minute")
    expect(yield* kv.getChange(bucket, "a")).toEqual(Option.none())
  }).pipe(Effect.provide(Kv.layerMemory))
)

it.effect("retries a lost race without TestClock", () =>
  Effect.gen(function* () {
    const Count = Key.make(newBucket(), "count", Schema.Int)
    const add = Key.modify(Count, (count) => Effect.as(Effect.yieldNow, Option.getOrElse(count, () => 0) + 1))
    yield* Effect.replicateEffect(add, 5, { concurrency: 5 })
    expect(yield* Key.get(Count)).toEqual(Option.some(5))
  }).pipe(Effect.provide(Kv.layerMemory))
)

it.effect("buffers a bounded number of changes for a stalled watch, then goes on with what is stored", () =>
  Effect.gen(function* () {
    const kv = yield* Kv.Kv
    const bucket = newBucket()
    const [started, written] = [yield* Deferred.make<void>(), yield* Deferred.make<void>()]
    const reader = yield* kv.watch(bucket, "a").pipe(
      Stream.tap(() => Effect.andThen(Deferred.succeed(started, undefined), Deferred.await(written))),
      Stream.takeUntil((event) => event._tag === "Put" && event.revision === 12_000),
      Stream.runCount,
      Effect.forkChild
    )
    yield* Deferred.await(started)
    yield* Effect.forEach(range(12_000), () => kv.put(bucket, "a", ""))
    yield* Deferred.succeed(written, undefined)
    expect(yield* Fiber.join(reader)).toBe(1 + 10_000 + 1)
  }).pipe(Effect.provide(Kv.layerMemory))
)

it.effect("reports a view that fails to Workers", () =>
  Effect.gen(function* () {
    const bucket = newBucket()
    const worker = Layer.effectDiscard(
      Effect.andThen(View.make(Key.make(bucket, "a", Schema.Int)), Bucket.delete(bucket))
    )
    expect(yield* Effect.flip(Workers.launch(worker))).toMatchObject({ reason: { _tag: "BucketNotFound" } })
  }).pipe(Effect.provide(Kv.layerMemory))
)
