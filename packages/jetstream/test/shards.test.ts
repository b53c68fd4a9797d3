import { Connections } from "@effect-nats/core"
import { JetStream } from "@effect-nats/jetstream"
import { expect, it } from "@effect/vitest"
import { Effect, Layer } from "effect"

// The refusal comes before any traffic, so the shards need no servers.
const shards = Connections.layerShards({ a: Connections.layerDisabled(), b: Connections.layerDisabled() })

it.effect("JetStream refuses a sharded connection when its Layer is built", () =>
  Effect.gen(function* () {
    const error = yield* Effect.flip(Layer.build(Layer.provide(JetStream.layer(), shards)))
    expect(error).toMatchObject({ reason: { _tag: "Unsupported", feature: "JetStream" } })
    expect(error.message).toContain("sharded over independent servers")
  })
)
