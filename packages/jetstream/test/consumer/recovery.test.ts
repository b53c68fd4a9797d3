import { Consumer, Consumers, JetStream, Streams } from "@effect-nats/jetstream"
import { FaultProxy, TestCluster, TestServer } from "@effect-nats/testing"
import { assert, expect } from "@effect/vitest"
import { Effect, Fiber, Latch, Layer, Logger } from "effect"
import { spawn } from "node:child_process"
import { once } from "node:events"
import {
  connect,
  deadLetters,
  drained,
  eventually,
  numbers,
  pulling,
  range,
  recorder,
  sharedServer,
  sorted,
  start,
  until,
  workerFailure
} from "./support.ts"

const { test, url } = sharedServer()
const name = "w"

const proxied = Effect.gen(function* () {
  const proxy = yield* FaultProxy.make(url())
  return { proxy, on: yield* connect(proxy.url) }
})

for (const [gone, reason] of [
  ["consumer", "ConsumerNotFound"],
  ["stream", "StreamNotFound"]
] as const) {
  const remove = (stream: Streams.Ref) =>
    gone === "stream" ? Streams.delete(stream) : Consumers.delete({ stream, name })

  test(`a deleted ${gone} is a typed failure`, function* () {
    const { stream, topic } = yield* numbers(`no-${gone}`)
    yield* start(Consumer.layer(topic, () => Effect.void, { stream, name }))
    yield* pulling(stream)
    yield* remove(stream)
    assert.strictEqual(yield* workerFailure, reason)
  })

  test(`a ${gone} that is deleted while no pull is open is made again on request`, function* () {
    const { put, stream, topic } = yield* numbers(`new-${gone}`)
    const gate = yield* Latch.make()
    const { note, seen, sees } = recorder()
    yield* start(Consumer.layer(topic, (n) => Effect.andThen(note(n), gate.await), { stream, name, recreate: true }))
    yield* put(1)
    yield* sees(1)
    yield* remove(stream)
    yield* gate.open
    yield* Effect.eventually(Effect.delay(pulling(stream), 100))
    yield* put(2)
    yield* drained(stream)
    assert.deepEqual(seen, gone === "stream" ? [1, 2] : [1, 1, 2])
  })
}

test("goes on after a cut that swallows a delivery, and says so", function* () {
  const { put, stream, topic } = yield* numbers("cut")
  const { on, proxy } = yield* proxied
  const { note, seen } = recorder()
  const logs: Array<string> = []
  const logger = Logger.layer([Logger.make(({ message }) => logs.push(String(message)))])
  yield* on(start(Layer.provide(Consumer.layer(topic, note, { stream, name, ackWait: 2000 }), logger)))
  const cut = yield* proxy.cutOn({ direction: "toClient", sees: "MSG cut.k" })
  yield* put(1)
  yield* cut.fired
  yield* put(2)
  yield* drained(stream)
  assert.deepEqual(sorted(seen), [1, 2])
  expect(logs).toEqual([expect.stringContaining("is recovering"), expect.stringContaining("has recovered")])
})

test("a confirmed ack that is lost is sent again, so the message does not run twice", function* () {
  const { put, stream, topic } = yield* numbers("confirmed")
  const { on, proxy } = yield* proxied
  const { note, seen } = recorder()
  yield* on(start(Consumer.layer(topic, note, { stream, name, confirmAcks: true, ackWait: 60_000 })))
  const cut = yield* proxy.cutOn({ direction: "toServer", sees: "PUB $JS.ACK" })
  yield* put(1)
  yield* cut.fired
  yield* drained(stream)
  assert.deepEqual(seen, [1])
})

test("shuts down within its deadlines while the network holds everything", function* () {
  const { put, stream, topic } = yield* numbers("held")
  const { on, proxy } = yield* proxied
  const { note, sees } = recorder()
  const options = { stream, name, concurrency: 2, shutdownTimeout: 200 }
  const stop = yield* on(start(Consumer.layer(topic, (n) => Effect.andThen(note(n), Effect.never), options)))
  yield* put(1)
  yield* sees(1)
  yield* proxy.hold()
  yield* Effect.timeout(Fiber.join(yield* Effect.forkDetach(stop)), "9 seconds")
  yield* proxy.heal
})

test("a killed worker's message is delivered again or, after its last attempt, is a dead letter", function* () {
  const { put, stream, topic } = yield* numbers("killed")
  yield* put(1)
  const child = yield* Effect.acquireRelease(
    Effect.sync(() =>
      spawn(process.execPath, [`${import.meta.dirname}/hangingWorker.ts`, url()], {
        stdio: ["ignore", "pipe", "inherit"]
      })
    ),
    (process) => Effect.sync(() => process.kill("SIGKILL"))
  )
  yield* Effect.promise(() => once(child.stdout, "data"))
  child.kill("SIGKILL")
  const [again, last] = [recorder(), recorder()]
  yield* start(Consumer.layer(topic, (_, { attempt }) => again.note(attempt), { stream, name: "again" }))
  yield* start(Consumer.layer(topic, last.note, { stream, name: "last", maxAttempts: 1 }))
  yield* drained(stream, "again")
  yield* drained(stream, "last")
  assert.deepEqual([again.seen, last.seen], [[2], []])
  expect(yield* deadLetters(stream)).toMatchObject([{ consumer: "last", reason: "abandoned", attempts: 1 }])
})

test("outlasts a restart of a server that limits unsettled messages", function* () {
  const server = yield* TestServer.make({ config: "jetstream { limits { max_ack_pending: 500 } }" })
  const on = yield* connect(server.url)
  yield* Effect.gen(function* () {
    const { put, stream, topic } = yield* numbers("restart")
    const { note, seen, sees } = recorder()
    yield* start(Consumer.layer(topic, note, { stream, name }))
    yield* put(1)
    yield* drained(stream)
    yield* server.restart
    yield* Effect.eventually(Effect.delay(Streams.info(stream), 100))
    yield* put(2)
    yield* sees(2)
    assert.deepEqual(seen, [1, 2])
  }).pipe(Effect.scoped, on)
})

test("a user who may not pull gets a permission error", function* () {
  const users = [{ user: "u", password: "p", permissions: { publish: { deny: ["$JS.API.CONSUMER.MSG.NEXT.>"] } } }]
  const server = yield* TestServer.make({ config: { authorization: { users } } })
  yield* Effect.gen(function* () {
    const { stream, topic } = yield* numbers("denied")
    yield* start(Consumer.layer(topic, () => Effect.void, { stream, name }))
    assert.strictEqual(yield* workerFailure, "PermissionDenied")
  }).pipe(Effect.scoped, yield* connect(server.url.replace("//", "//u:p@")))
})

test("on a cluster, goes on after a step-down and a crash of its leader, and hands back across nodes", function* () {
  const cluster = yield* TestCluster.make()
  const target = { stream: "elected", consumer: name }
  const on = yield* connect(cluster.urls)
  const { topic } = yield* on(numbers("elected", { replicas: 3 }))
  const options = { stream: "elected", name, ackWait: 60_000, shutdownTimeout: 100 }
  const hanging = recorder()
  const stop = yield* on(
    start(Consumer.layer(topic, (n) => Effect.andThen(hanging.note(n), Effect.never), { ...options, concurrency: 20 }))
  )
  const putOn = (n: number) => JetStream.publish(topic, n, { params: { key: "k" } })
  yield* on(pulling("elected"))
  const leader = yield* cluster.stepDown(target)
  yield* on(Effect.forEach(range(1, 10), putOn))
  yield* hanging.sees(10)
  yield* stop

  const survivor = yield* connect(cluster.servers.find((server) => server.name !== leader.name)!.url)
  const { note, seen, sees } = recorder()
  yield* survivor(start(Consumer.layer(topic, (n) => (n === 12 ? Consumer.giveUp("no") : note(n)), options)))
  yield* sees(10)
  yield* survivor(drained("elected"))
  assert.strictEqual((yield* survivor(Streams.info("elected_DLQ"))).config.replicas, 3)
  yield* leader.kill
  yield* cluster.leader({ stream: "elected" })
  yield* survivor(Effect.forEach([11, 12], putOn))
  yield* until(() => seen.includes(11))
  assert.deepEqual(sorted(seen), range(1, 11))
  const stored = Effect.eventually(Effect.delay(Streams.info("elected_DLQ"), 100))
  yield* survivor(eventually(stored, (info) => info.state.messages === 1))
})
