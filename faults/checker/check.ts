/**
 * The checker: a pure function of a history. It shares no code with the toolkit.
 */
import type { History } from "../history.ts"
import { factsOf, type Violation } from "./facts.ts"
import * as Keys from "./keys.ts"
import * as Liveness from "./liveness.ts"
import * as Locks from "./locks.ts"
import * as Messages from "./messages.ts"

/** What a history shows. */
export interface Verdict {
  readonly faults: number
  readonly acknowledged: number
  readonly grants: number
  /** Acknowledged messages that are not stored, or were neither handled nor dead-lettered. */
  readonly lost: number
  /** Runs of the handler after a message's first. */
  readonly redeliveries: number
  readonly deadLetters: number
  /** Calls that failed, and may have taken effect. */
  readonly unknownOutcomes: number
  /** Writes of holders that had lost their lock, which the resource refused. */
  readonly staleWrites: number
  /** The longest time from a repair until all work had resumed, in milliseconds. */
  readonly slowestRecovery: number
  readonly violations: ReadonlyArray<Violation>
}

/** How much must have happened for a run to count. */
export type Minimums = Pick<Verdict, "faults" | "acknowledged" | "grants">

const storageRules = [
  Messages.publishes,
  Messages.handling,
  Messages.readers,
  Keys.writes,
  Keys.watches,
  Keys.views,
  Keys.counter
]

const otherRules = [Locks.leases, Locks.fencing, Liveness.calls, Liveness.recovery, Liveness.shutdown]

/** Applies every rule. */
export const check = (history: History, minimums: Minimums): Verdict => {
  const facts = factsOf(history)
  const audit = facts.all("audit").at(-1)
  const deliveries = facts.all("delivered")
  const counts = {
    faults: facts.all("fault").length,
    acknowledged: Messages.acknowledged(facts).length,
    grants: facts.all("granted").length
  }
  const recoveries = facts.all("repaired").map(({ at }) => Math.max(...Liveness.resumptions(facts, at).values()))
  return {
    ...counts,
    lost: audit === undefined ? 0 : Messages.lost(facts, audit).length,
    redeliveries: deliveries.length - new Set(deliveries.map(({ id }) => id)).size,
    deadLetters: audit?.deadLetters.length ?? 0,
    unknownOutcomes: facts.all("end").filter(({ outcome }) => outcome === "unknown").length,
    staleWrites: facts.all("fenced").filter(({ accepted }) => !accepted).length,
    slowestRecovery: Math.round(Math.max(0, ...recoveries)),
    violations: [
      ...facts.all("aborted").map(({ error }) => ({ rule: "incomplete", detail: error })),
      ...(audit === undefined
        ? [{ rule: "incomplete", detail: "the cluster's final state was not read" }]
        : storageRules.flatMap((rule) => [...rule(facts, audit)])),
      ...otherRules.flatMap((rule) => [...rule(facts)]),
      ...(["faults", "acknowledged", "grants"] as const)
        .filter((name) => counts[name] < minimums[name])
        .map((name) => ({ rule: "too-little", detail: `${name}: ${counts[name]}, and ${minimums[name]} are needed` }))
    ]
  }
}
