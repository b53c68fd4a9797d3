import { Codec, Message, Middleware, Nats, Subject, Subscriber, Topic, Tracing, Workers } from "@effect-nats/core"
import * as MessagePack from "@effect-nats/core/MessagePack"
import { TestServer } from "@effect-nats/testing"
import { describe, expect, it } from "@effect/vitest"
import { Cause, Effect, Exit, Fiber, Layer, Option, Schema, Scope, Tracer } from "effect"
import * as Net from "node:net"
import Protobuf from "protobufjs"
import { overTcp, patient, quiet, reasonOf, startServer, texts } from "../connection/support.ts"
import { floods, mutations, nestedJson } from "../mutations.ts"
import { onOneServer, start, until } from "./support.ts"

const test = onOneServer()

type Tree = ReadonlyArray<Tree>
const Tree: Schema.Codec<Tree> = Schema.Array(Schema.suspend(() => Tree))
const utf8 = (text: string) => new TextEncoder().encode(text)

/** Writes protocol lines that no client would. */
const rawSocket = (url: string) =>
  Effect.acquireRelease(
    Effect.sync(() => {
      const socket = Net.connect(Number(new URL(url).port), "127.0.0.1").resume()
      socket.write(`CONNECT {"verbose":false,"pedantic":false,"headers":true}\r\n`)
      return socket
    }),
    (socket) => Effect.sync(() => socket.destroy())
  )

describe.concurrent("generated input", () => {
  it.live("subjects and patterns give a value or a typed error, and parameters come back whole", () =>
    Effect.gen(function* () {
      const inputs = [
        "a.{__proto__}",
        ...mutations(["a.{id}.b", "a.*.>", "{x}.{y}", "50%2E%uD800"], 500),
        ...floods(["%", "a.", "{", "{a}."], 100_000)
      ]
      for (const text of inputs) {
        const token = Subject.escape(text)
        expect(Subject.unescape(token) === text && !/[.*>\0- ]/.test(token)).toBe(true)
        Subject.unescape(text)
        const pattern = Subject.pattern(text)
        const params = Object.fromEntries(pattern.names.map((name) => [name, text.slice(0, 20)]))
        const subject = yield* Effect.result(Effect.flatMap(pattern.format(params), Subject.validate))
        if (subject._tag === "Success") expect(pattern.match(subject.success)).toEqual(Option.some(params))
        else expect(["InvalidSubject", "LimitExceeded"]).toContain(subject.failure.reason._tag)
      }
    })
  )

  test("header blocks and status lines are read, and never cost the payload", function* ({ nats, url }) {
    const subscription = yield* nats.subscribe("blocks")
    const socket = yield* rawSocket(url)
    const samples = ["NATS/1.0\r\nA: b\r\nA:c \r\n\r\n", "NATS/1.0 503\r\n\r\n", "NATS/1.0 408 Timeout\r\nB: 1\r\n\r\n"]
    const long = floods([" ", ":", "\r\n", "a: \t"]).map((flood) => `NATS/1.0 ${flood}\r\nA:${" ".repeat(9)}\r\n\r\n`)
    for (const [index, block] of [...mutations(samples, 200), ...long].entries()) {
      const size = Buffer.byteLength(block)
      socket.write(`HPUB blocks ${size} ${size + String(index).length}\r\n${block}${index}\r\n`)
      const message = Option.getOrThrow(yield* subscription.next)
      expect(Message.text(message)).toBe(String(index))
      expect(message.headers.every(([name, value]) => /^[^:]+$/.test(name) && !/^[ \t]|\r\n/.test(value))).toBe(true)
      expect(Option.exists(message.status, ({ code }) => !Number.isInteger(code))).toBe(false)
    }
  })

  test("a wildcard that another client publishes on is a parameter like any other", function* ({ url }) {
    const subscription = yield* Topic.subscribe(Topic.make("literal.{id}", Codec.text))
    ;(yield* rawSocket(url)).write("PUB literal.> 0\r\n\r\nPUB literal.* 0\r\n\r\n")
    for (const id of [">", "*"]) expect(Option.getOrThrow(yield* subscription.next).message.params).toEqual({ id })
  })

  test("trace headers never fail a handler's own sends", function* ({ nats }) {
    const valid = `00-${"ab".repeat(16)}-${"cd".repeat(8)}-01`
    const operation = { name: "process", kind: "consumer", pattern: "traced" } as const
    const handle = (headers: Record<string, string>) =>
      Tracing.process(
        operation,
        Message.make({ subject: "traced", headers }),
        Effect.andThen(Topic.publish(Topic.make("traced", Codec.text), ""), Effect.currentSpan)
      ).pipe(
        Effect.withTracer(Tracer.make({ span: (options) => new Tracer.NativeSpan(options) })),
        Effect.provideService(Nats.Nats, nats)
      )
    for (const text of [...mutations([valid], 100), `${valid}-more`, ...floods(["0", "00-", "a=b,"])]) {
      const { parent, traceId } = yield* handle({ traceparent: text, baggage: text })
      expect(traceId).toMatch(/^[0-9a-f]{32}$/)
      if (Option.isSome(parent) && text.startsWith("00")) expect(text).toHaveLength(55)
      yield* handle({ traceparent: valid, tracestate: text })
    }
  })

  it.live("payloads, also nested 100,000 deep, give each codec a value or DecodeFailed", () =>
    Effect.gen(function* () {
      const isTree = Schema.is(Tree)
      const standard = Codec.standardSchema({
        "~standard": { version: 1, vendor: "test", validate: (value) => (isTree(value) ? { value } : { issues: [] }) }
      })
      const node = Protobuf.parse(`syntax = "proto3"; message Node { Node next = 1; }`).root.lookupType("Node")
      const writer = Protobuf.Writer.create()
      for (let depth = 0; depth < 100_000; depth++) writer.uint32(10).fork()
      for (let depth = 0; depth < 100_000; depth++) writer.ldelim()
      const packed = new Uint8Array(100_001).fill(0x91).fill(0x90, -1)
      const cases: Array<[Pick<Codec.Codec<unknown>, "decode">, Uint8Array]> = [
        [Codec.json(Tree), utf8(nestedJson)],
        [Codec.json(Schema.Json), utf8(nestedJson)],
        [Codec.json(Schema.String), utf8(nestedJson)],
        [standard, utf8(nestedJson)],
        [MessagePack.codec(Tree), packed],
        [Codec.protobuf(node), writer.finish()],
        [Codec.text, utf8(nestedJson)]
      ]
      for (const [codec, nested] of cases) {
        const sample = Buffer.from([...nested.subarray(0, 4), ...nested.subarray(-4)]).toString("latin1")
        for (const data of [nested, ...mutations([sample], 40).map((text) => Buffer.from(text, "latin1"))]) {
          const result = yield* Effect.result(codec.decode(data, "s"))
          if (result._tag === "Failure") expect(result.failure.reason._tag).toBe("DecodeFailed")
        }
      }
      for (const codec of [Codec.json(Tree), MessagePack.codec(Tree), standard]) {
        expect((yield* reasonOf(codec.encode(JSON.parse(nestedJson), "s")))._tag).toBe("EncodeFailed")
      }
    })
  )

  test("a subscriber goes on after a payload nested 100,000 deep", function* ({ nats }) {
    const Count = Topic.make("nested", Tree, { response: Schema.Int })
    yield* start(Subscriber.layerResponder(Count, (tree) => Effect.succeed(tree.length)))
    expect((yield* nats.request("nested", nestedJson)).headers).toContainEqual(["Nats-Service-Error-Code", "400"])
    expect(yield* Topic.request(Count, [[], []])).toBe(2)
  })
})

describe.concurrent("mistakes", () => {
  test("a payload that is neither text nor bytes is refused, and its neighbours arrive", function* ({ nats }) {
    const subscription = yield* nats.subscribe("payloads")
    yield* nats.publish("payloads", "before")
    for (const payload of [{ id: 1 }, 7, new ArrayBuffer(2), Uint16Array.of(300)]) {
      expect((yield* reasonOf(nats.publish("payloads", payload as never)))._tag).toBe("EncodeFailed")
    }
    expect(Message.text(Option.getOrThrow(yield* subscription.next))).toBe("before")
  })

  test("an unusable reply subject keeps no other caller from its answer at shutdown", function* ({ nats, url }) {
    const Stuck = Topic.make("stuck", Codec.text, { response: Codec.text })
    let running = 0
    const hang = () =>
      Effect.andThen(
        Effect.sync(() => running++),
        Effect.never
      )
    const stop = yield* start(Subscriber.layerResponder(Stuck, hang, { shutdownTimeout: 0 }))
    ;(yield* rawSocket(url)).write("PUB stuck a..b 0\r\n\r\n")
    yield* until(() => running === 1)
    const call = yield* Effect.forkChild(nats.request("stuck"))
    yield* until(() => running === 2)
    yield* stop
    expect((yield* Fiber.join(call)).headers).toContainEqual(["Nats-Service-Error-Code", "503"])
  })

  test("a timeout that is no duration fails at the start", function* () {
    const Idle = Topic.make("idle", Codec.text)
    for (const duration of ["2s" as never, Number.NaN, -1]) {
      const timed = Layer.build(Middleware.timeout(duration).layer)
      expect(yield* Effect.flip(timed)).toMatchObject({ reason: { option: "timeout" } })
      const worker = start(Subscriber.layer(Idle, () => Effect.void, { shutdownTimeout: duration }))
      expect(yield* reasonOf(worker)).toMatchObject({ option: "shutdownTimeout" })
    }
  })

  test("a worker that interrupts itself is reported, and one that is stopped is not", function* ({ log }) {
    yield* Fiber.interrupt(yield* Workers.fork("stopped", Effect.never))
    const scope = yield* Scope.make()
    const helper = yield* Effect.forkChild(Effect.never)
    yield* Scope.provide(Workers.fork("closed", Fiber.join(helper)), scope)
    yield* Scope.addFinalizer(scope, Effect.andThen(Fiber.interrupt(helper), Effect.yieldNow))
    yield* Scope.close(scope, Exit.void)
    yield* Fiber.await(yield* Workers.fork("quitter", Effect.interrupt))
    expect(log.filter((line) => line.includes("has stopped"))).toEqual([expect.stringContaining("quitter")])
    const cause = yield* Effect.flip(Effect.sandbox(Workers.supervise(Effect.never)))
    expect(Cause.pretty(cause)).toContain("interrupted itself")
  })

  it.live("a message buffered for a server that turns out to take less is lost alone, and is told", () =>
    quiet(function* (log) {
      const { url } = yield* startServer({ config: { max_payload: 1000 } })
      const subscription = yield* (yield* overTcp({ servers: url })).subscribe("sized")
      const nats = yield* overTcp({ servers: url, firstConnect: "lazy" })
      const payloads = ["é\r\nPUB", "x".repeat(1001), "y".repeat(1000), "z".repeat(40_000), "last"]
      yield* nats.publishAll(
        payloads.map((payload, i) => ({ subject: "sized", payload, headers: i % 2 ? { a: "b" } : {} }))
      )
      yield* nats.flush
      expect(yield* texts(subscription, 3)).toEqual([payloads[0], payloads[2], payloads[4]])
      expect(yield* nats.stats).toMatchObject({ messagesDropped: 2, reconnects: 0, bufferedBytes: 0 })
      expect(log.filter((line) => line.includes("over the limit of 1000"))).toHaveLength(2)
    })
  )

  it.live("a stream's message, which keeps its own subject, answers no other request", () =>
    quiet(function* () {
      const { url } = yield* TestServer.make({ config: patient() })
      const nats = yield* overTcp({ servers: url })
      yield* nats.request("$JS.API.STREAM.CREATE.S", JSON.stringify({ name: "S", subjects: ["orders.*"] }))
      const consumer = { stream_name: "S", config: { durable_name: "C", ack_policy: "explicit" } }
      yield* nats.request("$JS.API.CONSUMER.DURABLE.CREATE.S.C", JSON.stringify(consumer))
      yield* nats.request("orders.1", "stored")

      const client = yield* overTcp({ servers: url })
      const questions = yield* nats.subscribe("question")
      const first = yield* Effect.forkChild(client.request("question"))
      const question = Option.getOrThrow(yield* questions.next)
      const delivered = yield* client.subscribe("_INBOX.*.2")
      yield* Effect.forkChild(Effect.ignore(client.request("$JS.API.CONSUMER.MSG.NEXT.S.C")))
      yield* delivered.next
      yield* nats.publish(Option.getOrThrow(question.replyTo), "answer")
      expect(Message.text(yield* Fiber.join(first))).toBe("answer")
    })
  )
})
