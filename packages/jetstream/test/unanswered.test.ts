import { Nats } from "@effect-nats/core"
import { Consumers, JetStream, OrderedReader, Streams } from "@effect-nats/jetstream"
import { FaultProxy } from "@effect-nats/testing"
import { assert } from "@effect/vitest"
import { Deferred, Effect, Fiber, Option, Stream } from "effect"
import { connect, eventually, numbers, range, reasonOf, sharedServer, until } from "./consumer/support.ts"

const { test, url } = sharedServer()

/** A service whose requests reach the server only after `before`, which gets each one's path and its number there. */
const relayed = Effect.fnUntraced(function* (
  prefix: string,
  before: (path: string, count: number) => Effect.Effect<unknown>,
  options?: JetStream.Options
) {
  const nats = yield* Nats.Nats
  const paths: Array<string> = []
  const count = (start: string) => paths.filter((path) => path.startsWith(start)).length
  const { stream } = yield* nats.subscribe(`${prefix}.>`)
  const relay = Effect.fnUntraced(function* (request) {
    const path = request.subject.slice(prefix.length + 1)
    paths.push(path)
    yield* before(path, count(path.split(".", 2).join(".")))
    yield* nats.publish(`$JS.API.${path}`, request.data, { replyTo: Option.getOrThrow<string>(request.replyTo) })
  })
  yield* Effect.forkScoped(Stream.runDrain(Stream.mapEffect(stream, relay, { concurrency: "unbounded" })))
  const js = yield* JetStream.make({ apiPrefix: prefix, timeout: "1 hour", ...options })
  return { js, count, use: Effect.provideService(JetStream.JetStream, js) }
})

test("a read that was dropped is sent again before its timeout", function* () {
  yield* numbers("dropped")
  const { use } = yield* relayed("a", (_, count) => (count <= 2 ? Effect.never : Effect.void))
  assert.strictEqual((yield* use(Streams.info("dropped"))).name, "dropped")
})

test("a slow answer counts, although copies were sent", function* () {
  yield* numbers("slow")
  const copied = yield* Deferred.make<void>()
  const { use } = yield* relayed("b", (_, count) =>
    count === 1 ? Deferred.await(copied) : Effect.andThen(Deferred.succeed(copied, undefined), Effect.never)
  )
  assert.strictEqual((yield* use(Streams.info("slow"))).name, "slow")
})

test("no copy is sent of a write, of a single attempt, or after retryFor", function* () {
  const { count, js } = yield* relayed("c", () => Effect.never, { timeout: 2500, retryFor: 1500 })
  const reasons = yield* Effect.forEach(
    [
      js.request("STREAM.UPDATE.x", {}, { idempotent: true }),
      js.request("STREAM.NAMES", {}, { retry: false }),
      js.request("STREAM.LIST", {})
    ],
    reasonOf,
    { concurrency: "unbounded" }
  )
  assert.deepEqual(reasons, ["Timeout", "Timeout", "Timeout"])
  assert.deepEqual([count("STREAM.UPDATE"), count("STREAM.NAMES")], [1, 1])
  assert.isAtMost(count("STREAM.LIST"), 2)
})

test("only 64 calls send copies at a time", function* () {
  const copied = new Set<string>()
  const { count, js } = yield* relayed("d", (path) =>
    Effect.suspend(() => {
      if (count(path) > 1) copied.add(path)
      return Effect.never
    })
  )
  for (const n of range(100, 199)) yield* Effect.forkScoped(js.request(`STREAM.INFO.${n}`))
  yield* until(() => count("STREAM.INFO") >= 100 + 2 * 64)
  assert.strictEqual(copied.size, 64)
})

test("no copy is sent while the link holds the answer up", function* () {
  yield* numbers("held")
  const proxy = yield* FaultProxy.make(url())
  const on = yield* connect(proxy.url)
  const { count } = yield* relayed("e", () => Effect.void)
  const js = yield* on(JetStream.make({ apiPrefix: "e", timeout: "1 hour" }))
  yield* proxy.hold("toClient")
  const held = yield* Effect.forkScoped(js.request("STREAM.INFO.held"))
  // This call is younger, and has been copied twice when it ends.
  const clock = yield* relayed("f", (_, copies) => (copies <= 2 ? Effect.never : Effect.void))
  yield* clock.js.request("INFO")
  assert.strictEqual(count("STREAM.INFO"), 1)
  yield* proxy.release()
  yield* Fiber.join(held)
})

test("a dropped request for a temporary consumer is made again, and none is left", function* () {
  yield* numbers("again")
  const isFirstCreate = (path, count) => path.startsWith("CONSUMER.CREATE") && count === 1
  const { use } = yield* relayed("g", (path, count) => (isFirstCreate(path, count) ? Effect.never : Effect.void))
  const consumers = Effect.map(Streams.info("again"), (info) => info.state.consumers)
  assert.strictEqual(yield* Effect.scoped(Effect.andThen(use(Consumers.ephemeral("again")), consumers)), 1)
  assert.strictEqual(yield* consumers, 0)
})

test("a temporary consumer that is slow to be made is kept, and its copy is deleted", function* () {
  yield* numbers("sluggish")
  const copied = yield* Deferred.make<void>()
  const js = yield* JetStream.JetStream
  const names: Array<string> = []
  const { use } = yield* relayed("h", (path) =>
    Effect.gen(function* () {
      if (!path.startsWith("CONSUMER.CREATE")) return
      const name = path.split(".")[3]!
      if (names.push(name) === 1) return yield* Deferred.await(copied)
      if (names.length === 2) {
        yield* js
          .request(path, { stream_name: "sluggish", config: { name, inactive_threshold: 300e9 } })
          .pipe(Effect.orDie)
        yield* Deferred.succeed(copied, undefined)
      }
      return yield* Effect.never
    })
  )
  const { name } = yield* use(Consumers.ephemeral("sluggish"))
  assert.strictEqual(name, names[0])
  yield* eventually(Streams.info("sluggish"), (info) => info.state.consumers === 1)
  assert.strictEqual((yield* Consumers.info({ stream: "sluggish", name })).name, name)
})

test("a reader does not wait out the timeout when the request for its new consumer is dropped", function* () {
  const { put } = yield* numbers("resumed")
  const isSecondCreate = (path, count) => path.startsWith("CONSUMER.CREATE") && count === 2
  const { use } = yield* relayed("i", (path, count) => (isSecondCreate(path, count) ? Effect.never : Effect.void))
  const reader = yield* use(OrderedReader.make("resumed"))
  const [consumer] = yield* eventually(Stream.runCollect(Consumers.list("resumed")), ([each]) => each!.waiting > 0)
  yield* Consumers.delete({ stream: "resumed", name: consumer!.name })
  yield* put(1)
  assert.strictEqual(Option.getOrThrow(yield* Stream.runHead(reader.messages)).sequence, 1)
})

test("a reader notices that its stream was replaced while it asked again for a consumer", function* () {
  yield* numbers("swapped")
  const dropped = yield* Deferred.make<void>()
  const replaced = yield* Deferred.make<void>()
  const { use } = yield* relayed("j", (path, count) => {
    if (!path.startsWith("CONSUMER.CREATE")) return Effect.void
    return count === 1 ? Effect.andThen(Deferred.succeed(dropped, undefined), Effect.never) : Deferred.await(replaced)
  })
  const opening = yield* Effect.forkScoped(reasonOf(use(OrderedReader.make("swapped"))))
  yield* Deferred.await(dropped)
  yield* Streams.delete("swapped")
  yield* numbers("swapped")
  yield* Deferred.succeed(replaced, undefined)
  assert.strictEqual(yield* Fiber.join(opening), "StreamReplaced")
})

test("a temporary consumer whose reply was lost is found again, also where a second would be refused", function* () {
  yield* numbers("single", { retention: "workqueue" })
  const proxy = yield* FaultProxy.make(url())
  const on = yield* connect(proxy.url)
  const cut = yield* proxy.cutOn({ direction: "toClient", sees: "consumer_create_response" })
  const consumers = Effect.map(Streams.info("single"), (info) => info.state.consumers)
  assert.strictEqual(yield* Effect.scoped(Effect.andThen(on(Consumers.ephemeral("single")), consumers)), 1)
  yield* cut.fired
  assert.strictEqual(yield* consumers, 0)
})

test("a spare consumer that appears after its first deletion is deleted with the scope", function* () {
  yield* numbers("belated")
  let name = ""
  const denied = yield* Deferred.make<void>()
  const { use } = yield* relayed("k", (path, count) => {
    if (path.startsWith("CONSUMER.CREATE") && count === 1) {
      name = path.split(".")[3]!
      return Deferred.await(denied)
    }
    // The relay sends the deletion before anything that this lets go.
    return path.startsWith("CONSUMER.DELETE")
      ? Effect.forkDetach(Effect.delay(Deferred.succeed(denied, undefined), 50))
      : Effect.void
  })
  const consumers = Effect.map(Streams.info("belated"), (info) => info.state.consumers)
  const appears = eventually(Stream.runCollect(Consumers.list("belated")), (all) =>
    all.some((each) => each.name === name)
  )
  yield* Effect.scoped(Effect.andThen(use(Consumers.ephemeral("belated")), appears))
  assert.strictEqual(yield* consumers, 0)
})

test("a lone server gets no copies", function* () {
  const nats = yield* Nats.Nats
  // The server has no such call, so only this subscription hears it.
  const heard = yield* nats.subscribe("$JS.API.STREAM.NAMES.lone")
  const js = yield* JetStream.make({ timeout: 2400, retryFor: 2400 })
  assert.strictEqual(yield* reasonOf(js.request("STREAM.NAMES.lone")), "Timeout")
  assert.strictEqual((yield* heard.stats).received, 1)
})
