/**
 * The rules for leases and their fencing tokens.
 */
import type { Facts, Of, Violation } from "./facts.ts"

/** A grant, and the time for which its holder could count on it. */
interface Lease extends Of<"granted"> {
  readonly from: number
  readonly to: number
}

/**
 * The leases, by their start. Each lasts as long as its work. But no code can stop the work of a frozen process, so
 * one that stalled and was then told of its loss counts up to its last successful check, as a killed one does.
 */
const leasesOf = (facts: Facts): ReadonlyArray<Lease> => {
  const calls = new Map(facts.calls("lock").map((call) => [call.call, call]))
  const checks = Map.groupBy(facts.all("held"), (event) => event.call)
  const left = new Map(facts.all("left").map((event) => [event.call, event.at]))
  const leases = facts.all("granted").flatMap((grant) => {
    const call = calls.get(grant.call)
    const ended = left.get(grant.call)
    const isExcused =
      ended === undefined ||
      (call?.end?.outcome !== "ok" && facts.stalled(grant.process, call?.at ?? grant.at, ended) > 0)
    const to = isExcused ? checks.get(grant.call)?.at(-1)?.since : ended
    return to === undefined ? [] : [{ ...grant, from: grant.at, to }]
  })
  return leases.sort((a, b) => a.from - b.from)
}

const describe = ({ call, mode, token }: Of<"granted">): string => `${call} (${mode}, token ${token})`

/** No write lease overlaps another lease. A writer's token is above every earlier one, and below every later one. */
export function* leases(facts: Facts): Generator<Violation> {
  for (const [lock, ordered] of Map.groupBy(leasesOf(facts), (lease) => lease.lock)) {
    let open: Array<Lease> = []
    const highest: { any?: Lease; write?: Lease } = {}
    for (const lease of ordered) {
      open = open.filter((other) => other.to > lease.from)
      for (const other of open) {
        if (other.mode === "read" && lease.mode === "read") continue
        const millis = (Math.min(other.to, lease.to) - lease.from).toFixed(1)
        yield {
          rule: "double-grant",
          detail: `${describe(other)} and ${describe(lease)} held ${lock} for ${millis} ms`
        }
      }
      open.push(lease)

      const floor = lease.mode === "write" ? highest.any : highest.write
      if (floor !== undefined && lease.token <= floor.token) {
        yield { rule: "token-order", detail: `${describe(lease)} got ${lock} after ${describe(floor)}` }
      }
      if (lease.token > (highest.any?.token ?? -1)) highest.any = lease
      if (lease.mode === "write" && lease.token > (highest.write?.token ?? -1)) highest.write = lease
    }
  }
  // This covers holders that were frozen before their first check, whose place in time is not known.
  for (const grants of Map.groupBy(facts.all("granted"), ({ lock, token }) => `${lock} ${token}`).values()) {
    if (grants.length === 1 || grants.every((grant) => grant.mode === "read")) continue
    yield { rule: "token-shared", detail: `${grants.map(describe).join(" and ")} got ${grants[0]!.lock}` }
  }
}

/** The resource accepted no write from a holder once it had accepted one from a holder that came later in time. */
export function* fencing(facts: Facts): Generator<Violation> {
  const byCall = new Map(leasesOf(facts).map((lease) => [lease.call, lease]))
  const newest = new Map<string, Lease>()
  for (const { accepted, call } of facts.all("fenced")) {
    const lease = byCall.get(call)
    if (!accepted || lease === undefined) continue
    const successor = newest.get(lease.lock)
    if (successor === undefined || successor.from <= lease.from) newest.set(lease.lock, lease)
    else yield { rule: "stale-token", detail: `${describe(lease)} wrote to ${lease.lock} after ${describe(successor)}` }
  }
}
