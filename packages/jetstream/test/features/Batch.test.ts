import { Headers, Message, Topic } from "@effect-nats/core"
import { Batch, DirectGet, JetStream, Streams } from "@effect-nats/jetstream"
import { describe, expect, layer } from "@effect/vitest"
import { Deferred, Effect, Fiber, Option, Schema, Stream } from "effect"
import { live, messagesIn, proxied, reasonOf, until, withServer } from "./support.ts"

const setUp = (name: string, options: Streams.Options) =>
  Effect.gen(function* () {
    const topic = Topic.make(`${name}.{key}` as "name.{key}", Schema.Int)
    yield* Streams.ensure(Streams.make(name, { topics: [topic], allowDirect: true, ...options }))
    const values = Stream.runCollect(Stream.map(DirectGet.range(topic, { stream: name }), ({ value }) => value))
    return { topic, values }
  })

const atomic = { allowAtomic: true }
const batched = { allowBatched: true }
const params = { key: "k" }
const upTo = (count: number) => Array.from({ length: count }, (_, i) => i + 1)
const raw = (subjects: ReadonlyArray<string>, options?: Batch.Options) =>
  Batch.atomic((batch) => Effect.forEach(subjects, (subject) => batch.publishRaw(subject, "1")), options)

layer(withServer, live)("Batch", (it) => {
  describe.concurrent("atomic [2.12]", () => {
    it.effect("stores batches of every size whole and in order", () =>
      Effect.gen(function* () {
        const { topic, values } = yield* setUp("sizes", atomic)
        const sizes = [1, 2, 4, 5, 1000]
        let sequence = 0
        for (const count of sizes) {
          const { ack, value } = yield* Batch.atomic((batch) =>
            Effect.as(
              Effect.forEach(upTo(count), (n) => batch.publish(topic, n, { params })),
              "done"
            )
          )
          sequence += count
          expect([value, ack]).toEqual(["done", Option.some({ stream: "sizes", sequence, count })])
        }
        expect(yield* values).toEqual(sizes.flatMap(upTo))
        expect((yield* raw([])).ack).toEqual(Option.none())
      })
    )

    it.effect("sends a large batch in parts, with the bytes that each message had when it was added", () =>
      Effect.gen(function* () {
        yield* setUp("large", atomic)
        const buffer = new Uint8Array(512 * 1024)
        yield* Batch.atomic((batch) => Effect.forEach(upTo(12), (n) => batch.publishRaw("large.k", buffer.fill(n))))
        const stored = yield* Stream.runCollect(DirectGet.rangeRaw("large"))
        expect(stored.map((message) => message.data.at(-1))).toEqual(upTo(12))
      })
    )

    it.effect("stores nothing on failure, on interruption, or without a commit", () =>
      Effect.gen(function* () {
        yield* setUp("nothing", atomic)
        const failed = Batch.atomic((batch) => Effect.andThen(batch.publishRaw("nothing.a"), Effect.fail("no")))
        expect(yield* Effect.flip(failed)).toBe("no")
        const added = yield* Deferred.make<void>()
        const fiber = yield* Effect.forkChild(
          Batch.atomic((batch) =>
            Effect.all([batch.publishRaw("nothing.a"), Deferred.succeed(added, undefined), Effect.never])
          )
        )
        yield* Deferred.await(added)
        yield* Fiber.interrupt(fiber)
        const leaked = yield* Effect.scoped(Effect.tap(Batch.make(), (batch) => batch.publishRaw("nothing.a")))
        expect(yield* reasonOf(leaked.commit)).toMatchObject({ _tag: "InvalidOption" })
        expect(yield* reasonOf(leaked.publishRaw("nothing.a"))).toMatchObject({ _tag: "InvalidOption" })
        expect(yield* messagesIn("nothing")).toBe(0)
      })
    )

    it.effect("honours expectations and message ids on any message", () =>
      Effect.gen(function* () {
        yield* setUp("guarded", atomic)
        yield* JetStream.JetStream.use((js) => js.publish("guarded.b", "0", { messageId: "seen" }))
        const attempt = (first: Batch.MessageOptions, second: Batch.MessageOptions) =>
          Batch.atomic((batch) =>
            Effect.all([
              batch.publishRaw("guarded.a", "1", first),
              batch.publishRaw("guarded.b", "2", second),
              batch.publishRaw("guarded.c", "3")
            ])
          )
        const stale = { _tag: "WrongLastSequence" }
        expect(yield* reasonOf(attempt({ expect: { lastSequence: 7 } }, {}))).toMatchObject(stale)
        expect(yield* reasonOf(attempt({}, { expect: { lastSubjectSequence: 0 } }))).toMatchObject(stale)
        expect(yield* reasonOf(attempt({}, { messageId: "seen" }))).toMatchObject({ errorCode: 10201 })
        expect(yield* reasonOf(attempt({}, { expect: { lastSequence: 1 } }))).toMatchObject({ _tag: "InvalidOption" })
        expect(yield* messagesIn("guarded")).toBe(1)
        yield* attempt(
          { expect: { lastSequence: 1 }, headers: { "Nats-Batch-Commit": "1" } },
          { expect: { lastSubjectSequence: 1 } }
        )
        expect(yield* messagesIn("guarded")).toBe(4)
      })
    )

    it.effect("names the cause of a refusal", () =>
      Effect.gen(function* () {
        yield* setUp("one", atomic)
        yield* setUp("two", atomic)
        yield* setUp("plain", {})
        const around = (subject: string) => [...Array(5).fill("one.a"), subject, "one.a"]
        expect(yield* reasonOf(raw(["plain.a"]))).toMatchObject({ _tag: "SettingRequired", setting: "allowAtomic" })
        expect(yield* reasonOf(raw(around("nowhere")))).toMatchObject({ _tag: "NoStream", subject: "nowhere" })
        expect(yield* reasonOf(raw(around("two.a")))).toMatchObject({ _tag: "BatchAborted" })
        expect(yield* reasonOf(raw(["one.a", "two.a"]))).toMatchObject({ _tag: "BatchAborted" })
        expect(yield* reasonOf(raw(around("one.a b")))).toMatchObject({ _tag: "InvalidSubject" })
        const tooMany = Array(1005).fill("one.a")
        expect(yield* reasonOf(raw(tooMany))).toMatchObject({ _tag: "InvalidOption" })
        expect(yield* reasonOf(raw(tooMany, { maxMessages: 2000 }))).toMatchObject({ errorCode: 10199 })
        expect(yield* Effect.forEach(["one", "two", "plain"], messagesIn)).toEqual([0, 0, 0])
      })
    )

    it.effect("reports a lost commit reply as unknown, and an earlier cut as aborted", () =>
      Effect.gen(function* () {
        yield* setUp("lost", atomic)
        const { proxy, through } = yield* proxied()
        const send = through(raw(["lost.a", "lost.b", "lost.c"]))
        yield* proxy.cutOn({ direction: "toServer", sees: "lost.b" })
        expect(yield* reasonOf(send)).toMatchObject({ _tag: "BatchAborted" })
        expect(yield* messagesIn("lost")).toBe(0)
        yield* proxy.cutOn({ direction: "toClient", sees: `"count":3` })
        expect(yield* reasonOf(send)).toMatchObject({ _tag: "UnknownOutcome" })
        expect(yield* messagesIn("lost")).toBe(3)
      })
    )
  })

  describe.concurrent("fast ingest [2.14]", () => {
    it.effect("stores everything in order, with parameters and headers from the value", () =>
      Effect.gen(function* () {
        const { topic, values } = yield* setUp("fast", batched)
        const sink = Batch.sink(topic, { params: (n) => ({ key: `k.${n % 3}` }), headers: (n) => ({ N: `${n}` }) })
        const result = yield* Stream.run(Stream.range(1, 3000), sink)
        expect(result).toEqual({ count: 3000, lost: 0, last: Option.some({ stream: "fast", sequence: 3000 }) })
        expect(yield* values).toEqual(upTo(3000))
        const fifth = Option.getOrThrow(yield* Streams.getMessage("fast", { sequence: 5 }))
        expect([fifth.subject, Headers.get(fifth.headers, "N")]).toEqual(["fast.k%2E2", Option.some("5")])
        expect((yield* Stream.run(Stream.make(1), sink)).count).toBe(1)
        expect(yield* Stream.run(Stream.empty, sink)).toEqual({ count: 0, lost: 0, last: Option.none() })
      })
    )

    it.effect("serves several publishers at once", () =>
      Effect.gen(function* () {
        const { topic } = yield* setUp("shared", batched)
        const one = Stream.run(Stream.range(1, 500), Batch.sink(topic, { params }))
        const results = yield* Effect.all([one, one, one, one], { concurrency: "unbounded" })
        expect(results.map((result) => result.count)).toEqual([500, 500, 500, 500])
        expect(yield* messagesIn("shared")).toBe(2000)
      })
    )

    it.effect("stops reading its input while acknowledgements are held", () =>
      Effect.gen(function* () {
        const { topic } = yield* setUp("held", batched)
        const { proxy, through } = yield* proxied({ timeout: 1500 })
        yield* proxy.holdOn({ direction: "toClient", sees: `"seq":20,` })
        const reason = yield* reasonOf(
          through(
            Stream.run(
              Stream.iterate(1, (n) => n + 1),
              Batch.sink(topic, { params, ackEvery: 10 })
            )
          )
        )
        expect(reason).toMatchObject({ _tag: "IngestIncomplete", exact: false, cause: { reason: { _tag: "Timeout" } } })
        expect(yield* messagesIn("held")).toBeLessThanOrEqual(30)
      })
    )

    const withOdd = (stream: string, odd: Partial<Message.Outgoing>) =>
      Stream.map(Stream.range(1, 100), (n) => ({ subject: `${stream}.k`, payload: `${n}`, ...(n === 40 && odd) }))
    const oddities = {
      expectation: [{ headers: { "Nats-Expected-Last-Sequence": "9999" } }, "WrongLastSequence"],
      size: [{ payload: "9".repeat(500) }, "LimitReached"],
      subject: [{ subject: "elsewhere" }, "NoStream"]
    } as const

    for (const [kind, [odd, cause]] of Object.entries(oddities)) {
      it.effect(`fails at a message with a bad ${kind}, or counts it if gaps are allowed`, () =>
        Effect.gen(function* () {
          const { values } = yield* setUp(kind, { ...batched, maxMessageSize: 200 })
          const reason = yield* reasonOf(Stream.run(withOdd(kind, odd), Batch.sinkRaw({ ackEvery: 10 })))
          expect(reason).toMatchObject({
            _tag: "IngestIncomplete",
            confirmed: 39,
            exact: true,
            cause: { reason: { _tag: cause } }
          })
          expect(yield* values).toEqual(upTo(39))
          yield* Streams.purge(kind)
          const result = yield* Stream.run(withOdd(kind, odd), Batch.sinkRaw({ gaps: "allow", ackEvery: 10 }))
          expect(result).toMatchObject({ count: 99, lost: 1 })
          expect(yield* values).toEqual(upTo(100).filter((n) => n !== 40))
        })
      )

      it.effect(`does not count a last message with a bad ${kind}`, () =>
        Effect.gen(function* () {
          const name = `last-${kind}`
          yield* setUp(name, { ...batched, maxMessageSize: 200 })
          const input = Stream.take(withOdd(name, odd), 40)
          expect(yield* reasonOf(Stream.run(input, Batch.sinkRaw()))).toMatchObject({ confirmed: 39, sent: 40 })
          expect(yield* Stream.run(input, Batch.sinkRaw({ gaps: "allow" }))).toMatchObject({ count: 39, lost: 1 })
        })
      )
    }

    it.effect("never counts what a full stream turned away", () =>
      Effect.gen(function* () {
        const { topic } = yield* setUp("full", { ...batched, maxMessages: 25, discard: "new" })
        const run = (gaps: "fail" | "allow") =>
          Stream.run(Stream.range(1, 100), Batch.sink(topic, { params, gaps, ackEvery: 5 }))
        expect(yield* reasonOf(run("fail"))).toMatchObject({
          confirmed: 25,
          cause: { reason: { _tag: "LimitReached" } }
        })
        yield* Streams.purge("full")
        expect(yield* run("allow")).toMatchObject({ count: 25, lost: 75 })
      })
    )

    for (const gaps of ["fail", "allow"] as const) {
      it.effect(`accounts for every message across a cut link, with gaps: ${gaps}`, () =>
        Effect.gen(function* () {
          const { topic, values } = yield* setUp(`cut-${gaps}`, batched)
          const { proxy, through } = yield* proxied({ timeout: "9 seconds" })
          yield* proxy.cutOn({ direction: "toServer", sees: ".205.1.$FI" })
          const run = through(Stream.run(Stream.range(1, 500), Batch.sink(topic, { params, gaps, ackEvery: 20 })))
          if (gaps === "fail") {
            const reason = yield* reasonOf(run)
            const stored = yield* values
            expect(reason).toMatchObject({ _tag: "IngestIncomplete", exact: true, confirmed: stored.length })
            expect(stored).toEqual(upTo(stored.length))
          } else {
            const { count, lost } = yield* run
            expect(lost).toBeGreaterThan(0)
            expect([count, count + lost]).toEqual([(yield* values).length, 500])
          }
        })
      )
    }

    it.effect("outlasts the server's idle limit while its input is silent", () =>
      Effect.gen(function* () {
        const { topic } = yield* setUp("idle", batched)
        const input = Stream.concat(Stream.make(1), Stream.fromEffect(Effect.delay(Effect.succeed(2), 10_500)))
        expect((yield* Stream.run(input, Batch.sink(topic, { params }))).count).toBe(2)
      })
    )

    it.effect("names a missing setting, a missing stream, a bad value and a failed input", () =>
      Effect.gen(function* () {
        const off = yield* setUp("off", {})
        const { topic } = yield* setUp("causes", batched)
        const input = Stream.make(1, 2)
        expect(yield* reasonOf(Stream.run(input, Batch.sink(off.topic, { params })))).toMatchObject({
          setting: "allowBatched"
        })
        expect(yield* reasonOf(Stream.run(input, Batch.sink(Topic.make("void", Schema.Int))))).toMatchObject({
          _tag: "NoStream"
        })
        expect(yield* messagesIn("off")).toBe(0)
        const sink = Batch.sink(topic, { params })
        expect(yield* reasonOf(Stream.run(Stream.concat(input, Stream.make(0.5)), sink))).toMatchObject({
          confirmed: 2,
          exact: true,
          cause: { reason: { _tag: "EncodeFailed" } }
        })
        expect(yield* Effect.flip(Stream.run(Stream.concat(input, Stream.fail("source")), sink))).toBe("source")
        yield* until(Effect.map(messagesIn("causes"), (count) => count === 4))
      })
    )
  })
})
