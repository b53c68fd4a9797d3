import { Connections, Message } from "@effect-nats/core"
import { FaultProxy } from "@effect-nats/testing"
import { afterAll, describe, expect, it } from "@effect/vitest"
import { connect, type NodeConnectionOptions, wsconnect } from "@nats-io/transport-node"
import { Effect, Metric, Stream } from "effect"
import {
  behindProxy,
  build,
  closable,
  echo,
  eventually,
  numbers,
  outage,
  patient,
  quiet,
  reasonOf,
  record,
  sharedServer,
  startServer,
  texts,
  unhurried
} from "./connection/support.ts"

const users = [{ user: "u", password: "p", permissions: { subscribe: { deny: "shut" } } }]
const shared = sharedServer(afterAll, {
  websocket: { handshake_timeout: "30s" },
  config: { authorization: { users }, no_auth_user: "u" }
})

const open = (servers: string, options: NodeConnectionOptions = {}) =>
  Effect.acquireRelease(
    Effect.promise(() => {
      const all = { servers, reconnectTimeWait: 20, reconnectJitter: 1, maxReconnectAttempts: -1, ...options }
      return servers.startsWith("ws") ? wsconnect(all as never) : connect(all)
    }),
    (connection) => Effect.promise(() => connection.close())
  )

// One at a time, because nats.js has one transport for the whole process.
describe("an adopted connection", () => {
  it.live.each(["url", "websocketUrl"] as const)("follows nats.js through an outage (%s)", (kind) =>
    quiet(function* () {
      const proxy = yield* FaultProxy.make((yield* shared)[kind])
      const nats = yield* build(Connections.layerAdopted(yield* open(proxy.url), unhurried))
      const events = yield* record(nats)
      const received = yield* nats.subscribe("adopted")
      yield* outage(proxy, nats)
      yield* nats.publishAll(numbers(50).map((payload) => ({ subject: "adopted", payload })))
      yield* proxy.awaitRefused((yield* proxy.stats).refused + 3)
      yield* proxy.accept
      expect(yield* texts(received, 50)).toEqual(numbers(50))
      expect(yield* events.seen("Reconnected")).toEqual([{ _tag: "Reconnected", server: proxy.url.replace(/\/$/, "") }])
      yield* nats.reconnect
      yield* nats.publish("adopted", "once")
      yield* nats.flush
      expect(yield* received.stats).toMatchObject({ received: 51 })
      expect((yield* nats.stats).reconnects).toBe(2)
    })
  )

  it.live("drops only the buffered message that is too large for the next server, over a WebSocket", () =>
    quiet(function* () {
      const small = yield* startServer({ websocket: { handshake_timeout: "30s" }, config: { max_payload: 1000 } })
      const first = yield* FaultProxy.make((yield* shared).websocketUrl)
      const second = yield* FaultProxy.make(small.websocketUrl)
      yield* second.refuse
      const connection = yield* open(first.url, { servers: [first.url, second.url], noRandomize: true })
      const nats = yield* build(Connections.layerAdopted(connection, unhurried))
      const received = yield* nats.subscribe("sized")
      yield* outage(first, nats)
      yield* nats.publishAll(["a", "x".repeat(1001), "b"].map((payload) => ({ subject: "sized", payload })))
      yield* second.accept
      expect(yield* texts(received, 2)).toEqual(["a", "b"])
      yield* nats.flush
      expect(yield* nats.stats).toMatchObject({ messagesDropped: 1, reconnects: 1 })
      expect(yield* received.stats).toMatchObject({ received: 2 })
    })
  )

  it.live("keeps its name and prefix, and is left open, with its owner's subscriptions only", () =>
    quiet(function* () {
      const raw = yield* open((yield* shared).url, { name: "theirs", inboxPrefix: "their" })
      raw.subscribe("theirs", { callback: (_, message) => void message.respond("yes") })
      const [nats, close] = yield* closable(build(Connections.layerAdopted(raw, unhurried)))
      yield* echo(nats, "ours")
      const reply = yield* nats.request("theirs")
      expect([nats.name, Message.text(reply), reply.subject.split(".")[0]]).toEqual(["theirs", "yes", "their"])
      expect((yield* reasonOf(nats.subscribe("shut")))._tag).toBe("PermissionDenied")
      expect(yield* nats.rawConnectionUnsafe).toBe(raw)
      yield* close
      const ask = (subject: string) => raw.request(subject, "", { timeout: 20_000 }).then((m) => m.string(), String)
      expect(yield* Effect.promise(() => ask("theirs"))).toBe("yes")
      expect(yield* Effect.promise(() => ask("ours"))).toContain("no responders")
    })
  )

  it.live.each(["closes", "gives up"])("fails its users when nats.js %s", (how) =>
    quiet(function* () {
      const proxy = yield* behindProxy(shared)
      const raw = yield* open(proxy.url, { maxReconnectAttempts: 2 })
      const nats = yield* build(Connections.layerAdopted(raw, unhurried))
      const subscription = yield* nats.subscribe("ending")
      yield* how === "closes" ? Effect.promise(() => raw.close()) : Effect.andThen(proxy.refuse, proxy.cut)
      expect((yield* reasonOf(subscription.next)).message).toContain("the adopted connection was closed")
      yield* Effect.promise(() => raw.closed())
      expect((yield* reasonOf(build(Connections.layerAdopted(raw, unhurried))))._tag).toBe("Closed")
    })
  )

  it.live("fails a queue subscription whose permission is withdrawn", () =>
    quiet(function* () {
      const config = (subscribe: string) => ({
        authorization: { users: [{ user: "u", password: "p", permissions: { subscribe } }] }
      })
      const server = yield* startServer({ config: config(">") })
      const nats = yield* build(Connections.layerAdopted(yield* open(server.url, { user: "u", pass: "p" }), unhurried))
      const subscription = yield* nats.subscribe("gone", { queueGroup: "q" })
      yield* server.reload(patient(config("other")))
      expect(yield* reasonOf(subscription.next)).toMatchObject({ _tag: "PermissionDenied", subject: "gone" })
    })
  )

  it.live("must be a connection", () =>
    quiet(function* () {
      const forgotToAwait = Promise.resolve() as never
      expect((yield* reasonOf(build(Connections.layerAdopted(forgotToAwait))))._tag).toBe("InvalidOption")
    })
  )
})

describe("a disabled connection", () => {
  it.live("drops and counts publishes, and fails the rest", () =>
    quiet(function* (log) {
      const nats = yield* build(Connections.layerDisabled({ name: "switched-off" }))
      yield* nats.publish("a", "1")
      yield* nats.publishAll([{ subject: "a" }, { subject: "b" }])
      yield* nats.flush
      expect((yield* reasonOf(nats.publish("a b")))._tag).toBe("InvalidSubject")
      expect((yield* nats.stats).messagesDropped).toBe(3)
      const dropped = Effect.map(Metric.snapshot, (all) => all.find((m) => m.attributes?.["connection"] === nats.name))
      expect(yield* eventually(dropped, Boolean)).toMatchObject({ state: { count: 3 } })
      const uses = [nats.subscribe("a"), nats.request("a"), Stream.runDrain(nats.requestMany("a")), nats.ping]
      for (const use of uses)
        expect((yield* reasonOf(Effect.asVoid(use as never))).message).toContain("NATS is disabled")
      expect(log.join()).toContain("Info NATS is disabled")
    })
  )
})
