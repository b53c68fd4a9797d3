// The server works through a list for a start at `lastPerSubject`, and has faults there that no other start has.
import { Codec, Topic } from "@effect-nats/core"
import { Consumer, ConsumerReader, Consumers, JetStream, OrderedReader, Streams } from "@effect-nats/jetstream"
import { assert } from "@effect/vitest"
import { Effect, Stream } from "effect"
import { drained, range, reasonOf, sharedServer, start } from "./support.ts"

const { test } = sharedServer()

/** Rounds of 1 KB messages over 40 subjects. */
const filled = Effect.fnUntraced(function* (name: string, rounds = 1) {
  const topic = Topic.make(`${name}.{key}` as "name.{key}", Codec.text)
  const stream = Streams.make(name, { topics: [topic] })
  yield* Streams.ensure(stream)
  const keys = range(1, 40).flatMap((key) => Array.from({ length: rounds }, () => `${key}`))
  yield* Stream.run(
    Stream.fromIterable(keys.map((key) => key.padEnd(1000))),
    JetStream.sink(topic, { params: (text) => ({ key: text.trim() }) })
  )
  return { topic, stream }
})

const sequences = <E>(messages: Stream.Stream<{ readonly sequence: number }, E>) =>
  Stream.runCollect(Stream.map(messages, (message) => message.sequence))

test("a worker with a small buffer skips nothing", function* () {
  const { stream, topic } = yield* filled("worker")
  const seen: Array<number> = []
  const options = { stream, name: "w", start: "lastPerSubject", concurrency: 8, buffer: { maxBytes: 2500 } } as const
  yield* start(Consumer.layer(topic, (_, message) => Effect.sync(() => seen.push(message.sequence)), options))
  yield* drained(stream).pipe(Effect.timeoutOption("10 seconds"))
  assert.sameMembers(seen, range(1, 40))
})

test("a reader with a small buffer skips nothing", function* () {
  const { stream } = yield* filled("reader")
  const open = Effect.flatMap(Consumers.ephemeral(stream, { start: "lastPerSubject", maxPullBytes: 2500 }), (info) =>
    ConsumerReader.make(info, { buffer: { maxBytes: 2500 } })
  )
  const fetching = yield* open
  const fetched = yield* Effect.replicateEffect(fetching.fetch({ maxMessages: 5, maxBytes: 2500 }), 2)
  assert.deepEqual(yield* sequences(Stream.fromArray(fetched.flat())), range(1, 10))
  assert.deepEqual(yield* sequences(Stream.take((yield* open).messages, 12)), range(1, 12))
})

test("[2.11] a priority group, whose waiting pulls would make the server skip messages, is refused", function* () {
  const { stream } = yield* filled("grouped")
  const settings = { start: "lastPerSubject", priorityGroups: ["g"], priorityPolicy: "overflow" } as const
  const info = yield* Consumers.ephemeral(stream, settings)
  const reading = ConsumerReader.make(info, { group: { name: "g", minPending: 1000 } })
  assert.equal(yield* reasonOf(reading), "InvalidOption")
})

test("an ordered reader is whole although a message ahead of it is removed", function* () {
  const { stream } = yield* filled("holed")
  const reader = yield* OrderedReader.make(stream, { start: "lastPerSubject", buffer: { maxMessages: 4 } })
  for (const sequence of range(19, 22)) yield* Streams.deleteMessage(stream, sequence)
  assert.deepEqual(yield* sequences(reader.stored), [...range(1, 18), ...range(23, 40)])
})

test("an ordered reader is whole although superseded messages ahead of it are removed", function* () {
  const { stream } = yield* filled("thinned", 2)
  const reader = yield* OrderedReader.make(stream, { start: "lastPerSubject", buffer: { maxMessages: 4 } })
  for (const key of range(21, 40)) yield* Streams.deleteMessage(stream, key * 2 - 1)
  assert.deepEqual(
    yield* sequences(reader.stored),
    range(1, 40).map((key) => key * 2)
  )
})

test("an ordered reader catches up although its last messages are removed", function* () {
  const { stream } = yield* filled("cut")
  const reader = yield* OrderedReader.make(stream, { start: "lastPerSubject", buffer: { maxMessages: 4 } })
  for (const sequence of [39, 40]) yield* Streams.deleteMessage(stream, sequence)
  assert.deepEqual(yield* sequences(reader.stored), range(1, 38))
})
