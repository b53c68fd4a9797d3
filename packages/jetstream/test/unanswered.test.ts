import { Nats } from "@effect-nats/core"
import { Consumers, JetStream, Streams } from "@effect-nats/jetstream"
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
