// What every runtime must be able to do, over whichever connection it is given.
import { type Nats, type NatsError, Subscriber, Topic, Workers } from "@effect-nats/core"
import { Consumer, JetStream, Streams } from "@effect-nats/jetstream"
import { Bucket, Key, Kv, Lock } from "@effect-nats/kv"
import { Effect, Layer, Option, Queue, Schema } from "effect"

const publish = Effect.fnUntraced(function* (name: string) {
  const Greeting = Topic.make("greetings.{from}", Schema.String)
  const greetings = yield* Topic.subscribe(Greeting, { params: { from: name } })
  yield* Topic.publish(Greeting, "grüße 🌍", { params: { from: name } })
  return Option.getOrThrow(yield* greetings.next).value
})

const request = Effect.fnUntraced(function* (name: string) {
  const Double = Topic.make("double.{for}", Schema.Int, { response: Schema.Int })
  const params = { for: name }
  yield* Layer.build(Subscriber.layerResponder(Double, (n) => Effect.succeed(n * 2), { params }))
  return yield* Topic.request(Double, 21, { params })
})

const consume = Effect.fnUntraced(function* (name: string) {
  const Job = Topic.make("jobs.{for}", Schema.Int)
  const params = { for: name }
  const done = yield* Queue.bounded<number>(3)
  const stream = Streams.make("JOBS", { topics: [Job] })
  yield* Layer.build(Consumer.layer(Job, (job) => Queue.offer(done, job), { stream, name, params }))
  for (const job of [1, 2, 3]) yield* JetStream.publish(Job, job, { params })
  return yield* Effect.replicateEffect(Queue.take(done), 3)
})

const Count = Key.make(Bucket.make("counts"), "{name}", Schema.Int)

const kv = Effect.fnUntraced(function* (name: string) {
  const revision = yield* Key.put(Count, { name }, 1)
  yield* Key.update(Count, { name }, 10, { revision })
  return Option.getOrThrow(yield* Key.get(Count, { name }))
})

// Without the lock, the three would read the same count.
const lock = Effect.fnUntraced(function* (name: string) {
  const read = Effect.map(Key.get(Count, { name }), Option.getOrThrow)
  const increment = Effect.flatMap(read, (count) => Key.put(Count, { name }, count + 1))
  yield* Effect.replicateEffect(increment.pipe(Lock.withWrite(name)), 3, { concurrency: 3 })
  return yield* read
})

/** Connects, tries each feature, closes, and returns what it saw as JSON. `name` keeps runs on one server apart. */
export const smoke = (name: string, connection: Layer.Layer<Nats.Nats, NatsError.NatsError>): Promise<string> =>
  Effect.all({
    publish: publish(name),
    request: request(name),
    consume: consume(name),
    kv: kv(name),
    lock: lock(name)
  }).pipe(
    Effect.map((seen) => JSON.stringify(seen)),
    Effect.scoped,
    Workers.supervise,
    Effect.provide(Workers.layer),
    Effect.provide(Kv.layer().pipe(Layer.provideMerge(JetStream.layer()), Layer.provideMerge(connection))),
    Effect.timeout("45 seconds"),
    Effect.runPromise
  )
