import { type ConsumerConfig, ConsumerReader, Consumers, JetStream } from "@effect-nats/jetstream"
import { assert, expect } from "@effect/vitest"
import { DateTime, Duration, Effect, Layer, Option, Stream } from "effect"
import { connect as connectForeign } from "nats"
import { numbers, range, reasonOf, sharedServer } from "./support.ts"

const { test, url } = sharedServer()

const refusal = <A, E extends { readonly reason: unknown }, R>(self: Effect.Effect<A, E, R>) =>
  Effect.map(Effect.flip(self), (error) => error.reason)

test("settings reach the server as another client reads them, and declaring them again changes nothing", function* () {
  const { stream } = yield* numbers("settings")
  const config = {
    description: "all of them",
    subjects: ["settings.a"],
    start: { sequence: 3 },
    ackPolicy: "all",
    maxDeliver: 4,
    backoff: ["1 second", 2500],
    maxAckPending: 7,
    maxWaiting: 8,
    maxPullMessages: 9,
    maxPullBytes: 1000,
    maxPullWait: "2 seconds",
    replayPolicy: "original",
    headersOnly: true,
    inactiveThreshold: "1 hour",
    replicas: 1,
    memoryStorage: true,
    samplePercent: 50
  } satisfies ConsumerConfig.ConsumerConfig
  const declared = Consumers.make(stream, "c", config)
  yield* Layer.build(Consumers.layer(declared))
  const theirs = yield* Effect.promise(async () => {
    const connection = await connectForeign({ servers: url() })
    const manager = await connection.jetstreamManager()
    return manager.consumers.info("settings", "c").finally(() => connection.close())
  })
  expect(theirs.config).toMatchObject({
    durable_name: "c",
    description: "all of them",
    filter_subject: "settings.a",
    opt_start_seq: 3,
    ack_policy: "all",
    max_deliver: 4,
    backoff: [1e9, 2.5e9],
    max_ack_pending: 7,
    max_waiting: 8,
    max_batch: 9,
    max_bytes: 1000,
    max_expires: 2e9,
    replay_policy: "original",
    headers_only: true,
    inactive_threshold: 3600e9,
    num_replicas: 1,
    mem_storage: true,
    sample_freq: "50"
  })
  const info = yield* Consumers.ensure(declared, { mode: "bind" })
  assert.deepEqual(info.config.backoff?.map(Duration.toMillis), [1000, 2500])
  yield* Consumers.ensure(Consumers.make(stream, "c", info.config), { mode: "bind" })
})

test("many processes declare one consumer at once, then change it, and other settings stay", function* () {
  const { stream } = yield* numbers("races")
  for (const config of [{ description: "kept", maxAckPending: 5 }, { maxAckPending: 6 }]) {
    const ensure = () => Consumers.ensure(Consumers.make(stream, "c", config))
    for (const info of yield* Effect.forEach(range(1, 8), ensure, { concurrency: 8 })) {
      expect(info.config).toMatchObject({ description: "kept", ...config })
    }
  }
})

test("a change that cannot or must not be applied names its field", function* () {
  const { put, stream } = yield* numbers("conflicts", { retention: "interest" })
  const declare = (options?: Consumers.Options) => Consumers.make(stream, "c", options)
  assert.strictEqual(yield* reasonOf(Consumers.update(declare())), "ConsumerNotFound")
  assert.strictEqual(yield* reasonOf(Consumers.ensure(declare({ mode: "bind" }))), "ConsumerNotFound")
  yield* Consumers.create(declare())
  yield* put(1, "b")
  const conflicts = [
    ["start", Consumers.ensure(declare({ start: "new" }))],
    ["ackPolicy", Consumers.update(declare({ ackPolicy: "all" }))],
    ["ackWait", Consumers.create(declare({ ackWait: 5 }))],
    ["ackWait", Consumers.ensure(declare({ ackWait: 5, mode: "bind" }))],
    ["subjects", Consumers.ensure(declare({ subjects: ["conflicts.a"] }))]
  ] as const
  for (const [field, change] of conflicts)
    expect(yield* refusal(change)).toMatchObject({ _tag: "ConfigConflict", field })
  const { config } = yield* Consumers.update(declare({ subjects: ["conflicts.a"] }), { allowDataLoss: true })
  assert.deepEqual(config.subjects, ["conflicts.a"])
})

test("bad settings fail before anything is sent", function* () {
  const { stream } = yield* numbers("bad")
  const bad = [
    [{ ackWait: 0 }, "ackWait"],
    [{ ackWait: 1, backoff: [2] }, "ackWait"],
    [{ maxDeliver: -1 }, "maxDeliver"],
    [{ start: { sequence: NaN } }, "start.sequence"],
    [{ start: { time: "never" } }, "start.time"],
    [{ max_deliver: 1 } as {}, "max_deliver"]
  ] as const
  for (const [config, option] of bad) {
    expect(yield* refusal(Consumers.ensure(Consumers.make(stream, "c", config)))).toMatchObject({ option })
  }
  assert.strictEqual(yield* reasonOf(Consumers.info({ stream, name: "c.>" })), "InvalidOption")
  assert.strictEqual(yield* reasonOf(Consumers.ensure(Consumers.make("absent", "c"))), "StreamNotFound")
  assert.deepEqual(yield* Stream.runCollect(Consumers.names(stream)), [])
})

test("lists more consumers than a page holds", function* () {
  const { stream } = yield* numbers("many", { storage: "memory" })
  const js = yield* JetStream.JetStream
  const names = range(100, 359).map((n) => `c${n}`)
  const create = (name: string) =>
    js.request(`CONSUMER.CREATE.many.${name}`, { stream_name: "many", config: { name, durable_name: name } })
  yield* Effect.forEach(names, create, { concurrency: 16 })
  yield* Consumers.delete({ stream, name: names.pop()! })
  assert.deepEqual((yield* Stream.runCollect(Consumers.list(stream))).map((info) => info.name).toSorted(), names)
  assert.deepEqual((yield* Stream.runCollect(Consumers.names(stream))).toSorted(), names)
})

test("newer settings work, or name the version that they need", function* () {
  const { stream } = yield* numbers("newer")
  const { version } = yield* (yield* JetStream.JetStream).nats.serverInfo
  const newer = [
    ["2.10", { subjects: ["newer.a", "newer.b"] }],
    ["2.10", { metadata: { team: "x" } }],
    ["2.11", { priorityGroups: ["g"], priorityPolicy: "pinnedClient", priorityTimeout: Duration.millis(5000) }]
  ] as const
  for (const [i, [needed, config]] of newer.entries()) {
    const declared = Consumers.make(stream, `c${i}`, config)
    if (version.startsWith("2.9.")) {
      expect(yield* refusal(Consumers.ensure(declared))).toMatchObject({ _tag: "VersionRequired", version: needed })
    } else {
      yield* Consumers.ensure(declared)
      expect((yield* Consumers.ensure(declared, { mode: "bind" })).config).toMatchObject(config)
    }
  }
})

test("[2.11] a pause holds deliveries back, through an update, until it is ended", function* () {
  const { put, stream } = yield* numbers("paused")
  const consumer = yield* Consumers.ensure(Consumers.make(stream, "c"))
  const reader = yield* ConsumerReader.make(consumer)
  const until = DateTime.add(yield* DateTime.now, { hours: 1 })
  yield* Consumers.pause(consumer, { until })
  const { pausedUntil } = yield* Consumers.ensure(Consumers.make(stream, "c", { maxAckPending: 3 }))
  assert.strictEqual(DateTime.formatIso(Option.getOrThrow(pausedUntil)), DateTime.formatIso(until))
  yield* put(1)
  assert.isTrue(Option.isNone(yield* reader.next({ timeout: 100 })))
  yield* Consumers.resume(consumer)
  assert.isTrue(Option.isSome(yield* reader.next({ timeout: 20_000 })))
})
