import { Credentials } from "@effect-nats/core"
import * as NodeNats from "@effect-nats/core/NodeNats"
import { FaultProxy } from "@effect-nats/testing"
import { describe, expect, it } from "@effect/vitest"
import { ConfigProvider, Effect, Redacted } from "effect"
import { execFile } from "node:child_process"
import { promisify } from "node:util"
import { WebSocket } from "ws"
import { certificate } from "../../testing/test/certificates.ts"
import {
  build,
  folder,
  overTcp,
  overWebSocket,
  quickly,
  quiet,
  reasonOf,
  record,
  savedForms,
  shown,
  startServer,
  texts
} from "./connection/support.ts"

const authority = certificate("Test authority")
const stranger = certificate("Another authority")
const client = certificate("client.test", authority)
const ca = authority.cert

const serverTls = (name: string, more: object = {}) =>
  Effect.map(folder, ({ write }) => {
    const { cert, key } = certificate(name, authority)
    const files = { cert_file: write("cert.pem", cert), key_file: write("key.pem", key), ca_file: write("ca.pem", ca) }
    return { ...files, timeout: 20, ...more }
  })

const tlsServer = (name: string, more?: object) =>
  Effect.flatMap(serverTls(name, more), (tls) => startServer({ config: { tls } }))

const connects = (servers: string, tls: NodeNats.TlsOptions) =>
  Effect.flatMap(overTcp({ servers, tls }), (nats) =>
    Effect.map(nats.serverInfo, (info) => expect(info.tls).toBe(true))
  )

const problemOf = (servers: string, tls?: NodeNats.TlsOptions) =>
  Effect.map(reasonOf(overTcp({ servers, tls })), ({ message }) => message)

describe.concurrent("TLS", () => {
  it.live("trusts the given authority and no other", () =>
    quiet(function* () {
      const { url } = yield* tlsServer("127.0.0.1")
      const { write } = yield* folder
      yield* connects(url, { ca })
      yield* connects(url.replace("nats:", "tls:"), { ca: stranger.cert + ca })
      yield* connects(url, { ca: ca.replaceAll("\n", "\\n") })
      for (const content of savedForms(ca)) yield* connects(url, { caFile: write("ca.pem", content) })
      expect(yield* problemOf(url, { ca: stranger.cert })).toContain("TLS handshake failed")
      expect(yield* problemOf(url)).toContain("TLS handshake failed")
    })
  )

  it.live("checks the server's name", () =>
    quiet(function* () {
      const { port, url } = yield* tlsServer("localhost")
      expect(yield* problemOf(url, { ca })).toMatch(/127\.0\.0\.1 is not in the cert's list/)
      expect(yield* problemOf(url, { ca, serverName: "other.test" })).toContain("other.test")
      yield* connects(url, { ca, serverName: "localhost" })
      yield* connects(`localhost:${port}`, { ca })

      // Without options, too: the runtime trusts the authority, and only the server asks for TLS.
      const script = `import { make } from "@effect-nats/core/NodeNats"; import * as Effect from "effect/Effect"
        for (const servers of ["${url}", "localhost:${port}"])
          console.log((await Effect.runPromiseExit(Effect.scoped(make({ servers })))) ._tag)`
      const env = { ...process.env, NODE_EXTRA_CA_CERTS: (yield* folder).write("ca.pem", ca) }
      const run = () =>
        promisify(execFile)(process.execPath, ["--input-type=module", "-e", script], { env, timeout: 50_000 })
      expect((yield* Effect.promise(run)).stdout).toBe("Failure\nSuccess\n")
    })
  )

  it.live("shows a client certificate, from text, files or variables", () =>
    quiet(function* () {
      const { url } = yield* tlsServer("127.0.0.1", { verify: true })
      const { write } = yield* folder
      yield* connects(url, { ca, cert: client.cert, key: Redacted.make(client.key) })
      for (const content of savedForms(client.key + client.cert)) {
        const both = write("client.pem", content)
        yield* connects(url, { ca, certFile: both, keyFile: both })
      }
      const env = {
        NATS_URL: url,
        NATS_CA: write("ca.pem", ca),
        NATS_CERT: write("c", client.cert),
        NATS_KEY: client.key
      }
      yield* Effect.provide(build(NodeNats.layerConfig()), ConfigProvider.layer(ConfigProvider.fromEnv({ env })))
      expect((yield* reasonOf(overTcp({ servers: url, tls: { ca } })))._tag).toBe("ConnectFailed")
    })
  )

  it.live("reads rotated files at the next dial, and carries a backlog", () =>
    quiet(function* () {
      const { url } = yield* tlsServer("127.0.0.1")
      const { write } = yield* folder
      const nats = yield* overTcp({ servers: url, tls: { caFile: write("ca.pem", ca) }, reconnect: quickly })
      const events = yield* record(nats)
      const subscription = yield* nats.subscribe("a")
      write("ca.pem", "half written")
      yield* nats.reconnect
      expect((yield* events.seen("AttemptFailed"))[0]).toMatchObject({ error: { reason: { option: "tls.caFile" } } })
      const backlog = Array.from({ length: 20 }, (_, index) => String(index).padEnd(100_000))
      yield* nats.publishAll(backlog.map((payload) => ({ subject: "a", payload })))
      write("ca.pem", ca)
      expect((yield* texts(subscription, 20)).map(Number)).toEqual(backlog.map(Number))
    })
  )

  it.live("shakes hands first [2.10]", () =>
    quiet(function* () {
      const { url } = yield* tlsServer("127.0.0.1", { handshake_first: true })
      yield* connects(url, { ca, handshakeFirst: true })
      const late = yield* reasonOf(overTcp({ servers: url, tls: { ca }, connectTimeout: "300 millis" }))
      expect(late.message).toContain("no handshake within")
    })
  )

  it.live("refuses a server without it before sending a byte", () =>
    quiet(function* () {
      const proxy = yield* FaultProxy.make((yield* startServer()).url)
      const credentials = Credentials.token(Redacted.make("hush"))
      for (const options of [{ servers: `tls://hush@127.0.0.1:${proxy.port}` }, { servers: proxy.url, tls: {} }]) {
        const reason = yield* reasonOf(overTcp({ ...options, credentials }))
        expect(reason.message).toContain("the server does not offer it")
      }
      expect(yield* proxy.stats).toMatchObject({ connections: 2, bytesToServer: 0 })
      expect(yield* problemOf(proxy.url, { handshakeFirst: true })).toContain("TLS handshake failed")
    })
  )

  it.live("names what is wrong with a certificate or key, without showing the key", () =>
    quiet(function* (log) {
      const { url } = yield* startServer()
      const key = Redacted.make(client.key)
      const cases: Array<[NodeNats.TlsOptions, string]> = [
        [{ ca: client.key }, "no CERTIFICATE block"],
        [{ ca: ca.replace(/\n.*\n/, "\n") }, "damaged"],
        [{ ca, caFile: "ca.pem" }, "give ca or caFile"],
        [{ caFile: "/no/such/ca.pem" }, `"/no/such/ca.pem" does not exist`],
        [{ cert: client.cert }, "together"],
        [{ cert: ca, key }, "not the certificate's"],
        [{ cert: client.cert, keyFile: client.key }, "content was given"],
        [{ cert: client.cert, key: Redacted.make(client.key.replaceAll("PRIVATE", "ENCRYPTED PRIVATE")) }, "passphrase"]
      ]
      for (const [tls, problem] of cases) {
        const error = yield* Effect.flip(overTcp({ servers: url, tls, firstConnect: "retry" }))
        expect([error.reason._tag, error.message]).toEqual(["InvalidOption", expect.stringContaining(problem)])
        expect(shown(error) + log.join()).not.toContain(client.key.split("\n")[2])
      }
    })
  )

  it.live("works over WebSocket, with the factory's own authority", () =>
    quiet(function* () {
      const server = yield* startServer({ websocket: { handshake_timeout: "30s", tls: yield* serverTls("127.0.0.1") } })
      const servers = server.websocketUrl.replace("wss:", "tls:")
      const nats = yield* overWebSocket({ servers, makeSocket: (url) => new WebSocket(url, { ca }) })
      expect(yield* nats.serverInfo).toMatchObject({ url: server.websocketUrl, tls: true })
      expect((yield* reasonOf(overWebSocket({ servers })))._tag).toBe("ConnectFailed")
    })
  )
})
