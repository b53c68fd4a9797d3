import { FaultProxy, TestServer } from "@effect-nats/testing"
import { describe, expect, it } from "@effect/vitest"
import { Effect } from "effect"
import { once } from "node:events"
import * as Net from "node:net"
import { client, eventually } from "./support.ts"

const peer = (socket: Net.Socket) => {
  let text = ""
  socket.on("data", (chunk) => (text += chunk)).on("error", () => {})
  const closed = new Promise((resolve) => socket.on("close", resolve))
  return {
    socket,
    text: () => text,
    receives: (expected: string) => eventually(Effect.sync(() => text === expected)),
    closed: Effect.promise(() => closed)
  }
}

/** A plain TCP server and client with a proxy between them. */
const link = Effect.gen(function* () {
  const listener = yield* Effect.acquireRelease(
    Effect.sync(() => Net.createServer().listen(0, "127.0.0.1")),
    (listener) => Effect.sync(() => listener.close())
  )
  yield* Effect.promise(() => once(listener, "listening"))
  const proxy = yield* FaultProxy.make(`127.0.0.1:${(listener.address() as Net.AddressInfo).port}`)
  const near = peer(Net.connect(proxy.port, "127.0.0.1"))
  const [socket] = yield* Effect.promise(() => once(listener, "connection"))
  return { proxy, near, far: peer(socket) }
})

describe.concurrent("FaultProxy", () => {
  it.live("holds one direction, and delivers its data and its close on release", () =>
    Effect.gen(function* () {
      const { far, near, proxy } = yield* link
      yield* proxy.hold("toServer")
      near.socket.end("held")
      far.socket.write("free")
      yield* near.receives("free")
      expect(yield* proxy.stats).toEqual({ connections: 1, open: 1, refused: 0, bytesToServer: 0, bytesToClient: 4 })
      yield* proxy.release()
      yield* far.closed
      expect(far.text()).toBe("held")
      yield* eventually(Effect.map(proxy.stats, ({ open }) => open === 0))
    })
  )

  it.live.each(["hold", "delay"] as const)("pushes back on the sender under a %s", (fault) =>
    Effect.gen(function* () {
      const { far, near, proxy } = yield* link
      yield* fault === "hold" ? proxy.hold() : proxy.delay("1 hour")
      const size = 64 * 1024 * 1024
      far.socket.removeAllListeners("data").resume()
      const sent = new Promise<void>((resolve) => near.socket.end(Buffer.alloc(size), resolve))
      expect((yield* Effect.promise(() => sent).pipe(Effect.timeoutOption(500)))._tag).toBe("None")
      yield* proxy.heal
      yield* far.closed
      expect(far.socket.bytesRead).toBe(size)
    })
  )

  it.live("delays", () =>
    Effect.gen(function* () {
      const { far, near, proxy } = yield* link
      yield* proxy.delay(200, "toClient")
      const start = performance.now()
      far.socket.write("late")
      yield* near.receives("late")
      expect(performance.now() - start).toBeGreaterThanOrEqual(200)
    })
  )

  it.live("recognises bytes wherever a read splits them", () =>
    Effect.forEach([1, 2, 3, 4, 5], (split) =>
      Effect.gen(function* () {
        const { far, near, proxy } = yield* link
        const armed = yield* proxy.holdOn({ direction: "toServer", sees: "STOP" })
        const text = "goSTOPgo"
        near.socket.write(text.slice(0, split))
        yield* far.receives(text.slice(0, split))
        near.socket.write(text.slice(split))
        yield* armed.fired
        expect((yield* proxy.stats).bytesToServer).toBe(Math.max(2, split))
        yield* proxy.release()
        yield* far.receives(text)
      })
    )
  )

  it.live("cuts after a number of bytes", () =>
    Effect.gen(function* () {
      const { far, near, proxy } = yield* link
      yield* proxy.cutOn({ direction: "toClient", afterBytes: 3 })
      far.socket.write("abcdef")
      yield* Effect.all([near.closed, far.closed])
      expect(near.text()).toBe("abc")
    })
  )

  it.live("lets a write be stored while its reply is held", () =>
    Effect.gen(function* () {
      const server = yield* TestServer.make()
      const proxy = yield* FaultProxy.make(server.url)
      const open = (url: string) =>
        Effect.flatMap(client(url), (c) => Effect.promise(() => c.jetstream().views.kv("b")))
      const [direct, proxied] = yield* Effect.all([open(server.url), open(proxy.url)])
      const armed = yield* proxy.holdOn({ direction: "toServer", sees: "$KV.b.lease" }, "toClient")
      const before = (yield* proxy.stats).bytesToClient
      const put = proxied.put("lease", "renewed")
      yield* armed.fired
      yield* eventually(Effect.promise(async () => (await direct.get("lease")) !== null))
      expect((yield* proxy.stats).bytesToClient).toBe(before)
      yield* proxy.release()
      expect(yield* Effect.promise(() => put)).toBe(1)
    })
  )

  it.live("cuts, refuses and accepts a reconnecting client, and passes on a dead server", () =>
    Effect.gen(function* () {
      const server = yield* TestServer.make({ jetstream: false })
      const proxy = yield* FaultProxy.make(server.url)
      yield* client(proxy.url, { reconnect: true, maxReconnectAttempts: -1, reconnectTimeWait: 10 })
      yield* proxy.refuse
      yield* proxy.cut
      yield* proxy.awaitRefused(2)
      expect(yield* proxy.stats).toMatchObject({ connections: 1, open: 0 })
      yield* proxy.accept
      yield* proxy.awaitConnections(2)
      yield* server.kill
      yield* proxy.awaitConnections(4)
    })
  )

  it.live("closes held connections with its scope", () =>
    Effect.gen(function* () {
      const { far, near } = yield* Effect.scoped(Effect.tap(link, ({ proxy }) => proxy.hold()))
      yield* Effect.all([near.closed, far.closed])
    })
  )

  it.live("refuses bad input without repeating a password", () =>
    Effect.gen(function* () {
      const error = yield* Effect.flip(FaultProxy.make("nats://user:secret@127.0.0.1:port"))
      expect(error.reason._tag).toBe("InvalidOption")
      expect(error.message).not.toContain("secret")
      const { proxy } = yield* link
      for (const bad of [{ sees: "" }, { sees: "x".repeat(1025) }, { afterBytes: -1 }, { afterBytes: Number.NaN }]) {
        expect((yield* Effect.flip(proxy.cutOn({ direction: "toServer", ...bad }))).reason._tag).toBe("InvalidOption")
      }
    })
  )
})
