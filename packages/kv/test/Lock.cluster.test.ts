import { Bucket, Kv, Leader, Lock } from "@effect-nats/kv"
import { TestCluster } from "@effect-nats/testing"
import { describe, expect, layer } from "@effect/vitest"
import { Effect, Fiber, identity, Layer } from "effect"
import { connectAsOld, reasonOf } from "./support/helpers.ts"
import { lockContract } from "./support/lockContract.ts"
import { lockFaults } from "./support/lockFaults.ts"
import { as, connectLocks, layerLocks, queued } from "./support/lockHelpers.ts"

const urls = TestCluster.TestCluster.useSync((cluster) => cluster.urls)
const Live = Layer.effectDiscard(Kv.Kv.use((kv) => Bucket.ensure(kv.lockBucket))).pipe(
  Layer.provideMerge(Layer.unwrap(Effect.map(urls, (servers) => layerLocks(servers, { lockReplicas: 3 })))),
  Layer.provideMerge(TestCluster.layer({ noAdvertise: true }))
)

layer(Live, { excludeTestServices: true })("a lock on a cluster [2.10]", (it) => {
  describe.concurrent("while its servers run", () => {
    lockFaults(it.effect, urls, 3)
    lockContract({ test: it.effect, rival: Effect.flatMap(urls, connectLocks), patiently: identity })

    it.effect("fails a leader on a cluster that is too old to be safe, and does not wait that out", () =>
      Effect.gen(function* () {
        const old = as(yield* connectAsOld(yield* urls))
        expect((yield* reasonOf(old(Leader.run("old")(Effect.void)))).message).toContain("2.9.21")
      })
    )
  })

  it.effect("keeps its holder and its queue through an election, and the death of the next leader", () =>
    Effect.gen(function* () {
      const options = { lease: "30 seconds" } as const
      const held = yield* Lock.write("election", options)
      const next = yield* Effect.forkChild(as(yield* connectLocks(yield* urls))(Lock.write("election", options)))
      yield* queued("election", 2)
      const election = TestCluster.TestCluster.use((cluster) => cluster.stepDown({ stream: "KV_locks" }))
      yield* Effect.raceFirst(election, Effect.forever(held.refresh))
      yield* held.refresh
      const leader = yield* TestCluster.TestCluster.use((cluster) => cluster.leader({ stream: "KV_locks" }))
      yield* leader.kill
      yield* held.refresh
      expect(next.pollUnsafe()).toBeUndefined()
      yield* held.release
      expect((yield* Fiber.join(next)).token).toBeGreaterThan(held.token)
    })
  )
})
