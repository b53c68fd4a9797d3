import { Key, Kv } from "@effect-nats/kv"
import { TestCluster } from "@effect-nats/testing"
import { describe, expect, layer } from "@effect/vitest"
import { Effect, Layer, Option, Schema } from "effect"
import { contract } from "./support/contract.ts"
import { faults } from "./support/faults.ts"
import { layerKv, newBucket, observe } from "./support/helpers.ts"

const Live = Layer.unwrap(TestCluster.TestCluster.useSync((cluster) => layerKv(cluster.urls))).pipe(
  Layer.provideMerge(TestCluster.layer({ noAdvertise: true }))
)

layer(Live, { excludeTestServices: true })("on a cluster", (it) => {
  describe.concurrent("while its servers run", () => {
    contract(it, 3)
    faults(
      it,
      TestCluster.TestCluster.useSync((cluster) => cluster.servers),
      3
    )
  })

  it.effect("goes on watching and modifying through an election and the leader's restart", () =>
    Effect.gen(function* () {
      const cluster = yield* TestCluster.TestCluster
      const kv = yield* Kv.Kv
      const Count = Key.make(newBucket({ replicas: 3, history: 5 }), "count", Schema.Int)
      const stream = `KV_${Count.bucket.name}`
      const add = Key.modify(Count, (count) => Option.getOrElse(count, () => 0) + 1)
      yield* add
      const watch = yield* observe(kv.watch(Count.bucket, ">"))
      expect(yield* watch.take(2)).toEqual(["count=1", "CaughtUp"])
      const leader = yield* cluster.stepDown({ stream })
      yield* add
      yield* leader.restart
      yield* add
      expect(yield* Effect.timeout(watch.take(2), "30 seconds")).toEqual(["count=2", "count=3"])
    })
  )
})
