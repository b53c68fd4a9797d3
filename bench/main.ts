// pnpm bench [WORKLOAD…] [--json] [--chart FILE] [--rounds N] [--profile FOLDER]
import { TestServer } from "@effect-nats/testing"
import { NodeRuntime } from "@effect/platform-node"
import { connect, type NatsConnection } from "@nats-io/transport-node"
import { Effect } from "effect"
import { type ChildProcess, fork } from "node:child_process"
import { writeFileSync } from "node:fs"
import { cpus } from "node:os"
import { parseArgs } from "node:util"
import type { Contender } from "./contender.ts"
import { rounds as rawRounds } from "./rawSocket.ts"
import { chart, json, type Result, table } from "./report.ts"
import { type Measurement, quantile } from "./stopwatch.ts"
import { clear, type Name, type Workload, workloads } from "./workloads.ts"

const { positionals, values: flags } = parseArgs({
  allowPositionals: true,
  options: {
    json: { type: "boolean" },
    chart: { type: "string" },
    rounds: { type: "string", default: "5" },
    profile: { type: "string" }
  }
})
const rounds = Number(flags.rounds)
const chosen = (positionals.length > 0 ? positionals : Object.keys(workloads)) as Array<Name>
if (!(rounds >= 1) || !chosen.every((name) => name in workloads)) {
  console.error(`Give a number of --rounds, and workloads among: ${Object.keys(workloads).join(", ")}`)
  process.exit(2)
}

// Each round has new connections, and V8 compiles the code again after the first few of them.
const warmUps = 3
const roundTimeoutMillis = 60_000

const nextMessage = <A>(child: ChildProcess): Promise<A> =>
  new Promise<A>((resolve, reject) => {
    const timer = setTimeout(() => child.kill("SIGKILL"), roundTimeoutMillis)
    const ended = (): void =>
      reject(new Error(`"${child.spawnargs.slice(-3, -1).join(" ")}" failed, or ran out of time`))
    child.once("exit", ended).once("message", (message) => {
      clearTimeout(timer)
      child.off("exit", ended)
      resolve(message as A)
    })
  })

const median = (measurements: ReadonlyArray<Measurement>): Measurement => {
  const of = (field: keyof Measurement) =>
    quantile(
      measurements.map((each) => each[field]!),
      0.5
    )
  return { rate: of("rate"), cpuMicros: of("cpuMicros"), p99Millis: measurements[0]!.p99Millis && of("p99Millis") }
}

const measure = async (name: Name, admin: NatsConnection, url: string): Promise<Result> => {
  const { count, floors, stage }: Workload = workloads[name]
  const contenders: Array<Contender> = [
    "toolkit",
    "documented",
    "tuned",
    ...(name in rawRounds ? ["raw" as const] : [])
  ]
  const entrants = contenders.map((contender) => {
    const profile = ["--cpu-prof", `--cpu-prof-dir=${flags.profile}`, `--cpu-prof-name=${name}.${contender}.cpuprofile`]
    const child = fork(new URL("contender.ts", import.meta.url), [contender, name, url], {
      execArgv: [...process.execArgv, ...(flags.profile === undefined ? [] : profile)]
    })
    return { contender, child, measurements: [] as Array<Measurement> }
  })
  await Promise.all(entrants.map(({ child }) => nextMessage(child)))

  // The order turns, so that no contender always follows the same one.
  for (let round = 0; round < warmUps + rounds; round++) {
    for (let turn = 0; turn < entrants.length; turn++) {
      const { child, measurements } = entrants[(round + turn) % entrants.length]!
      const verify = await stage?.(admin, url, count)
      child.send(count)
      const measurement = await nextMessage<Measurement>(child)
      await verify?.()
      await clear(admin)
      if (round >= warmUps) measurements.push(measurement)
    }
  }

  await Promise.all(entrants.map(({ child }) => new Promise((resolve) => child.once("exit", resolve).disconnect())))
  const medians = Object.fromEntries(entrants.map(({ contender, measurements }) => [contender, median(measurements)]))
  return { workload: name, floors, medians: medians as Result["medians"] }
}

const main = async (url: string): Promise<void> => {
  const admin = await connect({ servers: url })
  console.log(
    `${cpus().length} × ${cpus()[0]?.model}, Node ${process.versions.node}, nats-server ${admin.info?.version}`
  )
  console.log(`Medians of ${rounds} rounds. Cells with three figures are toolkit / documented / tuned.\n`)
  const results: Array<Result> = []
  for (const name of chosen) {
    console.error(`${name} …`)
    results.push(await measure(name, admin, url))
  }
  await admin.close()
  console.log(`\n${table(results)}`)
  if (flags.chart !== undefined) writeFileSync(flags.chart, chart(results.filter(({ floors }) => floors !== undefined)))
  if (flags.json) console.log(json(results))
}

TestServer.make().pipe(
  Effect.flatMap(({ url }) => Effect.promise(() => main(url))),
  Effect.scoped,
  NodeRuntime.runMain
)
