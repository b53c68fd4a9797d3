import * as NodeNats from "@effect-nats/core/NodeNats"
import { JetStream, Streams } from "@effect-nats/jetstream"
import { FaultProxy, TestServer } from "@effect-nats/testing"
import { connect } from "@nats-io/transport-node"
import { Effect, Layer } from "effect"

/** A server, and JetStream on a connection to it. */
export const withServer = JetStream.layer({ timeout: "20 seconds" }).pipe(
  Layer.provideMerge(TestServer.layerNats()),
  Layer.provideMerge(TestServer.layer())
)

export const live = { excludeTestServices: true } as const

/** A proxy, and a way to run an Effect on a connection through it. */
export const proxied = (options?: JetStream.Options) =>
  Effect.gen(function* () {
    const server = yield* TestServer.TestServer
    const proxy = yield* FaultProxy.make(server.url)
    const context = yield* Layer.build(
      Layer.fresh(JetStream.layer(options).pipe(Layer.provideMerge(NodeNats.layer({ servers: proxy.url }))))
    )
    yield* Effect.addFinalizer(() => proxy.heal)
    const through = <A, E, R>(effect: Effect.Effect<A, E, R>) => Effect.provideContext(effect, context)
    return { proxy, through }
  })

/** A connection of the official client. */
export const foreign = Effect.acquireRelease(
  TestServer.TestServer.use((server) => Effect.promise(() => connect({ servers: server.url }))),
  (connection) => Effect.promise(() => connection.close())
)

/** The reason that an Effect fails with. */
export const reasonOf = <A, Reason, R>(effect: Effect.Effect<A, { readonly reason: Reason }, R>) =>
  Effect.map(Effect.flip(effect), (error) => error.reason)

export const messagesIn = (stream: Streams.Ref) => Effect.map(Streams.info(stream), (info) => info.state.messages)

/** Polls for a state of the server that no event announces. */
export const until = <E, R>(condition: Effect.Effect<boolean, E, R>) =>
  Effect.gen(function* () {
    while (!(yield* condition)) yield* Effect.sleep(20)
  })

/** A seeded source of whole numbers below a bound. */
export const seeded = (seed: number) => (bound: number) => {
  seed = (Math.imul(seed, 1_664_525) + 1_013_904_223) >>> 0
  return (seed >>> 8) % bound
}
