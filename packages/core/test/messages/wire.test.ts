import { Codec, Headers, Message, Nats, Rejection, Subject, Subscriber, Topic } from "@effect-nats/core"
import * as NodeNats from "@effect-nats/core/NodeNats"
import { describe, expect, it } from "@effect/vitest"
import { Effect, Fiber, Latch, Option, Result, Schema, Stream } from "effect"
import { headers as foreignHeaders } from "nats"
import * as Fs from "node:fs"
import { echo, eventually, numbers, reasonOf, record, shown, startServer, texts } from "../connection/support.ts"
import { foreignClient, onOneServer, seeded, start } from "./support.ts"

const test = onOneServer()
const awkward = [..."ab.*>% \t\r\n\0\x7f{}$é😀\u00a0\ufeff", "%2E", "%25", "%u", "D83D", "\ud83d", "\ude00"]

describe.concurrent("subjects", () => {
  it("escapes parameters as the fixture records", () => {
    const pairs = JSON.parse(Fs.readFileSync(new URL("fixtures/escaping.json", import.meta.url), "utf8")) as string[][]
    expect(pairs.map(([text]) => [text, Subject.escape(text!)])).toEqual(pairs)
    expect(pairs.map(([, token]) => [Subject.unescape(token!), token])).toEqual(pairs)
    expect(["50%", "%41", "%2e"].map(Subject.unescape)).toEqual(["50%", "%41", "%2e"])
    expect(Subject.fromTokens(["a.b", "", "c"])).toBe("a%2Eb.%.c")
  })

  test("carries any text as exactly one token", function* () {
    const { list } = seeded(1)
    const topic = Topic.make("any.{a}.{b}", Codec.text)
    const sent = numbers(500).map(() => ({ a: list(awkward, 0, 6).join(""), b: list(awkward, 0, 2).join("") }))
    const all = yield* Topic.subscribe(topic, { stopAfter: sent.length })
    const fixed = yield* Topic.subscribe(topic, { params: { b: "*" } })
    for (const params of sent) yield* Topic.publish(topic, "", { params })
    expect((yield* Stream.runCollect(all.stream)).map(({ message }) => message.params)).toEqual(sent)
    yield* fixed.drain
    const starred = (yield* Stream.runCollect(fixed.stream)).map(({ message }) => message.params)
    expect(starred).toEqual(sent.filter(({ b }) => b === "*"))
    expect(starred.length).toBeGreaterThan(0)
  })

  test("matches and overlaps as the server does", function* ({ nats }) {
    const { below, list } = seeded(2)
    const words = (length: number): string[] =>
      length ? words(length - 1).flatMap((s) => [`${s}.a`, `${s}.a*`]) : ["m"]
    const subjects = [0, 1, 2, 3, 4].flatMap(words)
    const filters = numbers(30).map(() => ["m", ...list(["a", "a*", "*"], 0, 3), ...(below(3) ? [] : [">"])].join("."))
    const subscriptions = yield* Effect.forEach(filters, (filter) => nats.subscribe(filter))
    yield* nats.publishAll(subjects.map((subject) => ({ subject })))
    const got = yield* Effect.forEach(subscriptions, ({ drain, stream }) =>
      Effect.andThen(drain, Stream.runCollect(Stream.map(stream, ({ subject }) => subject)))
    )
    expect(filters.map((filter) => subjects.filter((subject) => Subject.matches(filter, subject)))).toEqual(got)
    expect(filters.map((left) => filters.map((right) => Subject.overlaps(left, right)))).toEqual(
      got.map((left) => got.map((right) => left.some((subject) => right.includes(subject))))
    )
  })

  test("refuses what NATS cannot carry, before sending, and the connection lives", function* ({ nats }) {
    const refusals: Array<readonly [string, Effect.Effect<unknown, any, any>]> = [
      ...["", "a b", "a..b", ".a", "a.", "a\r\nPING", "a.>.b"].flatMap((bad) =>
        [
          Subject.validate(bad, { wildcards: true }),
          nats.publish(bad),
          nats.publish("refused", "", { replyTo: bad }),
          nats.publishAll([{ subject: "refused" }, { subject: bad }]),
          nats.request(bad),
          Stream.runDrain(nats.requestMany(bad)),
          nats.subscribe(bad),
          nats.subscribe("refused", { queueGroup: bad })
        ].map((use) => ["InvalidSubject", use] as const)
      ),
      ["InvalidSubject", nats.publish("a.*")],
      ...["a.{x}.{x}", "a{x}", "a.{1}", "a.{x}"].map(
        (text) => ["InvalidSubject", Topic.publish(Topic.make(text, Codec.text), "")] as const
      ),
      ...[{ a: "secret\r\nb: c" }, { a: "secret\n" }, { "a b": "" }, { "a:": "" }, { "": "" }, { é: "" }].map(
        (headers) => ["InvalidHeader", nats.publish("refused", "", { headers })] as const
      ),
      ["InvalidOption", nats.subscribe("refused", { stopAfter: 0 })],
      ["InvalidOption", nats.subscribe("refused", { buffer: { maxBytes: NaN } })],
      ["InvalidOption", nats.request("refused", "", { timeout: -1 })]
    ]
    for (const [tag, use] of refusals) {
      const reason = yield* reasonOf(use as Effect.Effect<unknown, any>)
      expect([reason._tag, shown(reason).includes("secret")]).toEqual([tag, false])
    }
    yield* nats.flush
    expect(yield* nats.stats).toMatchObject({ messagesSent: 0, reconnects: 0, subscriptions: 0, pendingRequests: 0 })
  })

  test("sends up to each limit, and refuses one byte more", function* ({ nats }) {
    const { maxPayload } = yield* nats.serverInfo
    const subject = (size: number) => "limits.".padEnd(size, "x")
    const limits = [
      ["payload", maxPayload, (size: number) => nats.publish("limits.a", "é".padEnd(size - 1))],
      ["subject", 4000, (size: number) => nats.publish(subject(size), "x", { headers: { a: "b" } })],
      ["headers", 65_535, (size: number) => nats.publish("limits.a", "", { headers: { a: "x".repeat(size - 17) } })]
    ] as const
    const received = yield* nats.subscribe("limits.*")
    for (const [limit, max, send] of limits) {
      expect(yield* reasonOf(send(max + 1))).toMatchObject({ _tag: "LimitExceeded", limit, max, size: max + 1 })
      yield* Effect.andThen(send(max), received.next)
    }
    const withHeaders = nats.publish("limits.a", new Uint8Array(maxPayload), { headers: { a: "b" } })
    expect(yield* reasonOf(withHeaders)).toMatchObject({ limit: "payload" })
    expect((yield* nats.stats).reconnects).toBe(0)
  })
})

describe.concurrent("headers", () => {
  it("are looked up, changed and merged by exact name", () => {
    const headers = Headers.make({ A: ["1", "2"], a: "3", none: undefined })
    expect([Headers.getAll(headers, "A"), Headers.getAll(headers, "A", { ignoreCase: true })].join("|")).toBe(
      "1,2|1,2,3"
    )
    expect([Headers.get(headers, "a"), Headers.has(headers, "none")]).toEqual([Option.some("3"), false])
    expect(Headers.set(headers, "A", "4").join(" ")).toBe("a,3 A,4")
    expect(Headers.merge(headers, { a: "5", b: "6" }).join(" ")).toBe("A,1 A,2 a,5 b,6")
  })

  test("keep their order, repeats and case, to and from another client", function* ({ nats, url }) {
    const { below, list } = seeded(3)
    const names = ["a", "A", "X-Id", "x-id", "!~", "Status"]
    const value = () =>
      list([..."a: \t;é😀", "NATS/1.0 503"], 0, 5)
        .join("")
        .trim()
    const foreign = yield* foreignClient(url)
    foreign.subscribe("headers.out", {
      callback: (_, message) => {
        const copy = foreignHeaders()
        for (const [name, values] of message.headers ?? []) for (const each of values) copy.append(name, each)
        message.respond(message.data, { headers: copy })
      }
    })
    yield* Effect.promise(() => foreign.flush())
    const own = yield* nats.subscribe("headers.out")
    for (const payload of numbers(100)) {
      const headers = list(names, 1, 1 + below(8)).map((name) => [name, value()] as const)
      const reply = yield* nats.request("headers.out", payload, { headers })
      expect(Option.getOrThrow(yield* own.next).headers).toEqual(headers)
      expect([Message.text(reply), reply.status]).toEqual([payload, Option.none()])
      for (const name of names) expect(Headers.getAll(reply.headers, name)).toEqual(Headers.getAll(headers, name))
    }
  })
})

describe.concurrent("a subscription", () => {
  test("gets single publishes, batches and Sinks in order, and ends after a count", function* ({ nats }) {
    const topic = Topic.make("ways", Schema.Int)
    const { next, stream } = yield* Topic.subscribe(topic, { stopAfter: 7 })
    yield* Topic.publish(topic, 0, { replyTo: "back" })
    expect(yield* reasonOf(Topic.publishAll(topic, [9, 0.5]))).toMatchObject({ _tag: "EncodeFailed", subject: "ways" })
    yield* Topic.publishAll(topic, [1, 2])
    yield* Stream.run(Stream.make(3, 4), Topic.sink(topic))
    yield* Stream.run(Stream.make({ subject: "ways", payload: "5" }), Nats.sink)
    yield* Topic.publishAll(topic, [6, 7])
    expect(Option.getOrThrow(yield* next).message.replyTo).toEqual(Option.some("back"))
    expect((yield* Stream.runCollect(stream)).map(({ value }) => value)).toEqual([1, 2, 3, 4, 5, 6])
    expect([yield* next, (yield* nats.stats).subscriptions]).toEqual([Option.none(), 0])
  })

  test("gets bytes as they were when published", function* ({ nats }) {
    const { next } = yield* nats.subscribe("reused")
    for (const size of [1, 300_000]) {
      const bytes = new Uint8Array(size).fill(1)
      yield* nats.publish("reused", bytes)
      bytes.fill(2)
      expect(Option.getOrThrow(yield* next).data.includes(2)).toBe(false)
    }
  })

  test("shares a queue group's messages, and drains those on their way", function* ({ nats }) {
    const members = yield* Effect.replicateEffect(nats.subscribe("group", { queueGroup: "g" }), 2)
    yield* nats.publishAll(numbers(200).map((payload) => ({ subject: "group", payload })))
    const shares = yield* Effect.forEach(members, ({ drain, stream }) =>
      Effect.andThen(drain, Stream.runCollect(stream))
    )
    expect(shares.flat().map(Message.text).toSorted()).toEqual(numbers(200).toSorted())
    expect(shares.every((share) => share.length > 0)).toBe(true)
  })

  test("overflows by count or bytes as its policy says, and tells", function* ({ log, nats }) {
    const events = yield* record(nats)
    const newest = yield* nats.subscribe("flood", { buffer: { maxMessages: 3 } })
    const oldest = yield* nats.subscribe("flood", { buffer: { maxBytes: 2, overflow: "dropOldest" } })
    const failing = yield* nats.subscribe("flood", { buffer: { maxMessages: 1, overflow: "fail" } })
    yield* nats.publishAll(numbers(10).map((payload) => ({ subject: "flood", payload })))
    yield* nats.flush
    expect(yield* newest.stats).toEqual({ pending: 3, pendingBytes: 3, received: 10, dropped: 7 })
    expect([yield* texts(newest, 3), yield* texts(oldest, 2), yield* texts(failing, 1)].join(" ")).toBe("0,1,2 8,9 0")
    expect(yield* reasonOf(failing.next)).toMatchObject({ _tag: "SlowConsumer", subject: "flood" })
    yield* events.seen("SlowConsumer", 3)
    expect(log.join()).toContain(`Warn The subscription on "flood" is full`)
  })

  test("loses nothing when a reader is interrupted while a codec takes its time", function* ({ nats }) {
    const [reached, gate] = [Latch.makeUnsafe(), Latch.makeUnsafe()]
    const slow = Codec.make<number>({
      encode: (n) => Effect.succeed(Uint8Array.of(n)),
      decode: ([n]) => (n === 1 ? Effect.as(Effect.andThen(reached.open, gate.await), n) : Effect.succeed(n!))
    })
    const topic = Topic.make("impatient", slow)
    const { next, pull, stream } = yield* Topic.subscribe(topic, { stopAfter: 3 })
    const giveUp = (read: Effect.Effect<unknown, unknown>) =>
      Effect.andThen(reached.close, Effect.raceFirst(read, reached.await))
    yield* Effect.andThen(Topic.publishAll(topic, [0, 1, 2]), nats.flush)
    yield* giveUp(pull)
    expect(Option.getOrThrow(yield* next).value).toBe(0)
    yield* Effect.andThen(giveUp(next), gate.open)
    expect((yield* Stream.runCollect(stream)).map(({ value }) => value)).toEqual([1, 2])
  })

  test("goes on after messages that do not decode, and can give them as values", function* ({ log, url }) {
    const topic = Topic.make("mixed.{id}", Schema.Struct({ n: Schema.Int }))
    const values = yield* Topic.subscribe(topic, { stopAfter: 5 })
    const results = yield* Topic.subscribeResults(topic, { stopAfter: 5 })
    const foreign = yield* foreignClient(url)
    const payloads = ["{secret", `{"n":1}`, `{"n":"secret"}`, Uint8Array.of(0xff), `\ufeff{"n":2}`]
    payloads.forEach((payload, id) => foreign.publish(`mixed.${id}`, payload))
    expect((yield* Stream.runCollect(values.stream)).map(({ value }) => value.n)).toEqual([1, 2])
    const failures = (yield* Stream.runCollect(results.stream)).filter(Result.isFailure)
    expect(failures.map(({ failure }) => failure.message.params.id)).toEqual(["0", "2", "3"])
    expect(log.filter((line) => /^Warn Could not decode the payload on "mixed\.\d"/.test(line))).toHaveLength(3)
    expect(log.join()).not.toContain("secret")
  })
})

describe.concurrent("a request", () => {
  test("tells no responders from a timeout, and leaves nothing behind", function* ({ nats }) {
    expect(yield* reasonOf(nats.request("nobody"))).toMatchObject({ _tag: "NoResponders", subject: "nobody" })
    expect((yield* reasonOf(Stream.runDrain(nats.requestMany("nobody"))))._tag).toBe("NoResponders")
    const silent = yield* nats.subscribe("silent")
    const late = yield* reasonOf(nats.request("silent", "", { timeout: 30 }))
    expect(late).toMatchObject({ _tag: "Timeout", subject: "silent" })
    const waiting = yield* Effect.forkChild(nats.request("silent"))
    const unanswered = yield* Effect.replicateEffect(silent.next, 2)
    yield* Fiber.interrupt(waiting)
    expect((yield* nats.stats).pendingRequests).toBe(0)
    for (const request of unanswered) yield* Nats.respond(Option.getOrThrow(request), "late")
    yield* echo(nats, "own")
    const replies = yield* Effect.forEach(numbers(300), (n) => nats.request("own", n), { concurrency: "unbounded" })
    expect(replies.map(Message.text)).toEqual(numbers(300))
  })

  test("names the inbox when its user may not subscribe there", function* () {
    const users = [{ user: "u", password: "p", permissions: { subscribe: "work" } }]
    const server = yield* startServer({ config: { authorization: { users } } })
    const nats = yield* NodeNats.make({ servers: `u:p@127.0.0.1:${server.port}`, requestTimeout: "30 seconds" })
    yield* nats.subscribe("work")
    const denied = { _tag: "PermissionDenied", operation: "subscribe", subject: expect.stringMatching(/^_INBOX/) }
    expect(yield* Effect.replicateEffect(reasonOf(nats.request("work")), 2)).toMatchObject([denied, denied])
  })

  test("for many replies ends by count, sentinel, stall or time", function* ({ nats }) {
    const requests = yield* nats.subscribe("many")
    yield* Effect.forkScoped(
      Stream.runForEach(requests.stream, ({ replyTo }) =>
        nats.publishAll(["a", "b", "", "c"].map((payload) => ({ subject: Option.getOrThrow(replyTo), payload })))
      )
    )
    const ask = (options: Nats.RequestManyOptions) =>
      Stream.runCollect(nats.requestMany("many", "", { timeout: "10 minutes", ...options })).pipe(
        Effect.map((replies) => replies.map(Message.text).join())
      )
    expect(yield* ask({ stopAfter: 1 })).toBe("a")
    expect(yield* ask({ sentinel: true })).toBe("a,b")
    expect(yield* ask({ sentinel: (reply) => Message.text(reply) === "c" })).toBe("a,b,")
    yield* eventually(ask({ stall: 100 }), (replies) => replies === "a,b,,c")
    yield* eventually(ask({ timeout: 100 }), (replies) => replies === "a,b,,c")
    expect((yield* nats.stats).pendingRequests).toBe(0)
  })

  test("is typed on both sides, with a failed Result for each bad reply of many", function* ({ nats }) {
    const topic = Topic.make("typed", Schema.Int, { response: Schema.Date })
    const { stream } = yield* Topic.subscribe(topic)
    yield* Stream.runForEach(stream, ({ message, value }) =>
      Effect.all([
        Topic.respond(topic, message, new Date(value)),
        Nats.respond(message, "7"),
        Nats.respond(message, "", { headers: Rejection.toHeaders(409, "two\r\nlines") })
      ])
    ).pipe(Effect.forkScoped)
    expect(yield* Topic.request(topic, 5)).toEqual(new Date(5))
    const replies = yield* Stream.runCollect(Topic.requestMany(topic, 6, { stopAfter: 3 }))
    expect(replies.map((reply) => (Result.isSuccess(reply) ? reply.success : reply.failure.reason))).toMatchObject([
      new Date(6),
      { _tag: "DecodeFailed", subject: "typed" },
      { _tag: "RequestRejected", code: 409, description: "two lines" }
    ])
    const noReplySubject = Nats.respond(Message.make({ subject: "typed" }))
    expect([(yield* reasonOf(noReplySubject))._tag, yield* nats.state]).toEqual(["InvalidSubject", "Connected"])
  })

  test("from another client always gets an answer from a responder", function* ({ url }) {
    const topic = Topic.make("answer.{how}", Schema.Int, { response: Schema.String })
    yield* start(
      Subscriber.layerResponder(topic, (n, { params: { how } }) => {
        if (how === "throw") throw new Error("secret")
        if (how === "reject") return Effect.fail(Rejection.make(401, "Who?"))
        if (how === "interrupt") return Effect.interrupt
        return Effect.succeed(how === "unfit" ? (n as never) : "x".repeat(n))
      })
    )
    const foreign = yield* foreignClient(url)
    const ask = (how: string, payload: string) =>
      Effect.promise(async () => {
        const reply = await foreign.request(`answer.${how}`, payload, { timeout: 30_000 })
        const { headers } = reply
        return headers
          ? `${headers.get("Nats-Service-Error-Code")} ${headers.get("Nats-Service-Error")}`
          : reply.string()
      })
    for (const how of ["throw", "interrupt", "unfit"]) expect(yield* ask(how, "1")).toBe("500 Internal error")
    expect(yield* ask("huge", "2000000")).toBe("500 Internal error")
    expect(yield* ask("reject", "1")).toBe("401 Who?")
    expect(yield* ask("ok", "one")).toMatch(/^400 Could not decode the payload on "answer.ok"/)
    expect(yield* ask("ok", "2")).toBe(`"xx"`)
  })
})
