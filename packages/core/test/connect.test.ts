import { ConnectionOptions, Message } from "@effect-nats/core"
import * as NodeNats from "@effect-nats/core/NodeNats"
import { FaultProxy } from "@effect-nats/testing"
import { afterAll, describe, expect, it } from "@effect/vitest"
import { Duration, Effect, Fiber, Option, Schedule } from "effect"
import * as Net from "node:net"
import {
  behindProxy,
  clientsOf,
  closable,
  echo,
  eventually,
  listen,
  overTcp,
  quickly,
  quiet,
  reasonOf,
  record,
  sharedServer,
  shown,
  startServer,
  texts,
  untilState
} from "./connection/support.ts"

const shared = sharedServer(afterAll, { monitoring: true })

describe.concurrent("server URLs", () => {
  it.live("connect as people type them", () =>
    quiet(function* () {
      const { port, url } = yield* shared
      const dead = yield* behindProxy(shared)
      yield* dead.refuse
      for (const servers of [
        `127.0.0.1:${port}`,
        `localhost:${port}`,
        ` NATS://127.0.0.1:${port}/\r\n`,
        `"${url}"`,
        `${dead.url},${url}`,
        `127.0.0.1:${dead.port}, 127.0.0.1:${port},`,
        [dead.url, url]
      ]) {
        const nats = yield* overTcp({ servers, serverOrder: "given" })
        expect((yield* nats.serverInfo).url).toMatch(new RegExp(`^nats://[\\w.]+:${port}$`))
      }
    })
  )

  it.live("reach an IPv6 address", () =>
    quiet(function* () {
      const { port } = yield* shared
      // The mapped form works on hosts whose loopback has no ::1.
      const nats = yield* overTcp({ servers: `nats://[::ffff:127.0.0.1]:${port}` })
      expect((yield* nats.serverInfo).url).toBe(`nats://[::ffff:127.0.0.1]:${port}`)
    })
  )

  it.live("get the default port, and are listed without credentials", () =>
    quiet(function* () {
      const servers = "host,::1,[::1]:5,tls://u:12@Host,nats://token@h:1"
      const nats = yield* overTcp({ servers, firstConnect: "lazy" })
      expect(yield* nats.servers).toEqual([
        "nats://host:4222",
        "nats://[::1]:4222",
        "nats://[::1]:5",
        "tls://host:4222",
        "nats://h:1"
      ])
    })
  )

  it.live.each(["", "ws://u:hush@h", "nats://u:hush@", "nats://u:hush@h:70000", "nats://u:hush", "nats://hush,x@h"])(
    "refuse %j without quoting it",
    (servers) =>
      quiet(function* () {
        const error = yield* Effect.flip(overTcp({ servers, firstConnect: "lazy" }))
        expect(error.reason).toMatchObject({ _tag: "InvalidOption", option: "servers" })
        expect(shown(error)).not.toContain("hush")
      })
  )
})

describe.concurrent("options", () => {
  it.live("reach the server", () =>
    quiet(function* () {
      const server = yield* shared
      let sent = ""
      const relay = yield* listen((socket) => {
        const far = Net.connect(server.port, "127.0.0.1").on("error", () => {})
        socket.on("data", (chunk) => (sent += chunk)).on("close", () => far.destroy())
        socket.pipe(far).pipe(socket)
      })
      const options = { name: "Zoë's app", inboxPrefix: "mine.in", noEcho: true, verbose: true, pedantic: true }
      const nats = yield* overTcp({ servers: `127.0.0.1:${relay.port}`, ...options })
      const other = yield* overTcp({ servers: server.url })
      expect(sent).toMatch(/"verbose":true,"pedantic":true/)
      expect((yield* clientsOf(server)).map(({ name }) => name)).toContain("Zoë's app")

      const own = yield* nats.subscribe("options.echo")
      yield* nats.publish("options.echo", "own")
      yield* nats.flush
      yield* other.publish("options.echo", "other")
      expect(yield* texts(own, 1)).toEqual(["other"])
      yield* echo(other, "options.ask")
      expect((yield* nats.request("options.ask")).subject).toMatch(/^mine\.in\./)
      expect(yield* nats.newInbox).toMatch(/^mine\.in\./)
    })
  )

  it.live.each<[string, NodeNats.Options]>([
    ["inboxPrefix", { inboxPrefix: "a b" }],
    ["connectTimeout", { connectTimeout: 0 }],
    ["pingInterval", { pingInterval: "2s" as never }],
    ["requestTimeout", { requestTimeout: Number.NaN }],
    ["maxPingsOutstanding", { maxPingsOutstanding: 0 }],
    ["publishBuffer.maxBytes", { publishBuffer: { maxBytes: -1 } }]
  ])("refuse a bad %s", ([option, options]) =>
    quiet(function* () {
      const reason = yield* reasonOf(overTcp({ ...options, firstConnect: "lazy" }))
      expect(reason).toMatchObject({ _tag: "InvalidOption", option })
    })
  )

  it.live("dial in the given order, or in a random one", () =>
    quiet(function* () {
      const servers = [(yield* behindProxy(shared)).url, (yield* behindProxy(shared)).url]
      const reached = (serverOrder: "given" | "random", times: number) =>
        Effect.flatMap(overTcp({ servers, serverOrder }), (nats) => nats.serverInfo).pipe(
          Effect.map(({ url }) => url),
          Effect.scoped,
          Effect.replicateEffect(times)
        )
      expect(new Set(yield* reached("given", 8))).toEqual(new Set([servers[0]]))
      expect(new Set(yield* reached("random", 30))).toEqual(new Set(servers))
    })
  )

  it.live("let beforeDial pass over a server or choose another", () =>
    quiet(function* () {
      const { url } = yield* shared
      const unused = yield* behindProxy(shared)
      const passing = yield* overTcp({
        servers: [unused.url, url],
        serverOrder: "given",
        beforeDial: (server) => (server === unused.url ? Effect.fail("unhealthy") : Effect.void)
      })
      const choosing = yield* overTcp({ servers: unused.url, beforeDial: () => Effect.succeed(url) })
      expect([(yield* passing.serverInfo).url, (yield* choosing.serverInfo).url]).toEqual([url, url])
      expect((yield* unused.stats).connections).toBe(0)
    })
  )

  it.effect("back off by default for ever, and never beyond 2.4 seconds", () =>
    Effect.gen(function* () {
      const step = yield* Schedule.toStep(ConnectionOptions.defaultReconnect)
      const waits = (yield* Effect.replicateEffect(step(0, undefined), 1500)).map(([, wait]) => Duration.toMillis(wait))
      expect(waits[0]).toBeLessThanOrEqual(30)
      expect(Math.max(...waits)).toBeLessThanOrEqual(2400)
      expect(Math.min(...waits.slice(10))).toBeGreaterThanOrEqual(1600)
      expect(new Set(waits).size).toBeGreaterThan(100)
    })
  )
})

describe.concurrent("the first connect", () => {
  it.live("fails the Layer by default, naming the server", () =>
    quiet(function* () {
      const { listener, port } = yield* listen(() => {})
      listener.close()
      const reason = yield* reasonOf(overTcp({ servers: `127.0.0.1:${port}` }))
      expect(reason).toMatchObject({ _tag: "ConnectFailed", server: `nats://127.0.0.1:${port}` })
      expect(reason.message).toContain("refused")
    })
  )

  it.live.each<[string, (socket: Net.Socket) => void, string]>([
    ["says nothing", (socket) => socket.resume(), "no handshake within"],
    ["hangs up", (socket) => socket.end(), "closed the connection"],
    ["speaks another protocol", (socket) => socket.resume().write("220 mail ready\r\n"), "unexpected response"]
  ])("fails, and leaves no socket, if the peer %s", ([, behave, problem]) =>
    quiet(function* () {
      const peer = yield* listen(behave)
      const connectTimeout = problem.includes("within") ? "300 millis" : "20 seconds"
      const reason = yield* reasonOf(overTcp({ servers: `127.0.0.1:${peer.port}`, connectTimeout }))
      expect(reason).toMatchObject({ _tag: "ConnectFailed", problem: expect.stringContaining(problem) })
      yield* eventually(Effect.succeed(peer.sockets), ({ size }) => size === 0)
    })
  )

  it.live("leaves no socket wherever it is interrupted", () =>
    quiet(function* () {
      const proxy = yield* behindProxy(shared)
      for (let turns = 0; turns < 30; turns++) {
        const dialling = yield* Effect.forkChild(Effect.scoped(overTcp({ servers: proxy.url })))
        yield* Effect.replicateEffect(Effect.yieldNow, turns)
        yield* Fiber.interrupt(dialling)
      }
      yield* eventually(proxy.stats, ({ connections, open }) => connections > 0 && open === 0)
    })
  )

  it.live("is retried on request", () =>
    quiet(function* (log) {
      const proxy = yield* behindProxy(shared)
      yield* proxy.refuse
      const connecting = yield* Effect.forkChild(overTcp({ servers: proxy.url, firstConnect: "retry" }))
      yield* proxy.awaitRefused(3)
      yield* proxy.accept
      expect(yield* (yield* Fiber.join(connecting)).state).toBe("Connected")
      expect(log.join()).toContain(`Warn Could not connect to ${proxy.url}`)
    })
  )

  it.live("is retried while the server is full", () =>
    quiet(function* () {
      const server = yield* startServer({ config: { max_connections: 1 } })
      const options = { firstConnect: "retry", reconnect: quickly } as const
      const [, leave] = yield* closable(overTcp({ ...options, servers: server.url }))
      expect((yield* reasonOf(overTcp({ servers: server.url }))).message).toContain("maximum connections")
      const proxy = yield* FaultProxy.make(server.url)
      const waiting = yield* Effect.forkChild(overTcp({ ...options, servers: proxy.url }))
      yield* proxy.awaitConnections(3)
      yield* leave
      yield* (yield* Fiber.join(waiting)).ping
    })
  )

  it.live("waits for the first use when lazy", () =>
    quiet(function* () {
      const proxy = yield* behindProxy(shared)
      const [, closeUnused] = yield* closable(overTcp({ servers: proxy.url, firstConnect: "lazy" }))
      const nats = yield* overTcp({ servers: proxy.url, firstConnect: "lazy" })
      const events = yield* record(nats)
      yield* echo(yield* overTcp({ servers: (yield* shared).url }), "lazy")
      yield* closeUnused
      expect([yield* nats.state, (yield* proxy.stats).connections]).toEqual(["Connecting", 0])
      expect(Message.text(yield* nats.request("lazy", "hi", { timeout: "30 seconds" }))).toBe("hi")
      expect(yield* events.seen("Connected")).toEqual([{ _tag: "Connected", server: proxy.url }])
    })
  )
})

describe.concurrent("a connection", () => {
  it.live("tells of its server and counts its traffic", () =>
    quiet(function* () {
      const server = yield* shared
      const nats = yield* overTcp({ servers: server.url })
      expect(yield* nats.serverInfo).toMatchObject({
        name: server.name,
        version: server.version,
        maxPayload: 1024 * 1024,
        cluster: Option.none(),
        tls: false
      })
      expect(Duration.toMillis(yield* nats.ping)).toBeGreaterThan(0)
      const subscription = yield* nats.subscribe("stats")
      yield* nats.publish("stats", "é")
      yield* texts(subscription, 1)
      expect(yield* nats.stats).toEqual({
        messagesSent: 1,
        bytesSent: 2,
        messagesReceived: 1,
        bytesReceived: 2,
        messagesDropped: 0,
        reconnects: 0,
        subscriptions: 1,
        pendingRequests: 0,
        bufferedBytes: 0
      })
    })
  )

  it.live("hands out its raw client, and outlives it", () =>
    quiet(function* () {
      const nats = yield* overTcp({ servers: (yield* shared).url })
      const events = yield* record(nats)
      yield* echo(nats, "raw")
      const raw = yield* nats.rawConnectionUnsafe
      expect((yield* Effect.promise(() => raw.request("raw", "hi", { timeout: 30_000 }))).string()).toBe("hi")
      yield* Effect.promise(() => raw.close())
      yield* events.seen("Reconnected")
      expect(Message.text(yield* nats.request("raw", "again"))).toBe("again")
    })
  )

  it.live("fails exactly the subscriptions that are over the server's limit", () =>
    quiet(function* () {
      const server = yield* startServer({ config: { max_subscriptions: 2 } })
      const nats = yield* overTcp({ servers: server.url })
      const results = yield* Effect.forEach(["a", "b", "c", "d"], (subject) => Effect.result(nats.subscribe(subject)), {
        concurrency: "unbounded"
      })
      expect(results.map(({ _tag }) => _tag)).toEqual(["Success", "Success", "Failure", "Failure"])
      expect((yield* reasonOf(nats.request("a"))).message).toContain("maximum subscriptions")
      yield* untilState(nats, "Connected")
    })
  )
})
