/**
 * Connections over TCP, for Node, Bun and Deno.
 */
import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import type * as Scope from "effect/Scope"
import type { ConnectionOptions } from "./ConnectionOptions.ts"
import { makeConnection } from "./internal/connection/connection.ts"
import { makeSocket } from "./internal/NodeSocket.ts"
import { Nats, type Service } from "./Nats.ts"
import type { NatsError } from "./NatsError.ts"

/** Options for a TCP connection. */
export interface Options<out R = never> extends ConnectionOptions<R> {}

/** Connects until the scope closes. */
export const make = <R = never>(options: Options<R> = {}): Effect.Effect<Service, NatsError, R | Scope.Scope> =>
  makeConnection(
    {
      defaultServer: "127.0.0.1",
      schemes: {
        fallback: "nats",
        accepted: { nats: ["nats", 4222], tls: ["tls", 4222] },
        advice: "Use nats:// or tls://, or WebSocketNats for ws:// and wss://"
      },
      socket: (address) => Effect.sync(() => makeSocket(address, address.scheme === "tls" ? {} : undefined))
    },
    options
  )

/** A connection as a Layer. */
export const layer = <R = never>(options?: Options<R>): Layer.Layer<Nats, NatsError, Exclude<R, Scope.Scope>> =>
  Layer.effect(Nats, make(options))
