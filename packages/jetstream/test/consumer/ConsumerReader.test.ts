import { Headers, Message } from "@effect-nats/core"
import { Consumer, type ConsumerConfig, ConsumerReader, Consumers, JetStream, Streams } from "@effect-nats/jetstream"
import { FaultProxy, TestServer } from "@effect-nats/testing"
import { assert, expect } from "@effect/vitest"
import { DateTime, Duration, Effect, Fiber, Option, Stream } from "effect"
import { AckPolicy, connect as connectForeign } from "nats"
import { seeded } from "../features/support.ts"
import {
  connect,
  drained,
  eventually,
  numbers,
  pulling,
  range,
  reasonOf,
  recorder,
  sharedServer,
  sorted,
  start
} from "./support.ts"

const { test, url } = sharedServer()
const name = "w"
const valueOf = (message: Message.Message) => Number(Message.text(message))

const readerOf = (stream: Streams.Ref, config?: ConsumerConfig.ConsumerConfig, options?: ConsumerReader.Options) =>
  Effect.flatMap(Consumers.ensure(Consumers.make(stream, name, config)), (info) => ConsumerReader.make(info, options))

const values = (reader: ConsumerReader.ConsumerReader, options?: ConsumerReader.FetchOptions) =>
  Effect.map(reader.fetch({ timeout: 0, ...options }), (messages) => messages.map(valueOf))

const foreign = (server: string) =>
  Effect.acquireRelease(
    Effect.promise(() => connectForeign({ servers: server })),
    (connection) => Effect.promise(() => connection.close())
  )

test("settles by hand: ack, nak, term and progress", function* () {
  const { putAll, stream } = yield* numbers("manual")
  yield* putAll([1, 2, 3, 4])
  const reader = yield* readerOf(stream, { ackWait: 4000 })
  const [one, two, three, four] = yield* reader.fetch({ maxMessages: 4 })
  yield* Effect.forkScoped(Effect.forever(Effect.delay(four!.progress, 200)))
  const before = performance.now()
  yield* Effect.all([one!.ackConfirmed, two!.term("why\r\nnot"), three!.nak(4500)])
  const again = Option.getOrThrow(yield* reader.next({ timeout: 20_000 }))
  assert.isAbove(performance.now() - before, 4400)
  assert.deepEqual([valueOf(again), again.attempt], [3, 2])
  yield* Effect.all([again.ack, four!.ack])
  assert.strictEqual((yield* drained(stream)).raw.delivered.consumer_seq, 5)
})

test("a fetch ends at its count, its bytes or its time", function* () {
  const { putAll, stream } = yield* numbers("fetch")
  const reader = yield* readerOf(stream)
  assert.deepEqual(yield* values(reader), [])
  assert.isTrue(Option.isNone(yield* reader.next({ timeout: 50 })))
  yield* putAll(range(1, 20))
  assert.deepEqual(yield* values(reader, { maxMessages: 2, timeout: "1 minute" }), [1, 2])
  assert.deepEqual(yield* values(reader, { maxBytes: 1, timeout: "1 minute" }), [3])
  const some = yield* values(reader, { maxBytes: 500, timeout: "1 minute" })
  assert.isTrue(some.length > 1 && some.length < 10)
  assert.deepEqual([...some, ...(yield* values(reader))], range(4, 20))
  yield* putAll([21])
  assert.deepEqual(yield* values(reader, { timeout: 300 }), [21])
  for (const bad of [{ maxMessages: 0 }, { timeout: Infinity }, { maxBytes: NaN }]) {
    assert.strictEqual(yield* reasonOf(reader.fetch(bad)), "InvalidOption")
  }
  yield* Consumers.delete({ stream, name })
  assert.strictEqual(yield* reasonOf(reader.next()), "ConsumerNotFound")
})

test("an interrupted fetch hands back what it had", function* () {
  const { put, stream } = yield* numbers("unfetched")
  yield* put(1)
  const reader = yield* readerOf(stream, { ackWait: 60_000 })
  const fetching = yield* Effect.forkChild(reader.fetch({ timeout: "1 minute" }))
  yield* eventually(Consumers.info({ stream, name }), (info) => info.ackPending === 1)
  yield* Fiber.interrupt(fetching)
  assert.deepEqual(yield* values(reader, { maxMessages: 1, timeout: 20_000 }), [1])
})

test("a Stream reads ahead within its buffer, and hands back what was not read", function* () {
  const { putAll, stream } = yield* numbers("ahead")
  yield* putAll(range(1, 50))
  const reader = yield* readerOf(stream, { ackWait: 60_000 }, { buffer: { maxMessages: 10 } })
  const take = (count: number) =>
    Stream.runCollect(Stream.mapEffect(Stream.take(reader.messages, count), (m) => Effect.as(m.ack, valueOf(m))))
  assert.deepEqual(yield* take(3), [1, 2, 3])
  assert.isAtLeast((yield* Consumers.info({ stream, name })).pending, 37)
  assert.deepEqual(sorted(yield* take(47)), range(4, 50))
})

test("a Stream outlasts a cut, and fails when its consumer is deleted", function* () {
  const { put, stream } = yield* numbers("streamed")
  const proxy = yield* FaultProxy.make(url())
  const reader = yield* (yield* connect(proxy.url))(readerOf(stream, { ackWait: 2000 }))
  const { note, sees } = recorder()
  const reading = yield* Effect.forkChild(Stream.runForEach(reader.messages, (m) => Effect.andThen(m.ack, note(1))))
  yield* pulling(stream)
  yield* proxy.cut
  yield* put(1)
  yield* sees(1)
  yield* Consumers.delete({ stream, name })
  assert.strictEqual(yield* reasonOf(Fiber.join(reading)), "ConsumerNotFound")
})

test("ephemeral consumers start where they are told to, can leave out payloads, and go with their scope", function* () {
  const { put, putAll, stream } = yield* numbers("starts")
  yield* putAll([1, 2, 3], (n) => (n === 2 ? "b" : "a"))
  yield* Effect.sleep(20)
  const time = yield* DateTime.now
  yield* put(40, "c")
  const read = (config: ConsumerConfig.ConsumerConfig) =>
    Consumers.ephemeral(stream, config).pipe(
      Effect.flatMap(ConsumerReader.make),
      Effect.flatMap((reader) => reader.fetch({ timeout: 0 })),
      Effect.scoped
    )
  const cases = [
    ["all", [1, 2, 3, 40]],
    ["new", []],
    ["last", [40]],
    ["lastPerSubject", [2, 3, 40]],
    [{ sequence: 3 }, [3, 40]],
    [{ time }, [40]]
  ] as const
  for (const [from, expected] of cases) assert.deepEqual((yield* read({ start: from })).map(valueOf), [...expected])
  const [bare] = yield* read({ headersOnly: true, subjects: ["starts.c"] })
  assert.deepEqual([bare!.data.length, Headers.getAll(bare!.headers, "Nats-Msg-Size")], [0, ["2"]])
  assert.deepEqual(yield* Stream.runCollect(Consumers.names(stream)), [])
})

test("binds to another client's push consumer, under flow control, until it is deleted", function* () {
  const { stream, topic } = yield* numbers("pushed")
  const js = yield* JetStream.JetStream
  const padding = " ".repeat(100_000)
  for (const n of range(1, 50)) yield* js.publish("pushed.k", `${padding}${n}`)
  const connection = yield* foreign(url())
  const config = { durable_name: name, deliver_subject: "to.us", ack_policy: AckPolicy.Explicit }
  yield* Effect.promise(async () =>
    (await connection.jetstreamManager()).consumers.add("pushed", {
      ...config,
      flow_control: true,
      idle_heartbeat: 5e8
    })
  )
  const reader = yield* ConsumerReader.make({ stream, name })
  assert.strictEqual(yield* reasonOf(reader.next()), "PullRefused")
  assert.strictEqual(
    yield* reasonOf(start(Consumer.layer(topic, () => Effect.void, { stream, name }))),
    "ConfigConflict"
  )
  assert.deepEqual((yield* Consumers.info({ stream, name })).config.subjects, [])
  const { note, seen, sees } = recorder()
  const reading = yield* Effect.forkChild(
    Stream.runForEach(reader.messages, (message) => Effect.andThen(note(valueOf(message)), message.ack))
  )
  yield* sees(50)
  yield* drained(stream)
  assert.deepEqual(seen, range(1, 50))
  yield* Consumers.delete({ stream, name })
  assert.strictEqual(yield* reasonOf(Fiber.join(reading)), "ConsumerNotFound")
})

test("[2.11] an overflow reader is served only above its threshold", function* () {
  const { putAll, stream } = yield* numbers("overflow")
  const config = { priorityGroups: ["g"], priorityPolicy: "overflow" } as const
  assert.strictEqual(yield* reasonOf(readerOf(stream, config)), "InvalidOption")
  const reader = yield* readerOf(stream, config, { group: { name: "g", minPending: 5 } })
  yield* putAll([1, 2])
  assert.deepEqual(yield* values(reader, { timeout: 200 }), [])
  yield* putAll(range(3, 9))
  assert.deepEqual(yield* values(reader, { maxMessages: 1, timeout: 20_000 }), [1])
})

test("[2.11] a reader keeps its pin from one fetch to the next, until it is unpinned", function* () {
  const { putAll, stream } = yield* numbers("pins")
  yield* putAll([1, 2, 3])
  const make = readerOf(stream, { priorityGroups: ["g"], priorityPolicy: "pinnedClient" }, { group: { name: "g" } })
  const [first, second] = [yield* make, yield* make]
  const one = { maxMessages: 1, timeout: 20_000 }
  assert.deepEqual(yield* values(first, one), [1])
  assert.deepEqual(yield* values(second, { timeout: 100 }), [])
  assert.deepEqual(yield* values(first, one), [2])
  yield* Consumers.unpin({ stream, name }, "g")
  assert.deepEqual(yield* values(second, one), [3])
  // The first has lost its pin. Its next fetch must still wait, as a standby.
  const waiting = yield* Effect.forkChild(values(first, one))
  yield* Effect.raceFirst(pulling(stream), Fiber.join(waiting))
  yield* Consumers.unpin({ stream, name }, "g")
  yield* putAll([4])
  assert.deepEqual(yield* Fiber.join(waiting), [4])
})

test("[2.12] the lowest priority is served first", function* () {
  const { put, stream } = yield* numbers("priorities")
  const fetchAt = Effect.fnUntraced(function* (priority: number, place: number) {
    const config = { priorityGroups: ["g"], priorityPolicy: "prioritized" } as const
    const reader = yield* readerOf(stream, config, { group: { name: "g", priority } })
    const fiber = yield* Effect.forkScoped(values(reader, { maxMessages: 1, timeout: 20_000 }))
    return yield* Effect.as(pulling(stream, place), fiber)
  })
  const fibers = [yield* fetchAt(5, 1), yield* fetchAt(1, 2)]
  yield* Effect.all([put(1), put(2)])
  assert.deepEqual(yield* Effect.forEach(fibers, Fiber.join), [[2], [1]])
  for (const priority of [-1, 10, 0.5]) {
    const reader = ConsumerReader.make({ stream, name }, { group: { name: "g", priority } })
    assert.strictEqual(yield* reasonOf(reader), "InvalidOption")
  }
})

/** For random names and counts, a delivery's fields agree with what was stored and with a foreign client's parser. */
const checkAckSubjects = Effect.fnUntraced(function* (server: string, tokens: number) {
  const js = yield* JetStream.JetStream
  const connection = yield* foreign(server)
  const random = seeded(tokens)
  const pieces = ["1", "_", "-", "ACK", "$JS", "é", "9", "a"]
  const randomName = (i: number) => range(0, random(4)).reduce((text) => pieces[random(pieces.length)] + text, `${i}`)
  for (const i of range(1, 6)) {
    const [stream, consumer, count, naks] = [randomName(i), randomName(i), 1 + random(12), random(12)]
    yield* Streams.ensure(Streams.make(stream, { subjects: [`acks.${i}`], storage: "memory" }))
    for (const n of range(1, count)) yield* js.publish(`acks.${i}`, `${n}`)
    const sequence = 1 + random(count)
    const declared = Consumers.make(stream, consumer, { start: { sequence }, maxAckPending: 1 })
    const reader = yield* ConsumerReader.make(yield* Consumers.ensure(declared))
    const next = Effect.map(reader.next({ timeout: 20_000 }), Option.getOrThrow)
    for (let nak = 0; nak < naks; nak++) yield* (yield* next).nak()
    const message = yield* next
    const { time } = Option.getOrThrow(yield* Streams.getMessage(stream, { sequence }))
    assert.lengthOf(Option.getOrThrow(message.replyTo).split("."), tokens)
    assert.deepEqual(
      [message.stream, message.consumer, message.sequence, message.attempt, message.pending],
      [stream, consumer, sequence, naks + 1, count - sequence]
    )
    assert.isAtMost(Duration.toMillis(DateTime.distance(message.time, time)), 1)
    yield* message.nak()
    const theirs = yield* Effect.promise(async () =>
      (await connection.jetstream().consumers.get(stream, consumer)).next()
    )
    expect(theirs!.info).toMatchObject({ streamSequence: sequence, deliveryCount: message.attempt + 1 })
  }
})

test("reads ack subjects", function* () {
  yield* checkAckSubjects(url(), 9)
})

test("[2.14] reads ack subjects with a domain and an account, in readers and workers", function* () {
  const server = yield* TestServer.make({ config: "feature_flags { js_ack_fc_v2: true }\njetstream { domain: hub }" })
  yield* Effect.gen(function* () {
    yield* checkAckSubjects(server.url, 11)
    const { putAll, stream, topic } = yield* numbers("v2")
    yield* putAll([1, 2])
    const { note, seen } = recorder()
    const handler = (n: number, { attempt }: { attempt: number }) =>
      Effect.andThen(note(attempt), n === 1 ? Effect.void : Consumer.retryLater(0))
    yield* start(Consumer.layer(topic, handler, { stream, name, maxAttempts: 2 }))
    yield* drained(stream)
    assert.deepEqual(seen, [1, 1, 2])
  }).pipe(Effect.scoped, yield* connect(server.url))
})
