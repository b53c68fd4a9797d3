/**
 * One run: start, break, come to rest, read the cluster, shut down. It only records; the checker judges.
 */
import { TestCluster } from "@effect-nats/testing"
import { Cause, Effect, Random } from "effect"
import * as Fs from "node:fs"
import * as Path from "node:path"
import { type Auditor, makeAuditor } from "./auditor.ts"
import { views, watches } from "./checker/keys.ts"
import { resumeWithin } from "./checker/liveness.ts"
import { readers } from "./checker/messages.ts"
import { type Clients, makeClients } from "./clients.ts"
import type { Command } from "./contract.ts"
import { now } from "./history.ts"
import { awaitWork, runNemesis } from "./nemesis.ts"
import { makeObserver, type Observer } from "./observer.ts"

/** How to run. */
export interface Options {
  readonly directory: string
  readonly seed: number
  /** For how long new rounds of faults begin. */
  readonly faultMillis: number
  /** Whether to wait until the server has removed the temporary consumers that faults cut off from their readers. */
  readonly awaitsExpiry: boolean
}

const startWithin = 60_000
const restWithin = 30_000
const stopWithin = 20_000
const releaseWithin = 5000
/** The inactive threshold of a reader's consumer, and time for the server to act on it. */
const expireWithin = 45_000
/** A consumer that expires during an election stays, until its server tries again 30 to 60 s later. */
const retryWithin = 60_000

const tell = (clients: Clients, command: Command) => Effect.forEach(clients.all, (client) => client.send(command))

const allRecord = (observer: Observer, clients: Clients, millis: number, type: "idle" | "stopped") =>
  observer.until(millis, () => {
    const facts = observer.facts((event) => event.type === type || event.type === "crashed")
    return clients.all.every(({ name }) => facts.all(type, name()).length + facts.all("crashed", name()).length > 0)
  })

const comeToRest = Effect.fnUntraced(function* (observer: Observer, clients: Clients, auditor: Auditor) {
  yield* tell(clients, "rest")
  yield* allRecord(observer, clients, restWithin, "idle")
  yield* observer.until(restWithin, auditor.isDrained)
  const audit = yield* auditor.audit
  observer.record({ type: "audit", ...audit })
  yield* observer.until(
    resumeWithin,
    Effect.map(tell(clients, "look"), () => {
      const facts = observer.facts()
      return [readers, watches, views].every((rule) => rule(facts, audit).next().done)
    })
  )
})

const shutDown = Effect.fnUntraced(function* (
  observer: Observer,
  clients: Clients,
  auditor: Auditor,
  serverLogs: Effect.Effect<ReadonlyArray<string>>,
  options: Options
) {
  const expectNone = Effect.fnUntraced(function* (
    kind: "process" | "socket" | "consumer" | "lock",
    millis: number,
    find: Effect.Effect<ReadonlyArray<string>, Error>
  ) {
    let names: ReadonlyArray<string> = []
    yield* observer.until(
      millis,
      Effect.map(find, (found) => (names = found).length === 0)
    )
    for (const name of names) observer.record({ type: "leftover", kind, name })
  })

  const before = yield* auditor.temporaryConsumers
  const cutOff = new Set(before.flatMap(({ expires, isInUse, name }) => (expires && !isInUse ? [name] : [])))
  const consumers = (excused: ReadonlySet<string>) =>
    Effect.map(auditor.temporaryConsumers, (all) => all.map(({ name }) => name).filter((name) => !excused.has(name)))
  const sockets = Effect.forEach(clients.all, ({ links, name }) =>
    Effect.forEach(links, (link) =>
      Effect.map(link.stats, ({ open }) => (open > 0 ? [`${name()} to ${link.url}`] : []))
    )
  ).pipe(Effect.map((names) => names.flat(2)))

  yield* tell(clients, "stop")
  yield* allRecord(observer, clients, stopWithin, "stopped")
  // Sockets are counted while the processes live, as their exit would close any.
  yield* expectNone("socket", releaseWithin, sockets)
  yield* Effect.forEach(clients.all, (client) => client.letGo)
  yield* expectNone(
    "process",
    releaseWithin,
    Effect.sync(() => clients.all.flatMap(({ exitCode, name }) => (exitCode() === 0 ? [] : [name()])))
  )
  yield* expectNone("lock", 0, auditor.takenLocks)
  yield* expectNone("consumer", releaseWithin, consumers(cutOff))
  if (!options.awaitsExpiry) return

  const remaining = consumers(new Set())
  yield* observer.until(
    expireWithin,
    Effect.map(remaining, (names) => names.length === 0)
  )
  const late = yield* remaining
  yield* expectNone("consumer", retryWithin, remaining)
  const log = (yield* serverLogs).join("\n")
  const wasRetried = (name: string) => log.includes(`${name.replace("/", " > ")}' not cleaned up, retrying`)
  yield* expectNone("consumer", 0, Effect.succeed(late.filter((name) => !wasRetried(name))))
})

/** Runs, and leaves the histories and all logs in `directory`. A run that cannot go on records why. */
export const run = (options: Options): Effect.Effect<void> => {
  const observer = makeObserver(options.directory)
  return Effect.gen(function* () {
    const cluster = yield* TestCluster.make({ noAdvertise: true })
    yield* Effect.addFinalizer(() =>
      Effect.forEach(cluster.servers, ({ log, name }) =>
        Effect.map(log, (text) => Fs.writeFileSync(Path.join(options.directory, `${name}.log`), text))
      )
    )
    const clients = yield* makeClients(observer, options.seed, cluster.urls)
    yield* Effect.forEach(clients.all, (client) => client.start, { concurrency: "unbounded" })
    yield* awaitWork(observer, now(), startWithin)
    yield* runNemesis(observer, cluster, clients, now() + options.faultMillis).pipe(Random.withSeed(options.seed))
    const auditor = yield* makeAuditor(cluster.urls)
    yield* comeToRest(observer, clients, auditor)
    yield* shutDown(
      observer,
      clients,
      auditor,
      Effect.forEach(cluster.servers, ({ log }) => log),
      options
    )
  }).pipe(
    Effect.scoped,
    Effect.catchCause((cause) => Effect.sync(() => observer.record({ type: "aborted", error: Cause.pretty(cause) })))
  )
}
