import { Bucket, Key, Kv } from "@effect-nats/kv"
import { FaultProxy, type TestServer } from "@effect-nats/testing"
import { expect, type Vitest } from "@effect/vitest"
import { Effect, Fiber, Layer, Option, Schema, Stream } from "effect"
import { connectKv, newBucket, observe, official, range, reasonOf, text, until } from "./helpers.ts"

/** What goes wrong between a client and its servers, be they one or three. */
export const faults = <R>(
  it: Vitest.MethodsNonLive<R | Kv.Kv>,
  servers: Effect.Effect<ReadonlyArray<TestServer.Server>, never, R>,
  replicas: number
): void => {
  const bucketWith = (options?: Bucket.Options) => newBucket({ replicas, ...options })
  const conditional = (name: string) => (replicas > 1 ? `${name} [2.10]` : name)
  const urls = Effect.map(servers, (all) => all.map((server) => server.url))
  const behindProxy = Effect.gen(function* () {
    const proxy = yield* FaultProxy.make((yield* urls)[0]!)
    return { proxy, remote: yield* connectKv(proxy.url), kv: yield* Kv.Kv }
  })
  const consumersOf = Effect.fnUntraced(function* (bucket: Bucket.Bucket) {
    const { manager } = yield* official(yield* urls)
    const stream = `KV_${bucket.name}`
    const names = Effect.promise(async () => (await manager.consumers.list(stream).next()).map((info) => info.name))
    const deleteAll = Effect.flatMap(names, (all) => {
      expect(all).toHaveLength(1)
      return Effect.promise(() => manager.consumers.delete(stream, all[0]!))
    })
    return { names, deleteAll }
  })

  it.effect("resumes a watch whose consumer is deleted, and does not replay for updates only", () =>
    Effect.gen(function* () {
      const kv = yield* Kv.Kv
      for (const from of ["latest", "updates"] as const) {
        const bucket = bucketWith({ history: 5 })
        yield* kv.put(bucket, "a", "old")
        const watch = yield* observe(kv.watch(bucket, ">", { from }))
        expect((yield* watch.take(from === "latest" ? 2 : 1)).at(-1)).toBe("CaughtUp")
        yield* (yield* consumersOf(bucket)).deleteAll
        for (const value of ["1", "2"]) yield* kv.put(bucket, "a", value)
        expect(yield* Effect.timeout(watch.take(2), "10 seconds")).toEqual(["a=1", "a=2"])
      }
    })
  )

  it.effect("resumes a watch after a short cut swallows the last update", () =>
    Effect.gen(function* () {
      const { kv, proxy, remote } = yield* behindProxy
      const bucket = bucketWith()
      yield* kv.put(bucket, "a", "first")
      const watch = yield* observe(remote.watch(bucket, ">"))
      expect(yield* watch.take(2)).toEqual(["a=first", "CaughtUp"])
      const armed = yield* proxy.cutOn({ direction: "toClient", sees: "swallowed" })
      yield* kv.put(bucket, "b", "swallowed")
      yield* armed.fired
      expect(yield* Effect.timeout(watch.take(1), "10 seconds")).toEqual(["b=swallowed"])
      yield* kv.put(bucket, "c", "next")
      expect(yield* watch.take(1)).toEqual(["c=next"])
    })
  )

  it.effect("gives all of 1,500 values of 32 KB when the link is cut early", () =>
    Effect.gen(function* () {
      const { kv, proxy, remote } = yield* behindProxy
      // With a history, the server serves the latest values from a list of its own, which is easier to lose from.
      const bucket = bucketWith({ storage: "memory", history: 2 })
      const value = new Uint8Array(32 * 1024)
      yield* Effect.forEach(range(1500), (n) => kv.put(bucket, `k${n}`, value), { concurrency: 16 })
      const armed = yield* proxy.cutOn({ direction: "toClient", afterBytes: 1_000_000 })
      const keys = yield* Stream.runCollect(Stream.map(remote.getAll(bucket), (entry) => entry.key))
      yield* armed.fired
      expect([keys.length, new Set(keys).size]).toEqual([1500, 1500])
      yield* kv.deleteBucket(bucket)
    })
  )

  it.effect("lists each key once while keys are rewritten, and leaves no consumer", () =>
    Effect.gen(function* () {
      const kv = yield* Kv.Kv
      const bucket = bucketWith({ storage: "memory" })
      const write = (keys: Array<number>) =>
        Effect.forEach(keys, (n) => kv.put(bucket, `k${n}`, ""), { concurrency: 64 })
      yield* write(range(5000))
      // Past the reader's buffer, so that both read and unread keys are displaced.
      const rewrite = yield* Effect.cached(write(range(5000).filter((n) => n % 10 === 0)))
      const keys = yield* Stream.runCollect(
        Stream.mapArrayEffect(kv.keys(bucket), (chunk) => Effect.as(rewrite, chunk))
      )
      expect([keys.length, new Set(keys).size]).toEqual([5000, 5000])
      yield* Stream.runHead(kv.getAll(bucket))
      yield* Stream.runHead(kv.watch(bucket, ">"))
      const { names } = yield* consumersOf(bucket)
      // Well before an abandoned consumer would remove itself.
      yield* Effect.timeout(until(Effect.map(names, (all) => all.length === 0)), "15 seconds")
    })
  )

  it.effect(conditional("lets one of twenty clients create a key that was just deleted"), () =>
    Effect.gen(function* () {
      const kv = yield* Kv.Kv
      const all = yield* urls
      const bucket = bucketWith()
      const clients = yield* Effect.forEach(range(20), (n) => connectKv(all[n % all.length]!))
      for (let round = 0; round < 15; round++) {
        yield* kv.delete(bucket, "prize")
        const outcomes = yield* Effect.forEach(
          clients,
          (client, n) =>
            Effect.match(client.create(bucket, "prize", `${n}`), {
              onSuccess: () => `${n}`,
              onFailure: (error) => error.reason._tag
            }),
          { concurrency: "unbounded" }
        )
        const winner = text(Option.getOrThrow(yield* kv.get(bucket, "prize")).value)
        expect(outcomes.filter((outcome) => outcome !== "Conflict")).toEqual([winner])
      }
    })
  )

  it.effect("sees its own writes in reads and listings, on every server", () =>
    Effect.gen(function* () {
      const bucket = bucketWith()
      for (const url of yield* urls) {
        const client = yield* connectKv(url)
        for (let round = 0; round < 5; round++) {
          const revision = yield* client.put(bucket, "a", "")
          expect(Option.getOrThrow(yield* client.get(bucket, "a")).revision).toBe(revision)
          expect((yield* Stream.runCollect(client.history(bucket, "a"))).at(-1)?.revision).toBe(revision)
        }
      }
    })
  )

  it.effect(conditional("fails a write whose reply is lost as unknown, and never modifies twice"), () =>
    Effect.gen(function* () {
      const { proxy, remote } = yield* behindProxy
      const Count = Key.make(bucketWith(), "count", Schema.Int)
      yield* remote.put(Count.bucket, "count", "0")
      let runs = 0
      const modify = (options?: Key.ModifyOptions) =>
        Key.modify(Count, (count) => (runs++, Option.getOrThrow(count) + 1), options).pipe(
          Effect.provideService(Kv.Kv, remote),
          Effect.flip
        )
      const trigger = { direction: "toServer", sees: "Nats-Expected-Last-Subject-Sequence" } as const

      yield* proxy.holdOn(trigger, "toClient")
      const cut = yield* Effect.forkChild(modify())
      yield* until(Effect.map(Key.get(Count), Option.contains(1)))
      yield* Effect.andThen(proxy.cut, proxy.heal)
      expect(yield* Fiber.join(cut)).toMatchObject({ reason: { _tag: "UnknownOutcome" }, isRetryable: false })

      yield* remote.get(Count.bucket, "count")
      yield* proxy.holdOn(trigger, "toClient")
      expect((yield* modify({ timeout: "3 seconds" })).reason._tag).toBe("UnknownOutcome")
      yield* proxy.heal
      expect([runs, yield* Key.get(Count)]).toEqual([2, Option.some(2)])
    })
  )

  it.effect("reads through a cut", () =>
    Effect.gen(function* () {
      const { proxy, remote } = yield* behindProxy
      const bucket = bucketWith()
      const revision = yield* remote.put(bucket, "a", "1")
      for (const [from, sees] of [
        ["leader", "MSG.GET"],
        ["replica", "DIRECT.GET"]
      ] as const) {
        const armed = yield* proxy.cutOn({ direction: "toServer", sees })
        expect(Option.getOrThrow(yield* remote.get(bucket, "a", { from })).revision).toBe(revision)
        yield* armed.fired
      }
    })
  )

  it.effect("updates a bucket with other settings at start-up, or fails and names the difference", () =>
    Effect.gen(function* () {
      const { kvm } = yield* official(yield* urls)
      const { name } = bucketWith()
      const foreign = yield* Effect.promise(() => kvm.create(name, { history: 2, replicas }))
      yield* Layer.build(Bucket.layer(Bucket.make(name, { history: 9 })))
      expect((yield* Effect.promise(() => foreign.status())).history).toBe(9)
      const reason = yield* reasonOf(Layer.build(Bucket.layer(Bucket.make(name, { storage: "memory" }))))
      expect([reason._tag, reason.message]).toEqual(["BucketMismatch", expect.stringMatching(/storage.*file.*memory/)])
    })
  )

  it.effect("fails on a bucket that another client deleted, and does not make it again unasked", () =>
    Effect.gen(function* () {
      const kv = yield* Kv.Kv
      const bucket = bucketWith()
      yield* kv.put(bucket, "a", "1")
      yield* (yield* connectKv(yield* urls)).deleteBucket(bucket)
      const attempts = [kv.get(bucket, "a"), kv.put(bucket, "a", "2"), Stream.runDrain(kv.keys(bucket))]
      const reasons = yield* Effect.forEach(attempts, (each) => reasonOf(Effect.asVoid(each)), { concurrency: 3 })
      expect(reasons.map((reason) => reason._tag)).toEqual(attempts.map(() => "BucketNotFound"))
      yield* kv.ensure(bucket)
      expect(yield* kv.put(bucket, "a", "3")).toBe(1)
    })
  )
}
