import { Codec, Headers, Message, Topic } from "@effect-nats/core"
import { Consumer, Consumers, DeadLetter, JetStream, Streams } from "@effect-nats/jetstream"
import { FaultProxy } from "@effect-nats/testing"
import { assert, expect } from "@effect/vitest"
import { DateTime, Effect, Option, Schedule, Stream } from "effect"
import { readFileSync } from "node:fs"
import { seeded } from "../features/support.ts"
import {
  connect,
  deadLetters,
  drained,
  eventually,
  numbers,
  range,
  reasonOf,
  recorder,
  sharedServer,
  start
} from "./support.ts"

const maxPayload = 64 * 1024
const { test, url } = sharedServer({ config: { max_payload: maxPayload } })
const name = "w"
const refuse = () => Consumer.giveUp("no")

const bytesStream = Effect.fnUntraced(function* (stream: string) {
  const topic = Topic.make(`${stream}.{key}` as "name.{key}", Codec.bytes)
  yield* Streams.ensure(Streams.make(stream, { topics: [topic] }))
  return { topic, stream, js: yield* JetStream.JetStream }
})

test("keeps exhausted, refused and undecodable messages, with their facts", function* () {
  const { put, stream, topic } = yield* numbers("kinds", { retention: "workqueue" })
  const js = yield* JetStream.JetStream
  yield* js.publish("kinds.bad", "{", { messageId: "id", headers: { Tag: ["é", "b"] } })
  yield* put(2)
  yield* put(3)
  const { time } = Option.getOrThrow(yield* Streams.getMessage(stream, { sequence: 1 }))
  const { note, seen } = recorder()
  const handler = (n: number) => Effect.andThen(note(n), n === 2 ? refuse() : Effect.fail(new Error("broken")))
  yield* start(Consumer.layer(topic, handler, { stream, name, retry: Schedule.recurs(2) }))
  yield* drained(stream)
  const letters = yield* deadLetters(stream)
  expect(letters).toMatchObject([
    { stream: "kinds", consumer: name, sequence: 1, attempts: 1, reason: "undecodable" },
    { sequence: 2, attempts: 1, reason: "refused", cause: "no" },
    { sequence: 3, attempts: 3, reason: "exhausted", cause: "Error: broken" }
  ])
  assert.deepEqual(seen, [2, 3, 3, 3])
  const { message } = letters[0]!
  assert.deepEqual([message.subject, Message.text(message)], ["kinds.bad", "{"])
  assert.deepEqual(Headers.getAll(message.headers, "Tag"), ["é", "b"])
  assert.deepEqual(Headers.getAll(message.headers, "Nats-Msg-Id"), ["id"])
  assert.strictEqual(DateTime.toEpochMillis(letters[0]!.time), DateTime.toEpochMillis(time))
  assert.lengthOf(yield* deadLetters(stream, { from: 3 }), 1)
  assert.lengthOf(yield* deadLetters(stream, { consumer: "other" }), 0)
  yield* eventually(Streams.info(stream), (info) => info.state.messages === 0)
})

test("the original's Nats headers do not act on the copy, nor does a cause that spells one", function* () {
  const { stream, topic } = yield* numbers("headers", { allowRollup: true })
  const js = yield* JetStream.JetStream
  for (const n of [1, 2]) {
    const guards = { stream: "headers", lastSequence: n - 1 }
    yield* js.publish(`headers.k${n}`, `${n}`, { expect: guards, rollup: "subject" })
  }
  const cause = "x\r\nNats-Expected-Stream: other\r\n"
  for (const each of ["a", "b"]) {
    const options = { stream, name: each, deadLetter: { name: "both", allowRollup: true } }
    yield* start(Consumer.layer(topic, () => Consumer.giveUp(cause), options))
    yield* drained(stream, each)
  }
  const letters = yield* deadLetters(stream, { deadLetterStream: "both" })
  assert.deepEqual(
    letters.map((letter) => [letter.consumer, letter.sequence, letter.cause]),
    ["a", "b"].flatMap((consumer) => [1, 2].map((sequence) => [consumer, sequence, cause]))
  )
})

test("any bytes, headers and cause come back as they were, up to the maximum size", function* () {
  const { js, stream, topic } = yield* bytesStream("any")
  const random = seeded(4)
  const pieces = ["a", "Nats-", "é", "日", "😀", '"', "\\", ":", "\\u004e"]
  const text = (length: number) => Array.from({ length }, () => pieces[random(pieces.length)]).join("")
  const sent = range(0, 23).map((i) => {
    const headers = i === 0 ? [] : range(1, random(4)).map((h) => [`H${h}`, text(1 + random(i * 100))] as const)
    const block = headers.reduce((sum, [key, value]) => sum + key.length + Buffer.byteLength(value) + 4, 12)
    const room = maxPayload - (headers.length === 0 ? 0 : block)
    const size = [room, random(room), room - random(1000), 0][i % 4]!
    const data = Uint8Array.from({ length: size }, () => random(256))
    return { subject: `any.é${i}`, headers, data, cause: `${text(random(200))}\n` }
  })
  for (const { data, headers, subject } of sent) yield* js.publish(subject, data, { headers, messageId: false })
  yield* start(Consumer.layer(topic, (_, { sequence }) => Consumer.giveUp(sent[sequence - 1]!.cause), { stream, name }))
  yield* drained(stream)
  const letters = yield* deadLetters(stream)
  assert.lengthOf(letters, sent.length)
  for (const [i, { cause, message }] of letters.entries()) {
    const { data, ...rest } = sent[i]!
    assert.deepEqual({ subject: message.subject, headers: message.headers, cause }, rest)
    assert.isTrue(Buffer.from(message.data).equals(data))
  }
})

test("a replay delivers the original again, once, and removes the dead letter with its parts", function* () {
  const { js, stream, topic } = yield* bytesStream("replay")
  yield* js.publish("replay.k", "small", { messageId: "id", expect: { lastSequence: 0 }, headers: { Tag: "x" } })
  yield* js.publish("replay.k", new Uint8Array(maxPayload), { messageId: false })
  const seen: Array<unknown> = []
  const handler = (data: Uint8Array, { headers, sequence }: Consumer.Item<unknown>["message"]) =>
    sequence <= 2 ? refuse() : Effect.sync(() => seen.push([data.length, Headers.getAll(headers, "Tag")]))
  yield* start(Consumer.layer(topic, handler, { stream, name }))
  yield* drained(stream)
  const letters = yield* deadLetters(stream)
  yield* Effect.forEach(letters, DeadLetter.replay)
  assert.isTrue((yield* DeadLetter.replay(letters[0]!)).duplicate)
  yield* drained(stream)
  assert.deepEqual(seen, [
    [5, ["x"]],
    [maxPayload, []]
  ])
  assert.strictEqual((yield* Streams.info("replay_DLQ")).state.messages, 0)
})

test("a loop that replays ends, though its messages fail again", function* () {
  const { putAll, stream, topic } = yield* numbers("loop")
  yield* putAll([1, 2, 3])
  yield* start(Consumer.layer(topic, refuse, { stream, name }))
  yield* drained(stream)
  yield* Stream.runForEach(DeadLetter.list(stream), (each) => Effect.andThen(DeadLetter.replay(each), drained(stream)))
  expect(yield* deadLetters(stream)).toMatchObject([{ sequence: 4 }, { sequence: 5 }, { sequence: 6 }])
})

test("while the dead-letter stream is full, the message is kept and not run again, and others go on", function* () {
  const { putAll, stream, topic } = yield* numbers("full", { retention: "workqueue" })
  yield* putAll([1, 2, 3])
  const { note, seen, sees } = recorder()
  const handler = (n: number) => Effect.andThen(note(n), n < 3 ? refuse() : Effect.void)
  yield* start(Consumer.layer(topic, handler, { stream, name, deadLetter: { maxMessages: 1, discard: "new" } }))
  yield* sees(3)
  yield* eventually(Consumers.info({ stream, name }), (info) => info.redelivered === 1)
  assert.isTrue(Option.isSome(yield* Streams.getMessage(stream, { sequence: 2 })))
  yield* Effect.forEach(yield* deadLetters(stream), DeadLetter.delete)
  yield* drained(stream)
  expect(yield* deadLetters(stream)).toMatchObject([{ sequence: 2, reason: "refused", attempts: 1, cause: "no" }])
  assert.deepEqual(seen, [1, 2, 3])
})

test("a dead-letter stream that was deleted is made again", function* () {
  const { put, stream, topic } = yield* numbers("deleted")
  yield* start(Consumer.layer(topic, refuse, { stream, name }))
  yield* Streams.delete("deleted_DLQ")
  yield* put(1)
  yield* drained(stream)
  expect(yield* deadLetters(stream)).toMatchObject([{ sequence: 1, reason: "refused" }])
})

test("a message whose termination is lost is stored only once", function* () {
  const { put, stream, topic } = yield* numbers("twice")
  const proxy = yield* FaultProxy.make(url())
  const on = yield* connect(proxy.url)
  yield* on(start(Consumer.layer(topic, refuse, { stream, name, ackWait: 1500 })))
  const cut = yield* proxy.cutOn({ direction: "toServer", sees: "+TERM" })
  yield* put(1)
  yield* cut.fired
  yield* drained(stream)
  assert.lengthOf(yield* deadLetters(stream), 1)
})

test("opens format version 1, and names what it cannot read", function* () {
  const js = yield* JetStream.JetStream
  yield* Streams.ensure(Streams.make("SHOP_DLQ", { subjects: ["_DLQ.SHOP_DLQ.>"] }))
  const fixture: Array<{ subject: string; header?: string; payload: string }> = JSON.parse(
    readFileSync(`${import.meta.dirname}/../fixtures/dead-letters-v1.json`, "utf8")
  )
  for (const { header, payload, subject } of fixture) {
    yield* js.publish(subject, payload, { headers: { "Dead-Letter": header } })
  }
  const read = (yield* deadLetters("SHOP")).map(({ attempts, cause, message, reason, sequence, time }) => [
    [message.subject, message.headers.flat(), Message.text(message)],
    [sequence, DateTime.formatIso(time), attempts, reason, cause]
  ])
  assert.deepEqual(read, [
    [
      ["shop.eu", ["Nats-Msg-Id", "a1", "Tag", "x"], '{"id":"a1"}'],
      [41, "2026-03-01T10:00:00.123Z", 5, "exhausted", "Error: café closed"]
    ],
    [
      ["shop.us", ["Tag", "y"], "first half, second\nhalf"],
      [42, "2026-03-01T10:00:01.000Z", 1, "undecodable", "Not JSON"]
    ]
  ])
  yield* Streams.deleteMessage("SHOP_DLQ", 3)
  assert.strictEqual(yield* reasonOf(deadLetters("SHOP")), "DeadLetterUnreadable")
  const later = fixture[0]!.header!.replace('"version":1', '"version":2')
  yield* js.publish(fixture[0]!.subject, "", { headers: { "Dead-Letter": later } })
  assert.strictEqual(yield* reasonOf(deadLetters("SHOP", { from: 5 })), "DeadLetterUnreadable")
})
