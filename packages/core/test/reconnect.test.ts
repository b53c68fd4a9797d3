import { Message, Nats, Subscriber, Topic, Codec, Workers } from "@effect-nats/core"
import * as NodeNats from "@effect-nats/core/NodeNats"
import { TestCluster } from "@effect-nats/testing"
import { afterAll, describe, expect, it } from "@effect/vitest"
import { Effect, Fiber, Layer, Option, Redacted, Schedule, Stream } from "effect"
import {
  behindProxy,
  closable,
  echo,
  eventually,
  listen,
  numbers,
  outage,
  overTcp,
  patient,
  quickly,
  quiet,
  reasonOf,
  record,
  sharedServer,
  startServer,
  texts,
  untilState
} from "./connection/support.ts"

const shared = sharedServer(afterAll)

/** A connection through a proxy, and a peer that is connected directly. */
const pair = Effect.fnUntraced(function* (options: NodeNats.Options = {}) {
  const proxy = yield* behindProxy(shared)
  const peer = yield* overTcp({ servers: (yield* shared).url })
  const [nats, close] = yield* closable(overTcp({ servers: proxy.url, reconnect: quickly, ...options }))
  return { proxy, peer, nats, close, events: yield* record(nats) }
})

const kilobyte = (index: number) => String(index).padEnd(1000)

describe.concurrent("an outage", () => {
  it.live("outlasts ten attempts, restores subscriptions, and is told in events and the log", () =>
    quiet(function* (log) {
      const { events, nats, peer, proxy } = yield* pair()
      const limited = yield* nats.subscribe("long", { stopAfter: 2, queueGroup: "q" })
      yield* peer.publish("long", "before")
      expect(yield* texts(limited, 1)).toEqual(["before"])
      yield* outage(proxy, nats)
      const late = yield* nats.subscribe("long")
      expect((yield* reasonOf(nats.ping))._tag).toBe("NotConnected")
      yield* proxy.awaitRefused(15)
      yield* proxy.accept
      yield* events.seen("Reconnected")
      yield* nats.flush
      yield* peer.publishAll(["a", "b"].map((payload) => ({ subject: "long", payload })))
      expect(yield* texts(late, 2)).toEqual(["a", "b"])
      expect((yield* Stream.runCollect(limited.stream)).map(Message.text)).toEqual(["a"])
      expect(events.all.map(({ _tag }) => _tag).join()).toMatch(
        /^Disconnected(,Reconnecting,AttemptFailed){15,},Reconnecting,Reconnected$/
      )
      expect((yield* nats.stats).reconnects).toBe(1)
      expect(log.join()).toContain(`Warn Lost the connection to ${proxy.url}`)
      expect(log.filter((line) => line.startsWith("Warn")).length).toBeLessThan(10)
    })
  )

  it.live.each([Schedule.recurs(2), false] as const)(
    "fails all that depends on it at the user's limit (%#)",
    (reconnect) =>
      quiet(function* (log) {
        const { events, nats, proxy } = yield* pair({ reconnect })
        const subscription = yield* nats.subscribe("limit")
        const worker = Subscriber.layer(Topic.make("limit", Codec.text), () => Effect.void)
        const running = yield* Effect.forkChild(Workers.launch(Layer.provide(worker, Layer.succeed(Nats.Nats, nats))))
        yield* eventually(nats.stats, ({ subscriptions }) => subscriptions === 2)
        yield* proxy.refuse
        yield* proxy.cut
        yield* events.seen("Closed")
        const uses: Array<Effect.Effect<unknown, unknown>> = [
          subscription.next,
          nats.publish("a"),
          nats.request("a"),
          Effect.scoped(nats.subscribe("a")),
          nats.flush,
          Fiber.join(running)
        ]
        for (const use of uses) {
          expect(yield* Effect.flip(use)).toMatchObject({
            reason: { _tag: "Closed", cause: { reason: { _tag: "ConnectFailed" } } }
          })
        }
        expect((yield* proxy.stats).refused).toBe(reconnect === false ? 0 : 2)
        expect(yield* Stream.runCollect(nats.events)).toMatchObject([{ _tag: "Closed" }])
        expect(log.join()).toContain("Error The connection gave up")
      })
  )

  it.live("survives hooks that throw or interrupt themselves", () =>
    quiet(function* () {
      const turns = [Effect.void, Effect.die("boom"), Effect.interrupt, Effect.fail("no")]
      const { events, nats } = yield* pair({ beforeDial: () => turns.shift() ?? Effect.void })
      yield* nats.reconnect
      yield* events.seen("Reconnected")
      expect(yield* events.seen("AttemptFailed")).toHaveLength(3)
    })
  )

  it.live("keeps what is published across three failed dials, in order", () =>
    quiet(function* () {
      const { nats, peer, proxy } = yield* pair()
      const received = yield* peer.subscribe("numbered")
      yield* outage(proxy, nats)
      for (const index of numbers(300)) {
        yield* nats.publish("numbered", Number(index) % 2 === 0 ? index : new TextEncoder().encode(index))
        if (index.endsWith("99")) yield* proxy.awaitRefused((yield* proxy.stats).refused + 1)
      }
      const flushing = yield* Effect.forkChild(nats.flush)
      yield* proxy.accept
      yield* Fiber.join(flushing)
      expect(yield* texts(received, 300)).toEqual(numbers(300))
    })
  )

  it.live("suspends a publisher at the buffer's limit, and forgets one that is interrupted", () =>
    quiet(function* () {
      const { nats, peer, proxy } = yield* pair({ publishBuffer: { maxBytes: 10_000 } })
      const received = yield* peer.subscribe("waiting")
      yield* outage(proxy, nats)
      let queued = 0
      const publishing = yield* Effect.forkChild(
        Effect.forEach(numbers(50), (_, i) => Effect.map(nats.publish("waiting", kilobyte(i)), () => queued++))
      )
      yield* eventually(nats.stats, ({ bufferedBytes }) => bufferedBytes > 9000)
      yield* Fiber.interrupt(yield* Effect.forkChild(nats.publish("waiting", "-1"), { startImmediately: true }))
      expect(queued).toBe(9)
      yield* proxy.accept
      yield* Fiber.join(publishing)
      expect((yield* texts(received, 50)).map((text) => text.trim())).toEqual(numbers(50))
    })
  )

  it.live("fails a publisher at the limit by choice, and sends what it accepted", () =>
    quiet(function* () {
      const { nats, peer, proxy } = yield* pair({ publishBuffer: { maxBytes: 10_000, overflow: "fail" } })
      const received = yield* peer.subscribe("failing")
      yield* outage(proxy, nats)
      const batch = numbers(12).map((_, i) => ({ subject: "failing", payload: kilobyte(i) }))
      expect((yield* reasonOf(nats.publishAll(batch)))._tag).toBe("BufferFull")
      yield* nats.publishAll(batch.slice(0, 9))
      expect(yield* reasonOf(nats.publish("failing", kilobyte(-1)))).toMatchObject({
        _tag: "BufferFull",
        maxBytes: 10_000
      })
      yield* proxy.accept
      yield* nats.flush
      yield* nats.publish("failing", "9")
      expect((yield* texts(received, 10)).map((text) => text.trim())).toEqual(numbers(10))
    })
  )

  it.live("holds 8 MiB by default", () =>
    quiet(function* () {
      const { nats, proxy } = yield* pair({ publishBuffer: { overflow: "fail" }, closeTimeout: 1 })
      yield* outage(proxy, nats)
      const publish = nats.publish("default", new Uint8Array(1_000_000))
      yield* Effect.replicateEffect(publish, 8)
      expect(yield* reasonOf(publish)).toMatchObject({ _tag: "BufferFull", maxBytes: 8 * 1024 * 1024 })
    })
  )

  it.live("fails a request under way at once, with its outcome unknown", () =>
    quiet(function* () {
      const { nats, peer, proxy } = yield* pair()
      const silent = yield* peer.subscribe("unanswered")
      const one = yield* Effect.forkChild(reasonOf(nats.request("unanswered")))
      const many = yield* Effect.forkChild(reasonOf(Stream.runDrain(nats.requestMany("unanswered"))))
      yield* texts(silent, 2)
      yield* proxy.cut
      for (const reason of [yield* Fiber.join(one), yield* Fiber.join(many)]) {
        expect(reason).toMatchObject({ _tag: "Disconnected", subject: "unanswered" })
        expect(reason.message).toContain("outcome is unknown")
      }
    })
  )

  it.live("holds a new request back, and never sends one that has timed out", () =>
    quiet(function* () {
      const { nats, peer, proxy } = yield* pair()
      yield* echo(peer, "held")
      const seen = yield* peer.subscribe("held")
      yield* outage(proxy, nats)
      expect((yield* reasonOf(nats.request("held", "expired", { timeout: 30 })))._tag).toBe("NotConnected")
      const patient = yield* Effect.forkChild(nats.request("held", "patient"), { startImmediately: true })
      yield* proxy.accept
      expect(Message.text(yield* Fiber.join(patient))).toBe("patient")
      expect(yield* texts(seen, 1)).toEqual(["patient"])
    })
  )

  it.live("is noticed by pings when nothing says so, even behind a full socket", () =>
    quiet(function* () {
      const { events, nats, proxy } = yield* pair({ pingInterval: "300 millis", maxPingsOutstanding: 3 })
      yield* proxy.hold()
      const flood = yield* Effect.forkChild(Effect.forever(nats.publish("stale", new Uint8Array(500_000))))
      yield* events.seen("Disconnected")
      yield* Fiber.interrupt(flood)
      expect(events.all.slice(0, 2)).toMatchObject([{ _tag: "Stale" }, { _tag: "Disconnected" }])
      yield* proxy.heal
      yield* events.seen("Reconnected")
    })
  )

  it.live("loses nothing when it is asked for", () =>
    quiet(function* () {
      const { nats, peer } = yield* pair()
      const received = yield* peer.subscribe("deliberate", { buffer: { maxMessages: Infinity } })
      yield* echo(peer, "deliberate.ask")
      let sent = 0
      const next = Effect.suspend(() => nats.publish("deliberate", String(sent++)))
      const publishing = yield* Effect.forkChild(Effect.forever(Effect.andThen(next, Effect.yieldNow)))
      for (const round of numbers(3)) {
        yield* nats.reconnect
        expect(Message.text(yield* nats.request("deliberate.ask", round))).toBe(round)
      }
      yield* Fiber.interrupt(publishing)
      yield* nats.publish("deliberate", "end")
      const all = yield* Stream.runCollect(
        Stream.takeWhile(Stream.map(received.stream, Message.text), (text) => text !== "end")
      )
      expect(all).toEqual(numbers(sent))
      expect((yield* nats.stats).reconnects).toBe(3)
    })
  )

  it.live("ends when a crashed server is back", () =>
    quiet(function* () {
      const server = yield* startServer()
      const nats = yield* overTcp({ servers: server.url })
      const before = yield* nats.serverInfo
      yield* echo(nats, "back")
      yield* server.kill
      yield* untilState(nats, "Reconnecting")
      yield* server.start
      expect(Message.text(yield* nats.request("back", "hi", { timeout: "30 seconds" }))).toBe("hi")
      expect((yield* nats.serverInfo).id).not.toBe(before.id)
    })
  )

  it.live("moves to a discovered node after a lame duck's warning, with the URL's login", () =>
    quiet(function* () {
      const cluster = yield* TestCluster.make({
        config: patient({ authorization: { token: "t" } }),
        credentials: { token: Redacted.make("t") }
      })
      const first = cluster.servers[0]!
      const servers = `nats://t@127.0.0.1:${first.port}`
      const nats = yield* overTcp({ servers, firstConnect: "lazy" })
      const events = yield* record(nats)
      const loner = yield* overTcp({ servers, discoverServers: false })
      yield* echo(nats, "moving")
      yield* events.seen("ServersDiscovered")
      yield* untilState(nats, "Connected")
      expect(new Set(yield* nats.servers)).toEqual(new Set(cluster.urls))
      expect(yield* loner.servers).toEqual([first.url])
      yield* first.lameDuck
      expect((yield* events.seen("LameDuck"))[0]).toEqual({ _tag: "LameDuck", server: first.url })
      yield* events.seen("Reconnected")
      expect((yield* nats.serverInfo).name).not.toBe(first.name)
      expect(Message.text(yield* nats.request("moving", "hi"))).toBe("hi")
    })
  )
})

describe.concurrent("memory", () => {
  it.live("stays flat while the socket takes nothing, because the publisher is suspended", () =>
    quiet(function* () {
      const { nats, proxy } = yield* pair({ publishBuffer: { maxBytes: 1_000_000, overflow: "fail" } })
      yield* proxy.hold("toServer")
      let published = 0
      const payload = new Uint8Array(50_000)
      const flood = yield* Effect.forkChild(
        Effect.replicateEffect(
          Effect.map(nats.publish("flood", payload), () => published++),
          1000
        )
      )
      let before = -1
      yield* eventually(Effect.delay(nats.stats, 200), () => before === (before = published))
      expect(published).toBeLessThan(1000)
      expect((yield* nats.stats).bufferedBytes).toBeLessThanOrEqual(1_000_002)
      yield* proxy.release()
      yield* Fiber.join(flood)
      yield* nats.flush
      expect((yield* proxy.stats).bytesToServer).toBeGreaterThan(50_000_000)
    })
  )

  it.live("stays within a stalled subscriber's limit, and the overflow is told", () =>
    quiet(function* (log) {
      const { events, nats } = yield* pair()
      const stalled = yield* nats.subscribe("stalled", { buffer: { maxMessages: 10 } })
      yield* nats.publishAll(numbers(1000).map((payload) => ({ subject: "stalled", payload })))
      yield* nats.flush
      expect(yield* stalled.stats).toMatchObject({ pending: 10, dropped: 990 })
      expect((yield* nats.stats).messagesDropped).toBe(990)
      expect((yield* events.seen("SlowConsumer"))[0]).toMatchObject({ subject: "stalled" })
      expect(log.join()).toContain(`Warn The subscription on "stalled" is full`)
    })
  )
})

describe.concurrent("closing", () => {
  it.live("sends what was published, even if the link has yet to return", () =>
    quiet(function* () {
      const { close, nats, peer, proxy } = yield* pair({ closeTimeout: "30 seconds" })
      const received = yield* peer.subscribe("last")
      const own = yield* nats.subscribe("idle")
      yield* outage(proxy, nats)
      yield* nats.publish("last", "words")
      const closing = yield* Effect.forkChild(close, { startImmediately: true })
      yield* proxy.accept
      yield* Fiber.join(closing)
      expect(yield* texts(received, 1)).toEqual(["words"])
      expect(yield* own.next).toEqual(Option.none())
      expect(yield* reasonOf(nats.publish("a"))).toMatchObject({ _tag: "Closed" })
      yield* eventually(proxy.stats, ({ open }) => open === 0)
    })
  )

  it.live("keeps its deadline while traffic is held, and fails what waits", () =>
    quiet(function* (log) {
      const { close, nats, proxy } = yield* pair({ closeTimeout: "200 millis" })
      yield* proxy.hold()
      const request = yield* Effect.forkChild(reasonOf(nats.request("a")), { startImmediately: true })
      yield* Effect.timeout(close, "10 seconds")
      expect((yield* Fiber.join(request))._tag).toBe("Closed")
      expect(log.join()).toContain("Warn The final flush got no answer")
      yield* proxy.release()
      yield* eventually(proxy.stats, ({ open }) => open === 0)
    })
  )

  it.live("keeps its deadline while the server is down, tells what is lost, and dials no more", () =>
    quiet(function* (log) {
      let dials = 0
      const beforeDial = () => Effect.sync(() => void dials++)
      const { close, nats, proxy } = yield* pair({ closeTimeout: "200 millis", beforeDial })
      yield* outage(proxy, nats)
      yield* Effect.replicateEffect(nats.publish("lost"), 3)
      yield* Effect.timeout(close, "10 seconds")
      const atClose = dials
      expect(log.join()).toContain("Error The connection closed with 3 published messages unsent")
      expect((yield* nats.stats).messagesDropped).toBe(3)
      yield* Effect.sleep("200 millis")
      expect(dials).toBe(atClose)
    })
  )

  it.live("abandons a dial that is under way", () =>
    quiet(function* () {
      const silent = yield* listen((socket) => socket.resume())
      const targets = [(yield* shared).url]
      const beforeDial = () => Effect.sync(() => targets.shift())
      const [nats, close] = yield* closable(
        overTcp({ servers: `127.0.0.1:${silent.port}`, connectTimeout: "50 seconds", beforeDial })
      )
      yield* nats.reconnect
      yield* eventually(Effect.succeed(silent.sockets), ({ size }) => size === 1)
      yield* Effect.timeout(close, "10 seconds")
      expect(yield* nats.state).toBe("Closed")
      yield* eventually(Effect.succeed(silent.sockets), ({ size }) => size === 0)
    })
  )
})
