/**
 * What a run records: one NDJSON file for each process. Nothing here knows the toolkit.
 */
import * as Fs from "node:fs"
import * as Path from "node:path"

/** The kinds of call that clients make. */
export const operations = ["publish", "increment", "put", "request", "lock"] as const

/** A kind of call. */
export type Operation = (typeof operations)[number]

/** `refused` and `unknown` are typed errors: the first says that nothing happened. A `defect` is anything else. */
export type Outcome = "ok" | "refused" | "unknown" | "defect"

/** A message in the stream. */
export type Stored = readonly [sequence: number, id: string]

/** A revision of a key. A removal has no value. */
export type Revision = readonly [revision: number, key: string, value: string | null]

/** What a client records. `call` is unique in a run. */
export type ClientEvent =
  | { readonly type: "started" | "idle" | "stopped" | "caughtUp" }
  | { readonly type: "crashed"; readonly error: string }
  /** The process did not run from `since` until now. */
  | { readonly type: "stalled"; readonly since: number }
  | {
      readonly type: "begin"
      readonly call: string
      readonly operation: Operation
      /** In milliseconds. */
      readonly deadline: number
      /** The messages of a publish. */
      readonly ids?: ReadonlyArray<string>
      /** The key of a put. Its value is `call`, unless it `removes`. */
      readonly key?: string
      readonly removes?: boolean
    }
  | {
      readonly type: "end"
      readonly call: string
      readonly outcome: Outcome
      /** The last message's sequence, the counter's new value, the revision, or the call that a reply names. */
      readonly result?: number | string | undefined
      readonly error?: string
    }
  | { readonly type: "delivered"; readonly id: string; readonly attempt: number; readonly handled: boolean }
  | { readonly type: "read"; readonly messages: ReadonlyArray<Stored> }
  | { readonly type: "watched"; readonly change: Revision }
  | { readonly type: "view"; readonly entries: ReadonlyArray<Revision> }
  /** The work under a lock begins. */
  | {
      readonly type: "granted"
      readonly call: string
      readonly lock: string
      readonly mode: "read" | "write"
      readonly token: number
    }
  /** `lease.check` succeeded at some moment from `since` until now. */
  | { readonly type: "held"; readonly call: string; readonly since: number }
  /** The work under a lock has ended, or was interrupted. */
  | { readonly type: "left"; readonly call: string }

/** What the cluster holds in the end, as another client reads it from the leaders. */
export interface Audit {
  readonly messages: ReadonlyArray<Stored>
  readonly deadLetters: ReadonlyArray<string>
  readonly revisions: ReadonlyArray<Revision>
  /** How many revisions of a key the bucket keeps. */
  readonly history: number
  readonly counter: number
}

/** What the run itself records. */
export type RunEvent =
  | { readonly type: "fault"; readonly kind: string; readonly target: string }
  /** Every fault so far is over. */
  | { readonly type: "repaired" }
  | { readonly type: "killed"; readonly client: string }
  /** A holder wrote to the resource that checks tokens. */
  | { readonly type: "fenced"; readonly call: string; readonly accepted: boolean }
  | ({ readonly type: "audit" } & Audit)
  | { readonly type: "leftover"; readonly kind: "process" | "socket" | "consumer" | "lock"; readonly name: string }
  | { readonly type: "aborted"; readonly error: string }

/** A line of a history. */
export type Event = (ClientEvent | RunEvent) & { readonly process: string; readonly at: number }

/** The events of all processes. Those of one process are in its order. */
export type History = ReadonlyArray<Event>

/** Milliseconds on the machine's monotonic clock, which all its processes share. */
export const now = (): number => Number(process.hrtime.bigint() / 1000n) / 1000

/** Appends to a process's history. Each line is written before this returns, so SIGKILL loses none. */
export const recorder = (directory: string, name: string): ((event: ClientEvent | RunEvent) => void) => {
  const file = Fs.openSync(Path.join(directory, `${name}.ndjson`), "a")
  return (event) => void Fs.writeSync(file, `${JSON.stringify({ at: now(), process: name, ...event })}\n`)
}

/** Follows a folder of histories. Each call reads what is new, and gives all so far. */
export const follow = (directory: string): (() => History) => {
  const events: Array<Event> = []
  const offsets = new Map<string, number>()
  return () => {
    for (const name of Fs.readdirSync(directory).filter((each) => each.endsWith(".ndjson"))) {
      const offset = offsets.get(name) ?? 0
      const file = Fs.openSync(Path.join(directory, name), "r")
      const buffer = Buffer.alloc(Fs.fstatSync(file).size - offset)
      const bytes = buffer.subarray(0, Fs.readSync(file, buffer, 0, buffer.length, offset))
      Fs.closeSync(file)
      const whole = bytes.lastIndexOf("\n") + 1
      offsets.set(name, offset + whole)
      for (const line of bytes.toString("utf8", 0, whole).split("\n")) if (line !== "") events.push(JSON.parse(line))
    }
    return events
  }
}
