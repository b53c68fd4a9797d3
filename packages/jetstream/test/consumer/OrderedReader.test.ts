import { Headers, Message } from "@effect-nats/core"
import { type Delivery, JetStream, OrderedReader, Streams } from "@effect-nats/jetstream"
import { FaultProxy, TestCluster, TestServer } from "@effect-nats/testing"
import { assert } from "@effect/vitest"
import { DateTime, Effect, Fiber, Option, Stream } from "effect"
import { connect, eventually, numbers, range, reasonOf, sharedServer, until } from "./support.ts"

const { test, url } = sharedServer()

const valueOf = (message: Delivery.Delivery) => Number(Message.text(message))

const stored = (stream: Streams.Ref, options?: OrderedReader.Options) =>
  Effect.scoped(Effect.flatMap(OrderedReader.make(stream, options), (reader) => Stream.runCollect(reader.stored)))

const record = Effect.fnUntraced(function* (stream: Streams.Ref, options?: OrderedReader.Options) {
  const reader = yield* OrderedReader.make(stream, options)
  const seen: Array<number | "caught up"> = []
  const fiber = yield* Stream.runForEach(reader.events, (event) =>
    Effect.sync(() => seen.push(...(event._tag === "CaughtUp" ? ["caught up" as const] : event.messages.map(valueOf))))
  ).pipe(Effect.forkScoped)
  const sees = (last: number | "caught up") =>
    Effect.raceFirst(
      until(() => seen.includes(last)),
      Fiber.join(fiber)
    )
  return { reader, seen, fiber, sees }
})

const deleteConsumers = (stream: string) =>
  JetStream.JetStream.use((js) =>
    Effect.flatMap(js.request<{ consumers: Array<string> }>(`CONSUMER.NAMES.${stream}`, {}), ({ consumers }) =>
      Effect.forEach(consumers, (name) => js.request(`CONSUMER.DELETE.${stream}.${name}`))
    )
  )

test("starts where it is told to, and removes its consumers", function* () {
  const { put, putAll, stream } = yield* numbers("starts")
  yield* putAll([1, 2, 3], (n) => (n === 2 ? "b" : "a"))
  yield* Effect.sleep(20)
  const time = yield* DateTime.now
  yield* put(4, "c")
  const read = (options: OrderedReader.Options) => Effect.map(stored(stream, options), (all) => all.map(valueOf))
  assert.deepEqual(yield* read({}), [1, 2, 3, 4])
  assert.deepEqual(yield* read({ start: "new" }), [])
  assert.deepEqual(yield* read({ start: "last" }), [4])
  assert.deepEqual(yield* read({ start: "lastPerSubject" }), [2, 3, 4])
  assert.deepEqual(yield* read({ start: { sequence: 3 } }), [3, 4])
  assert.deepEqual(yield* read({ start: { sequence: 30 } }), [])
  assert.deepEqual(yield* read({ start: { time } }), [4])
  assert.deepEqual(yield* read({ subjects: ["starts.a"] }), [1, 3])
  assert.deepEqual(yield* read({ subjects: ["starts.none"] }), [])
  const [first] = yield* stored(stream, { headersOnly: true })
  assert.deepEqual([first!.sequence, first!.pending, first!.stream, first!.data.length], [1, 3, "starts", 0])
  assert.deepEqual(Headers.get(first!.headers, "Nats-Msg-Size"), Option.some("1"))
  assert.isTrue(DateTime.isLessThan(first!.time, time))
  assert.equal((yield* Streams.info(stream)).state.consumers, 0)
})

test("takes several filters [2.10]", function* () {
  const { putAll, stream } = yield* numbers("filters")
  yield* putAll([1, 2, 3], String)
  assert.deepEqual((yield* stored(stream, { subjects: ["filters.1", "filters.3"] })).map(valueOf), [1, 3])
})

test("refuses bad input", function* () {
  const { stream } = yield* numbers("bad")
  assert.equal(yield* reasonOf(stored("absent")), "StreamNotFound")
  assert.equal(yield* reasonOf(stored("a b")), "InvalidOption")
  assert.equal(yield* reasonOf(stored(stream, { subjects: ["a..b"] })), "InvalidSubject")
  assert.equal(yield* reasonOf(stored(stream, { start: { time: "soon" } })), "InvalidOption")
  assert.equal(yield* reasonOf(stored(stream, { buffer: { maxMessages: 0 } })), "InvalidOption")
})

test("signals once that it has caught up, also on an empty stream", function* () {
  const { put, stream } = yield* numbers("empty")
  const { reader, seen, sees } = yield* record(stream)
  yield* reader.caughtUp
  yield* put(1)
  yield* sees(1)
  assert.deepEqual(seen, ["caught up", 1])
})

test("catches up when the last pending messages are removed meanwhile", function* () {
  const { putAll, stream } = yield* numbers("removed")
  yield* putAll(range(1, 10))
  const reader = yield* OrderedReader.make(stream, { buffer: { maxMessages: 2 } })
  yield* Stream.runHead(reader.messages)
  yield* Streams.purge(stream)
  assert.isBelow((yield* Stream.runCollect(reader.stored)).length, 5)
})

test("reads only a window ahead, and passes a message larger than it", function* () {
  const { stream } = yield* numbers("window")
  const js = yield* JetStream.JetStream
  for (const n of range(1, 40)) yield* js.publish("window.k", new Uint8Array(n === 20 ? 500_000 : 50_000))
  const proxy = yield* FaultProxy.make(url())
  const reader = yield* (yield* connect(proxy.url))(OrderedReader.make(stream, { buffer: { maxBytes: 200_000 } }))
  yield* Effect.sleep(500)
  assert.isBelow((yield* proxy.stats).bytesToClient, 250_000)
  const all = yield* Stream.runCollect(reader.stored)
  assert.deepEqual(
    all.map((message) => message.sequence),
    range(1, 40)
  )
})

test("resumes after its consumer is deleted, and new does not replay", function* () {
  const { put, stream } = yield* numbers("deleted")
  yield* put(1)
  const { seen, sees } = yield* record(stream, { start: "new" })
  yield* deleteConsumers("deleted")
  yield* put(2)
  yield* sees(2)
  assert.deepEqual(seen, ["caught up", 2])
})

test("goes on after restarts of a cluster that was asked to create its stream twice [2.14]", function* () {
  const cluster = yield* TestCluster.make()
  const on = yield* connect(cluster.urls)
  const js = yield* on(JetStream.JetStream.useSync((service) => service))
  const cases = [
    { name: "replicated", replicas: 3, before: [], repeatsLate: true },
    { name: "filled", replicas: 1, before: [1], repeatsLate: true },
    { name: "empty", replicas: 1, before: [], repeatsLate: false }
  ]
  const readers = yield* Effect.forEach(
    cases,
    Effect.fnUntraced(function* ({ before, name, repeatsLate, replicas }) {
      const create = js.request(`STREAM.CREATE.${name}`, { name, subjects: [name], num_replicas: replicas })
      yield* create
      for (const value of before) yield* js.publish(name, String(value))
      // Times are compared in whole milliseconds.
      const createAgain = Effect.andThen(Effect.delay(create, 5), Effect.sleep(5))
      if (!repeatsLate) yield* createAgain
      const reader = yield* on(record(name))
      yield* reader.sees("caught up")
      if (repeatsLate) yield* createAgain
      return { ...reader, before, name }
    })
  )
  for (const server of cluster.servers) yield* server.stop
  for (const server of cluster.servers) yield* server.restart
  yield* cluster.ready
  for (const { before, name, seen, sees } of readers) {
    yield* js.publish(name, "2")
    yield* sees(2)
    assert.deepEqual(seen, [...before, "caught up", 2])
  }
})

test("gets a last message that a cut swallowed", function* () {
  const { put, stream } = yield* numbers("swallowed")
  const proxy = yield* FaultProxy.make(url())
  yield* put(1)
  const { seen, sees } = yield* (yield* connect(proxy.url))(record(stream))
  yield* sees("caught up")
  const armed = yield* proxy.cutOn({ direction: "toClient", sees: "swallowed.last" })
  yield* put(2, "last")
  yield* armed.fired
  yield* sees(2)
  assert.deepEqual(seen, [1, "caught up", 2])
})

test("keeps a last-per-subject read complete across a cut", function* () {
  const { putAll, stream } = yield* numbers("snapshot")
  // Each subject gets two messages in a row, so going on by sequence would bring superseded ones.
  yield* putAll(range(1, 600), (n) => `${Math.ceil(n / 2)}`)
  const proxy = yield* FaultProxy.make(url())
  const on = yield* connect(proxy.url)
  const armed = yield* proxy.cutOn({ direction: "toClient", sees: "snapshot.150 " })
  const all = yield* on(stored(stream, { start: "lastPerSubject", buffer: { maxMessages: 20 } }))
  yield* armed.fired
  assert.deepEqual(
    all.map(valueOf),
    range(1, 300).map((n) => n * 2)
  )
})

test("resumes after a restart, and fails if the stream is deleted or made again", function* () {
  const server = yield* TestServer.make()
  const on = yield* connect(server.url)
  const { put, stream } = yield* on(numbers("restart"))
  const proxy = yield* FaultProxy.make(server.url)
  yield* put(1)
  const { fiber, seen, sees } = yield* on(record(stream))
  yield* sees("caught up")
  yield* server.restart
  yield* put(2)
  yield* sees(2)
  assert.deepEqual(seen, [1, "caught up", 2])

  const away = yield* (yield* connect(proxy.url))(record(stream))
  yield* proxy.refuse
  yield* proxy.cut
  yield* on(Streams.delete(stream))
  assert.equal(yield* reasonOf(Fiber.join(fiber)), "StreamNotFound")
  yield* on(Streams.ensure(stream))
  yield* eventually(put(3), (ack) => ack.sequence > 3)
  yield* proxy.accept
  assert.equal(yield* reasonOf(Fiber.join(away.fiber)), "StreamReplaced")
})
