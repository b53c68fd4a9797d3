import { TestCluster } from "@effect-nats/testing"
import { describe, expect, it } from "@effect/vitest"
import { Effect, Redacted } from "effect"
import { AckPolicy } from "nats"
import { client } from "./support.ts"

describe.concurrent("TestCluster", () => {
  it.live("places three replicas at once, finds leaders and moves them", () =>
    Effect.gen(function* () {
      const cluster = yield* TestCluster.TestCluster
      const connection = yield* client(cluster.urls[0])
      const manager = yield* Effect.promise(() => connection.jetstreamManager({ timeout: 20_000 }))
      expect(yield* Effect.promise(() => manager.streams.names().next())).toEqual([])
      yield* Effect.promise(async () => {
        await manager.streams.add({ name: "R3", num_replicas: 3 })
        await manager.streams.add({ name: "R1" })
        await manager.consumers.add("R3", { durable_name: "worker", ack_policy: AckPolicy.Explicit })
      })
      expect(connection.info?.connect_urls).toHaveLength(3)

      for (const target of [{ stream: "R3", consumer: "worker" }, { stream: "R3" }]) {
        const before = yield* cluster.leader(target)
        const after = yield* cluster.stepDown(target)
        expect(after.name).not.toBe(before.name)
        const info = yield* Effect.promise(async () =>
          target.consumer ? manager.consumers.info("R3", target.consumer) : manager.streams.info("R3")
        )
        expect(info.cluster?.leader).toBe(after.name)
      }

      expect((yield* Effect.flip(cluster.leader({ stream: "MISSING" }))).message).toContain("not found")
      expect((yield* Effect.flip(cluster.leader({ stream: "a b" }))).reason._tag).toBe("InvalidOption")
      expect((yield* Effect.flip(cluster.stepDown({ stream: "R1" }))).reason._tag).toBe("InvalidOption")
    }).pipe(Effect.provide(TestCluster.layer()))
  )

  it.live("logs in, hides its peers, and is ready again after losing its meta leader", () =>
    Effect.gen(function* () {
      const cluster = yield* TestCluster.make({
        noAdvertise: true,
        config: { authorization: { token: "secret" } },
        credentials: { token: Redacted.make("secret") }
      })
      expect((yield* client(cluster.urls[1], { token: "secret" })).info?.connect_urls ?? []).toEqual([])
      expect((yield* Effect.flip(cluster.leader({ stream: "MISSING" }))).message).toContain("not found")
      const leader = yield* cluster.metaLeader
      yield* leader.stop
      expect((yield* cluster.metaLeader).name).not.toBe(leader.name)
      yield* leader.start
      yield* cluster.ready
    })
  )

  it.live("starts without credentials, and says that its helpers need them", () =>
    Effect.gen(function* () {
      const cluster = yield* TestCluster.make({ config: { authorization: { token: "secret" } } })
      expect((yield* Effect.flip(cluster.leader({ stream: "ANY" }))).message).toContain("credentials")
    })
  )
})
