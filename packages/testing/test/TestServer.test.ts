import { TestServer } from "@effect-nats/testing"
import { describe, expect, it } from "@effect/vitest"
import { Effect } from "effect"
import { spawn } from "node:child_process"
import { once } from "node:events"
import { existsSync, writeFileSync } from "node:fs"
import * as Net from "node:net"
import { join } from "node:path"
import { certificate } from "./certificates.ts"
import { client, eventually, isAlive } from "./support.ts"

const isListening = (port: number) =>
  Effect.callback<boolean>((resume) => {
    const socket = Net.connect(port, "127.0.0.1")
    socket.on("error", () => resume(Effect.succeed(false)))
    socket.on("connect", () => resume(Effect.succeed(socket.destroy().destroyed)))
  })

describe.concurrent("TestServer", () => {
  it.effect("is ready when its Layer is built, also under TestClock", () =>
    Effect.gen(function* () {
      const server = yield* TestServer.TestServer
      const { info } = yield* client(server.url)
      expect(info).toMatchObject({ jetstream: true, port: server.port, version: server.version })
      expect(yield* server.log).toContain("Server is ready")
    }).pipe(Effect.provide(TestServer.layer()))
  )

  it.live("leaves nothing behind when paused, and cannot be started afterwards", () =>
    Effect.gen(function* () {
      const server = yield* Effect.scoped(Effect.tap(TestServer.make(), (server) => server.pause))
      expect(isAlive(server.pid)).toBe(false)
      expect(existsSync(server.directory)).toBe(false)
      expect((yield* Effect.flip(server.start)).reason._tag).toBe("NotRunning")
    })
  )

  it.live.each(["SIGINT", "SIGKILL"] as const)("leaves nothing behind when its parent gets %s", (signal) =>
    Effect.gen(function* () {
      const parent = yield* Effect.acquireRelease(
        Effect.sync(() => spawn(process.execPath, [join(import.meta.dirname, "fixtures/parent.ts")])),
        (parent) => Effect.sync(() => parent.kill("SIGKILL"))
      )
      const [line] = yield* Effect.promise(() => once(parent.stdout, "data"))
      const { directory, port } = JSON.parse(String(line)) as { directory: string; port: number }
      expect([existsSync(directory), yield* isListening(port)]).toEqual([true, true])
      parent.kill(signal)
      yield* eventually(Effect.map(isListening(port), (listening) => !listening && !existsSync(directory)))
    })
  )

  it.live("keeps its port and store across a restart and a crash", () =>
    Effect.gen(function* () {
      const server = yield* TestServer.make()
      const first = yield* client(server.url)
      yield* Effect.promise(async () => (await first.jetstream().views.kv("kept")).put("key", "value"))
      const pid = server.pid
      yield* server.restart
      expect(server.pid).not.toBe(pid)
      yield* server.kill
      expect(yield* server.isRunning).toBe(false)
      expect((yield* Effect.flip(server.pause)).reason._tag).toBe("NotRunning")
      yield* Effect.all([server.start, server.start], { concurrency: 2 })
      const second = yield* client(server.url)
      const entry = yield* Effect.promise(async () => (await second.jetstream().views.kv("kept")).get("key"))
      expect(entry?.string()).toBe("value")
    })
  )

  it.live("answers nothing while paused, and stops gracefully from there", () =>
    Effect.gen(function* () {
      const server = yield* TestServer.make()
      const connection = yield* client(server.url)
      yield* server.pause
      const pong = connection.flush()
      expect((yield* Effect.promise(() => pong).pipe(Effect.timeoutOption(200)))._tag).toBe("None")
      yield* server.resume
      yield* Effect.promise(() => pong)
      yield* server.pause
      yield* server.stop
      expect(yield* server.log).toContain("Initiating Shutdown")
    })
  )

  it.live("warns clients in lame duck mode, and starts again after it", () =>
    Effect.gen(function* () {
      const server = yield* TestServer.make()
      const connection = yield* client(server.url)
      const statuses = connection.status()[Symbol.asyncIterator]()
      yield* server.lameDuck
      yield* eventually(Effect.promise(async () => (await statuses.next()).value.type === "ldm"))
      yield* server.start
      expect((yield* client(server.url)).info?.server_id).not.toBe(connection.info?.server_id)
    })
  )

  it.live("reloads its configuration, and keeps the old one when the new one is bad", () =>
    Effect.gen(function* () {
      const server = yield* TestServer.make({ config: { authorization: { token: "old" }, max_payload: 2048 } })
      expect((yield* client(server.url, { token: "old" })).info?.max_payload).toBe(2048)
      yield* server.reload(`authorization { token: "new" }`)
      expect(yield* Effect.flip(client(server.url, { token: "old" }))).toContain("Authorization")
      const error = yield* Effect.flip(server.reload("no_such_field: 1"))
      expect(error.reason._tag).toBe("ReloadFailed")
      expect(error.message).toContain("no_such_field")
      yield* server.restart
      yield* client(server.url, { token: "new" })
    })
  )

  it.live("keeps the store in its folder under a JetStream block of the user's", () =>
    Effect.gen(function* () {
      const server = yield* TestServer.make({ config: "jetstream { domain: hub }" })
      expect((yield* client(server.url)).info).toMatchObject({ domain: "hub" })
      expect(existsSync(join(server.directory, "jetstream"))).toBe(true)
    })
  )

  it.live("serves WebSocket and monitoring when asked", () =>
    Effect.gen(function* () {
      const server = yield* TestServer.make({ websocket: true, monitoring: true, jetstream: false })
      const socket = new WebSocket(server.websocketUrl)
      const [event] = yield* Effect.promise(() => once(socket, "message"))
      socket.close()
      const greeting = yield* Effect.promise(() => (event.data as Blob).text())
      expect(greeting).toContain(server.name)
      expect(greeting).not.toContain(`"jetstream":true`)
      expect((yield* Effect.promise(() => fetch(`${server.monitoringUrl}/healthz`))).status).toBe(200)
    })
  )

  it.live("serves TLS", () =>
    Effect.gen(function* () {
      const { directory } = yield* TestServer.make({ jetstream: false })
      const authority = certificate("Test authority")
      const { cert, key } = certificate("localhost", authority)
      const tls = { cert_file: join(directory, "cert.pem"), key_file: join(directory, "key.pem") }
      writeFileSync(tls.cert_file, cert)
      writeFileSync(tls.key_file, key)
      const server = yield* TestServer.make({ config: { tls }, websocket: { tls } })
      expect((yield* client(`localhost:${server.port}`, { tls: { ca: authority.cert } })).info?.tls_required).toBe(true)
      expect(server.websocketUrl).toMatch(/^wss:/)
    })
  )

  it.live("names a bad configuration and a missing binary", () =>
    Effect.gen(function* () {
      const config = yield* Effect.flip(TestServer.make({ config: "no_such_field: 1" }))
      expect(config.reason._tag).toBe("StartFailed")
      expect(config.message).toContain("no_such_field")
      const binary = yield* Effect.flip(TestServer.make({ binary: "./no-such-server" }))
      expect(binary.reason._tag).toBe("BinaryNotFound")
      expect(binary.message).toMatch(/no-such-server.* install .*nats-server/)
    })
  )
})
