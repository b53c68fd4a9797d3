/**
 * The rules for writes, watches, views and the compare-and-set counter.
 */
import type { Audit, Revision } from "../history.ts"
import { type Facts, succeeded, type Violation } from "./facts.ts"

const same = (a: Revision | undefined, b: Revision | undefined): boolean => JSON.stringify(a) === JSON.stringify(b)

/** Whether the bucket has a change, or has dropped it for a full history of later ones. */
const accountedFor = (audit: Audit): ((change: Revision) => boolean) => {
  const byKey = Map.groupBy(audit.revisions, ([, key]) => key)
  return (change) => {
    const kept = byKey.get(change[1]) ?? []
    return (kept.length >= audit.history && kept[0]![0] > change[0]) || kept.some((each) => same(each, change))
  }
}

/** An acknowledged write is stored at its revision. No write is stored twice, and a refused one not at all. */
export function* writes(facts: Facts, audit: Audit): Generator<Violation> {
  const isAccountedFor = accountedFor(audit)
  const byValue = Map.groupBy(audit.revisions, ([, , value]) => value)
  for (const { call, end, key = "", removes } of facts.calls("put")) {
    const copies = byValue.get(call)?.length ?? 0
    if (end?.outcome === "ok" && !isAccountedFor([Number(end.result), key, removes === true ? null : call])) {
      yield { rule: "lost-write", detail: `${call} wrote revision ${end.result} of ${key}, which is not stored` }
    }
    if (copies > 1) yield { rule: "stored-twice", detail: `${call} is stored ${copies} times in ${key}` }
    if (copies > 0 && end?.outcome === "refused") {
      yield { rule: "refused-but-stored", detail: `${call} failed with ${end.error}, and is stored in ${key}` }
    }
  }
}

/** Each watch gave rising revisions that are the bucket's, left out none that is still stored, and caught up once. */
export function* watches(facts: Facts, audit: Audit): Generator<Violation> {
  const isAccountedFor = accountedFor(audit)
  for (const client of facts.clients) {
    const survived = facts.survivors.includes(client)
    const changes = facts.all("watched", client).map((event) => event.change)
    let last = 0
    for (const change of changes) {
      if (change[0] <= last) yield { rule: "watch-repeat", detail: `${client} saw revision ${change[0]} after ${last}` }
      if (!isAccountedFor(change))
        yield { rule: "watch-phantom", detail: `${client} saw ${change}, which is not stored` }
      last = Math.max(last, change[0])
    }
    const seen = new Set(changes.map(([revision]) => revision))
    const missed = audit.revisions.find(([revision]) => !seen.has(revision))
    if (missed !== undefined && (missed[0] < last || survived)) {
      yield { rule: missed[0] < last ? "watch-gap" : "watch-behind", detail: `${client} never saw ${missed}` }
    }
    const signals = facts.all("caughtUp", client).length
    if (signals > 1 || (signals === 0 && survived)) {
      yield { rule: "watch-caught-up", detail: `${client} caught up ${signals} times` }
    }
  }
}

/** Each view ended equal to the bucket. */
export function* views(facts: Facts, audit: Audit): Generator<Violation> {
  const latest = new Map(audit.revisions.map((change) => [change[1], change]))
  const expected = [...latest.values()].filter(([, , value]) => value !== null).sort(([a], [b]) => a - b)
  for (const client of facts.survivors) {
    const entries = facts.all("view", client).at(-1)?.entries ?? []
    const longer = entries.length > expected.length ? entries : expected
    const index = longer.findIndex((_, i) => !same(entries[i], expected[i]))
    if (index === -1) continue
    const detail = `${client} has ${entries[index] ?? "nothing"} where the bucket has ${expected[index] ?? "nothing"}`
    yield { rule: "view-differs", detail }
  }
}

/** The counter holds every acknowledged increment and no refused one, and no two increments gave the same value. */
export function* counter(facts: Facts, audit: Audit): Generator<Violation> {
  const calls = facts.calls("increment")
  const done = calls.filter(succeeded)
  const most = calls.filter((call) => call.end?.outcome !== "refused").length
  if (audit.counter < done.length || audit.counter > most) {
    yield { rule: "counter-range", detail: `it is ${audit.counter}, and must be from ${done.length} to ${most}` }
  }
  // Increments of unknown outcome widen that range, and could hide a lost update in it.
  for (const [value, givers] of Map.groupBy(done, (call) => Number(call.end?.result))) {
    if (givers.length === 1 && value <= audit.counter) continue
    const detail = `${givers.map(({ call }) => call).join(" and ")} counted to ${value}, and it ended at ${audit.counter}`
    yield { rule: "lost-increment", detail }
  }
}
