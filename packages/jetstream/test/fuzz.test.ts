import { Message, Nats, Topic } from "@effect-nats/core"
import {
  Advisory,
  Batch,
  Consumer,
  ConsumerReader,
  Consumers,
  DeadLetter,
  DirectGet,
  JetStream,
  MessageSchedule,
  ObjectStore,
  OrderedReader,
  Streams
} from "@effect-nats/jetstream"
import { assert } from "@effect/vitest"
import { DateTime, Effect, Option, Schema, Stream } from "effect"
import { floods, mutations, nestedJson } from "../../core/test/mutations.ts"
import { deadLetters, drained, numbers, reasonOf, sharedServer, start } from "./consumer/support.ts"
import { damaged, outcomes, respond } from "./support/fuzz.ts"

type JetStreamFailure = Effect.Error<typeof JetStream.accountInfo>

const { test } = sharedServer()

/** Runs Effects on a service whose API is whoever answers below `prefix`. */
const behind = (apiPrefix: string, timeout = 20_000) =>
  Effect.map(JetStream.make({ apiPrefix, retryFor: 0, timeout }), (js) =>
    Effect.provideService(JetStream.JetStream, js)
  )

const realReply = (subject: string, body = "") =>
  Nats.Nats.use((nats) => Effect.map(nats.request(subject, body, { timeout: 20_000 }), Message.text))

test("a damaged reply of the API gives a value or a typed error", function* () {
  const { put } = yield* numbers("api")
  yield* put(1)
  yield* Consumers.ensure(Consumers.make("api", "c"))
  const faked = yield* behind("fake")
  let payload = ""
  yield* respond("fake.>", () => [{ payload }])
  const first = Stream.runHead
  const calls: ReadonlyArray<[string, string, Effect.Effect<unknown, JetStreamFailure, JetStream.JetStream>]> = [
    ["INFO", "", JetStream.accountInfo],
    ["STREAM.INFO.api", "", Streams.ensure(Streams.make("api", { description: "new", subjects: ["a"] }))],
    ["STREAM.INFO.api", `{"subjects_filter":">"}`, first(Streams.subjects("api"))],
    ["STREAM.INFO.absent", "", Streams.info("absent")],
    ["STREAM.NAMES", `{"subject":"api.k"}`, first(Streams.names())],
    ["STREAM.LIST", `{"subject":"api.k"}`, first(Streams.list())],
    ["STREAM.MSG.GET.api", `{"seq":1}`, Streams.getMessage("api", { sequence: 1 })],
    ["CONSUMER.INFO.api.c", "", Consumers.ensure(Consumers.make("api", "c", { description: "new" }))],
    ["CONSUMER.LIST.api", "", first(Consumers.list("api"))],
    ["STREAM.PURGE.api", "", Effect.map(Streams.purge("api"), (purged) => purged.toFixed())]
  ]
  for (const [path, body, call] of calls) {
    const seen = yield* outcomes(damaged(yield* realReply(`$JS.API.${path}`, body), 10), (text) => {
      payload = text
      return faked(call)
    })
    assert.includeMembers([...seen], [path.endsWith("absent") ? "StreamNotFound" : "Value", "InvalidResponse"], path)
  }
  payload = "{}"
  assert.equal(yield* reasonOf(faked(Streams.delete("api"))), "InvalidResponse")
})

test("a damaged acknowledgement gives a value or a typed error", function* () {
  const js = yield* JetStream.JetStream
  let payload = ""
  yield* respond("acks", () => [{ payload }])
  const samples = [
    `{"stream":"S","seq":7,"duplicate":true,"val":"-12"}`,
    `{"error":{"code":400,"err_code":10071,"description":"wrong last sequence: 3"},"stream":"S","seq":0}`
  ]
  const long = floods([": 1", "1"], 500_000).map((text) => samples[1]!.replace("wrong last sequence", text))
  const seen = yield* outcomes([...samples.flatMap((each) => damaged(each, 30)), ...long], (text) => {
    payload = text
    return Effect.map(js.publish("acks", "", { retry: false }), (ack) => assert(Number.isSafeInteger(ack.sequence)))
  })
  assert.includeMembers([...seen], ["Value", "WrongLastSequence", "InvalidResponse"])
})

test("[2.14] a damaged answer to a fast ingest gives a value or a typed error", function* () {
  const run = yield* behind("unused", 250)
  const ack = `{"type":"ack","seq":0,"msgs":10}`
  const end = `{"stream":"S","seq":2,"batch":"b","count":2}`
  const samples = [ack, end, `{"type":"gap","seq":2,"last_seq":1}`, `{"type":"err","seq":1,"error":{"code":400}}`]
  const ingest = (payload: string, i: number) =>
    Effect.gen(function* () {
      const subject = `ingest.${i}`
      yield* respond(subject, ({ replyTo }) =>
        Option.exists(replyTo, (to) => to.endsWith(".3.$FI")) ? [{ payload: end }] : [{ payload: ack }, { payload }]
      )
      return yield* outcomes([payload], () => run(Stream.run(Stream.make({ subject }, { subject }), Batch.sinkRaw())))
    })
  const inputs = new Set(samples.flatMap((each) => damaged(each, 3)))
  const seen = yield* Effect.forEach(inputs, (text, i) => Effect.scoped(ingest(text, i)), { concurrency: 8 })
  assert.includeMembers(
    seen.flatMap((each) => [...each]),
    ["IngestIncomplete"]
  )
})

test("a damaged answer to a direct get gives a value or a typed error", function* () {
  const faked = yield* behind("direct")
  let lines = ""
  const headersOf = (text: string) =>
    text
      .split("|")
      .map((line) => [line.split("=")[0]!.replace(/[^\w-]/g, "") || "A", line.split("=")[1] ?? ""] as const)
  yield* respond("direct.>", () => [{ headers: headersOf(lines.replace(/[^ -~]/g, "")) }])
  const sample = "Nats-Stream=S|Nats-Subject=a.b|Nats-Sequence=12|Nats-Time-Stamp=2026-01-02T03:04:05.678901234Z"
  const seen = yield* outcomes([sample, sample.replace("=12", "=1e999"), ...mutations([sample], 100)], (text) => {
    lines = text
    return Effect.map(faked(DirectGet.message("S", { sequence: 1 })), (found) => {
      const { sequence, time } = Option.getOrThrow(found)
      assert(Number.isSafeInteger(sequence + time.epochMilliseconds))
    })
  })
  assert.sameMembers([...seen], ["Value", "InvalidResponse"])
})

test("a delivery with any ack subject has numbers and a time", function* () {
  yield* numbers("subjects")
  yield* Consumers.ensure(Consumers.make("subjects", "c"))
  const info = yield* realReply("$JS.API.CONSUMER.INFO.subjects.c")
  const samples = ["S.c.2.7.5.1767323045678901234.3", "_.HASH.S.c.2.7.5.1767323045678901234.3.more"]
  const subjects = [...samples, ...mutations(samples, 300)]
    .map((text) => `$JS.ACK.${text.replace(/[^!-~]|[*>]/g, "")}`)
    .filter((subject) => !subject.split(".").includes(""))
  // The server refuses a client's reply subject that begins as its own do.
  const deliveries = subjects.map((subject) => ({ replyTo: subject.replace("$JS", "JS") }))
  yield* respond("pulls.CONSUMER.INFO.>", () => [{ payload: info }])
  yield* respond("pulls.CONSUMER.MSG.NEXT.>", () => deliveries)
  const reader = yield* (yield* behind("pulls"))(ConsumerReader.make({ stream: "subjects", name: "c" }))
  const messages = yield* reader.fetch({ maxMessages: subjects.length, maxBytes: Infinity, timeout: 20_000 })
  const read = messages.map((each) => [each.attempt, each.sequence, each.pending, DateTime.toEpochMillis(each.time)])
  assert.lengthOf(read, subjects.length)
  for (const each of read.slice(0, 2)) assert.deepEqual(each, [2, 7, 3, 1_767_323_045_678])
  assert(read.flat().every(Number.isSafeInteger))
  assert.equal(yield* reasonOf(messages[0]!.nak("soon" as never)), "InvalidOption")
})

type Tree = ReadonlyArray<Tree>
const Tree: Schema.Codec<Tree> = Schema.Array(Schema.suspend(() => Tree))

test("a payload nested 100,000 deep is dead-lettered, and a damaged dead letter is a typed error", function* () {
  const js = yield* JetStream.JetStream
  const Trees = Topic.make("trees", Tree)
  const stream = Streams.make("trees", { topics: [Trees] })
  const seen: Array<Tree> = []
  yield* start(Consumer.layer(Trees, (tree) => Effect.sync(() => seen.push(tree)), { stream, name: "w" }))
  for (const payload of [nestedJson, "[[]]"]) yield* js.publish("trees", payload)
  yield* drained(stream)
  const [letter] = yield* deadLetters(stream)
  assert.deepEqual([seen, letter!.reason, Message.text(letter!.message)], [[[[]]], "undecodable", nestedJson])

  const part = yield* js.publish("_DLQ.trees_DLQ.part", `{"subject":"trees","headers":[]}\n[]`)
  const facts = `"version":1,"stream":"trees","consumer":"w","sequence":1,"time":"2026-01-02T03:04:05Z","attempts":1,"reason":"refused","cause":"no"`
  const inParts = (...parts: Array<number>) => `{${facts},"parts":[${parts.join()}]}`
  const list = (text: string) =>
    js
      .publish("_DLQ.trees_DLQ.trees.w", "", {
        headers: { "Dead-Letter": text.replace(/[^ -~]/g, "").slice(0, 30_000) }
      })
      .pipe(Effect.flatMap((ack) => Stream.runDrain(DeadLetter.list(stream, { from: ack.sequence }))))
  const whole = `{${facts},"original":{"subject":"trees","headers":[["a","b"]]}}`
  const found = yield* outcomes([...damaged(whole, 10), ...mutations([inParts(part.sequence)], 10)], list)
  assert.sameMembers([...found], ["Value", "DeadLetterUnreadable"])
  assert.deepEqual([...(yield* outcomes([inParts(part.sequence)], list))], ["Value"])
  const wrong = [inParts(part.sequence, part.sequence), inParts(part.sequence, 1), inParts(-1)]
  assert.deepEqual([...(yield* outcomes(wrong, list))], ["DeadLetterUnreadable"])
})

test("a damaged object record gives a value or a typed error", function* () {
  const js = yield* JetStream.JetStream
  yield* ObjectStore.ensure(ObjectStore.make("records"))
  const { digest } = yield* ObjectStore.put("records", "a", "content", { headers: { a: "b" }, metadata: { c: "d" } })
  const subject = "$O.records.M.YQ=="
  const record = Message.text(Option.getOrThrow(yield* Streams.getMessage("OBJ_records", { lastBySubject: subject })))
  const link = `{"name":"a","options":{"link":{"bucket":"records","name":"a"}}}`
  const long = [
    ...floods(["="], 900_000).map((text) => record.replace(digest, text)),
    record.replace('"nuid":"', `$&${"n".repeat(900_000)}`),
    record.replace('"d"', nestedJson)
  ]
  const seen = yield* outcomes([...damaged(record, 20), link, ...mutations([link], 10), ...long], (text) =>
    js.publish(subject, text).pipe(
      Effect.andThen(ObjectStore.info("records", "a")),
      Effect.andThen(ObjectStore.getText("records", "a")),
      Effect.map((content) => assert.oneOf(content, ["content", ""]))
    )
  )
  assert.includeMembers([...seen], ["Value", "ObjectCorrupt", "ObjectConflict"])
  assert.equal(yield* reasonOf(Stream.runDrain(ObjectStore.list("records"))), "ObjectCorrupt")
  assert(yield* ObjectStore.delete("records", "a"))
})

test("[2.14] any cron, interval, time or zone gives a schedule or a typed error", function* () {
  const subjects = ["timed", MessageSchedule.subjects("timed")]
  const stream = Streams.make("timed", { subjects, allowMessageSchedules: true, allowMessageTtl: true })
  yield* Streams.ensure(stream)
  const texts = (...samples: Array<string>) => [
    ...samples,
    ...mutations(samples, 40),
    ...floods(["1", "*,", " "]),
    7,
    null,
    {}
  ]
  const whens = [
    ...texts("0 9 * * 1-5", "*/5 1,2 3-9/2 1 jan sun", "@daily").map((cron) => ({ cron })),
    ...texts("90 seconds", "1.5 hours").flatMap((text) => [{ every: text }, { after: text }]),
    ...texts("2100-01-02T03:04:05+02:00").map((at) => ({ at })),
    ...texts("Europe/Paris").map((timeZone) => ({ cron: "@daily", timeZone }))
  ]
  const schedule = (when: object) =>
    MessageSchedule.publishRaw("timed", "", { stream, id: "one", ...(when as MessageSchedule.When) })
  assert.includeMembers([...(yield* outcomes(whens, schedule))], ["Value", "InvalidOption"])

  // The server would take these, and do something else.
  const ttl = "15000 weeks"
  const misread = [{ ttl }, { expireAfter: ttl }, { rollup: "all" }].map((each) => ({ ...each, after: 1 }))
  assert.deepEqual([...(yield* outcomes(misread, schedule))], ["InvalidOption"])
})

test("a damaged advisory is none, or another", function* () {
  const sample = `{"type":"io.nats.jetstream.advisory.v1.terminated","id":"a","timestamp":"2026-01-02T03:04:05Z","stream":"S","consumer":"c","stream_seq":1,"deliveries":2,"reason":"no"}`
  const tags = yield* Effect.forEach(damaged(sample, 300), (payload) =>
    Effect.sync(() => Option.getOrUndefined(Advisory.fromMessage(Message.make({ subject: "a", payload })))?._tag)
  )
  assert.sameMembers([...new Set(tags)], ["MessageTerminated", "Other", undefined])
})

test("a malformed guard, start or name is refused, not ignored", function* () {
  const js = yield* JetStream.JetStream
  yield* ObjectStore.ensure(ObjectStore.make("guards"))
  const calls: ReadonlyArray<Effect.Effect<unknown, JetStreamFailure, JetStream.JetStream>> = [
    js.publish("a", "", { expect: 3 as never }),
    ObjectStore.put("guards", "a", "", { expect: { revison: 3 } as never }),
    ObjectStore.delete("guards", "a", { expect: 3 as never }),
    Stream.runHead(ObjectStore.watch("guards", { from: "new" as never })),
    Effect.scoped(OrderedReader.make("OBJ_guards", { start: 3 as never })),
    Streams.info(undefined as never)
  ]
  assert.deepEqual([...(yield* outcomes(calls, (call) => call))], ["InvalidOption"])
})
