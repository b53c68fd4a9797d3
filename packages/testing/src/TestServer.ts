/** A real `nats-server` on a free loopback port and a temporary folder, both gone with the scope. */
import type { Nats } from "@effect-nats/core/Nats"
import type { NatsError } from "@effect-nats/core/NatsError"
import * as NodeNats from "@effect-nats/core/NodeNats"
import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import type * as Scope from "effect/Scope"
import { type Options, prepareServer, type Server, type ServerFor } from "./internal/server.ts"
import type { TestingError } from "./TestingError.ts"

export type { Options, Server, ServerConfig, ServerFor } from "./internal/server.ts"

/** The server that `layer` started. */
export class TestServer extends Context.Service<TestServer, Server>()("@effect-nats/testing/TestServer") {}

/** Starts a server, and returns when it accepts clients. */
export const make = <const O extends Options = Options>(
  options?: O & Record<Exclude<keyof O, keyof Options>, never>
): Effect.Effect<ServerFor<O>, TestingError, Scope.Scope> =>
  prepareServer(options ?? {}).pipe(
    Effect.tap((server) => server.start),
    Effect.map((server) => server as ServerFor<O>)
  )

/** A server that is ready when the Layer is built. */
export const layer = (options?: Options): Layer.Layer<TestServer, TestingError> =>
  Layer.effect(TestServer, make<Options>(options))

/** A connection to the `TestServer` in context. */
export const layerNats = <R = never>(
  options?: Omit<NodeNats.Options<R>, "servers">
): Layer.Layer<Nats, NatsError, TestServer | Exclude<R, Scope.Scope>> =>
  Layer.unwrap(TestServer.useSync((server) => NodeNats.layer({ ...options, servers: server.url })))
