import { Middleware, Topic } from "@effect-nats/core"
import { Consumer, Consumers, JetStream, Streams } from "@effect-nats/jetstream"
import { assert, expect } from "@effect/vitest"
import { Duration, Effect, Latch, Layer, Schedule, Schema } from "effect"
import {
  connect,
  deadLetters,
  drained,
  numbers,
  pulling,
  range,
  reasonOf,
  recorder,
  sharedServer,
  sorted,
  start,
  until
} from "./support.ts"

const { test, url } = sharedServer()
const name = "w"
const soon = Schedule.spaced(10)

test("handles and acks each message in order, and pulls far ahead for a fast handler", function* () {
  const { putAll, stream, topic } = yield* numbers("basic")
  yield* putAll(range(1, 2000))
  const { note, seen } = recorder()
  const { nats } = yield* JetStream.JetStream
  const pulls = yield* nats.subscribe("$JS.API.CONSUMER.MSG.NEXT.basic.w")
  yield* start(Consumer.layer(topic, note, { stream, name }))
  yield* drained(stream)
  assert.deepEqual(seen, range(1, 2000))
  assert.isBelow((yield* pulls.stats).received, 400)
})

test("makes what it needs, from many processes at once, and tells the handler of its delivery", function* () {
  const topic = Topic.make("made.{region}", Schema.Int)
  const stream = Streams.make("made", { topics: [topic] })
  const seen: Array<unknown> = []
  const worker = () =>
    Consumer.layer(
      topic,
      (value, { attempt, consumer, params, sequence }) =>
        Effect.sync(() => seen.push({ value, attempt, consumer, params, sequence })),
      { stream, name, params: { region: "e.u" } }
    )
  yield* Effect.forEach(range(1, 5), () => start(worker()), { concurrency: 5 })
  yield* JetStream.publish(topic, 1, { params: { region: "us" } })
  yield* JetStream.publish(topic, 2, { params: { region: "e.u" } })
  yield* drained(stream)
  assert.deepEqual(seen, [{ value: 2, attempt: 1, consumer: name, params: { region: "e.u" }, sequence: 2 }])
  assert.deepEqual(yield* deadLetters(stream), [])
})

test("retries on its schedule, or after the delay that the handler asks for, without holding others up", function* () {
  const { putAll, stream, topic } = yield* numbers("retries")
  yield* putAll([1, 2, 3, 4])
  const times = new Map<number, Array<number>>()
  const handler = (value: number, { attempt }: { attempt: number }) => {
    times.set(value, [...(times.get(value) ?? []), performance.now()])
    if (attempt === 3 || value === 4) return Effect.void
    return value === 1 ? Effect.fail("no") : value === 2 ? Effect.die("bug") : Consumer.retryLater(700)
  }
  yield* start(Consumer.layer(topic, handler, { stream, name, retry: Schedule.exponential(200) }))
  yield* drained(stream)
  const delays = { 1: [200, 400], 2: [200, 400], 3: [700, 700], 4: [] }
  for (const [value, expected] of Object.entries(delays)) {
    const at = times.get(Number(value))!
    assert.lengthOf(at, expected.length + 1)
    expected.forEach((delay, i) => assert.isAtLeast(at[i + 1]! - at[i]!, delay - 5))
  }
  assert.isBelow(times.get(4)![0]!, times.get(3)![2]!)
  assert.deepEqual(yield* deadLetters(stream), [])
})

test("acks what a filter passes over", function* () {
  const { putAll, stream, topic } = yield* numbers("filtered")
  yield* putAll([1, 2, 3])
  const { note, seen } = recorder()
  const odd = Middleware.filter((_, value) => value !== 2)
  yield* start(Layer.provide(Consumer.layer(topic, note, { stream, name, maxAttempts: 1 }), odd.layer))
  yield* drained(stream)
  assert.deepEqual(seen, [1, 3])
  assert.deepEqual(yield* deadLetters(stream), [])
})

test("runs exactly `concurrency` handlers, and pulls no more for slow ones", function* () {
  const { putAll, stream, topic } = yield* numbers("bounded")
  yield* putAll(range(1, 30))
  const gate = yield* Latch.make()
  const { note, seen, sees } = recorder()
  yield* start(Consumer.layer(topic, (n) => Effect.andThen(note(n), gate.await), { stream, name, concurrency: 4 }))
  yield* sees(4)
  expect(yield* Consumers.info({ stream, name })).toMatchObject({ ackPending: 4, pending: 26, waiting: 0 })
  yield* gate.open
  yield* drained(stream)
  assert.deepEqual(seen, range(1, 30))
})

test("two slow workers share ten messages, and run each once", function* () {
  const { putAll, stream, topic } = yield* numbers("shared")
  const workers = [recorder(), recorder()]
  for (const { note } of workers) {
    const on = yield* connect(url())
    yield* on(start(Consumer.layer(topic, (n) => Effect.delay(note(n), 1500), { stream, name, ackWait: 2000 })))
  }
  yield* putAll(range(1, 10))
  yield* drained(stream)
  assert.deepEqual(sorted(workers.flatMap(({ seen }) => seen)), range(1, 10))
  for (const { seen } of workers) assert.isAtLeast(seen.length, 4)
})

test("keeps running and buffered messages alive past the ack wait, while another worker is idle", function* () {
  const { putAll, stream, topic } = yield* numbers("alive")
  yield* putAll(range(1, 60))
  const { note, seen, sees } = recorder()
  const handler = (n: number) => Effect.andThen(note(n), n === 50 ? Effect.sleep(5000) : Effect.void)
  const worker = () => Consumer.layer(topic, handler, { stream, name, ackWait: 3000 })
  yield* start(worker())
  yield* sees(50)
  yield* start(worker())
  yield* drained(stream)
  assert.deepEqual(sorted(seen), range(1, 60))
})

test("a handler past its timeout is interrupted and has failed, with or without orderBy", function* () {
  for (const orderBy of [undefined, () => "key"]) {
    const { put, stream, topic } = yield* numbers(orderBy ? "late-ordered" : "late")
    yield* put(1)
    const { note, seen } = recorder()
    const options = { stream, name, orderBy, handlerTimeout: 100, retry: soon, maxAttempts: 2 }
    yield* start(Consumer.layer(topic, (n) => Effect.onInterrupt(Effect.never, () => note(n)), options))
    yield* drained(stream)
    assert.deepEqual(seen, [1, 1])
    const cause = expect.stringContaining("handlerTimeout")
    expect(yield* deadLetters(stream)).toMatchObject([{ reason: "exhausted", attempts: 2, cause }])
  }
})

test("messages that wait behind a stuck handler go to another worker, and do not run twice", function* () {
  const { putAll, stream, topic } = yield* numbers("stuck")
  yield* putAll(range(1, 200))
  const gate = yield* Latch.make()
  const { note, seen } = recorder()
  let stuckAt = 0
  const sticking = Effect.fnUntraced(function* (n: number) {
    yield* note(n)
    if (n < 100 || stuckAt > 0) return
    stuckAt = n
    yield* Effect.uninterruptible(gate.await)
  })
  const options = { stream, name, ackWait: 2000, handlerTimeout: 2000, retry: soon }
  yield* start(Consumer.layer(topic, sticking, options))
  yield* Effect.addFinalizer(() => gate.open)
  yield* until(() => stuckAt > 0)
  yield* start(Consumer.layer(topic, note, options))
  yield* drained(stream)
  yield* gate.open
  yield* pulling(stream, 2)
  assert.deepEqual(sorted(seen.filter((n) => n !== stuckAt)), range(1, 200).toSpliced(stuckAt - 1, 1))
})

test("orderBy keeps each key's order through retries, while other keys go on", function* () {
  const { putAll, stream, topic } = yield* numbers("ordered")
  yield* putAll(range(1, 300), (n) => `k${n % 3}`)
  const { note, seen } = recorder()
  const othersDone = until(() => seen.includes(299) && seen.includes(298))
  const handler = (n: number, { attempt }: { attempt: number }) =>
    n === 150
      ? Consumer.giveUp("never")
      : n % 20 === 0 && attempt < 3
        ? Effect.fail("not yet")
        : Effect.andThen(n === 3 ? othersDone : Effect.yieldNow, note(n))
  yield* start(Consumer.layer(topic, handler, { stream, name, retry: soon, orderBy: (_, { params }) => params.key }))
  const { raw } = yield* drained(stream)
  for (const key of [0, 1, 2]) {
    const ofKey = (n: number) => n % 3 === key && n !== 150
    assert.deepEqual(seen.filter(ofKey), range(1, 300).filter(ofKey))
  }
  assert.strictEqual(raw.delivered.consumer_seq, 300)
  expect(yield* deadLetters(stream)).toMatchObject([{ sequence: 150, reason: "refused" }])
})

test("a batch handler gets full batches, then the rest; its failure retries them all", function* () {
  const { putAll, stream, topic } = yield* numbers("batches")
  yield* putAll(range(1, 25))
  yield* JetStream.JetStream.use((js) => js.publish("batches.k", "not a number"))
  const batches: Array<Array<number>> = []
  const handler = (items: ReadonlyArray<Consumer.Item<number>>) =>
    Effect.suspend(() => (batches.push(items.map((item) => item.value)) === 1 ? Effect.fail("no") : Effect.void))
  yield* start(Consumer.layerBatch(topic, handler, { stream, name, size: 10, within: 2000, retry: soon }))
  yield* drained(stream)
  assert.deepEqual(batches[0], range(1, 10))
  assert.deepEqual(
    batches.map((batch) => batch.length),
    [10, 10, 10, 5]
  )
  assert.deepEqual(sorted(batches.slice(1).flat()), range(1, 25))
  expect(yield* deadLetters(stream)).toMatchObject([{ sequence: 26, reason: "undecodable" }])
})

test("shutdown runs a batch that is still filling", function* () {
  const { putAll, stream, topic } = yield* numbers("filling")
  yield* putAll([1, 2, 3])
  const [joined, handled] = [recorder(), recorder()]
  const noting = Middleware.make((handler) => Effect.andThen(joined.note(0), handler))
  const worker = Consumer.layerBatch(topic, (items) => handled.note(items.length), { stream, name, within: "1 hour" })
  const stop = yield* start(Layer.provide(worker, noting.layer))
  yield* joined.sees(3)
  yield* stop
  assert.deepEqual(handled.seen, [3])
  yield* drained(stream)
})

/** A worker that has pulled ahead, and stays in the handler of message `at` until its gate opens. */
const midway = Effect.fnUntraced(function* (stream: string, options?: Partial<Consumer.Options<"name.{key}", number>>) {
  const { putAll, topic } = yield* numbers(stream)
  yield* putAll(range(1, 100))
  const gate = yield* Latch.make()
  const { note, seen } = recorder()
  let at = 0
  const handler = Effect.fnUntraced(function* (n: number) {
    if (at === 0 && (yield* Consumers.info({ stream, name })).deliveredSequence > n + 2) {
      at = n
      yield* gate.await
    }
    yield* note(n)
  })
  const all = { stream, name, ackWait: 60_000, ...options }
  const stop = yield* start(Consumer.layer(topic, handler, all))
  yield* until(() => at > 0)
  const other = recorder()
  return { at, gate, seen, stop, other, startOther: start(Consumer.layer(topic, other.note, all)) }
})

test("shutdown hands back what waits at once, and finishes what runs", function* () {
  const { at, gate, other, seen, startOther, stop } = yield* midway("handback", { shutdownTimeout: "1 minute" })
  yield* startOther
  yield* Effect.all([stop, Effect.andThen(other.sees(100 - at), gate.open)], { concurrency: 2 })
  yield* drained("handback")
  assert.deepEqual(seen, range(1, at))
  assert.deepEqual(sorted(other.seen), range(at + 1, 100))
})

test("shutdown interrupts a handler at its deadline, and hands its message back too", function* () {
  const { at, other, startOther, stop } = yield* midway("deadline", { shutdownTimeout: 0 })
  yield* stop
  yield* startOther
  yield* drained("deadline")
  assert.deepEqual(sorted(other.seen), range(at, 100))
})

test("shutdown still tries messages that are on their last attempt", function* () {
  const { gate, other, seen, startOther, stop } = yield* midway("last", { maxAttempts: 1 })
  yield* Effect.all([stop, Effect.delay(gate.open, 100)], { concurrency: 2 })
  yield* startOther
  yield* drained("last")
  assert.deepEqual([...seen, ...other.seen], range(1, 100))
  assert.deepEqual(yield* deadLetters("last"), [])
})

test("with orderBy, shutdown does not sit out a retry, and the next worker gets each key in order", function* () {
  const { putAll, stream, topic } = yield* numbers("inplace")
  yield* putAll(range(1, 10))
  const [first, second] = [recorder(), recorder()]
  const options = { stream, name, orderBy: (n: number) => `${n % 2}`, ackWait: 60_000, shutdownTimeout: 300 }
  const stuck = (n: number) => Effect.andThen(first.note(n), n === 1 ? Consumer.retryLater("1 hour") : Effect.never)
  const stop = yield* start(Consumer.layer(topic, stuck, options))
  yield* first.sees(2)
  yield* stop
  yield* start(Consumer.layer(topic, second.note, options))
  yield* drained(stream)
  assert.deepEqual(first.seen, [1, 2])
  assert.deepEqual(
    second.seen.toSorted((a, b) => (a % 2) - (b % 2)),
    [2, 4, 6, 8, 10, 1, 3, 5, 7, 9]
  )
})

test("stays within the consumer's pull limits, and takes a message larger than its buffer", function* () {
  const { putAll, stream, topic } = yield* numbers("limits")
  yield* putAll(range(1, 20))
  yield* JetStream.JetStream.use((js) => js.publish("limits.k", `${" ".repeat(5000)}21`))
  yield* putAll(range(22, 40))
  const { note, seen } = recorder()
  const limits = { maxPullMessages: 3, maxPullWait: 1000, buffer: { maxBytes: 1000 } }
  yield* start(Consumer.layer(topic, note, { stream, name, ...limits }))
  yield* drained(stream)
  assert.deepEqual(seen, range(1, 40))
})

test("refuses options and consumers that would lose messages, and names the field", function* () {
  const { stream, topic } = yield* numbers("refused")
  const other = yield* numbers("refused-other")
  const failure = (options: Partial<Consumer.Options<"name.{key}", number>>) =>
    Effect.map(
      Effect.flip(start(Consumer.layer(topic, () => Effect.void, { stream, name, ...options }))),
      (e) => e.reason
    )
  const invalid = [
    [{ concurrency: 0 }, "concurrency"],
    [{ concurrency: Infinity }, "concurrency"],
    [{ maxAttempts: 1.5 }, "maxAttempts"],
    [{ handlerTimeout: 0 }, "handlerTimeout"],
    [{ ackWait: -1 }, "ackWait"],
    [{ name: "a.b" }, "consumer name"],
    [{ stream: other.stream }, "stream"],
    [{ name: "dlq", deadLetter: { name: "refused" } }, "deadLetter.name"],
    [{ name: "group", group: { name: "none" } }, "group"]
  ] as const
  for (const [options, option] of invalid) expect(yield* failure(options)).toMatchObject({ option })
  expect(yield* failure({ stream: "absent" })).toMatchObject({ _tag: "StreamNotFound" })
  expect(yield* failure({ mode: "bind" })).toMatchObject({ _tag: "ConsumerNotFound" })
  const existing = {
    maxDeliver: { maxDeliver: 3 },
    ackPolicy: { ackPolicy: "none" },
    headersOnly: { headersOnly: true }
  } as const
  for (const [field, config] of Object.entries(existing)) {
    yield* Consumers.ensure(Consumers.make(stream, field, config))
    expect(yield* failure({ name: field })).toMatchObject({ _tag: "ConfigConflict", field })
  }
  const batch = Consumer.layerBatch(topic, () => Effect.void, { stream, name, size: 0 })
  assert.strictEqual(yield* reasonOf(start(batch)), "InvalidOption")
})

test("binds to a consumer without changing it", function* () {
  const { put, stream, topic } = yield* numbers("bound")
  yield* Consumers.ensure(Consumers.make(stream, name, { ackWait: 7000 }))
  yield* Streams.ensure(Streams.make("bound_DLQ", { subjects: ["_DLQ.bound_DLQ.>"] }))
  const { note, sees } = recorder()
  yield* start(Consumer.layer(topic, note, { stream, name, mode: "bind" }))
  yield* put(1)
  yield* sees(1)
  const { config } = yield* Consumers.info({ stream, name })
  assert.deepEqual([Duration.toMillis(config.ackWait!), config.subjects], [7000, []])
})

test("[2.11] one pinned worker gets everything, and its standby takes over at its shutdown", function* () {
  const { put, putAll, stream, topic } = yield* numbers("pinned")
  const [first, standby] = [recorder(), recorder()]
  const options = { stream, name, priorityGroups: ["g"], priorityPolicy: "pinnedClient", group: { name: "g" } } as const
  const stop = yield* start(Consumer.layer(topic, first.note, options))
  yield* put(1)
  yield* first.sees(1)
  yield* start(Consumer.layer(topic, standby.note, options))
  yield* pulling(stream, 2)
  yield* putAll(range(2, 20))
  yield* drained(stream)
  yield* stop
  yield* put(21)
  yield* drained(stream)
  assert.deepEqual([first.seen, standby.seen], [range(1, 20), [21]])
})
