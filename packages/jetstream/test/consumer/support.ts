import { Topic, Workers } from "@effect-nats/core"
import type { Nats } from "@effect-nats/core/Nats"
import * as NodeNats from "@effect-nats/core/NodeNats"
import { Consumers, DeadLetter, JetStream, type StreamConfig, Streams } from "@effect-nats/jetstream"
import { TestServer } from "@effect-nats/testing"
import { afterAll, beforeAll, it } from "@effect/vitest"
import { Effect, Exit, Layer, Logger, Schedule, Schema, Scope, Stream } from "effect"

export type Services = JetStream.JetStream | Nats | Workers.Workers

/** A connection of its own, with JetStream and a supervisor, that logs nothing. */
export const client = (url: string | ReadonlyArray<string>) =>
  Layer.fresh(
    Layer.merge(JetStream.layer(), Workers.layer).pipe(
      Layer.provideMerge(NodeNats.layer({ servers: url })),
      Layer.provideMerge(Logger.layer([]))
    )
  )

/** Opens a connection until the scope closes, and gives a function that runs Effects on it. */
export const connect = (url: string | ReadonlyArray<string>) =>
  Effect.map(
    Layer.build(client(url)),
    (context) =>
      <A, E, R>(effect: Effect.Effect<A, E, R>) =>
        Effect.provideContext(effect, context)
  )

/** One server for a file, and a `test` that runs concurrently on a connection of its own. */
export const sharedServer = (options?: TestServer.Options) => {
  const scope = Scope.makeUnsafe()
  let url = ""
  beforeAll(async () => {
    url = (await Effect.runPromise(Scope.provide(TestServer.make<TestServer.Options>(options), scope))).url
  })
  afterAll(() => Effect.runPromise(Scope.close(scope, Exit.void)))
  return {
    url: () => url,
    test: <E>(name: string, body: () => Effect.gen.Return<void, E, Services | Scope.Scope>) =>
      it.concurrent(name, () =>
        Effect.runPromise(Effect.gen(body).pipe(Effect.scoped, Effect.provide(client(url)), Effect.timeout(50_000)))
      )
  }
}

/** A stream of numbers on `<name>.<key>`. */
export const numbers = Effect.fnUntraced(function* (name: string, config?: StreamConfig.StreamConfig) {
  const topic = Topic.make(`${name}.{key}` as "name.{key}", Schema.Int)
  const stream = Streams.make(name, { topics: [topic], ...config })
  yield* Streams.ensure(stream)
  const js = yield* JetStream.JetStream
  const put = (value: number, key = "k") => js.publish(`${name}.${key}`, `${value}`)
  const putAll = (values: Iterable<number>, key: (value: number) => string = () => "k") =>
    Effect.forEach(values, (value) => put(value, key(value)), { concurrency: 100, discard: true })
  return { topic, stream, put, putAll }
})

export const range = (from: number, to: number) => Array.from({ length: to - from + 1 }, (_, i) => from + i)

/** Polls for a state that raises no event. */
export const eventually = <A, E, R>(read: Effect.Effect<A, E, R>, holds: (value: A) => boolean) =>
  Effect.repeat(read, { until: holds, schedule: Schedule.min([Schedule.exponential(10), Schedule.spaced(200)]) })

export const until = (holds: () => boolean) => eventually(Effect.sync(holds), (value) => value)

export const reasonOf = <A, E extends { readonly reason: { readonly _tag: string } }, R>(
  self: Effect.Effect<A, E, R>
) => Effect.map(Effect.flip(self), (error) => error.reason._tag)

/** Builds a worker's Layer, and gives the Effect that shuts it down. The enclosing scope does so at the latest. */
export const start = Effect.fnUntraced(function* <E, R>(worker: Layer.Layer<never, E, R>) {
  const scope = yield* Scope.fork(yield* Effect.scope)
  yield* Layer.buildWithScope(worker, scope)
  return Scope.close(scope, Exit.void)
})

/** Waits until a consumer has nothing left to deliver or to be settled. */
export const drained = (stream: Streams.Ref, name = "w") =>
  eventually(Consumers.info({ stream, name }), (info) => info.pending + info.ackPending === 0)

/** Waits until this many pulls are open on a consumer. */
export const pulling = (stream: Streams.Ref, count = 1) =>
  eventually(Consumers.info({ stream, name: "w" }), (info) => info.waiting >= count)

export const deadLetters = (stream: Streams.Ref, options?: DeadLetter.ListOptions) =>
  Stream.runCollect(DeadLetter.list(stream, options))

/** A handler that notes each value. */
export const recorder = () => {
  const seen: Array<number> = []
  const note = (value: number) => Effect.sync(() => void seen.push(value))
  return { seen, note, sees: (count: number) => until(() => seen.length >= count) }
}

export const sorted = (values: Iterable<number>) => Array.from(values).toSorted((a, b) => a - b)

/** The reason that the first worker fails with. */
export const workerFailure = Workers.Workers.use((workers) => reasonOf(workers.failure))
