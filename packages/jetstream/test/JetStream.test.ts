import { Codec, Headers, Nats, Topic } from "@effect-nats/core"
import { JetStream, Streams } from "@effect-nats/jetstream"
import { FaultProxy, TestServer } from "@effect-nats/testing"
import { describe, expect, layer } from "@effect/vitest"
import { Array, Effect, Fiber, Option, Schedule, Schema, Stream } from "effect"
import { TestClock } from "effect/testing"
import { countOf, foreign, layerServer, numbersIn, on, reasonOf } from "./support/streams.ts"

const declare = (name: string, options?: Streams.Options) => {
  const topic = Topic.make(`${name}.{key}` as "name.{key}", Schema.Int)
  const publish = (value: number, publishOptions?: JetStream.PublishOptions & { readonly key?: string }) =>
    JetStream.publish(topic, value, { ...publishOptions, params: { key: publishOptions?.key ?? "a" } })
  return Effect.as(Streams.ensure(Streams.make(name, { topics: [topic], ...options })), { topic, publish })
}

const proxy = TestServer.TestServer.use((server) => FaultProxy.make(server.url))
const params = { key: "a" }

layer(layerServer, { excludeTestServices: true })("JetStream", (it) => {
  describe.concurrent("publish", () => {
    it.effect("stores JSON that another client reads, and a message id only once", () =>
      Effect.gen(function* () {
        const { publish } = yield* declare("plain")
        const once = publish(7, { messageId: "order-7", key: "e.u", headers: { Tenant: "acme" } })
        expect(yield* once).toEqual({ stream: "plain", sequence: 1, duplicate: false })
        expect(yield* once).toEqual({ stream: "plain", sequence: 1, duplicate: true })
        const { manager } = yield* foreign
        const stored = yield* Effect.promise(() => manager.streams.getMessage("plain", { seq: 1 }))
        expect([stored.subject, stored.json(), stored.header.get("Tenant")]).toEqual(["plain.e%2Eu", 7, "acme"])
      })
    )

    it.effect("each run of one Effect is a new message, unless its headers name an id", () =>
      Effect.gen(function* () {
        const { publish } = yield* declare("runs")
        const raw = (yield* JetStream.JetStream).publish("runs.a", "1")
        const named = publish(1, { headers: { "Nats-Msg-Id": "mine" } })
        yield* Effect.all([raw, raw, named, named, publish(1, { messageId: false })])
        expect(yield* countOf("runs")).toBe(4)
        expect(Option.getOrThrow(yield* Streams.getMessage("runs", { sequence: 4 })).headers).toEqual(Headers.empty)
      })
    )

    it.effect("honours every expectation", () =>
      Effect.gen(function* () {
        const { publish } = yield* declare("guarded")
        const refused = (expected: JetStream.Expectations) => reasonOf(publish(0, { expect: expected }))
        yield* publish(1, { messageId: "one", expect: { stream: "guarded", lastSubjectSequence: 0 } })
        yield* publish(2, { key: "b", expect: { lastSequence: 1, lastMessageId: "one" } })
        expect(yield* refused({ stream: "other" })).toMatchObject({ _tag: "WrongStream", errorCode: 10060 })
        expect(yield* refused({ lastMessageId: "one" })).toMatchObject({ _tag: "WrongLastMessageId" })
        expect(yield* refused({ lastSequence: 1 })).toMatchObject({
          _tag: "WrongLastSequence",
          currentSequence: Option.some(2)
        })
        expect(yield* refused({ lastSubjectSequence: 0 })).toMatchObject({
          errorCode: 10071,
          currentSequence: Option.some(1)
        })
        expect(yield* countOf("guarded")).toBe(2)
      })
    )

    it.effect("expecting an empty stream is a guard on every server", () =>
      Effect.gen(function* () {
        const { publish } = yield* declare("empty")
        yield* Effect.ignore(publish(1, { expect: { lastSequence: 0 } }))
        yield* publish(2)
        const reason = yield* reasonOf(publish(3, { expect: { lastSequence: 0 } }))
        expect(["WrongLastSequence", "VersionRequired"]).toContain(reason._tag)
      })
    )

    it.effect("a TTL, and an expectation on other subjects [2.11]", () =>
      Effect.gen(function* () {
        const { publish } = yield* declare("timed", { allowMessageTtl: true })
        yield* publish(1, { ttl: "Infinity" })
        yield* publish(2, { ttl: 1001, key: "b" })
        const { headers } = Option.getOrThrow(yield* Streams.getMessage("timed", { sequence: 1 }))
        expect(Headers.get(headers, "Nats-TTL")).toEqual(Option.some("never"))
        const guarded = (lastSubjectSequence: number) =>
          publish(3, { ttl: 1000, expect: { subject: "timed.*", lastSubjectSequence } })
        expect((yield* reasonOf(guarded(0)))._tag).toBe("WrongLastSequence")
        yield* publish(2, { key: "b" }).pipe(Effect.flatMap((ack) => guarded(ack.sequence)))
        yield* Effect.repeat(countOf("timed"), { until: (count) => count === 2, schedule: Schedule.spaced(100) })
      })
    )

    it.effect("a TTL is never ignored", () =>
      Effect.gen(function* () {
        const { publish } = yield* declare("untimed")
        const isNew = yield* (yield* JetStream.JetStream).hasVersion("2.11")
        expect(yield* reasonOf(publish(1, { ttl: "1 minute" }))).toMatchObject(
          isNew ? { errorCode: 10166, setting: "allowMessageTtl" } : { _tag: "VersionRequired", version: "2.11" }
        )
      })
    )

    it.effect("a counter's total is in its acknowledgement [2.12]", () =>
      Effect.gen(function* () {
        yield* Streams.ensure(Streams.make("counter", { allowMessageCounter: true }))
        const add = (yield* JetStream.JetStream).publish("counter", "", { headers: { "Nats-Incr": "+21" } })
        expect((yield* Effect.andThen(add, add)).counter).toBe(42n)
      })
    )

    it.effect("rolls up a subject or the stream", () =>
      Effect.gen(function* () {
        const { publish } = yield* declare("rolled", { allowRollup: true })
        yield* Effect.all([publish(1), publish(2, { key: "b" }), publish(3, { rollup: "subject" })])
        expect(yield* numbersIn("rolled")).toEqual([2, 3])
        yield* publish(4, { rollup: "all" })
        expect(yield* numbersIn("rolled")).toEqual([4])
      })
    )

    it.effect("refuses options that the server would ignore, and reports a full stream", () =>
      Effect.gen(function* () {
        const { publish } = yield* declare("strict", { maxMessages: 1, discard: "new", maxMessageSize: 200 })
        const mistakes: ReadonlyArray<JetStream.PublishOptions> = [
          { messageId: "" },
          { messageId: "a " },
          { ttl: 999 },
          { ttl: "5s" as never },
          { rollup: "sub" as never },
          { expect: { lastSequence: Number.NaN } },
          { expect: { lastSubjectSequence: -1 } },
          { expect: { lastMessageId: "" } },
          { expect: { subject: "strict.*" } },
          { expect: { lastSubjectSeq: 1 } as never }
        ]
        for (const mistake of mistakes) expect((yield* reasonOf(publish(1, mistake)))._tag).toBe("InvalidOption")
        expect((yield* reasonOf(publish(1, { messageId: "a\r\nNats-Rollup: all" })))._tag).toBe("InvalidHeader")
        expect((yield* reasonOf(publish(1.5)))._tag).toBe("EncodeFailed")
        expect((yield* reasonOf(publish(1, { headers: { Big: "x".repeat(200) } })))._tag).toBe("LimitReached")
        expect((yield* publish(1)).sequence).toBe(1)
        expect((yield* reasonOf(publish(2)))._tag).toBe("LimitReached")
      })
    )

    it.effect("says that no stream listens, under a TestClock too", () =>
      Effect.gen(function* () {
        const publish = JetStream.publish(Topic.make("nowhere", Codec.text), "x")
        const error = yield* Effect.flip(Effect.provide(publish, TestClock.layer()))
        expect(error.reason).toMatchObject({ _tag: "NoStream", subject: "nowhere" })
        expect(error.message).toContain("No stream listens on this subject")
      })
    )

    it.effect("a core subscriber is not a stream, whether it is silent or answers", () =>
      Effect.gen(function* () {
        const { connection } = yield* foreign
        const silent = connection.subscribe("core.silent")
        connection.subscribe("core.echo", { callback: (_, message) => void message.respond(message.data) })
        yield* Effect.promise(() => connection.flush())
        const jetStream = yield* JetStream.JetStream
        const reason = yield* reasonOf(jetStream.publish("core.silent", "x", { timeout: 300 }))
        expect(reason).toMatchObject({ _tag: "NoStream", unanswered: true })
        expect(silent.getReceived()).toBe(1)
        for (const answer of [
          "",
          "ok",
          "null",
          "{}",
          `{"seq":1}`,
          `{"error":"no"}`,
          `{"error":null}`,
          `{"stream":"a","seq":1,"val":"x"}`
        ]) {
          expect((yield* reasonOf(jetStream.publish("core.echo", answer)))._tag).toBe("InvalidResponse")
        }
      })
    )

    it.effect("a user who may only publish still learns that no stream listens", () =>
      Effect.gen(function* () {
        const server = yield* TestServer.make({
          config: { authorization: { users: [{ user: "u", password: "p", permissions: { publish: ["mine.>"] } }] } }
        })
        yield* Effect.gen(function* () {
          const jetStream = yield* JetStream.JetStream
          expect((yield* reasonOf(jetStream.publish("mine.a")))._tag).toBe("NoStream")
          expect(yield* reasonOf(jetStream.publish("theirs"))).toMatchObject({
            _tag: "PermissionDenied",
            subject: "theirs"
          })
        }).pipe(on(server.url.replace("//", "//u:p@")))
      })
    )
  })

  describe.concurrent("a lost acknowledgement", () => {
    const losingAck = <A, E>(name: string, publish: Effect.Effect<A, E, JetStream.JetStream>) =>
      Effect.gen(function* () {
        const relay = yield* proxy
        yield* relay.cutOn({ direction: "toClient", sees: `{"stream":"${name}"` })
        return yield* publish.pipe(on(relay.url))
      })

    it.effect("is retried, and the message is stored once", () =>
      Effect.gen(function* () {
        const { publish } = yield* declare("lost")
        expect(yield* losingAck("lost", publish(1))).toEqual({ stream: "lost", sequence: 1, duplicate: true })
        expect(yield* countOf("lost")).toBe(1)
      })
    )

    it.effect.each([
      ["without-id", {}, { messageId: false }],
      ["without-retry", {}, { retry: false }],
      ["short-window", { duplicateWindow: 100 }, {}]
    ] as const)("is an unknown outcome where a repeat is not safe or wanted: %s", ([name, config, options]) =>
      Effect.gen(function* () {
        const { publish } = yield* declare(name, config)
        expect((yield* reasonOf(losingAck(name, publish(1, options))))._tag).toBe("UnknownOutcome")
        expect(yield* countOf(name)).toBe(1)
      })
    )

    it.effect("is never reported as a conflict with itself", () =>
      Effect.gen(function* () {
        const { publish } = yield* declare("itself")
        const outcome = yield* losingAck("itself", publish(1, { expect: { lastSubjectSequence: 0 } })).pipe(
          Effect.match({ onSuccess: () => "Stored", onFailure: (error) => error.reason._tag })
        )
        expect(["Stored", "UnknownOutcome"]).toContain(outcome)
        expect(yield* countOf("itself")).toBe(1)
      })
    )

    it.effect("of a purge is not repeated, while a read is", () =>
      Effect.gen(function* () {
        yield* declare("purge-lost")
        const relay = yield* proxy
        yield* Effect.gen(function* () {
          yield* relay.cutOn({ direction: "toClient", sees: "stream_purge_response" })
          expect((yield* reasonOf(Streams.purge("purge-lost")))._tag).toBe("UnknownOutcome")
          const armed = yield* relay.cutOn({ direction: "toClient", sees: "stream_info_response" })
          expect(yield* countOf("purge-lost")).toBe(0)
          yield* armed.fired
        }).pipe(on(relay.url))
      })
    )

    it.effect("ends as an unknown outcome, with its id, when the server stays silent", () =>
      Effect.gen(function* () {
        const { publish } = yield* declare("silent")
        const relay = yield* proxy
        yield* Effect.gen(function* () {
          yield* (yield* Nats.Nats).flush
          yield* relay.hold("toClient")
          const reason = yield* reasonOf(publish(1))
          yield* relay.release()
          if (reason._tag !== "UnknownOutcome") return expect.unreachable(reason.message)
          expect(yield* publish(1, { messageId: reason.messageId, timeout: "20 seconds" })).toMatchObject({
            sequence: 1,
            duplicate: true
          })
        }).pipe(on(relay.url, { timeout: 200, retryFor: 800 }))
      })
    )
  })

  describe.concurrent("sink", () => {
    it.effect("stores a Stream in order, and a second run with the same ids adds nothing", () =>
      Effect.gen(function* () {
        const { topic } = yield* declare("sunk")
        const run = Stream.run(
          Stream.range(1, 1000),
          JetStream.sink(topic, { params: (n) => ({ key: `k${n % 3}` }), messageId: (n) => `n${n}`, window: 64 })
        )
        expect(yield* run).toMatchObject({ count: 1000, duplicates: 0, last: Option.some({ sequence: 1000 }) })
        expect(yield* run).toMatchObject({ count: 1000, duplicates: 1000 })
        expect(yield* numbersIn("sunk")).toEqual(Array.range(1, 1000))
        expect(yield* Stream.runCount(Streams.subjects("sunk"))).toBe(3)
        expect(yield* Stream.run(Stream.empty, JetStream.sink(topic, { params }))).toEqual({
          count: 0,
          duplicates: 0,
          last: Option.none()
        })
      })
    )

    it.effect("pipelines a source of single values, and stops reading it when the window is full", () =>
      Effect.gen(function* () {
        const { topic } = yield* declare("windowed")
        const relay = yield* proxy
        let read = 0
        const source = Stream.range(1, 200).pipe(
          Stream.rechunk(1),
          Stream.map((n) => (read = n))
        )
        yield* Effect.gen(function* () {
          yield* relay.hold("toClient")
          const running = yield* Effect.forkChild(Stream.run(source, JetStream.sink(topic, { params, window: 8 })))
          yield* Effect.repeat(
            Effect.sync(() => read),
            { until: (count) => count > 8, schedule: Schedule.spaced(10) }
          )
          yield* Effect.sleep(200)
          expect(read).toBeLessThanOrEqual(2 * 8 + 1)
          expect((yield* (yield* Nats.Nats).stats).pendingRequests).toSatisfy((count) => count > 1 && count <= 8)
          yield* relay.release()
          expect((yield* Fiber.join(running)).count).toBe(200)
        }).pipe(on(relay.url, { timeout: "20 seconds" }))
      })
    )

    it.effect.each(["toServer", "toClient"] as const)("keeps order and stores once across cuts %s", (direction) =>
      Effect.gen(function* () {
        const { topic } = yield* declare(direction)
        const relay = yield* proxy
        const source = Stream.tap(Stream.rechunk(Stream.range(1, 1500), 1), (n) =>
          n % 500 === 1 ? relay.cutOn({ direction, afterBytes: 3001 + n }) : Effect.void
        )
        const result = yield* Stream.run(source, JetStream.sink(topic, { params, window: 100 })).pipe(on(relay.url))
        expect(result).toMatchObject({ count: 1500, duplicates: 0 })
        expect((yield* relay.stats).connections).toBe(4)
        expect(yield* numbersIn(direction)).toEqual(Array.range(1, 1500))
      })
    )

    it.effect("keeps order and stores once across a restart and a crash of the server", () =>
      Effect.gen(function* () {
        const server = yield* TestServer.make()
        yield* Effect.gen(function* () {
          const { topic } = yield* declare("restarted")
          const source = Stream.tap(Stream.rechunk(Stream.range(1, 900), 1), (n) =>
            n === 300 ? server.restart : n === 600 ? Effect.andThen(server.kill, server.start) : Effect.void
          )
          expect((yield* Stream.run(source, JetStream.sink(topic, { params, window: 50 }))).count).toBe(900)
          expect(yield* numbersIn("restarted")).toEqual(Array.range(1, 900))
        }).pipe(on(server.url, { retryFor: "40 seconds" }))
      })
    )

    it.effect("stores what came before a failure of its source, or a bad value, and then fails", () =>
      Effect.gen(function* () {
        const { topic } = yield* declare("partial", { maxMessages: 6, discard: "new" })
        const sink = JetStream.sink(topic, { params })
        expect(yield* Effect.flip(Stream.run(Stream.concat(Stream.make(1, 2), Stream.fail("broken")), sink))).toBe(
          "broken"
        )
        expect((yield* reasonOf(Stream.run(Stream.make(3, 4, 4.5, 5), sink)))._tag).toBe("EncodeFailed")
        expect((yield* reasonOf(Stream.run(Stream.concat(Stream.make(5, 6, 7), Stream.never), sink)))._tag).toBe(
          "LimitReached"
        )
        expect(yield* numbersIn("partial")).toEqual(Array.range(1, 6))
        expect((yield* reasonOf(Stream.run(Stream.make(1), JetStream.sink(topic, { params, window: 0 }))))._tag).toBe(
          "InvalidOption"
        )
      })
    )

    it.effect("fails rather than hide that a message overtook another", () =>
      Effect.gen(function* () {
        // A stand-in for a leader that takes office in the middle of a burst.
        const { connection } = yield* foreign
        let sequence = -1
        connection.subscribe("overtaken", {
          callback(_, message) {
            const unavailable = { error: { code: 503, err_code: 10008 } }
            message.respond(JSON.stringify(++sequence === 0 ? unavailable : { stream: "S", seq: sequence }))
          }
        })
        yield* Effect.promise(() => connection.flush())
        const sink = JetStream.sink(Topic.make("overtaken", Schema.Int))
        expect(yield* reasonOf(Stream.run(Stream.make(1, 2, 3), sink))).toMatchObject({
          _tag: "OutOfOrder",
          confirmed: 0
        })
      })
    )
  })
})
