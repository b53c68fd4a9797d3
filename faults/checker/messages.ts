/**
 * The rules for publishes, consumers and ordered readers.
 */
import type { Audit } from "../history.ts"
import { type Facts, succeeded, type Violation } from "./facts.ts"

/** The ids of the acknowledged messages. */
export const acknowledged = (facts: Facts): ReadonlyArray<string> =>
  facts.calls("publish").flatMap((call) => (succeeded(call) ? (call.ids ?? []) : []))

const settled = (facts: Facts, audit: Audit): ReadonlySet<string> =>
  new Set([...audit.deadLetters, ...facts.all("delivered").flatMap(({ handled, id }) => (handled ? [id] : []))])

/** The acknowledged messages that are not stored, or were neither handled nor dead-lettered. */
export const lost = (facts: Facts, audit: Audit): ReadonlyArray<string> => {
  const stored = new Set(audit.messages.map(([, id]) => id))
  const done = settled(facts, audit)
  return acknowledged(facts).filter((id) => !stored.has(id) || !done.has(id))
}

/** An acknowledged message is stored once, where its acknowledgement says. A refused one is not stored. */
export function* publishes(facts: Facts, audit: Audit): Generator<Violation> {
  const sequences = new Map<string, number>()
  for (const [sequence, id] of audit.messages) {
    const first = sequences.get(id)
    if (first === undefined) sequences.set(id, sequence)
    else yield { rule: "stored-twice", detail: `${id} is stored at ${first} and at ${sequence}` }
  }
  for (const { call, end, ids = [] } of facts.calls("publish")) {
    let previous = 0
    for (const id of ids) {
      const sequence = sequences.get(id)
      if (end?.outcome === "refused" && sequence !== undefined) {
        yield { rule: "refused-but-stored", detail: `${id} failed with ${end.error}, and is stored at ${sequence}` }
      }
      if (end?.outcome !== "ok") continue
      if (sequence === undefined) {
        yield { rule: "lost-message", detail: `${id} was acknowledged, and is not stored` }
      } else if (sequence < previous || (id === ids.at(-1) && sequence !== end.result)) {
        yield { rule: "misplaced", detail: `${id} is stored at ${sequence}, and ${call} ended at ${end.result}` }
      }
      previous = sequence ?? previous
    }
  }
}

/** Whatever is stored, acknowledged or not, is handled or dead-lettered. */
export function* handling(facts: Facts, audit: Audit): Generator<Violation> {
  const done = settled(facts, audit)
  for (const [sequence, id] of audit.messages) {
    if (!done.has(id)) yield { rule: "unhandled", detail: `${id} at ${sequence} was neither handled nor dead-lettered` }
  }
}

/** Each reader gave the stream from its start, and all of it unless its process was killed. */
export function* readers(facts: Facts, audit: Audit): Generator<Violation> {
  for (const client of facts.clients) {
    const read = facts.all("read", client).flatMap((event) => event.messages)
    const index = read.findIndex(
      ([sequence, id], i) => sequence !== audit.messages[i]?.[0] || id !== audit.messages[i][1]
    )
    if (index !== -1) {
      const rule = read[index]![0] <= (read[index - 1]?.[0] ?? 0) ? "reader-repeat" : "reader-gap"
      yield { rule, detail: `${client} read ${read[index]} where the stream has ${audit.messages[index] ?? "no more"}` }
    } else if (read.length < audit.messages.length && facts.survivors.includes(client)) {
      yield { rule: "reader-behind", detail: `${client} read ${read.length} of ${audit.messages.length} messages` }
    }
  }
}
