import { TestServer } from "@effect-nats/testing"
import { NodeFileSystem } from "@effect/platform-node"
import { describe, expect, it } from "@effect/vitest"
import { Effect, FileSystem, Stream } from "effect"
import { connect, type KV, type NatsConnection } from "nats"
import { maxLineLength, readLines } from "../orders/lines.ts"
import { run, start } from "./support.ts"

const saved = Effect.fnUntraced(function* (content: string | Uint8Array) {
  const fs = yield* FileSystem.FileSystem
  const path = yield* fs.makeTempFileScoped()
  yield* fs.writeFile(path, Buffer.from(content))
  return path
}, Effect.provide(NodeFileSystem.layer))

const order = (id: string, sku: string, quantity: unknown) => JSON.stringify({ id, sku, quantity })

describe("reading an order file", () => {
  const linesOf = (content: string | Uint8Array) =>
    Effect.flatMap(saved(content), (path) => Stream.runCollect(readLines(path))).pipe(
      Effect.provide(NodeFileSystem.layer)
    )
  const utf16 = (text: string) => Buffer.from(text, "utf16le")
  // Long enough for characters and line ends to straddle the reads.
  const lines = Array.from({ length: 30_000 }, (_, index) => (index % 7 === 3 ? " " : `{"é🫖${index}`))
  const expected = lines.flatMap((text, index) => (text === " " ? [] : [{ number: index + 1, text }]))

  it.live.each([
    ["UTF-8 with LF", lines.join("\n")],
    ["UTF-8 with a BOM and CRLF", `\uFEFF${lines.join("\r\n")}\r\n`],
    ["UTF-8 with CR", `${lines.join("\r")}\r`],
    ["UTF-16 LE with a BOM", utf16(`\uFEFF${lines.join("\r\n")}`)],
    ["UTF-16 BE with a BOM", utf16(`\uFEFF${lines.join("\n")}`).swap16()],
    ["UTF-16 LE without one", utf16(lines.join("\n"))]
  ] as const)("gives the same lines for %s", ([, content]) =>
    Effect.map(linesOf(content), (read) => expect(JSON.stringify(read) === JSON.stringify(expected)).toBe(true))
  )

  it.live("holds little of an endless line, and goes on after it", () =>
    Effect.map(linesOf(`${"x".repeat(5_000_000)}\nnext`), ([long, next]) => {
      expect(long!.text.length).toBeGreaterThan(maxLineLength)
      expect(long!.text.length).toBeLessThan(3 * maxLineLength)
      expect(next).toEqual({ number: 2, text: "next" })
    })
  )
})

describe.concurrent("pnpm demo", () => {
  it.live("places the sample on an embedded server", () =>
    Effect.map(run("orders/main.ts"), ({ code, stdout }) => {
      expect(stdout).toMatch(/^line 1 +reserved {2}a1: 2 × kettle$/m)
      expect(stdout).toMatch(/^line 5 +rejected/m)
      expect(stdout).toMatch(/^line 8 +repeated/m)
      expect(stdout).toMatch(/^line 12 +refused .*sku/m)
      expect(stdout).toContain("6 reserved, 3 rejected, 1 repeated, 3 refused")
      expect(stdout).toContain("mug: 40 in stock - 18 reserved = 22 left")
      expect(stdout).toContain("Stock adds up.")
      expect(code).toBe(0)
    })
  )

  it.live("reports each bad line of a file by its number, and goes on", () =>
    Effect.gen(function* () {
      const bad = ["[]", order("", "mug", 1), order("b", "mug", 1.5), "x".repeat(200_000), order("caf\xe9", "mug", 1)]
      const good = [order("a.* >\n\u001b[2J", "mug", 1), order("z", "mug", 39)]
      const file = yield* saved(Buffer.from([...bad, ...good].join("\r\n"), "latin1"))
      const { code, stdout } = yield* run("orders/main.ts", [file])
      const rows = Array.from(stdout.matchAll(/^line (\d+) +(\w+)/gm), ([, line, status]) => `${line} ${status}`)
      expect(rows).toEqual([...bad.map((_, index) => `${index + 1} refused`), "6 reserved", "7 reserved"])
      expect(stdout).not.toContain("\u001b")
      expect(code).toBe(0)
    })
  )
})

describe("pnpm demo --serve, seen by the nats 2.29.3 client", () => {
  const serve = (url: string) =>
    Effect.tap(start("orders/main.ts", ["--serve"], { NATS_URL: url }), (copy) => copy.printed(/^ready$/m))

  const decided = async (bucket: KV, ids: Array<string>) => {
    const statuses = new Map<string, string>()
    for await (const entry of await bucket.watch()) {
      if (ids.includes(entry.key)) statuses.set(entry.key, entry.json<{ status: string }>().status)
      if (statuses.size === ids.length) break
    }
    return ids.map((id) => statuses.get(id))
  }

  const shopOf = async (client: NatsConnection) => {
    const js = client.jetstream()
    const stock = await js.views.kv("stock", { bindOnly: true })
    const outcomes = await js.views.kv("orders", { bindOnly: true })
    return {
      js,
      stock,
      outcomes,
      manager: await client.jetstreamManager(),
      available: async (sku: string) => (await stock.get(sku))?.json<{ available: number }>().available,
      place: (payload: string) => client.request("orders.place", payload, { timeout: 20_000 }),
      publish: (payload: string) => js.publish("events.orders.placed", payload)
    }
  }

  it.live("keeps its contract with two copies, one of which is killed", () =>
    Effect.gen(function* () {
      const server = yield* TestServer.make()
      const [survivor, victim] = yield* Effect.all([serve(server.url), serve(server.url)], { concurrency: 2 })
      const client = yield* Effect.acquireRelease(
        Effect.promise(() => connect({ servers: server.url })),
        (open) => Effect.promise(() => open.close())
      )
      const { available, js, manager, outcomes, place, publish, stock } = yield* Effect.promise(() => shopOf(client))

      yield* Effect.promise(async () => {
        await stock.put("pen", '{"available": 10}')
        await stock.put("ink", '{"available": 10}')

        const first = await place(order("one", "pen", 4))
        expect(first.headers?.get("Nats-Service-Error-Code")).toBeFalsy()
        const stored = await manager.streams.getMessage("ORDERS", { last_by_subj: "events.orders.placed" })
        expect(stored.json()).toEqual({ id: "one", sku: "pen", quantity: 4 })
        expect(await decided(outcomes, ["one"])).toEqual(["reserved"])

        for (const payload of [
          "",
          "{",
          "null",
          ...[0, -1, 1.5, "1"].map((quantity) => order("bad", "pen", quantity))
        ]) {
          expect((await place(payload)).headers?.get("Nats-Service-Error-Code"), payload).toBe("400")
        }

        // The same id through the service, past it, and for another product.
        await place(order("one", "pen", 4))
        await publish(order("one", "pen", 4))
        await publish(order("one", "ink", 1))
        await place(order("many", "pen", 7))
        await place(order("unknown", "quill", 1))
        expect(await decided(outcomes, ["many", "unknown"])).toEqual(["rejected", "rejected"])

        await publish("not an order")
        const letter = await (await js.consumers.get("ORDERS_DLQ")).next({ expires: 20_000 })
        expect(letter?.string()).toBe("not an order")

        // What a worker leaves if it dies between its two writes.
        const half = { id: "half", sku: "nib", quantity: 3 }
        await stock.put("nib", JSON.stringify({ available: 7, takenBy: { ...half, sequence: 1 } }))
        await publish(JSON.stringify(half))
        expect(await decided(outcomes, ["half"])).toEqual(["reserved"])

        await stock.put("pad", '{"available": 150}')
      })

      const ids = Array.from({ length: 200 }, (_, index) => `pad-${index}`)
      yield* Effect.promise(() => Promise.all([...ids, ...ids].map((id) => publish(order(id, "pad", 1)))))
      yield* Effect.promise(() => decided(outcomes, ["pad-20"]))
      yield* victim.stop("SIGKILL")

      yield* Effect.promise(async () => {
        const statuses = await decided(outcomes, ids)
        expect(statuses.filter((status) => status === "reserved")).toHaveLength(150)

        // A new consumer replays every order, and must change nothing.
        await manager.consumers.delete("ORDERS", "reserve")
        await Promise.all(["pen", "ink", "nib", "pad"].map((sku) => place(order(`last-${sku}`, sku, 1))))
        await decided(outcomes, ["last-pen", "last-ink", "last-nib", "last-pad"])
        expect(await Promise.all(["pen", "ink", "nib", "pad", "quill"].map(available))).toEqual([5, 9, 6, 0, undefined])
      })

      expect((yield* survivor.stop("SIGTERM")).code).toBe(0)
    })
  )
})
