/**
 * A history, arranged for the rules.
 */
import type { Event, History, Operation } from "../history.ts"

/** The events of one type. */
export type Of<Type extends Event["type"]> = Event & { readonly type: Type }

/** A call. It has no `end` if its process was killed, or if it hangs. */
export type Call = Of<"begin"> & { readonly end: Of<"end"> | undefined }

/** A broken rule. */
export interface Violation {
  readonly rule: string
  readonly detail: string
}

/** What the rules ask of a history. */
export interface Facts {
  readonly all: <Type extends Event["type"]>(type: Type, process?: string) => ReadonlyArray<Of<Type>>
  readonly calls: (operation?: Operation) => ReadonlyArray<Call>
  /** Every client process. */
  readonly clients: ReadonlyArray<string>
  /** Those that were not killed. */
  readonly survivors: ReadonlyArray<string>
  /** For how many milliseconds a process did not run between two times. */
  readonly stalled: (process: string, from: number, to: number) => number
}

/** Arranges a history. */
export const factsOf = (history: History): Facts => {
  const byType = Map.groupBy(history, (event) => event.type)
  const all = <Type extends Event["type"]>(type: Type, process?: string): ReadonlyArray<Of<Type>> => {
    const events = (byType.get(type) ?? []) as Array<Of<Type>>
    return process === undefined ? events : events.filter((event) => event.process === process)
  }
  const ends = new Map(all("end").map((end) => [end.call, end]))
  const calls = all("begin").map((begin) => ({ ...begin, end: ends.get(begin.call) }))
  const clients = all("started").map((event) => event.process)
  const killed = new Set(all("killed").map((event) => event.client))
  return {
    all,
    calls: (operation) => (operation === undefined ? calls : calls.filter((call) => call.operation === operation)),
    clients,
    survivors: clients.filter((client) => !killed.has(client)),
    stalled: (process, from, to) =>
      all("stalled", process).reduce(
        (sum, { at, since }) => sum + Math.max(Math.min(at, to) - Math.max(since, from), 0),
        0
      )
  }
}

/** Whether a call gave a result. */
export const succeeded = (call: Call): boolean => call.end?.outcome === "ok"
