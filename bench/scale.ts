// pnpm bench:scale [CASE…]: each case at a usual size and at ten times that. Time for each message should stay flat,
// and memory should grow only with what the case holds open.
import { Nats, Subscriber, Topic, Workers } from "@effect-nats/core"
import { Batch, Consumer, Streams } from "@effect-nats/jetstream"
import { Bucket, Key, Lock } from "@effect-nats/kv"
import { TestServer } from "@effect-nats/testing"
import { NodeRuntime } from "@effect/platform-node"
import { Console, Effect, Fiber, Latch, Layer, type Scope, Stream } from "effect"
import { expectOrder, names, Order, orderAt, receiptFor } from "./orders.ts"
import { markdown } from "./report.ts"
import { connection, inLanes, Placed, type Services, Stored } from "./toolkit.ts"

/** Times `count` steps, and weighs the live heap and buffers shortly before the last. Weighing is not timed. */
class Meter {
  readonly finished = Latch.makeUnsafe()
  readonly #count: number
  #startedAt = performance.now()
  #steps = 0
  micros = NaN
  mebibytes = NaN

  constructor(count: number) {
    this.#count = count
  }

  readonly step = (): void => {
    if (++this.#steps === Math.floor(this.#count * 0.9)) {
      const pausedAt = performance.now()
      // Buffers are freed one collection after their last use.
      for (let pass = 0; pass < 2; pass++) globalThis.gc!()
      const { arrayBuffers, heapUsed } = process.memoryUsage()
      this.mebibytes = (heapUsed + arrayBuffers) / 2 ** 20
      this.#startedAt += performance.now() - pausedAt
    }
    if (this.#steps !== this.#count) return
    this.micros = ((performance.now() - this.#startedAt) * 1000) / this.#count
    this.finished.openUnsafe()
  }
}

type Case = (size: number, url: string) => Effect.Effect<Meter, unknown, Services | Scope.Scope>

const Numbered = Topic.make("bench.numbered.{n}", Order)

const subscriptions: Case = Effect.fnUntraced(function* (size) {
  const messages = 300_000
  const open = yield* Effect.forEach(
    Array.from({ length: size }, (_, n) => String(n)),
    (n) => Topic.subscribe(Numbered, { params: { n } }),
    { concurrency: 256 }
  )
  const meter = new Meter(messages)
  for (const { stream } of open) yield* Effect.forkScoped(Stream.runForEach(stream, () => Effect.sync(meter.step)))
  for (let index = 0; index < messages; index++) {
    yield* Topic.publish(Numbered, orderAt(index), { params: { n: String(index % size) } })
    if (index % 10_000 === 0) yield* Nats.Nats.use((nats) => nats.flush)
  }
  return meter
})

const requests: Case = Effect.fnUntraced(function* (size, url) {
  const count = 300_000
  const responder = Subscriber.layerResponder(Placed, (order) => Effect.succeed(receiptFor(order)))
  yield* Layer.build(Layer.provide(responder, connection(url)))
  const meter = new Meter(count)
  yield* inLanes(
    count,
    size,
    (index) => Topic.request(Placed, orderAt(index)),
    (index, receipt) => (expectOrder(index, receipt), meter.step())
  )
  return meter
})

const fill = (size: number, subjectOf: (index: number) => string) =>
  Stream.range(0, size - 1).pipe(
    Stream.map((index) => ({ subject: subjectOf(index), payload: JSON.stringify(orderAt(index)) })),
    Stream.run(Batch.sinkRaw())
  )

const listing: Case = Effect.fnUntraced(function* (size) {
  yield* Bucket.ensure(Stored.bucket)
  // Filling the bucket's stream directly is many times faster than a million puts.
  yield* Streams.update(Streams.make(`KV_${names.bucket}`, { allowBatched: true }))
  yield* fill(size, (index) => `$KV.${names.bucket}.key-${index}`)
  const meter = new Meter(size)
  yield* Stream.runForEach(Key.keys(Stored), () => Effect.sync(meter.step))
  return meter
})

const backlog: Case = Effect.fnUntraced(function* (size) {
  yield* Streams.create(Streams.make(names.stream, { topics: [Placed], allowBatched: true }))
  yield* fill(size, () => names.subject)
  const meter = new Meter(size)
  yield* Layer.build(Consumer.layer(Placed, () => Effect.sync(meter.step), { stream: names.stream, name: "bench" }))
  return meter
})

const waiters = (connections: number): Case =>
  Effect.fnUntraced(function* (size, url) {
    const clients = yield* Effect.replicateEffect(Layer.build(connection(url)), connections)
    const meter = new Meter(2000)
    const turn = Lock.withWrite("bench")(Effect.sync(meter.step))
    const fibers = yield* Effect.forEach(
      Array.from({ length: size }, (_, index) => clients[index % connections]!),
      (client) => Effect.forkChild(Effect.provideContext(Effect.forever(turn), client))
    )
    yield* Effect.raceFirst(meter.finished.await, Fiber.joinAll(fibers))
    yield* Fiber.interruptAll(fibers)
    return meter
  })

const cases: Record<string, readonly [Case, number]> = {
  subscriptions: [subscriptions, 1000],
  "requests-in-flight": [requests, 1000],
  "keys-listed": [listing, 100_000],
  backlog: [backlog, 100_000],
  "messages-consumed": [backlog, 500_000],
  "lock-waiters-on-10-connections": [waiters(10), 10]
}

const measure = (run: Case, size: number) =>
  Effect.scoped(
    Effect.flatMap(TestServer.make(), ({ url }) =>
      run(size, url).pipe(
        Effect.tap((meter) => meter.finished.await),
        Effect.timeout("3 minutes"),
        Effect.scoped,
        Workers.supervise,
        Effect.provide(connection(url))
      )
    )
  )

const main = Effect.gen(function* () {
  const chosen = process.argv.slice(2)
  const rows = [["case", "size", "µs each", "live MiB"]]
  for (const [name, [run, size]] of Object.entries(cases)) {
    if (chosen.length > 0 && !chosen.includes(name)) continue
    yield* Console.error(`${name} …`)
    // The first run warms up.
    const [, usual, large] = yield* Effect.forEach([size, size, size * 10], (each) => measure(run, each))
    const both = (field: "micros" | "mebibytes"): string => `${usual![field].toFixed(1)} → ${large![field].toFixed(1)}`
    rows.push([
      name,
      [size, size * 10].map((each) => each.toLocaleString("en")).join(" → "),
      both("micros"),
      both("mebibytes")
    ])
  }
  yield* Console.log(markdown(rows))
})

NodeRuntime.runMain(main)
