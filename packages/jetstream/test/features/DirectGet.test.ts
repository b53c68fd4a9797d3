import { Message, Topic } from "@effect-nats/core"
import { DirectGet, JetStream, Streams } from "@effect-nats/jetstream"
import { describe, expect, layer } from "@effect/vitest"
import { DateTime, Effect, Option, Schema, Stream } from "effect"
import { live, proxied, reasonOf, seeded, withServer } from "./support.ts"

/** A stream whose message `n` holds `n`, under the key `n % keys`. */
const filled = (stream: string, count: number, keys: number, options?: Streams.Options) =>
  Effect.gen(function* () {
    const topic = Topic.make(`${stream}.{key}` as "name.{key}", Schema.Int)
    yield* Streams.ensure(Streams.make(stream, { topics: [topic], allowDirect: true, ...options }))
    yield* Stream.run(Stream.range(1, count), JetStream.sink(topic, { params: (n) => ({ key: `${n % keys}` }) }))
    return { topic, stream }
  })

const values = <A, E, R>(stream: Stream.Stream<{ readonly value: A }, E, R>) =>
  Stream.runCollect(Stream.map(stream, ({ value }) => value))
const upTo = (count: number) => Array.from({ length: count }, (_, i) => i + 1)

layer(withServer, live)("DirectGet", (it) => {
  it.effect("reads one message, with only its own headers", () =>
    Effect.gen(function* () {
      yield* filled("single", 4, 2)
      const headers = [
        ["Nats-Stream", "other"],
        ["Nats-Subject", "other.x"],
        ["Nats-Sequence", "99"]
      ] as const
      yield* JetStream.JetStream.use((js) => js.publish("single.x", "5", { headers, messageId: false }))
      const read = (selector: Streams.Selector) => DirectGet.message("single", selector)
      expect(Option.map(yield* read({ lastBySubject: "single.1" }), Message.text)).toEqual(Option.some("3"))
      expect(Option.map(yield* read({ nextBySubject: "single.0", sequence: 3 }), Message.text)).toEqual(
        Option.some("4")
      )
      expect(Option.getOrThrow(yield* read({ sequence: 5 }))).toMatchObject({
        subject: "single.x",
        sequence: 5,
        headers
      })
      expect(yield* read({ sequence: 6 })).toEqual(Option.none())
    })
  )

  it.effect("tells a missing stream from a missing setting", () =>
    Effect.gen(function* () {
      yield* filled("indirect", 1, 1, { allowDirect: false })
      // Server 2.9 lets the timeout pass first.
      const impatient = yield* JetStream.make({ timeout: "2 seconds" })
      const reasons = yield* Effect.forEach(
        ["indirect", "absent"],
        (stream) => reasonOf(DirectGet.message(stream, { sequence: 1 })),
        { concurrency: 2 }
      ).pipe(Effect.provideService(JetStream.JetStream, impatient))
      expect(reasons).toMatchObject([{ setting: "allowDirect" }, { _tag: "StreamNotFound" }])
    })
  )

  describe.concurrent("in batches [2.11]", () => {
    it.effect("gives the same range however it is paged", () =>
      Effect.gen(function* () {
        const { stream, topic } = yield* filled("paged", 60, 3)
        const deleted = [1, 20, 21, 60]
        for (const sequence of deleted) yield* Streams.deleteMessage(stream, sequence)
        const random = seeded(31)
        for (let round = 0; round < 40; round++) {
          const [sequence, stopAfter, key] = [random(65), random(70), [undefined, "0", "1", "9"][random(4)]]
          const paging = { pageSize: 1 + random(30), pageBytes: 1 + random(1500) }
          const params = key === undefined ? undefined : { key }
          const expected = upTo(60).filter((n) => n >= sequence && !deleted.includes(n) && (!key || `${n % 3}` === key))
          const read = DirectGet.range(topic, { stream, params, start: { sequence }, stopAfter, ...paging })
          expect(yield* values(read)).toEqual(expected.slice(0, stopAfter))
        }
      })
    )

    it.effect("starts at a time, and reads the last messages as of one", () =>
      Effect.gen(function* () {
        const { stream, topic } = yield* filled("timed", 3, 1)
        yield* Effect.sleep(5)
        const time = yield* DateTime.now
        yield* JetStream.publish(topic, 4, { params: { key: "a b" } })
        const [found, ...rest] = yield* Stream.runCollect(DirectGet.range(topic, { stream, start: { time } }))
        expect([found?.value, found?.message.params, rest]).toEqual([4, { key: "a b" }, []])
        expect(DateTime.isGreaterThanOrEqualTo(found!.message.time, time)).toBe(true)
        expect(yield* values(DirectGet.range(topic, { stream, start: { time: "9999-01-01" } }))).toEqual([])
        expect(yield* values(DirectGet.last(topic, { stream, upTo: { time } }))).toEqual([3])
      })
    )

    it.effect("ends on a stream that grows as fast as it is read, and on one that is purged", () =>
      Effect.gen(function* () {
        const { stream, topic } = yield* filled("growing", 10, 1)
        const read = DirectGet.range(topic, { stream, pageSize: 3 })
        expect(yield* values(Stream.tap(read, () => JetStream.publish(topic, 0, { params: { key: "0" } })))).toEqual(
          upTo(10)
        )
        expect(yield* values(Stream.tap(read, () => Streams.purge(stream)))).toEqual([1, 2, 3])
      })
    )

    it.effect("asks for a page again when the link is cut in it", () =>
      Effect.gen(function* () {
        const { stream, topic } = yield* filled("cut", 300, 1)
        const { proxy, through } = yield* proxied({ timeout: "20 seconds" })
        const armed = yield* proxy.cutOn({ direction: "toClient", sees: "Nats-Sequence: 150" })
        expect(yield* through(values(DirectGet.range(topic, { stream, pageSize: 100 })))).toEqual(upTo(300))
        yield* armed.fired
      })
    )

    it.effect("pages the last messages of many subjects as of one moment", () =>
      Effect.gen(function* () {
        const { stream, topic } = yield* filled("latest", 20, 10)
        for (const pageSize of [1, 3, 9, 10, 11]) {
          expect(yield* values(DirectGet.last(topic, { stream, pageSize }))).toEqual(upTo(20).slice(10))
        }
        expect(yield* values(DirectGet.last(topic, { stream, pageBytes: 1 }))).toEqual(upTo(20).slice(10))
        expect(
          yield* values(DirectGet.last(topic, { stream, params: [{ key: "2" }, { key: "1" }, { key: "x" }] }))
        ).toEqual([11, 12])
        expect(yield* values(DirectGet.last(topic, { stream, upTo: { sequence: 3 } }))).toEqual([1, 2, 3])
        expect(yield* values(DirectGet.last(topic, { stream, upTo: { sequence: 0 } }))).toEqual([])
        expect(yield* values(DirectGet.last(topic, { stream, params: [] }))).toEqual([])
        const overwrite = () => JetStream.publish(topic, 0, { params: { key: "9" } })
        expect(yield* values(Stream.tap(DirectGet.last(topic, { stream, pageSize: 3 }), overwrite))).toEqual(
          upTo(20).slice(10)
        )
      })
    )

    it.effect("fails rather than give a part of the subjects", () =>
      Effect.gen(function* () {
        const { stream, topic } = yield* filled("wide", 1025, 1025, { maxMessagesPerSubject: 1 })
        expect(yield* reasonOf(values(DirectGet.last(topic, { stream })))).toMatchObject({ _tag: "ReadIncomplete" })
        const params = upTo(4).map((n) => ({ key: `${n}` }))
        const overwrite = () => JetStream.publish(topic, 0, { params: { key: "4" } })
        const read = Stream.tap(DirectGet.last(topic, { stream, params, pageSize: 2 }), overwrite)
        expect(yield* reasonOf(values(read))).toMatchObject({ _tag: "ReadIncomplete" })
      })
    )

    it.effect("names bad options and undecodable messages", () =>
      Effect.gen(function* () {
        const { stream, topic } = yield* filled("bad", 1, 1)
        for (const options of [
          { pageSize: 0 },
          { stopAfter: -1 },
          { start: { sequence: 0.5 } },
          { start: { time: "soon" } }
        ]) {
          expect(yield* reasonOf(values(DirectGet.range(topic, { stream, ...options })))).toMatchObject({
            _tag: "InvalidOption"
          })
        }
        expect(yield* reasonOf(values(DirectGet.range(topic, { stream: "gone" })))).toMatchObject({
          _tag: "StreamNotFound"
        })
        yield* JetStream.JetStream.use((js) => js.publish("bad.x", "{"))
        expect(yield* reasonOf(values(DirectGet.range(topic, { stream })))).toMatchObject({
          _tag: "DecodeFailed",
          subject: "bad.x"
        })
      })
    )
  })
})
