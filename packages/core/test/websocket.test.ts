import { Credentials, Message, WebSocketNats } from "@effect-nats/core"
import { FaultProxy } from "@effect-nats/testing"
import { afterAll, describe, expect, it } from "@effect/vitest"
import { nkeys } from "@nats-io/nats-core"
import { Effect, Fiber, Redacted } from "effect"
import { WebSocket as PackagedWebSocket } from "ws"
import { seedOf } from "./connection/identities.ts"
import {
  build,
  closable,
  echo,
  eventually,
  numbers,
  outage,
  overTcp,
  overWebSocket,
  quickly,
  quiet,
  reasonOf,
  record,
  sharedServer,
  shown,
  startServer,
  texts,
  unhurried
} from "./connection/support.ts"

const shared = sharedServer(afterAll, { websocket: { handshake_timeout: "30s" } })

describe.concurrent.each([
  ["the global WebSocket", "global", undefined],
  ["the ws package", "ws", (url: string) => new PackagedWebSocket(url)]
])("over %s", (_, subject, makeSocket) => {
  it.live("reconnects beside a TCP connection, and keeps what was published", () =>
    quiet(function* () {
      const server = yield* shared
      const [webProxy, tcpProxy] = [yield* FaultProxy.make(server.websocketUrl), yield* FaultProxy.make(server.url)]
      const tcp = yield* overTcp({ servers: tcpProxy.url, reconnect: quickly })
      const web = yield* build(
        WebSocketNats.layer({ ...unhurried, servers: webProxy.url, reconnect: quickly, makeSocket })
      )
      const received = yield* tcp.subscribe(subject)
      yield* echo(web, `${subject}.ask`)
      yield* outage(webProxy, web)
      yield* outage(tcpProxy, tcp)
      yield* web.publishAll(numbers(100).map((payload) => ({ subject, payload })))
      yield* tcpProxy.accept
      yield* tcp.flush
      yield* webProxy.accept
      expect(yield* texts(received, 100)).toEqual(numbers(100))
      const large = "é".repeat(400_000)
      expect(Message.text(yield* tcp.request(`${subject}.ask`, large, { timeout: "30 seconds" })) === large).toBe(true)
    })
  )

  it.live("suspends a publisher that outruns the socket", () =>
    quiet(function* () {
      const proxy = yield* FaultProxy.make((yield* shared).websocketUrl)
      const options = { makeSocket, publishBuffer: { maxBytes: 500_000 } }
      const nats = yield* overWebSocket({ servers: proxy.url, ...options })
      yield* proxy.hold("toServer")
      let published = 0
      const publish = Effect.map(nats.publish("flood", new Uint8Array(100_000)), () => published++)
      const flood = yield* Effect.forkChild(Effect.replicateEffect(publish, 250))
      let before = -1
      yield* eventually(Effect.sleep(200), () => before === (before = published))
      expect(published).toBeLessThan(250)
      yield* proxy.release()
      yield* Fiber.join(flood)
      yield* nats.flush
    })
  )

  it.live("closes within its deadline while traffic is held", () =>
    quiet(function* () {
      const proxy = yield* FaultProxy.make((yield* shared).websocketUrl)
      const [, close] = yield* closable(overWebSocket({ servers: proxy.url, makeSocket, closeTimeout: 100 }))
      yield* proxy.hold()
      yield* Effect.timeout(close, "10 seconds")
      yield* proxy.release()
      yield* eventually(proxy.stats, ({ open }) => open === 0)
    })
  )

  it.live("logs in, and names a refusal", () =>
    quiet(function* () {
      const pair = nkeys.createUser()
      const users = [{ user: "u", password: "p" }, { nkey: pair.getPublicKey() }]
      const { websocketUrl } = yield* startServer({
        websocket: { handshake_timeout: "30s" },
        config: { authorization: { users } }
      })
      const credentials = Credentials.nkey(Redacted.make(seedOf(pair)))
      yield* overWebSocket({ servers: websocketUrl, makeSocket, credentials })
      yield* overWebSocket({ servers: websocketUrl.replace("ws://", "nats://u:p@"), makeSocket })
      const reason = yield* reasonOf(overWebSocket({ servers: websocketUrl, makeSocket }))
      expect(reason._tag).toBe("AuthenticationFailed")
    })
  )
})

describe.concurrent("WebSocket URLs", () => {
  it.live("reach the factory with their path and without credentials, and stay out of errors", () =>
    quiet(function* (log) {
      const asked: Array<string> = []
      const makeSocket = (url: string): never => {
        asked.push(url)
        throw new SyntaxError(url)
      }
      const servers = "nats://u:hush@a,tls://b,c,https://d:8443/nats?token=hush"
      const error = yield* Effect.flip(overWebSocket({ servers, serverOrder: "given", makeSocket }))
      expect(asked).toEqual(["ws://a:80", "wss://b:443", "wss://c:443", "wss://d:8443/nats?token=hush"])
      expect(error.message).toContain("wss://d:8443: making the WebSocket threw SyntaxError")
      expect(shown(error) + log.join()).not.toContain("hush")
    })
  )

  it.live("are refused when an @ could be part of the path, or end a password", () =>
    quiet(function* () {
      const servers = "wss://a/nats?token=hush&user=ann@b"
      const error = yield* Effect.flip(overWebSocket({ servers, firstConnect: "lazy" }))
      expect(error.reason).toMatchObject({ _tag: "InvalidOption", problem: expect.stringContaining("%40") })
      expect(shown(error)).not.toContain("hush")
    })
  )

  it.live("fail on a port that is not a WebSocket's", () =>
    quiet(function* () {
      expect((yield* reasonOf(overWebSocket({ servers: (yield* shared).url })))._tag).toBe("ConnectFailed")
    })
  )

  it.live("report a link that goes silent", () =>
    quiet(function* () {
      const proxy = yield* FaultProxy.make((yield* shared).websocketUrl)
      const events = yield* record(yield* overWebSocket({ servers: proxy.url, pingInterval: "200 millis" }))
      yield* proxy.hold()
      yield* events.seen("Stale")
      yield* proxy.release()
      yield* events.seen("Reconnected")
    })
  )
})
