import { Bucket, Key, Kv } from "@effect-nats/kv"
import { FaultProxy, TestServer } from "@effect-nats/testing"
import { expect, layer } from "@effect/vitest"
import { Deferred, Effect, Fiber, Layer, Option, Schema, Stream } from "effect"
import { TestClock } from "effect/testing"
import { contract } from "./support/contract.ts"
import { faults } from "./support/faults.ts"
import {
  brief,
  connectAsOld,
  connectKv,
  layerKv,
  newBucket,
  observe,
  official,
  range,
  reasonOf,
  text
} from "./support/helpers.ts"

const Live = Layer.unwrap(TestServer.TestServer.useSync((server) => layerKv(server.url))).pipe(
  Layer.provideMerge(TestServer.layer())
)

layer(Live, { excludeTestServices: true, concurrent: true })("on one server", (it) => {
  contract(it, 1)
  faults(
    it,
    TestServer.TestServer.useSync((server) => [server]),
    1
  )

  it.effect("resumes a watch after a restart, with no repeat and no gap", () =>
    Effect.gen(function* () {
      const server = yield* TestServer.make()
      const kv = yield* connectKv(server.url)
      const bucket = newBucket({ history: 5 })
      yield* kv.put(bucket, "a", "1")
      const watch = yield* observe(kv.watch(bucket, ">"))
      expect(yield* watch.take(2)).toEqual(["a=1", "CaughtUp"])
      yield* server.restart
      const writer = yield* connectKv(server.url)
      for (const value of ["2", "3"]) yield* writer.put(bucket, "a", value)
      expect(yield* Effect.timeout(watch.take(2), "10 seconds")).toEqual(["a=2", "a=3"])
    })
  )

  it.effect("fails a listing that an outage holds up", () =>
    Effect.gen(function* () {
      const proxy = yield* FaultProxy.make((yield* TestServer.TestServer).url)
      const kv = yield* connectKv(proxy.url)
      const bucket = newBucket({ storage: "memory" })
      yield* Effect.forEach(range(100), (n) => kv.put(bucket, `k${n}`, new Uint8Array(8192)), { concurrency: 16 })
      const armed = yield* proxy.holdOn({ direction: "toClient", afterBytes: 400_000 })
      const failed = yield* Deferred.make<void>()
      const listing = yield* Stream.runDrain(kv.getAll(bucket)).pipe(
        Effect.ensuring(Deferred.succeed(failed, undefined)),
        reasonOf,
        Effect.forkChild
      )
      yield* armed.fired
      yield* Effect.andThen(proxy.refuse, proxy.cut)
      const passTime = Effect.andThen(TestClock.adjust("10 seconds"), TestClock.withLive(Effect.sleep(10)))
      yield* Effect.raceFirst(Effect.forever(passTime), Deferred.await(failed))
      expect((yield* Fiber.join(listing))._tag).toBe("Unavailable")
      yield* proxy.heal
    }).pipe(Effect.provide(TestClock.layer()))
  )

  it.effect("shares our bucket with the official client", () =>
    Effect.gen(function* () {
      const { kvm } = yield* official((yield* TestServer.TestServer).url)
      const bucket = newBucket({ history: 5, ttl: "1 hour" })
      const Stock = Key.make(bucket, "{sku}", Schema.Struct({ available: Schema.Int }))
      const revision = yield* Key.put(Stock, { sku: "SKU-1" }, { available: 1 })
      for (const sku of ["deleted", "purged"]) yield* Key.put(Stock, { sku }, { available: 0 })
      yield* Key.delete(Stock, { sku: "deleted" })
      yield* Key.purge(Stock, { sku: "purged" })
      yield* Key.put(Stock, { sku: "a b.é" }, { available: 2 })
      yield* Effect.promise(async () => {
        const theirs = await kvm.open(bucket.name)
        expect(await theirs.status()).toMatchObject({ history: 5, ttl: 3_600_000 })
        expect((await theirs.get("SKU-1"))?.json()).toEqual({ available: 1 })
        expect((await theirs.get("a=20b=2E=C3=A9"))?.json()).toEqual({ available: 2 })
        expect([(await theirs.get("deleted"))?.operation, (await theirs.get("purged"))?.operation]).toEqual([
          "DEL",
          "PURGE"
        ])
        await theirs.update("SKU-1", '{"available":100}', revision)
      })
      expect(yield* Key.get(Stock, { sku: "SKU-1" })).toEqual(Option.some({ available: 100 }))
    })
  )

  it.effect("uses the official client's bucket as it is", () =>
    Effect.gen(function* () {
      const kv = yield* Kv.Kv
      const { kvm, manager } = yield* official((yield* TestServer.TestServer).url)
      const bucket = newBucket()
      const config = Effect.promise(async () => (await manager.streams.info(`KV_${bucket.name}`)).config)
      yield* Effect.promise(async () => {
        const theirs = await kvm.create(bucket.name, { history: 4, allow_direct: false })
        for (const key of ["YQ==", "deleted", "purged"]) await theirs.put(key, "1")
        await theirs.delete("deleted")
        await theirs.purge("purged")
      })
      const before = yield* config
      const history = yield* Stream.runCollect(Stream.map(kv.history(bucket, ">"), brief))
      expect(history).toEqual(["YQ===1", "deleted=1", "deleted Delete", "purged Purge"])
      const Any = Key.make(bucket, "{id}", Schema.Int)
      expect(yield* Key.get(Any, { id: "YQ==" }, { from: "replica" })).toEqual(Option.some(1))
      expect(yield* config).toEqual(before)
    })
  )

  it.effect("lists each of another client's keys once, whatever its characters", () =>
    Effect.gen(function* () {
      const kv = yield* Kv.Kv
      const { manager } = yield* official((yield* TestServer.TestServer).url)
      const bucket = newBucket()
      yield* kv.ensure(bucket)
      const keys = ["a", "aa", "a.a", "é", "è", "名".repeat(400), "😀"]
      for (const key of keys) yield* Effect.promise(() => manager.jetstream().publish(`$KV.${bucket.name}.${key}`))
      expect(yield* Stream.runCollect(kv.keys(bucket))).toEqual(keys)
    })
  )

  it.effect("names the version that a newer setting needs, and makes no bucket", () =>
    Effect.gen(function* () {
      const old = yield* connectAsOld((yield* TestServer.TestServer).url)
      for (const [option, value, version] of [
        ["markerTtl", 1000, "2.11"],
        ["compression", true, "2.10"]
      ] as const) {
        const bucket = newBucket({ [option]: value })
        const reason = yield* reasonOf(old.ensure(bucket))
        expect([reason._tag, reason.message]).toEqual(["BucketFailed", expect.stringContaining(version)])
        expect(reason.message).toContain(option)
        expect((yield* reasonOf(Bucket.status(bucket)))._tag).toBe("BucketNotFound")
      }
    })
  )

  it.effect("refuses a stream that only has a bucket's name", () =>
    Effect.gen(function* () {
      const { manager } = yield* official((yield* TestServer.TestServer).url)
      const bucket = newBucket()
      yield* Effect.promise(() => manager.streams.add({ name: `KV_${bucket.name}`, subjects: [bucket.name] }))
      expect((yield* reasonOf(Bucket.ensure(bucket)))._tag).toBe("BucketMismatch")
    })
  )

  it.effect("works through a JetStream domain, with compression [2.10]", () =>
    Effect.gen(function* () {
      const server = yield* TestServer.make({ config: { jetstream: { domain: "hub" } } })
      const kv = yield* connectKv(server.url, { domain: "hub" })
      const bucket = newBucket({ compression: true })
      yield* kv.create(bucket, "a", "1")
      expect(text(Option.getOrThrow(yield* kv.get(bucket, "a", { from: "replica" })).value)).toBe("1")
      expect(yield* Stream.runCollect(kv.keys(bucket))).toEqual(["a"])
      expect((yield* kv.status(bucket)).compression).toBe(true)
    })
  )
})
