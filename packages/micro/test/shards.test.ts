import { Connections, Workers } from "@effect-nats/core"
import { Client, Discovery, Endpoint, Service } from "@effect-nats/micro"
import { expect, it } from "@effect/vitest"
import { Effect, Stream } from "effect"

// The refusal comes before any traffic, so the shards need no servers.
const shards = Connections.layerShards({ a: Connections.layerDisabled(), b: Connections.layerDisabled() })

const Clock = Service.make("clock", "1.0.0", { tick: Endpoint.make("clock.tick") })

it.effect("a service, its client and discovery refuse a sharded connection", () =>
  Effect.gen(function* () {
    const errors = [
      yield* Effect.flip(Workers.launch(Service.layer(Clock, { tick: () => Effect.void }))),
      yield* Effect.flip(Client.make(Clock)),
      yield* Effect.flip(Stream.runDrain(Discovery.ping()))
    ]
    for (const error of errors) {
      expect(error).toMatchObject({
        reason: { _tag: "Unsupported" },
        message: expect.stringMatching(/^Cannot use service.*sharded over independent servers/)
      })
    }
  }).pipe(Effect.provide(shards))
)
