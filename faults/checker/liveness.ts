/**
 * The rules for deadlines, recovery and shutdown.
 */
import { type Event, operations } from "../history.ts"
import type { Facts, Violation } from "./facts.ts"

/** How long work may take to resume after a repair, in milliseconds. */
export const resumeWithin = 10_000

/** For timers that fire late on a busy machine, in milliseconds. */
const grace = 1000

/** Every call ended in time, with a result or a typed error. Time in which its process did not run is not counted. */
export function* calls(facts: Facts): Generator<Violation> {
  const killedAt = new Map(facts.all("killed").map((event) => [event.client, event.at]))
  for (const { at, call, deadline, end, operation, process } of facts.calls()) {
    const until = end?.at ?? killedAt.get(process)
    if (until === undefined) {
      yield { rule: "call-hung", detail: `the ${operation} ${call} never ended` }
    } else if (until - at > deadline + grace && until - at - facts.stalled(process, at, until) > deadline + grace) {
      yield { rule: "call-late", detail: `the ${operation} ${call} took ${Math.round(until - at)} of ${deadline} ms` }
    }
    if (end?.outcome === "defect") yield { rule: "untyped-failure", detail: `the ${operation} ${call}: ${end.error}` }
    if (operation === "request" && end?.outcome === "ok" && end.result !== call) {
      yield { rule: "wrong-reply", detail: `${call} got the reply to ${end.result}` }
    }
  }
}

/**
 * How many milliseconds after a moment each kind of work was next done, or `Infinity`. Only what began after it counts:
 * a call by its start, and what a consumer, reader or watch got by the start of the call that wrote it. As for
 * deadlines, time in which the process did not run is not counted.
 */
export const resumptions = (facts: Facts, since: number): ReadonlyMap<string, number> => {
  const killed = new Set(facts.all("killed").flatMap(({ at, client }) => (at <= since ? [client] : [])))
  const delays = new Map<string, number>([["the consumer", Infinity]])
  for (const { at, process } of facts.all("started")) {
    if (at > since || killed.has(process)) continue
    for (const work of [...operations, "reader", "watch"]) delays.set(`${work} of ${process}`, Infinity)
  }
  const firstAt = new Map<string, number>()
  const note = (work: string, { at, process }: Event): void => {
    if (!delays.has(work) || at >= (firstAt.get(work) ?? Infinity)) return
    firstAt.set(work, at)
    delays.set(work, at - since - facts.stalled(process, since, at))
  }

  const calls = facts.calls().filter((call) => call.at >= since)
  const fresh = new Set<string | null>(calls.flatMap((call) => call.ids ?? [call.call]))
  for (const { end, operation } of calls) if (end?.outcome === "ok") note(`${operation} of ${end.process}`, end)
  for (const event of facts.all("delivered")) if (event.handled && fresh.has(event.id)) note("the consumer", event)
  for (const event of facts.all("watched")) if (fresh.has(event.change[2])) note(`watch of ${event.process}`, event)
  for (const event of facts.all("read")) {
    if (event.at >= since && event.messages.some(([, id]) => fresh.has(id))) note(`reader of ${event.process}`, event)
  }
  return delays
}

/** Every kind of work, in every client, resumed in time after each repair. */
export function* recovery(facts: Facts): Generator<Violation> {
  for (const [index, repair] of facts.all("repaired").entries()) {
    for (const [work, delay] of resumptions(facts, repair.at)) {
      if (delay <= resumeWithin) continue
      const when = delay === Infinity ? "never resumed" : `resumed ${Math.round(delay)} ms`
      yield { rule: "not-resumed", detail: `${work} ${when} after repair ${index + 1}` }
    }
  }
}

/** No client failed, each shut down when asked, and nothing was left. */
export function* shutdown(facts: Facts): Generator<Violation> {
  for (const { error, process } of facts.all("crashed")) yield { rule: "client-failed", detail: `${process}: ${error}` }
  for (const client of facts.survivors) {
    if (facts.all("stopped", client).length === 0) yield { rule: "not-stopped", detail: `${client} did not shut down` }
  }
  for (const { kind, name } of facts.all("leftover")) yield { rule: `left-${kind}`, detail: name }
}
