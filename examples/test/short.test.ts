import type { Nats } from "@effect-nats/core"
import { JetStream, Streams } from "@effect-nats/jetstream"
import { TestServer } from "@effect-nats/testing"
import { describe, expect, it, layer } from "@effect/vitest"
import { Effect, Layer, Logger, Metric, Stream } from "effect"
import { TestConsole } from "effect/testing"
import { readdirSync, readFileSync } from "node:fs"
import { examples } from "../catalog.ts"
import { run } from "./support.ts"

type Name = keyof typeof examples

const lines =
  (...expected: Array<unknown>) =>
  (printed: Array<string>) =>
    expect(printed).toEqual(expected)

const checks: Record<Name, (printed: Array<string>) => void> = {
  "publish-subscribe": lines(
    "Oslo only: -3 °C",
    "Oslo only: -4 °C",
    "Oslo: -3 °C",
    "St. Ives: 12 °C",
    "Oslo: -4 °C",
    "example.weather.Rome: DecodeFailed"
  ),
  "request-reply": lines(
    "2 × tea: 700 cents",
    "1 × coffee: refused with 404, No such article",
    "3 × tea: no one is listening"
  ),
  middleware: lines(
    "decorator: asking example.greet",
    "middleware: Ann used example.greet",
    "caller: Hello, Ann",
    "decorator: asking example.greet",
    "caller: 401 Log in first"
  ),
  "dead-letters": lines(
    ...Array(3).fill("Mail to ann: failed"),
    expect.stringMatching(/^Dead letter, exhausted after 3 attempts: .*The relay is down$/),
    "Mail to ann: sent",
    "Dead letters left: 0"
  ),
  schedules: lines(
    "Reminder: The tea is ready",
    "Reminder: Stretch",
    "Reminder: Stretch",
    "Cancelled the interval: true",
    "Cancelled by its id: true"
  ),
  "live-config": lines(
    "With 0% off, a kettle costs 4000 cents",
    "With 10% off, a kettle costs 3600 cents",
    "250% does not fit the schema, and is not stored",
    "With 25% off, a kettle costs 3000 cents"
  ),
  locks: ([total, ...terms]) => {
    expect(total).toBe("3 instances counted 10 visits each: 30")
    // Each leader steps down before the next begins.
    const found = Array.from(terms.join("\n").matchAll(/^(\w+) leads, with the token (\d+)\n\1 steps down$/gm))
    expect(found.map(([, name]) => name).toSorted()).toEqual(["Ada", "Bo", "Cy"])
    const tokens = found.map(([, , token]) => Number(token))
    expect(tokens).toEqual([...new Set(tokens)].toSorted((a, b) => a - b))
  },
  objects: lines(
    `put ${"█".repeat(32)} 100%`,
    "Stored 16777216 bytes in 128 chunks",
    `get ${"█".repeat(32)} 100%`,
    "The copy has 16777216 bytes"
  ),
  observability: lines(
    "checkout (internal)",
    "  request example.total (client)",
    "    process example.total (server)",
    "      request example.prices.{sku} (client)",
    "        process example.prices.{sku} (server)",
    "      request example.prices.{sku} (client)",
    "        process example.prices.{sku} (server)",
    expect.stringMatching(/^nats_handler_messages_total\{.*worker="prices".*\} 2$/),
    expect.stringMatching(/^nats_handler_messages_total\{.*worker="till".*\} 1$/)
  ),
  "http-gateway": lines(
    "PUT /notes/1 → 204",
    'GET /notes/1 → 200 {"text":"Buy tea"}',
    'GET /notes/2 → 404 {"_tag":"NoSuchNote","id":"2"}',
    expect.stringMatching(/^PUT \/notes\/2 → 400 .*Expected string/)
  ),
  "unit-test": lines("ok: a wrong code is refused", "ok: a code works once", "ok: a code expires after 10 minutes")
}

const names = Object.keys(examples) as Array<Name>

const printedBy = Effect.fnUntraced(
  function* (name: Name) {
    const example = yield* Effect.promise<{ default: Effect.Effect<unknown, Error, Nats.Nats> }>(examples[name])
    yield* example.default
    return (yield* TestConsole.logLines).join("\n").split("\n")
  },
  Effect.provide([TestServer.layerNats(), TestConsole.layer, Logger.layer([])], { local: true }),
  Effect.provideServiceEffect(
    Metric.MetricRegistry,
    Effect.sync(() => new Map())
  )
)

layer(TestServer.layer(), { excludeTestServices: true })("the short examples", (it) => {
  describe.concurrent("print what they should", () => {
    for (const name of names) {
      it.effect(name === "schedules" ? `${name} [2.14]` : name, () => Effect.map(printedBy(name), checks[name]))
    }
  })

  it.effect("leave nothing on the server but the bucket that all locks share", () =>
    Stream.runCollect(Streams.names()).pipe(
      Effect.map((streams) => expect(streams.filter((name) => name !== "KV_locks")).toEqual([])),
      Effect.provide(Layer.provide(JetStream.layer(), TestServer.layerNats()))
    )
  )
})

describe.concurrent("pnpm example", () => {
  it("knows every file, and the manual lists each", () => {
    const files = readdirSync(new URL("../short", import.meta.url))
    expect(files.toSorted()).toEqual(names.map((name) => `${name}.ts`).toSorted())
    const manual = readFileSync(new URL("../../docs/examples.md", import.meta.url), "utf8")
    for (const file of files) expect(manual).toContain(`(../examples/short/${file})`)
  })

  it.live("runs one on an embedded server, keeps logs out of its output, and ends", () =>
    Effect.map(run("main.ts", ["dead-letters"]), ({ code, stderr, stdout }) => {
      checks["dead-letters"](stdout.trimEnd().split("\n"))
      expect(stderr).toContain("Started a NATS server")
      expect(code).toBe(0)
    })
  )
})
