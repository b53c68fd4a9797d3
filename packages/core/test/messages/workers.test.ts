import { Codec, Message, Middleware, Nats, Processor, Router, Subscriber, Topic, Workers } from "@effect-nats/core"
import * as NodeNats from "@effect-nats/core/NodeNats"
import { describe, expect } from "@effect/vitest"
import { Cause, Effect, Fiber, Latch, Layer, Schedule, Schema, SchemaGetter } from "effect"
import { behindProxy, eventually, numbers, reasonOf } from "../connection/support.ts"
import { onOneServer, seeded, start, until } from "./support.ts"

const test = onOneServer()
const range = (count: number) => numbers(count).map(Number)

describe.concurrent("a subscriber", () => {
  test("goes on in order after a throw, a failure and a bad payload, and so do others", function* ({ log, nats }) {
    const topic = Topic.make("steady", Schema.Int)
    const handled: Array<number> = []
    const other: Array<number> = []
    const handle = (n: number) => {
      if (n === 1) throw new Error("thrown")
      return n === 2 ? Effect.fail("failed") : Effect.map(Effect.sleep(5 - n), () => handled.push(n))
    }
    const bystander = Subscriber.layer(topic, (n) => Effect.sync(() => other.push(n)))
    const stop = yield* start(Layer.merge(Subscriber.layer(topic, handle), bystander))
    yield* nats.publishAll(["0", "1", "x", "2", "3", "4"].map((payload) => ({ subject: "steady", payload })))
    yield* stop
    expect([handled, other]).toEqual([[0, 3, 4], range(5)])
    expect(log.filter((line) => /^Warn A handler failed.*(thrown|failed)/.test(line))).toHaveLength(2)
    expect((yield* nats.stats).subscriptions).toBe(0)
  })

  test("runs as many handlers as it may, and closes each message's scope", function* () {
    const topic = Topic.make("bounded", Schema.Int)
    const gate = Latch.makeUnsafe()
    let [open, peak, closed] = [0, 0, 0]
    const hold = Effect.acquireRelease(
      Effect.sync(() => (peak = Math.max(peak, ++open))),
      () => Effect.sync(() => [open--, closed++])
    )
    yield* start(Subscriber.layer(topic, () => Effect.andThen(hold, gate.await), { concurrency: 4 }))
    yield* Topic.publishAll(topic, range(50))
    yield* until(() => open === 4)
    yield* gate.open
    yield* until(() => closed === 50)
    expect(peak).toBe(4)
  })

  const SlowInt = Schema.Int.pipe(
    Schema.decodeTo(Schema.Int, {
      decode: SchemaGetter.transformEffect((n: number) => Effect.as(n % 40 ? Effect.void : Effect.sleep(2), n)),
      encode: SchemaGetter.passthrough()
    })
  )

  for (const how of ["option", "codec", "processor"] as const) {
    test(`keeps order for each key while keys run side by side (${how})`, function* () {
      const { below } = seeded(5)
      const topic = Topic.make(`keyed.${how}`, how === "codec" ? SlowInt : Schema.Int)
      const keys = range(400).map(() => String(below(7)))
      const orderBy = (n: number) => keys[n]!
      const running = new Set<string>()
      const done: Array<number> = []
      let [clashes, peak] = [0, 0]
      const handle = Effect.fnUntraced(function* (n: number) {
        if (running.has(keys[n]!)) clashes++
        peak = Math.max(peak, running.add(keys[n]!).size)
        yield* [Effect.void, Effect.yieldNow, Effect.sleep(1)][below(3)]!
        running.delete(keys[n]!)
        done.push(n)
        if (n % 50 === 0) yield* Effect.fail("a failure frees the key")
      })
      const stop = yield* start(
        how === "processor"
          ? Subscriber.layer(topic, Processor.orderBy(orderBy)(handle), { concurrency: 32 })
          : Subscriber.layer(topic, handle, { orderBy, concurrency: 5 })
      )
      yield* Topic.publishAll(topic, range(400))
      yield* until(() => done.length === 400)
      yield* stop
      expect(Object.groupBy(done, orderBy)).toEqual(Object.groupBy(range(400), orderBy))
      expect([clashes, peak > 1]).toEqual([0, true])
    })
  }

  test("loses only the message whose key cannot be computed", function* ({ log }) {
    const topic = Topic.make("keyless", Schema.Int)
    const handled: Array<number> = []
    const orderBy = (n: number) => String(1n / BigInt(n))
    const stop = yield* start(Subscriber.layer(topic, (n) => Effect.sync(() => handled.push(n)), { orderBy }))
    yield* Topic.publishAll(topic, [1, 0, 2])
    yield* stop
    expect([handled, /A handler failed.*Division by zero/.test(log.join())]).toEqual([[1, 2], true])
  })

  test("holds a bounded backlog while its handler stalls, and counts the rest", function* ({ nats }) {
    const topic = Topic.make("stalled", Schema.Int)
    const gate = Latch.makeUnsafe()
    let handled = 0
    const handle = () => Effect.map(gate.await, () => handled++)
    const stop = yield* start(Subscriber.layer(topic, handle, { buffer: { maxMessages: 10 } }))
    for (const _ of range(20)) yield* Effect.andThen(Topic.publishAll(topic, range(50)), nats.flush)
    yield* Effect.andThen(gate.open, stop)
    expect(handled).toBeLessThanOrEqual(21)
    expect(handled + (yield* nats.stats).messagesDropped).toBe(1000)
  })

  test("routes one subscription by pattern, and retries nothing that does not decode", function* ({ log, nats }) {
    const seen: Array<unknown> = []
    const note = (value: unknown) => Effect.sync(() => seen.push(value))
    const router = Router.make(
      Router.route(Topic.make("routed.user.{id}", Schema.Int), (n, { params }) => note([params.id, n])),
      Router.route(Topic.make("routed.user.>", Codec.text), note)
    ).pipe(Middleware.retry(Schedule.spaced(1)))
    const stop = yield* start(Subscriber.layer(Topic.make("routed.>", Codec.bytes), router))
    const sent = { "user.a%2Eb": "1", "user.c": "x", other: "", "user.a.b": "text" }
    for (const [subject, payload] of Object.entries(sent)) yield* nats.publish(`routed.${subject}`, payload)
    yield* stop
    expect(seen).toEqual([["a.b", 1], "text"])
    expect(log.filter((line) => line.startsWith("Warn"))).toEqual([
      expect.stringContaining(`Could not decode the payload on "routed.user.c"`),
      expect.stringContaining(`"routed.other": no route fits`)
    ])
  })

  test("goes on after a reconnect", function* ({ nats }) {
    const topic = Topic.make("back", Schema.Int, { response: Schema.Int })
    yield* start(Subscriber.layerResponder(topic, Effect.succeed, { queueGroup: "q" }))
    yield* nats.reconnect
    expect([yield* Topic.request(topic, 1), (yield* nats.stats).reconnects]).toEqual([1, 1])
  })

  test("refuses options that cannot work", function* () {
    for (const options of [{ concurrency: 0 }, { concurrency: 1.5 }, { shutdownTimeout: NaN }, { stopAfter: -1 }]) {
      const worker = Subscriber.layer(Topic.make("unused", Codec.text), () => Effect.void, options)
      expect(yield* reasonOf(start(worker))).toMatchObject({ _tag: "InvalidOption", option: Object.keys(options)[0] })
    }
  })
})

describe.concurrent("shutdown", () => {
  const fifty = Effect.fnUntraced(function* (subject: string, work: Effect.Effect<void>, shutdownTimeout: number) {
    const nats = yield* Nats.Nats
    const topic = Topic.make(subject, Schema.Int, { response: Schema.Int })
    const options = { concurrency: 5, shutdownTimeout }
    const stop = yield* start(Subscriber.layerResponder(topic, (n) => Effect.as(work, n), options))
    const ask = (n: number) =>
      Effect.catchReason(Topic.request(topic, n), "NatsError", "RequestRejected", ({ code }) => Effect.succeed(code))
    const replies = yield* Effect.forkChild(Effect.forEach(range(50), ask, { concurrency: "unbounded" }))
    yield* eventually(nats.stats, (stats) => stats.messagesSent >= 50)
    return { stop, replies: Fiber.join(replies) }
  })

  test("answers each accepted request", function* () {
    const gate = Latch.makeUnsafe()
    const { replies, stop } = yield* fifty("finishing", Effect.andThen(gate.await, Effect.sleep(2)), 50_000)
    yield* Effect.all([stop, gate.open], { concurrency: 2 })
    expect(yield* replies).toEqual(range(50))
    expect((yield* reasonOf(Nats.Nats.use((nats) => nats.request("finishing"))))._tag).toBe("NoResponders")
  })

  test("interrupts handlers at its deadline, and answers all with 503", function* ({ log, nats }) {
    const { replies, stop } = yield* fifty("stuck", Effect.never, 20)
    yield* Effect.andThen(nats.flush, stop)
    expect(yield* replies).toEqual(range(50).map(() => 503))
    expect(log.join()).toContain("Shutdown interrupted 5 running handlers")
  })

  test("leaves behind a handler that cannot be interrupted, and says so", function* ({ log, nats }) {
    const { replies, stop } = yield* fifty("stubborn", Effect.uninterruptible(Latch.makeUnsafe().await), 20)
    yield* Effect.andThen(nats.flush, stop)
    expect(yield* replies).toEqual(range(50).map(() => 503))
    expect(log.join()).toContain("5 handlers did not stop when interrupted")
  })

  test("keeps its deadline while traffic is held", function* ({ url }) {
    const proxy = yield* behindProxy(Effect.succeed({ url }))
    const nats = yield* NodeNats.make({ servers: proxy.url, requestTimeout: "10 minutes", closeTimeout: 50 })
    const worker = Subscriber.layer(Topic.make("held", Codec.text), () => Effect.void, { shutdownTimeout: 50 })
    const stop = yield* Effect.provideService(start(worker), Nats.Nats, nats)
    yield* Effect.andThen(proxy.hold(), stop)
    expect((yield* nats.stats).subscriptions).toBe(0)
  })
})

describe.concurrent("Workers", () => {
  test("launch ends with a worker's error, after shutting the rest down", function* ({ url }) {
    const proxy = yield* behindProxy(Effect.succeed({ url }))
    const built = Latch.makeUnsafe()
    let released = false
    const program = yield* Layer.effectDiscard(
      Effect.acquireRelease(built.open, () => Effect.map(Effect.sleep(5), () => (released = true)))
    ).pipe(
      Layer.provide(Subscriber.layer(Topic.make("doomed", Codec.text), () => Effect.void)),
      Layer.provide(NodeNats.layer({ servers: proxy.url, reconnect: false })),
      Workers.launch,
      Effect.flip,
      Effect.forkChild
    )
    yield* Effect.andThen(built.await, proxy.cut)
    expect([yield* Fiber.join(program), released]).toMatchObject([{ reason: { _tag: "Closed" } }, true])
  })

  test("launch passes on a defect, also while other Layers are still being built", function* ({ log }) {
    const dying = Layer.effectDiscard(Workers.fork("dying", Effect.die("broken")))
    const cause = yield* Effect.flip(
      Effect.sandbox(Workers.launch(Layer.merge(dying, Layer.effectDiscard(Effect.never))))
    )
    expect(Cause.squash(cause)).toBe("broken")
    expect(log.join()).toContain(`Error The worker "dying" has stopped`)
  })

  test("supervise fails a main loop when a subscriber overflows by choice", function* ({ nats }) {
    const topic = Topic.make("strict", Schema.Int)
    yield* start(Subscriber.layer(topic, () => Effect.void, { buffer: { maxMessages: 1, overflow: "fail" } }))
    const main = Effect.forever(Effect.andThen(Topic.publishAll(topic, range(20)), nats.flush))
    expect(yield* Effect.flip(Workers.supervise(main))).toMatchObject({ reason: { _tag: "SlowConsumer" } })
  })

  test("provide runs workers as long as a main loop, and fails it with them", function* ({ nats }) {
    const topic = Topic.make("provided", Schema.Int)
    const seen: Array<number> = []
    const recording = Subscriber.layer(topic, (value) => Effect.sync(() => seen.push(value)))
    yield* Workers.provide(recording)(Topic.publishAll(topic, range(3)))
    expect(seen).toEqual(range(3))

    const strict = Subscriber.layer(topic, () => Effect.void, { buffer: { maxMessages: 1, overflow: "fail" } })
    const main = Effect.forever(Effect.andThen(Topic.publishAll(topic, range(20)), nats.flush))
    expect(yield* Effect.flip(Workers.provide(strict)(main))).toMatchObject({ reason: { _tag: "SlowConsumer" } })
  })
})

describe.concurrent("processors", () => {
  const message = Message.make({ subject: "unit" })

  test("map their input and output, and chain", function* () {
    const processor = Processor.make((n: number) => Effect.succeed(n * 2)).pipe(
      Processor.mapInput((text: string) => text.length),
      Processor.map((n) => n + 1),
      Processor.andThen((n, { subject }) => Effect.succeed(`${subject} ${n}`))
    )
    expect(yield* processor("abc", message)).toBe("unit 7")
  })

  test("bound their own concurrency", function* () {
    let [running, peak] = [0, 0]
    const work = Processor.make(
      Effect.fnUntraced(function* () {
        peak = Math.max(peak, ++running)
        yield* Effect.sleep(1)
        running--
      })
    )
    const bounded = work.pipe(Processor.withConcurrency(3))
    yield* Effect.forEach(range(20), (n) => bounded(n, message), { concurrency: "unbounded" })
    expect(peak).toBe(3)
    expect((yield* reasonOf(work.pipe(Processor.withConcurrency(0))(0, message)))._tag).toBe("InvalidOption")
  })

  test("keep a key's line moving when a waiting call is interrupted", function* () {
    const gate = Latch.makeUnsafe()
    const begun: Array<number> = []
    const ordered = Processor.make((n: number) =>
      Effect.andThen(
        Effect.sync(() => begun.push(n)),
        gate.await
      )
    ).pipe(Processor.orderBy(() => "key"))
    const calls = yield* Effect.forEach(range(3), (n) =>
      Effect.forkChild(ordered(n, message), { startImmediately: true })
    )
    yield* Fiber.interrupt(calls[1]!)
    expect(begun).toEqual([0])
    yield* Effect.andThen(gate.open, Fiber.join(calls[2]!))
    expect(begun).toEqual([0, 2])
  })
})
