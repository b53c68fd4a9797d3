import { Bucket, Leader, Lock } from "@effect-nats/kv"
import { TestServer } from "@effect-nats/testing"
import { describe, expect, layer } from "@effect/vitest"
import { Effect, Fiber, identity, Layer } from "effect"
import { official, range, reasonOf } from "./support/helpers.ts"
import { lockContract } from "./support/lockContract.ts"
import { lockFaults } from "./support/lockFaults.ts"
import { as, connectLocks, layerLocks, queued } from "./support/lockHelpers.ts"

const urls = TestServer.TestServer.useSync((server) => [server.url])
const Live = Layer.unwrap(Effect.map(urls, layerLocks)).pipe(Layer.provideMerge(TestServer.layer()))

layer(Live, { excludeTestServices: true })("a lock on one server", (it) => {
  describe.concurrent("while the server runs", () => {
    lockFaults(it.effect, urls, 1)
    lockContract({ test: it.effect, rival: Effect.flatMap(urls, connectLocks), patiently: identity })

    it.effect("fails a leader whose bucket cannot have its replicas, and does not wait that out", () =>
      Effect.gen(function* () {
        const kv = yield* connectLocks(yield* urls, { lockBucket: "replicated", lockReplicas: 3 })
        expect((yield* reasonOf(as(kv)(Leader.run("a")(Effect.void)))).message).toContain("replicas")
      })
    )

    it.effect("takes one write to acquire and one to release, and a few for 100 waiters on one watch", () =>
      Effect.gen(function* () {
        const connect = Effect.map(connectLocks(yield* urls, { lockBucket: "counted" }), as)
        const [holder, waiter] = [yield* connect, yield* connect]
        const options = { lease: "1 hour" } as const
        const writes = Effect.map(Bucket.status("counted"), (status) => status.revision)
        yield* holder(Effect.replicateEffect(Lock.withWrite("a", options)(Effect.void), 10))
        expect(yield* writes).toBe(20)

        const held = yield* holder(Lock.write("a", options))
        const all = Effect.forEach(range(100), () => Lock.withWrite("a", options)(Effect.void), { concurrency: 100 })
        const waiting = yield* Effect.forkChild(waiter(all))
        yield* holder(queued("a", 2))
        yield* held.release
        // With this lease, a waiter that missed the watch would look again only after a quarter of an hour.
        yield* Fiber.join(waiting)
        expect(yield* writes).toBeLessThan(30)
        const { manager } = yield* official(yield* urls)
        const { state } = yield* Effect.promise(() => manager.streams.info("KV_counted"))
        expect(state.consumer_count).toBeLessThan(3)
      })
    )
  })

  it.effect("keeps its holder and its queue through a restart", () =>
    Effect.gen(function* () {
      const options = { lease: "30 seconds" } as const
      const held = yield* Lock.write("restart", options)
      const next = yield* Effect.forkChild(as(yield* connectLocks(yield* urls))(Lock.write("restart", options)))
      yield* queued("restart", 2)
      yield* TestServer.TestServer.use((server) => server.restart)
      yield* held.refresh
      expect(next.pollUnsafe()).toBeUndefined()
      yield* held.release
      expect((yield* Fiber.join(next)).token).toBeGreaterThan(held.token)
    })
  )
})
