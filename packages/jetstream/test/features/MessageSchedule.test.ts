import { Headers, Message, Nats, Topic } from "@effect-nats/core"
import { Batch, DirectGet, JetStream, MessageSchedule, OrderedReader, Streams } from "@effect-nats/jetstream"
import { describe, expect, layer } from "@effect/vitest"
import { Cron, DateTime, Effect, Option, Schema, Stream } from "effect"
import { live, messagesIn, reasonOf, seeded, withServer } from "./support.ts"

const setUp = (stream: string, options?: Streams.Options) =>
  Effect.gen(function* () {
    const topic = Topic.make(`${stream}.due` as "name.due", Schema.String)
    const subjects = [`${stream}.*`, MessageSchedule.subjects(stream)]
    yield* Streams.ensure(
      Streams.make(stream, { subjects, allowMessageSchedules: true, allowMessageTtl: true, ...options })
    )
    const fired = (count: number) =>
      Effect.flatMap(OrderedReader.make(stream, { subjects: [`${stream}.due`] }), (reader) =>
        Stream.runCollect(Stream.take(reader.messages, count))
      )
    const stored = (scheduled: MessageSchedule.Scheduled) =>
      Effect.map(Streams.getMessage(stream, { sequence: scheduled.sequence }), (found) =>
        Object.fromEntries(Option.getOrThrow(found).headers)
      )
    return { topic, stream, fired, stored }
  })

layer(withServer, live)("MessageSchedule", (it) => {
  describe.concurrent("once [2.12]", () => {
    it.effect("publishes after a delay, and not before", () =>
      Effect.gen(function* () {
        const { fired, stream, topic } = yield* setUp("delay")
        const before = Date.now()
        const headers = { Tenant: "t1", "Nats-Scheduler": "stale", "Nats-Schedule-Next": "purge" }
        const scheduled = yield* MessageSchedule.publish(topic, "hi", {
          stream,
          after: "700 millis",
          headers,
          ttl: "1 hour"
        })
        const [message] = yield* fired(1)
        expect(Message.text(message!)).toBe(`"hi"`)
        expect(Object.fromEntries(message!.headers)).toMatchObject({ Tenant: "t1", "Nats-TTL": "3600s" })
        expect(message!.time.epochMilliseconds).toBeGreaterThanOrEqual(before + 700)
        expect(yield* MessageSchedule.cancel(scheduled)).toBe(false)
      })
    )

    it.effect("replaces and cancels by id, whatever its text", () =>
      Effect.gen(function* () {
        const { fired, stream, topic } = yield* setUp("ids")
        for (const id of ["a.b", "*", ">", ""])
          yield* MessageSchedule.publish(topic, id, { stream, id, after: "1 hour" })
        expect(yield* MessageSchedule.cancel({ stream, id: "*" })).toBe(true)
        expect(yield* MessageSchedule.cancel({ stream, id: "*" })).toBe(false)
        expect(yield* reasonOf(MessageSchedule.cancel({ stream, id: "", prefix: "*.*" }))).toMatchObject({
          _tag: "InvalidSubject"
        })
        expect(yield* messagesIn(stream)).toBe(3)
        yield* MessageSchedule.publish(topic, "now", { stream, id: "a.b", at: "1960-01-01" })
        expect((yield* fired(1)).map(Message.text)).toEqual([`"now"`])
        expect(yield* MessageSchedule.cancel({ stream, id: "a.b" })).toBe(false)
      })
    )

    it.effect("says what the stream lacks", () =>
      Effect.gen(function* () {
        const off = yield* setUp("off", { allowMessageSchedules: false })
        const homeless = yield* setUp("homeless", { subjects: ["homeless.*"] })
        const { stream } = yield* setUp("near")
        const failure = (topic: typeof off.topic, stream: string) =>
          Effect.map(Effect.flip(MessageSchedule.publish(topic, "", { stream, after: 1 })), (error) => error.message)
        expect(yield* failure(off.topic, off.stream)).toContain("allowMessageSchedules")
        expect(yield* failure(homeless.topic, homeless.stream)).toContain(`Add "schedules.homeless.*"`)
        expect(yield* failure(off.topic, stream)).toContain("must also store the target")
        yield* MessageSchedule.publish(homeless.topic, "", { stream: "homeless", prefix: "homeless", after: "1 hour" })
      })
    )
  })

  describe.concurrent("repeatedly [2.14]", () => {
    for (const [name, when] of Object.entries({
      interval: { every: "1 second" },
      calendar: { cron: "* * * * * *" }
    } as const)) {
      it.effect(`fires by the ${name} until it is cancelled`, () =>
        Effect.gen(function* () {
          const { fired, stream, topic } = yield* setUp(name)
          const scheduled = yield* MessageSchedule.publish(topic, "tick", { stream, ...when })
          expect((yield* fired(2)).map(Message.text)).toEqual([`"tick"`, `"tick"`])
          expect(yield* MessageSchedule.cancel(scheduled)).toBe(true)
        })
      )
    }

    it.effect("samples a source, with a roll-up", () =>
      Effect.gen(function* () {
        const { fired, stream, topic } = yield* setUp("sample")
        yield* JetStream.JetStream.use((js) => js.publish("sample.raw", `"21"`))
        const options = {
          stream,
          every: 1000,
          source: "sample.raw",
          rollup: "subject",
          expireAfter: "1 minute"
        } as const
        yield* MessageSchedule.publish(topic, "none", options)
        const [message] = yield* fired(1)
        expect([Message.text(message!), Headers.get(message!.headers, "Nats-Rollup")]).toEqual([
          `"21"`,
          Option.some("sub")
        ])
      })
    )

    it.effect("writes each form of cron as the server takes it", () =>
      Effect.gen(function* () {
        const { stored, stream, topic } = yield* setUp("forms")
        const cases: ReadonlyArray<readonly [MessageSchedule.When, string, string?]> = [
          [{ cron: "0 9 * * 1-5" }, "0 0 9 * * 1-5"],
          [{ cron: "30 0 9 * jan 7" }, "30 0 9 * 1 0"],
          [{ cron: "0 9 1,15 * fri" }, "0 0 9 1,15 * 5"],
          [{ cron: "0 9 */1 * fri" }, "0 0 9 * * 5"],
          [{ cron: "@weekly", timeZone: "UTC" }, "@weekly", "UTC"],
          [{ cron: Cron.parseUnsafe("0 9 * * *", "Asia/Tokyo") }, "0 0 9 * * *", "Asia/Tokyo"],
          [{ cron: "0 9 * * *", timeZone: DateTime.zoneMakeOffset(0) }, "0 0 9 * * *"]
        ]
        for (const [when, pattern, zone] of cases) {
          const headers = yield* stored(yield* MessageSchedule.publish(topic, "", { stream, ...when }))
          expect([headers["Nats-Schedule"], headers["Nats-Schedule-Time-Zone"]]).toEqual([pattern, zone])
        }
      })
    )

    it.effect("has the server agree with Effect's Cron on the next firing", () =>
      Effect.gen(function* () {
        const { fired, stream } = yield* setUp("agree")
        const random = seeded(51)
        // Each fires within a few seconds, and the server then says when it will fire again.
        const crons = Array.from({ length: 20 }, () => {
          const step = 2 + random(2)
          const seconds = [`*/${step}`, `${random(step)}-59/${step}`][random(2)]
          return `${seconds} * * ${["* * *", "1-31 * mon", "13 * 0-7", "*/1 1-12 *"][random(4)]}`
        })
        yield* Effect.forEach(crons, (cron) => MessageSchedule.publishRaw("agree.due", cron, { stream, cron }))
        for (const message of yield* fired(20)) {
          const next = new Date(Option.getOrThrow(Headers.get(message.headers, "Nats-Schedule-Next")))
          expect(Cron.match(Cron.parseUnsafe(Message.text(message), "UTC"), next)).toBe(true)
        }
        yield* Streams.delete(stream)
      })
    )

    it.effect("refuses what the server would misread", () =>
      Effect.gen(function* () {
        const { stream, topic } = yield* setUp("refused")
        const cases: ReadonlyArray<MessageSchedule.When> = [
          { every: 999 },
          { every: 1400 },
          { every: "Infinity" },
          { after: "Infinity" },
          { after: NaN },
          { at: "someday" },
          { at: "9999-01-01" },
          { cron: "61 * * * *" },
          { cron: "@minutely" },
          { cron: "0 0 */2 * mon" },
          { cron: "@daily", timeZone: "+02:00" },
          { at: 0, after: 0 } as never
        ]
        for (const when of cases) {
          expect(yield* reasonOf(MessageSchedule.publish(topic, "", { stream, ...when }))).toMatchObject({
            _tag: "InvalidOption"
          })
        }
        const unknownZone = MessageSchedule.publish(topic, "", { stream, cron: "@daily", timeZone: "Mars/Olympus" })
        expect(yield* reasonOf(unknownZone)).toMatchObject({ _tag: "ApiError" })
        expect(yield* messagesIn(stream)).toBe(0)
      })
    )
  })

  it.effect("every newer feature names the version that it needs, and sends nothing", () =>
    Effect.gen(function* () {
      yield* Streams.ensure(
        Streams.make("old", { subjects: ["old.*", MessageSchedule.subjects("old")], allowDirect: true })
      )
      const nats = yield* Nats.Nats
      const serverInfo = Effect.map(nats.serverInfo, (info) => ({ ...info, version: "2.9.10" }))
      const old: Nats.Service = { ...nats, serverInfo, pin: () => Effect.succeed(old) }
      const jetStream = yield* Effect.provideService(JetStream.make(), Nats.Nats, old)
      const cases = [
        ["2.12", Batch.atomic((batch) => batch.publishRaw("old.a"))],
        ["2.14", Stream.run(Stream.make({ subject: "old.a" }), Batch.sinkRaw())],
        ["2.11", Stream.runDrain(DirectGet.rangeRaw("old"))],
        ["2.11", Stream.runDrain(DirectGet.lastRaw("old", [">"]))],
        ["2.12", MessageSchedule.publishRaw("old.a", "", { stream: "old", after: 1 })],
        ["2.14", MessageSchedule.publishRaw("old.a", "", { stream: "old", cron: "@daily" })]
      ] as const
      for (const [version, effect] of cases) {
        const run = Effect.provideService(Effect.asVoid(effect), JetStream.JetStream, jetStream)
        expect(yield* reasonOf(run)).toMatchObject({ _tag: "VersionRequired", version })
      }
      expect(yield* messagesIn("old")).toBe(0)
    })
  )
})
