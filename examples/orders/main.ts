// pnpm demo [FILE]   places the orders of an NDJSON file, and checks that stock adds up
// pnpm demo --serve  runs the shop until SIGINT or SIGTERM
import { Workers } from "@effect-nats/core"
import { JetStream } from "@effect-nats/jetstream"
import { Kv } from "@effect-nats/kv"
import { NodeRuntime, NodeServices } from "@effect/platform-node"
import { Console, Effect, Exit, Layer, Runtime } from "effect"
import { Argument, CliError, Command, Flag } from "effect/cli"
import { resolve } from "node:path"
import { Connection } from "../connection.ts"
import { placeAll } from "./customer.ts"
import { checkLedger, readLedger, stockShelves } from "./ledger.ts"
import { ShopLive } from "./shop.ts"

const Backend = Kv.layer().pipe(Layer.provideMerge(JetStream.layer()), Layer.provideMerge(Connection))

const serve = Layer.effectDiscard(Console.log("ready")).pipe(Layer.provide(ShopLive), Workers.launch)

const run = Effect.fn(function* (file: string) {
  yield* stockShelves
  const before = yield* readLedger
  yield* placeAll(file).pipe(Workers.provide(ShopLive))
  yield* checkLedger(before)
})

const demo = Command.make(
  "demo",
  {
    file: Argument.String("FILE").pipe(
      Argument.withDescription("Orders, one JSON object a line. Default: a sample"),
      Argument.withDefault(resolve(import.meta.dirname, "sample.ndjson"))
    ),
    serve: Flag.Boolean("serve").pipe(Flag.withDescription("Serve until stopped"), Flag.withDefault(false))
  },
  Effect.fn(function* (options) {
    // pnpm runs scripts in the project's root, and names the caller's folder in INIT_CWD.
    yield* options.serve ? serve : run(resolve(process.env.INIT_CWD ?? ".", options.file))
  }, Effect.provide(Backend))
)

// For a server, a signal is the proper way to end.
const teardown: Runtime.Teardown = (exit, onExit) =>
  process.argv.includes("--serve") && Exit.hasInterrupts(exit) ? onExit(0) : Runtime.defaultTeardown(exit, onExit)

Command.run(demo, { version: "1.0.0" }).pipe(
  Effect.tapError((error) => (CliError.isCliError(error) ? Effect.void : Console.error(error.message))),
  Effect.tapDefect(Effect.logFatal),
  Effect.provide(NodeServices.layer),
  NodeRuntime.runMain({ teardown, disableErrorReporting: true })
)
