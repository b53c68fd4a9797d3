/**
 * `pnpm faults`: a seeded run against a cluster that keeps breaking, and its verdict. See docs/guarantees.md.
 */
import * as NodeRuntime from "@effect/platform-node/NodeRuntime"
import { Effect } from "effect"
import { randomInt } from "node:crypto"
import * as Fs from "node:fs"
import * as Os from "node:os"
import * as Path from "node:path"
import { parseArgs } from "node:util"
import { check, type Verdict } from "./checker/check.ts"
import { follow } from "./history.ts"
import { run } from "./run.ts"

const usage = "Usage: pnpm faults [--seed N] [--seconds N] [--json]"
const fullSeconds = 180
const shownPerRule = 5

const wholeNumber = (name: string, text: string, least: number, most: number): number => {
  if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text)
  throw new Error(`--${name} takes a whole number from ${least} to ${most}, not ${JSON.stringify(text)}`)
}

const readOptions = () => {
  try {
    const { values } = parseArgs({
      args: process.argv.slice(2).filter((argument) => argument !== "--"),
      options: {
        seed: { type: "string", default: String(randomInt(1_000_000)) },
        seconds: { type: "string", default: String(fullSeconds) },
        json: { type: "boolean", default: false },
        help: { type: "boolean", default: false }
      }
    })
    if (values.help) {
      console.log(usage)
      process.exit(0)
    }
    const seed = wholeNumber("seed", values.seed, 0, Number.MAX_SAFE_INTEGER)
    return { seed, seconds: wholeNumber("seconds", values.seconds, 1, 3600), json: values.json }
  } catch (error) {
    console.error(`${(error as Error).message}\n${usage}`)
    return process.exit(2)
  }
}

const report = (verdict: Verdict): void => {
  console.log(`Faults: ${verdict.faults}. Slowest recovery: ${verdict.slowestRecovery} ms.`)
  console.log(
    `Messages: ${verdict.acknowledged} acknowledged, ${verdict.lost} lost, ` +
      `${verdict.redeliveries} redeliveries, ${verdict.deadLetters} dead letters.`
  )
  console.log(`Locks: ${verdict.grants} grants, ${verdict.staleWrites} stale writes refused.`)
  console.log(`Calls of unknown outcome: ${verdict.unknownOutcomes}.`)
  console.log(`Violations: ${verdict.violations.length}.`)
  for (const [rule, violations] of Map.groupBy(verdict.violations, (violation) => violation.rule)) {
    for (const { detail } of violations.slice(0, shownPerRule))
      console.log(`  ${rule}: ${detail.split("\n")[0]!.slice(0, 300)}`)
    if (violations.length > shownPerRule) console.log(`  ${rule}: and ${violations.length - shownPerRule} more`)
  }
}

const { json, seconds, seed } = readOptions()
const isFull = seconds >= fullSeconds

NodeRuntime.runMain(
  Effect.gen(function* () {
    const directory = Fs.mkdtempSync(Path.join(Os.tmpdir(), `effect-nats-faults-${seed}-`))
    console.log(`Seed ${seed}, for about ${seconds} seconds, recording in ${directory}`)
    // The rest of the time is for starting, the last round and shutting down.
    yield* run({ directory, seed, faultMillis: (seconds - (isFull ? 30 : 12)) * 1000, awaitsExpiry: isFull })

    const minimums = isFull
      ? { faults: 30, acknowledged: 10_000, grants: 1000 }
      : { faults: 1, acknowledged: 1, grants: 1 }
    const verdict = check(follow(directory)(), minimums)
    const { acknowledged, faults, grants, lost, violations } = verdict
    report(verdict)
    if (violations.length === 0) {
      Fs.rmSync(directory, { recursive: true })
    } else {
      Fs.writeFileSync(Path.join(directory, "verdict.json"), JSON.stringify(verdict, undefined, 2))
      console.log(`The histories and logs are kept in ${directory}`)
      process.exitCode = 1
    }
    if (json) console.log(JSON.stringify({ seed, faults, acknowledged, grants, lost, violations: violations.length }))
  })
)
