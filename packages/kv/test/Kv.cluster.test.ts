import { Key, Kv } from "@effect-nats/kv"
import { TestCluster } from "@effect-nats/testing"
import { describe, expect, layer } from "@effect/vitest"
import { Effect, Layer, Option, Schema } from "effect"
import { contract } from "./support/contract.ts"
import { faults } from "./support/faults.ts"
import { connectAsOld, layerKv, newBucket, observe, official, reasonOf } from "./support/helpers.ts"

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

  it.effect("refuses conditional writes where the cluster would let two of them win", () =>
    Effect.gen(function* () {
      const old = yield* connectAsOld((yield* TestCluster.TestCluster).urls)
      const bucket = newBucket({ replicas: 3 })
      const revision = yield* old.put(bucket, "a", "1")
      for (const write of [
        old.create(bucket, "b", ""),
        old.update(bucket, "a", "", { revision }),
        old.delete(bucket, "a", { revision })
      ]) {
        expect((yield* reasonOf(write)).message).toContain("2.9.21")
      }
      expect((yield* old.status(bucket)).revision).toBe(revision)
      expect(yield* old.create(newBucket(), "a", "")).toBe(1)
    })
  )

  it.effect("resumes a watch when the server of its consumer restarts", () =>
    Effect.gen(function* () {
      const cluster = yield* TestCluster.TestCluster
      const kv = yield* Kv.Kv
      const bucket = newBucket({ replicas: 3, history: 5 })
      const stream = `KV_${bucket.name}`
      yield* kv.put(bucket, "a", "1")
      const watch = yield* observe(kv.watch(bucket, ">"))
      expect(yield* watch.take(2)).toEqual(["a=1", "CaughtUp"])
      const { manager } = yield* official(cluster.urls)
      const [info] = yield* Effect.promise(() => manager.consumers.list(stream).next())
      yield* (yield* cluster.leader({ stream, consumer: info!.name })).restart
      yield* Effect.andThen(cluster.ready, cluster.leader({ stream }))
      for (const value of ["2", "3"]) yield* kv.put(bucket, "a", value)
      expect(yield* Effect.timeout(watch.take(2), "10 seconds")).toEqual(["a=2", "a=3"])
    })
  )

  it.effect("goes on watching and modifying through an election and the leader's restart [2.10]", () =>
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
