import { Connections, Credentials, type Nats, type NatsError, WebSocketNats } from "@effect-nats/core"
import * as NodeNats from "@effect-nats/core/NodeNats"
import { Context, Effect, type Layer, type Redacted } from "effect"
import { expectTypeOf } from "vitest"

class Vault extends Context.Service<Vault, Redacted.Redacted<string>>()("Vault") {}
type Needs<R> = Layer.Layer<Nats.Nats, NatsError.NatsError, R>

const plain = NodeNats.layer()
const guarded = NodeNats.layer({ credentials: Credentials.fromEffect(Vault.useSync(Credentials.token)) })
const checked = WebSocketNats.layer({ beforeDial: () => Vault.use(() => Effect.void) })
const pool = Connections.layerPool(guarded, { size: 2 })
const shards = Connections.layerShards({ a: plain, b: guarded })

expectTypeOf(plain).toEqualTypeOf<Needs<never>>()
expectTypeOf(guarded).toEqualTypeOf<Needs<Vault>>()
expectTypeOf(checked).toEqualTypeOf<Needs<Vault>>()
expectTypeOf(pool).toEqualTypeOf<Needs<Vault>>()
expectTypeOf(shards).toEqualTypeOf<Needs<Vault>>()

// @ts-expect-error a secret is Redacted
Credentials.token("plain text")
// @ts-expect-error a WebSocket's TLS belongs to its factory
WebSocketNats.layer({ tls: {} })
// @ts-expect-error not a duration
NodeNats.layer({ pingInterval: "2s" })
