// pnpm example NAME  runs a short example, on an embedded server unless NATS_URL or NATS_CONTEXT is set
// pnpm example board serves the live board until SIGINT or SIGTERM
import type { Nats } from "@effect-nats/core"
import { NodeRuntime } from "@effect/platform-node"
import { Console, Effect, Logger, Record } from "effect"
import { examples } from "./catalog.ts"
import { Connection } from "./connection.ts"

const [name = "", ...rest] = process.argv.slice(2)

const run = (load: () => Promise<{ readonly default: Effect.Effect<unknown, Error, Nats.Nats> }>) =>
  Effect.flatMap(Effect.promise(load), (example) => Effect.provide(example.default, Connection))

const usage = new Error(`Usage: pnpm example NAME\n\n  ${[...Object.keys(examples), "board"].join("\n  ")}`)

const main = Effect.gen(function* () {
  if (rest.length > 0) return yield* Effect.fail(usage)
  if (name === "board") return yield* (yield* Effect.promise(() => import("./board/server.ts"))).serve
  yield* run(yield* Effect.fromOption(Record.get(examples, name as keyof typeof examples), () => usage))
})

main.pipe(
  Effect.tapError((error) => Console.error(error.message)),
  Effect.tapDefect(Effect.logFatal),
  // An example's own output stays apart from what the library logs.
  Effect.provideService(Logger.LogToStderr, true),
  NodeRuntime.runMain({ disableErrorReporting: true })
)
