import { Message } from "@effect-nats/core"
import * as NodeNats from "@effect-nats/core/NodeNats"
import { JetStream, Streams } from "@effect-nats/jetstream"
import { TestServer } from "@effect-nats/testing"
import { Array, Effect, Layer } from "effect"
import { connect } from "nats"

/** A server, a connection to it and JetStream on that. */
export const layerServer = JetStream.layer().pipe(
  Layer.provideMerge(TestServer.layerNats()),
  Layer.provideMerge(TestServer.layer())
)

/** Runs an Effect on a connection of its own. */
export const on = (servers: string | ReadonlyArray<string>, options?: JetStream.Options) =>
  Effect.provide(Layer.provideMerge(JetStream.layer(options), NodeNats.layer({ servers })), { local: true })

/** The reason that an Effect fails with. */
export const reasonOf = <A, E extends { readonly reason: unknown }, R>(
  effect: Effect.Effect<A, E, R>
): Effect.Effect<E["reason"], A, R> => Effect.map(Effect.flip(effect), (error) => error.reason)

/** How many messages a stream holds. */
export const countOf = (stream: Streams.Ref) => Effect.map(Streams.info(stream), (info) => info.state.messages)

/** The `nats` 2 client, on the test's server. */
export const foreign = Effect.gen(function* () {
  const server = yield* TestServer.TestServer
  const connection = yield* Effect.acquireRelease(
    Effect.promise(() => connect({ servers: server.url })),
    (opened) => Effect.promise(() => opened.close())
  )
  return { connection, manager: yield* Effect.promise(() => connection.jetstreamManager({ timeout: 20_000 })) }
})

/** The numbers that a stream holds, in its order. */
export const numbersIn = Effect.fnUntraced(function* (stream: string) {
  const { state } = yield* Streams.info(stream)
  const read = (sequence: number) => Streams.getMessage(stream, { sequence })
  const messages = yield* Effect.forEach(Array.range(state.firstSequence, state.lastSequence), read, {
    concurrency: 64
  })
  return Array.getSomes(messages).map((message) => Number(Message.text(message)))
})
