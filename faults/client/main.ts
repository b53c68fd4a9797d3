/**
 * A client process. It uses only the toolkit's public API, and ends by having nothing left to do.
 */
import { Workers } from "@effect-nats/core"
import * as NodeNats from "@effect-nats/core/NodeNats"
import { JetStream, Streams } from "@effect-nats/jetstream"
import { Bucket, Kv } from "@effect-nats/kv"
import { Cause, Effect, Exit, Layer, Queue, Random } from "effect"
import { flushCompileCache } from "node:module"
import { type Command, Counter, Jobs, lockBucket, Register } from "../contract.ts"
import { recorder } from "../history.ts"
import { makeJournal, recordStalls } from "./journal.ts"
import { followKeys, keyCalls } from "./keys.ts"
import { lockCalls } from "./locks.ts"
import { messageCalls, messageWorkers } from "./messages.ts"

const [directory, name, seed, servers] = process.argv.slice(2) as [string, string, string, string]
const record = recorder(directory, name)
const commands = Effect.runSync(Queue.unbounded<Command>())
let isResting = false
let hasEnded = false
const journal = makeJournal(name, record, () => isResting)

process.on("message", (command: Command) => Queue.offerUnsafe(commands, command))
process.on("disconnect", () => hasEnded || process.exit(1))

const program = Effect.gen(function* () {
  const kv = yield* Kv.Kv
  const buckets = [Register.bucket, Counter.bucket, kv.lockBucket]
  yield* Effect.all([Streams.ensure(Jobs), ...buckets.map(Bucket.ensure)], { concurrency: "unbounded" })
  const [look] = yield* Effect.all([followKeys(journal), Layer.build(messageWorkers(journal))], { concurrency: 2 })
  const calls = Effect.all([messageCalls(journal), keyCalls(journal), lockCalls(journal)], { concurrency: "unbounded" })
  yield* Workers.fork(
    "calls",
    Effect.map(Effect.orDie(calls), () => record({ type: "idle" }))
  )
  while (true) {
    const command = yield* Queue.take(commands)
    if (command === "stop") return
    if (command === "look") yield* look
    else isResting = true
  }
})

const services = Kv.layer({ lockBucket, lockReplicas: 3 }).pipe(
  Layer.provideMerge(JetStream.layer()),
  // Pings are frequent, so that a fault of a few seconds is enough for a link to be given up.
  Layer.provideMerge(NodeNats.layer({ name, servers, firstConnect: "retry", pingInterval: "1 second" })),
  Layer.provideMerge(Workers.layer)
)

flushCompileCache()
recordStalls(record)
record({ type: "started" })
const exit = await program.pipe(
  Effect.scoped,
  Workers.supervise,
  Effect.provide(services),
  Random.withSeed(`${seed} ${name}`),
  Effect.runPromiseExit
)
hasEnded = true
record(Exit.isSuccess(exit) ? { type: "stopped" } : { type: "crashed", error: Cause.pretty(exit.cause) })
