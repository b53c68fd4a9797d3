import { Codec, Headers, Message, Nats, Subject, Topic } from "@effect-nats/core"
import { Advisory, JetStream, type StreamConfig, Streams } from "@effect-nats/jetstream"
import { TestServer } from "@effect-nats/testing"
import { describe, expect, layer } from "@effect/vitest"
import { DateTime, Duration, Effect, Layer, Option, Random, Schedule, Stream } from "effect"
import { AckPolicy, DiscardPolicy, headers } from "nats"
import { countOf, foreign, layerServer, on, reasonOf } from "./support/streams.ts"

const fill = (...subjects: ReadonlyArray<string>) =>
  JetStream.JetStream.use((jetStream) =>
    Effect.forEach(subjects, (subject, i) => jetStream.publish(subject, `m${i + 1}`))
  )

const awaitCount = (stream: string, count: number) =>
  Effect.repeat(countOf(stream), { until: (each) => each === count, schedule: Schedule.spaced(20) })

layer(layerServer, { excludeTestServices: true })("Streams", (it) => {
  describe("declarations", () => {
    it.effect("a Layer creates the stream, as another client sees it", () =>
      Effect.gen(function* () {
        const topics = [Topic.make("made.{region}.placed", Codec.text), Topic.make("made.eu.placed", Codec.text)]
        const Made = Streams.make("MADE", { topics, subjects: ["made-too.>"], maxAge: "7 days", maxBytes: 1e6 })
        yield* Layer.build(Streams.layer(Made))
        const { manager } = yield* foreign
        expect((yield* Effect.promise(() => manager.streams.info("MADE"))).config).toMatchObject({
          subjects: ["made.*.placed", "made-too.>"],
          max_age: 7 * 86_400e9,
          max_bytes: 1e6
        })
        const { config, state } = yield* Streams.info(Made)
        expect(config).toMatchObject({ maxAge: Duration.days(7), maxMessages: Infinity, denyPurge: false, replicas: 1 })
        expect(state).toMatchObject({ messages: 0, firstTime: Option.none(), lastTime: Option.none() })
      })
    )

    const roundTrip = (name: string, config: StreamConfig.StreamConfig) =>
      Effect.gen(function* () {
        const declaration = Streams.make(name, config)
        expect((yield* Streams.ensure(declaration)).config).toMatchObject(config)
        // Binding fails at any difference, so this shows that a second start-up has nothing to change.
        const info = yield* Streams.ensure(declaration, { mode: "bind" })
        yield* Streams.ensure(Streams.make(name, info.config), { mode: "bind" })
      })

    it.effect("every setting of server 2.9 reaches it and reads back", () =>
      roundTrip("ALL", {
        description: "Everything",
        subjects: ["all.b.*", "all.a"],
        retention: "workqueue",
        storage: "memory",
        replicas: 1,
        maxAge: Duration.days(400),
        maxMessages: 10,
        maxMessagesPerSubject: 2,
        maxBytes: 10_000,
        maxMessageSize: 500,
        maxConsumers: 3,
        discard: "new",
        discardNewPerSubject: true,
        duplicateWindow: Duration.millis(1500),
        noAck: true,
        denyDelete: true,
        denyPurge: true,
        allowDirect: true,
        republish: { source: "all.b.*", destination: "again.{{wildcard(1)}}", headersOnly: true }
      })
    )

    it.effect("so does every newer one [2.14]", () =>
      Effect.all([
        roundTrip("NEW", {
          subjects: ["new.>"],
          subjectTransform: { source: "new.>", destination: "new.moved.>" },
          compression: "s2",
          firstSequence: 100,
          metadata: { owner: "billing" },
          consumerLimits: { inactiveThreshold: Duration.minutes(1), maxAckPending: 5 },
          placement: { tags: ["ssd"] },
          allowRollup: true,
          allowMessageTtl: true,
          subjectDeleteMarkerTtl: Duration.minutes(1),
          allowAtomic: true,
          allowMessageSchedules: true,
          allowBatched: true
        }),
        roundTrip("COUNTERS", { allowMessageCounter: true, persistMode: "async" }),
        roundTrip("COPY", {
          sources: [
            {
              name: "ELSEWHERE",
              startTime: DateTime.makeUnsafe("2024-01-02T03:04:05Z"),
              subjectTransforms: [{ source: "a.>", destination: "b.>" }],
              external: { apiPrefix: "$JS.hub.API", deliverPrefix: "copies" }
            },
            { name: "QUEUE", consumer: { name: "copier", deliverSubject: "copy-here" } }
          ]
        })
      ])
    )

    it.effect("mirrors and sources copy, and a mirror cannot be redirected", () =>
      Effect.gen(function* () {
        yield* Streams.ensure(Streams.make("ORIGIN", { subjects: ["origin.*"] }))
        yield* fill("origin.a", "origin.b", "origin.a")
        yield* roundTrip("MIRROR", { mirror: { name: "ORIGIN", startSequence: 2 } })
        yield* roundTrip("SOURCED", { sources: [{ name: "ORIGIN", filterSubject: "origin.b" }] })
        yield* awaitCount("MIRROR", 2)
        yield* awaitCount("SOURCED", 1)
        expect((yield* Streams.info("MIRROR")).mirror).toMatchObject(Option.some({ name: "ORIGIN" }))
        expect((yield* Streams.info("SOURCED")).sources).toMatchObject([{ name: "ORIGIN", error: Option.none() }])
        const startTime = "2024-01-02T03:04:05+02:00"
        for (const description of ["Before", "After"]) {
          const { config } = yield* Streams.ensure(
            Streams.make("TIMED", { mirror: { name: "ORIGIN", startTime }, description })
          )
          expect(config.description).toBe(description)
        }
        const moved = Streams.make("MIRROR", { mirror: { name: "SOURCED" } })
        expect(yield* reasonOf(Streams.ensure(moved))).toMatchObject({ _tag: "ConfigConflict", field: "mirror" })
      })
    )

    it.effect("an update leaves alone what is not declared", () =>
      Effect.gen(function* () {
        const { manager } = yield* foreign
        const tuned = { subjects: ["tuned.>"], description: "By hand", max_bytes: 5000, discard: DiscardPolicy.New }
        yield* Effect.promise(() => manager.streams.add({ name: "TUNED", ...tuned }))
        const { raw } = yield* Streams.ensure(Streams.make("TUNED", { maxAge: "10 seconds", maxMessages: 7 }))
        expect(raw.config).toMatchObject({ ...tuned, max_msgs: 7, max_age: 10e9, duplicate_window: 10e9 })
        const lifted = yield* Streams.update(Streams.make("TUNED", { maxAge: Infinity, maxMessages: Infinity }))
        expect(lifted.raw.config).toMatchObject({ ...tuned, max_msgs: -1, max_age: 0 })
      })
    )

    it.effect("metadata is merged [2.10]", () =>
      Effect.gen(function* () {
        yield* Streams.ensure(Streams.make("LABELLED", { metadata: { team: "a", tier: "1" } }))
        const { config } = yield* Streams.ensure(Streams.make("LABELLED", { metadata: { tier: "2" } }))
        expect(config.metadata).toMatchObject({ team: "a", tier: "2" })
      })
    )

    it.effect("a change that the server cannot apply names the field, and changes nothing", () =>
      Effect.gen(function* () {
        const before = yield* Streams.ensure(Streams.make("FIXED", { denyDelete: true }))
        for (const change of [{ storage: "memory" }, { denyDelete: false }, { retention: "workqueue" }] as const) {
          const reason = yield* reasonOf(Streams.ensure(Streams.make("FIXED", { description: "New", ...change })))
          expect(reason).toMatchObject({ _tag: "ConfigConflict", resource: "FIXED", field: Object.keys(change)[0] })
        }
        expect((yield* Streams.info("FIXED")).config).toEqual(before.config)
      })
    )

    it.effect("a change that would discard messages needs allowDataLoss", () =>
      Effect.gen(function* () {
        yield* Streams.ensure(Streams.make("KEPT", { subjects: ["kept.*"] }))
        yield* fill("kept.a", "kept.a", "kept.b")
        yield* Effect.sleep(110)
        const changes = [
          { maxMessages: 2 },
          { maxBytes: 50 },
          { maxAge: 100 },
          { maxMessagesPerSubject: 1 },
          { retention: "interest" }
        ] as const
        for (const change of changes) {
          const reason = yield* reasonOf(Streams.ensure(Streams.make("KEPT", change)))
          expect(reason).toMatchObject({ _tag: "ConfigConflict", field: Object.keys(change)[0] })
          expect(reason.message).toContain("allowDataLoss")
        }
        yield* Streams.ensure(Streams.make("KEPT", { maxMessages: 3, maxMessagesPerSubject: 2, maxAge: "1 hour" }))
        expect(yield* countOf("KEPT")).toBe(3)
        yield* Streams.ensure(Streams.make("KEPT", { maxMessages: 1, allowDataLoss: true }))
        expect(yield* countOf("KEPT")).toBe(1)
      })
    )

    it.effect("bind changes nothing, and create only creates", () =>
      Effect.gen(function* () {
        const Bound = Streams.make("BOUND", { maxMessages: 5, mode: "bind" })
        expect(yield* reasonOf(Streams.ensure(Bound))).toMatchObject({ _tag: "StreamNotFound", stream: "BOUND" })
        expect((yield* reasonOf(Streams.update(Bound)))._tag).toBe("StreamNotFound")
        yield* Streams.ensure(Bound, { mode: "create" })
        yield* Streams.ensure(Bound)
        const Wider = Streams.make("BOUND", { maxMessages: 6 })
        for (const mode of ["bind", "create"] as const) {
          expect((yield* reasonOf(Streams.ensure(Wider, { mode }))).message).toContain("it has 5, and 6 is declared")
        }
        expect(yield* reasonOf(Streams.create(Wider))).toMatchObject({ _tag: "StreamExists", errorCode: 10058 })
        expect((yield* Streams.info(Bound)).config.maxMessages).toBe(5)
      })
    )

    it.effect("a sealed stream still fits its declaration, and takes no more", () =>
      Effect.gen(function* () {
        const Sealed = Streams.make("SEALED", { sealed: true })
        yield* Streams.ensure(Streams.make("SEALED"))
        yield* Streams.ensure(Sealed)
        yield* Streams.ensure(Sealed)
        expect((yield* Effect.flip(fill("SEALED"))).message).toContain("sealed")
      })
    )

    it.effect("a malformed declaration fails when it is used, naming the cause", () =>
      Effect.gen(function* () {
        for (const name of ["", "a.b", "a b", "*", ">", "a/b", "a\r\nb", "x".repeat(256)]) {
          expect((yield* reasonOf(Streams.ensure(Streams.make(name))))._tag).toBe("InvalidOption")
          expect((yield* reasonOf(Streams.delete(name)))._tag).toBe("InvalidOption")
        }
        const mistakes = [
          { maxAge: "2s" },
          { maxAge: -1 },
          { maxAge: "-1 second" },
          { maxAge: Number.NaN },
          { maxMessages: 0 },
          { maxBytes: 1.5 },
          { replicas: 6 },
          { storage: "disk" },
          { max_age: 5 },
          { subjects: "a.b" },
          { topics: "a.b" },
          { mirror: { name: "A", startTime: "soon" } },
          { mode: "force" }
        ]
        for (const mistake of mistakes) {
          const reason = yield* reasonOf(Streams.ensure(Streams.make("BAD", mistake as never)))
          expect(reason).toMatchObject({
            _tag: "InvalidOption",
            option: expect.stringContaining(Object.keys(mistake)[0]!)
          })
        }
        for (const options of [{ subjects: ["a..b"] }, { topics: [Topic.make("a.x{id}", Codec.text)] }]) {
          expect((yield* reasonOf(Streams.ensure(Streams.make("BAD", options))))._tag).toBe("InvalidSubject")
        }
        expect((yield* reasonOf(Streams.info("BAD")))._tag).toBe("StreamNotFound")
      })
    )

    it.effect("a declaration keeps every subject, and none twice", () =>
      Effect.gen(function* () {
        const token = Random.choice(["a", "b", "*"])
        const subject = Effect.map(Effect.all([token, Random.choice([">", "a", "*", "a.>", "*.b"])]), (parts) =>
          parts.join(".")
        )
        for (let round = 0; round < 200; round++) {
          const subjects = yield* Effect.replicateEffect(subject, 1 + (round % 6))
          const kept = Streams.make("S", { subjects }).config.subjects!
          const covering = (each: string) => kept.filter((filter) => Subject.matches(filter, each)).length
          expect(subjects.every((each) => covering(each) >= 1) && kept.every((each) => covering(each) === 1)).toBe(true)
        }
      }).pipe(Random.withSeed("subjects"))
    )

    it.effect("an older server behind a newer one cannot drop a setting unnoticed [2.12]", () =>
      Effect.gen(function* () {
        // A stand-in for the API of a 2.10 hub, which answers without the settings that it does not know.
        const { raw } = yield* Streams.ensure(Streams.make("HUB"))
        const { connection } = yield* foreign
        connection.subscribe("old.api.>", { callback: (_, message) => void message.respond(JSON.stringify(raw)) })
        yield* Effect.promise(() => connection.flush())
        const ensure = Streams.ensure(Streams.make("HUB", { allowAtomic: true })).pipe(
          Effect.provideServiceEffect(JetStream.JetStream, JetStream.make({ apiPrefix: "old.api" }))
        )
        expect(yield* reasonOf(ensure)).toMatchObject({ _tag: "VersionRequired", version: "2.12" })
      })
    )

    it.effect("subjects that another stream has are refused", () =>
      Effect.gen(function* () {
        yield* Streams.ensure(Streams.make("FIRST", { subjects: ["taken.>"] }))
        expect(yield* reasonOf(Streams.ensure(Streams.make("SECOND", { subjects: ["taken.a"] })))).toMatchObject({
          _tag: "ConfigConflict",
          field: "subjects",
          errorCode: 10065
        })
      })
    )

    it.effect("a setting works, or fails with the version that it needs", () =>
      Effect.gen(function* () {
        const jetStream = yield* JetStream.JetStream
        const needs = {
          "2.10": { compression: "s2" },
          "2.11": { allowMessageTtl: true },
          "2.14": { allowBatched: true }
        } as const
        for (const [version, config] of Object.entries(needs)) {
          const ensure = Streams.ensure(Streams.make("VERSIONED", config))
          if (yield* jetStream.hasVersion(version)) expect((yield* ensure).config).toMatchObject(config)
          else expect(yield* reasonOf(ensure)).toMatchObject({ _tag: "VersionRequired", version })
        }
        yield* Streams.ensure(Streams.make("PLAIN", { compression: "none", allowAtomic: false, metadata: {} }))
        yield* jetStream.requireVersion("anything", "2.9.2")
        expect((yield* Effect.flip(jetStream.requireVersion("time travel", "2.100"))).message).toMatch(
          /time travel needs nats-server 2\.100 or newer, and this one is 2\./
        )
      })
    )
  })

  describe("management", () => {
    it.effect("reads a message by sequence or subject, with its bytes and headers", () =>
      Effect.gen(function* () {
        const Read = Streams.make("READ", { subjects: ["read.*"] })
        yield* Streams.ensure(Read)
        const { connection } = yield* foreign
        const sent = headers()
        sent.append("City", "Zürich: 8001")
        sent.append("City", "Bern")
        const bytes = Uint8Array.from({ length: 256 }, (_, i) => i)
        yield* Effect.promise(() => connection.jetstream().publish("read.a", bytes, { headers: sent }))
        yield* fill("read.b", "read.a")

        const first = Option.getOrThrow(yield* Streams.getMessage(Read, { sequence: 1 }))
        expect(first).toMatchObject({ stream: "READ", sequence: 1, subject: "read.a", data: bytes })
        expect(Headers.getAll(first.headers, "City")).toEqual(["Zürich: 8001", "Bern"])
        expect(Math.abs(DateTime.toEpochMillis(first.time) - Date.now())).toBeLessThan(60_000)
        const textAt = (selector: Streams.Selector) =>
          Effect.map(Streams.getMessage(Read, selector), Option.map(Message.text))
        expect(yield* textAt({ lastBySubject: "read.a" })).toEqual(Option.some("m2"))
        expect(yield* textAt({ nextBySubject: "read.*", sequence: 2 })).toEqual(Option.some("m1"))
        for (const selector of [{ sequence: 0 }, { sequence: 9 }, { lastBySubject: "read.c" }]) {
          expect(yield* textAt(selector)).toEqual(Option.none())
        }
        expect((yield* reasonOf(textAt({ lastBySubject: "" })))._tag).toBe("InvalidSubject")
        expect((yield* reasonOf(Streams.getMessage("ABSENT", { sequence: 1 })))._tag).toBe("StreamNotFound")

        yield* Streams.deleteMessage(Read, 2)
        yield* Streams.deleteMessage(Read, 1, { erase: true })
        expect(yield* countOf(Read)).toBe(1)
        for (const sequence of [2, 99]) {
          expect((yield* reasonOf(Streams.deleteMessage(Read, sequence)))._tag).toBe("MessageNotFound")
        }
        yield* Streams.delete(Read)
        expect(yield* reasonOf(Streams.delete(Read))).toMatchObject({
          _tag: "StreamNotFound",
          stream: "READ",
          errorCode: 10059
        })
      })
    )

    it.effect("a purge removes what it is asked to, and never more", () =>
      Effect.gen(function* () {
        yield* Streams.ensure(Streams.make("PURGED", { subjects: ["purged.*"] }))
        yield* fill(...[..."aaabbbb"].map((token) => `purged.${token}`))
        for (const mistake of [
          { subject: "" },
          { before: Number.NaN },
          { keep: -1 },
          { before: 2, keep: 1 },
          { filter: "x" }
        ]) {
          yield* Effect.flip(Streams.purge("PURGED", mistake as never))
        }
        expect(yield* Streams.purge("PURGED", { before: 0 })).toBe(0)
        expect(yield* Streams.purge("PURGED", { before: 1 })).toBe(0)
        expect(yield* Streams.purge("PURGED", { keep: 7 })).toBe(0)
        expect(yield* Streams.purge("PURGED", { before: 2 })).toBe(1)
        expect(yield* Streams.purge("PURGED", { subject: "purged.b", keep: 1 })).toBe(3)
        expect(yield* Stream.runCollect(Streams.subjects("PURGED"))).toEqual([
          { subject: "purged.a", messages: 2 },
          { subject: "purged.b", messages: 1 }
        ])
        expect(yield* Streams.purge("PURGED")).toBe(3)
      })
    )

    it.effect("lists go on past the server's page", () =>
      Effect.gen(function* () {
        const names = Array.from({ length: 260 }, (_, i) => `PAGE${String(i).padStart(3, "0")}`)
        const create = (name: string) =>
          Streams.create(Streams.make(name, { subjects: [`page.${name}`], storage: "memory" }))
        yield* Effect.forEach(names, create, { concurrency: 8 })
        const listed = yield* Stream.runCollect(Streams.list({ subject: "page.*" }))
        expect(listed.map((info) => info.name)).toEqual(names)
        expect(yield* Stream.runCollect(Streams.names())).toEqual(expect.arrayContaining(names))
        expect(yield* Stream.runCollect(Streams.names({ subject: "page.PAGE007" }))).toEqual(["PAGE007"])
        expect(yield* Stream.runCollect(Streams.names({ subject: "no.such.thing" }))).toEqual([])
      })
    )

    it.effect("a domain or an imported API, with the account's limits", () =>
      Effect.gen(function* () {
        const server = yield* TestServer.make({
          config: `
            jetstream { domain: hub }
            accounts {
              OWNER { jetstream { max_streams: 1, max_file: 1000000, max_mem: 0 }, users [{ user: owner, password: p }],
                      exports [{ service: "$JS.API.>", response_type: stream }] }
              GUEST { users [{ user: guest, password: p }],
                      imports [{ service: { account: OWNER, subject: "$JS.API.>" }, to: "owner.api.>" }] }
            }`
        })
        const as = (user: string, options?: JetStream.Options) => on(server.url.replace("//", `//${user}:p@`), options)
        yield* Streams.ensure(Streams.make("SHARED")).pipe(as("guest", { apiPrefix: "owner.api." }))
        expect(yield* JetStream.accountInfo.pipe(as("owner", { domain: "hub" }))).toMatchObject({
          domain: Option.some("hub"),
          streams: 1,
          limits: { maxStreams: 1, maxStorage: 1e6, maxMemory: 0, maxConsumers: Infinity }
        })
        expect((yield* reasonOf(Streams.ensure(Streams.make("MORE")).pipe(as("owner"))))._tag).toBe("LimitReached")
        for (const caller of [as("guest"), as("owner", { domain: "elsewhere" })]) {
          expect((yield* reasonOf(JetStream.accountInfo.pipe(caller)))._tag).toBe("NotEnabled")
        }
      })
    )

    it.effect("options that cannot work fail the Layer", () =>
      Effect.gen(function* () {
        const mistakes = [
          { domain: "a.b" },
          { apiPrefix: "a b" },
          { apiPrefix: "a", domain: "b" },
          { timeout: 0 },
          { retryFor: Infinity }
        ]
        for (const options of mistakes) {
          expect(yield* reasonOf(JetStream.make(options))).toMatchObject({
            _tag: "InvalidOption",
            option: Object.keys(options)[0]
          })
        }
      })
    )
  })

  describe("advisories", () => {
    const take = <E>(advisories: Stream.Stream<Advisory.Advisory, E>, count: number) =>
      Stream.runCollect(Stream.take(advisories, count))

    it.effect("tell a stream's life, and its messages' fate", () =>
      Effect.gen(function* () {
        const { manager } = yield* foreign
        const ofStream = yield* Advisory.subscribe({ stream: "ADVISED" })
        const ofConsumer = yield* Advisory.subscribe({ consumer: "worker" })
        yield* Streams.ensure(Streams.make("UNRELATED"))
        yield* Streams.ensure(Streams.make("ADVISED"))
        yield* Streams.ensure(Streams.make("ADVISED", { maxMessages: 9 }))
        yield* fill("ADVISED", "ADVISED")
        const config = { durable_name: "worker", ack_policy: AckPolicy.Explicit, max_deliver: 1 }
        yield* Effect.promise(() => manager.consumers.add("ADVISED", config))
        const nats = yield* Nats.Nats
        const deliveries = yield* nats.subscribe("deliveries")
        const pull = nats.publish("$JS.API.CONSUMER.MSG.NEXT.ADVISED.worker", "1", { replyTo: "deliveries" })
        for (const verdict of ["+TERM", "-NAK"]) {
          const { replyTo } = Option.getOrThrow(yield* Effect.andThen(pull, deliveries.next))
          yield* nats.request(Option.getOrThrow(replyTo), verdict)
        }
        yield* pull
        const worker = { stream: "ADVISED", consumer: "worker" }
        const byTag = (yield* take(ofConsumer, 4)).toSorted((a, b) => a._tag.localeCompare(b._tag))
        expect(byTag).toMatchObject([
          { _tag: "ConsumerCreated", ...worker },
          { _tag: "MaxDeliveries", sequence: 2 },
          { _tag: "MessageNaked", sequence: 2 },
          { _tag: "MessageTerminated", ...worker, sequence: 1, deliveries: 1, reason: Option.none() }
        ])
        const first = yield* take(ofStream, 3)
        expect(first.map((each) => each._tag).toSorted()).toEqual(["ConsumerCreated", "StreamCreated", "StreamUpdated"])
      })
    )

    it.effect("tell of pauses and abandoned batches [2.12]", () =>
      Effect.gen(function* () {
        const jetStream = yield* JetStream.JetStream
        yield* Streams.ensure(Streams.make("PAUSED", { allowAtomic: true }))
        const config = { durable_name: "c", ack_policy: "explicit" }
        yield* jetStream.request("CONSUMER.CREATE.PAUSED.c", { stream_name: "PAUSED", config })
        const advisories = yield* Advisory.subscribe({ stream: "PAUSED" })
        yield* jetStream.request("CONSUMER.PAUSE.PAUSED.c", { pause_until: "2100-01-01T00:00:00Z" })
        yield* jetStream.request("CONSUMER.PAUSE.PAUSED.c", {})
        for (const sequence of ["1", "3"]) {
          yield* jetStream.nats.request("PAUSED", "", {
            headers: { "Nats-Batch-Id": "b", "Nats-Batch-Sequence": sequence }
          })
        }
        const later = Stream.filter(advisories, (each) => each._tag !== "ConsumerCreated")
        expect((yield* take(later, 3)).toSorted((a, b) => a._tag.localeCompare(b._tag))).toMatchObject([
          { _tag: "BatchAbandoned", batch: "b", reason: "incomplete" },
          { _tag: "ConsumerPaused" },
          { _tag: "ConsumerResumed" }
        ])
      })
    )

    it.effect("keep a kind that they do not know, and pass over what is no advisory", () =>
      Effect.gen(function* () {
        const nats = yield* Nats.Nats
        const advisories = yield* Advisory.subscribe({ stream: "FUTURE" })
        const novel = {
          type: "io.nats.jetstream.advisory.v9.novel",
          id: "1",
          timestamp: "2030-01-01T00:00:00Z",
          stream: "FUTURE"
        }
        for (const payload of ["", "null", "[]", `{"stream":"FUTURE"}`, JSON.stringify(novel)]) {
          yield* nats.publish("$JS.EVENT.ADVISORY.STREAM.NOVEL.FUTURE", payload)
        }
        expect(yield* take(advisories, 1)).toMatchObject([{ _tag: "Other", raw: novel }])
      })
    )
  })
})
