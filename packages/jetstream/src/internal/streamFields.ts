import * as DateTime from "effect/DateTime"
import * as Duration from "effect/Duration"
import * as Option from "effect/Option"
import * as Predicate from "effect/Predicate"
import type { StreamConfig } from "../StreamConfig.ts"
import { isCount, millisOf } from "./values.ts"

/** A JSON object of the API. */
export type Wire = Readonly<Record<string, unknown>>

/** What encoding finds on its way: mistakes, and options that need a newer server. */
export interface Findings {
  readonly problems: Array<{ readonly option: string; readonly problem: string }>
  readonly versions: Array<{ readonly option: string; readonly version: string }>
}

interface Kind {
  readonly encode: (value: unknown, option: string, findings: Findings) => unknown
  readonly decode: (wire: unknown) => unknown
  /** What the server means when it leaves the field out. */
  readonly absent?: unknown
}

type Field = readonly [wireName: string, kind: Kind, version?: string]

const scalar = (
  expected: string,
  encode: (value: unknown) => unknown,
  rest?: Partial<Pick<Kind, "decode" | "absent">>
): Kind => ({
  encode(value, option, findings) {
    const wire = encode(value)
    if (wire === undefined) findings.problems.push({ option, problem: `it must be ${expected}` })
    return wire
  },
  decode: (wire) => wire,
  ...rest
})

const when = (test: (value: unknown) => boolean) => (value: unknown) => (test(value) ? value : undefined)

const text = scalar("text", when(Predicate.isString))
const flag = scalar("true or false", when(Predicate.isBoolean), { absent: false })
const count = scalar("a whole number from 0 up", when(isCount))
const between = (least: number, most: number): Kind =>
  scalar(
    `a whole number from ${least} to ${most}`,
    when((value) => isCount(value) && value >= least && value <= most)
  )
const oneOf = (...values: ReadonlyArray<string>): Kind =>
  scalar(
    `one of ${values.join(", ")}`,
    when((value) => values.includes(value as string)),
    { absent: values[0] }
  )

// The server reads 0 as "no limit", the opposite of what someone who computed a 0 expects.
const limit = scalar(
  "a whole number from 1 up, or Infinity",
  (value) => (value === Infinity ? -1 : isCount(value) && value > 0 ? value : undefined),
  { decode: (wire) => ((wire as number) > 0 ? wire : Infinity), absent: -1 }
)

// The server's durations are signed 64-bit nanoseconds.
const nanosOf = (value: unknown): number | undefined => {
  const nanos = Math.round(millisOf(value as Duration.Input) * 1e6)
  return nanos >= 0 && nanos < 9e18 ? nanos : undefined
}
const fromNanos = (wire: unknown): Duration.Duration => Duration.millis((wire as number) / 1e6)
const duration = scalar(`a finite duration, such as "2 minutes"`, nanosOf, { decode: fromNanos, absent: 0 })
const age = scalar(
  `a duration above zero, such as "7 days", or Infinity`,
  (value) => (millisOf(value as Duration.Input) === Infinity ? 0 : nanosOf(value) || undefined),
  { decode: (wire) => (wire === 0 ? Duration.infinity : fromNanos(wire)), absent: 0 }
)

const time = scalar(
  "a date and time",
  (value) => Option.getOrUndefined(Option.map(DateTime.make(value as DateTime.DateTime.Input), DateTime.formatIso)),
  { decode: (wire) => DateTime.makeUnsafe(wire as string) }
)

const labels = scalar(
  "a record of texts",
  when((value) => Predicate.isObject(value) && Object.values(value).every(Predicate.isString)),
  { absent: {} }
)

const list = (kind: Kind): Kind => ({
  encode(value, option, findings) {
    if (Array.isArray(value)) return value.map((each, i) => kind.encode(each, `${option}[${i}]`, findings))
    findings.problems.push({ option, problem: "it must be an array" })
    return []
  },
  decode: (wire) => (wire as ReadonlyArray<unknown>).map(kind.decode),
  absent: []
})

/** Whether a wire value says no more than its absence would. */
export const isUnset = (wire: unknown): boolean =>
  !wire || wire === "none" || wire === "default" || (typeof wire === "object" && Object.values(wire).every(isUnset))

const struct = (fields: Readonly<Record<string, Field>>): Kind => ({
  encode(value, path, findings) {
    const wire: Record<string, unknown> = {}
    if (!Predicate.isObject(value)) findings.problems.push({ option: path, problem: "it must be an object" })
    for (const [name, given] of Object.entries(Predicate.isObject(value) ? value : {})) {
      if (given === undefined) continue
      const option = path === "" ? name : `${path}.${name}`
      if (!Object.hasOwn(fields, name)) {
        findings.problems.push({ option, problem: "a stream has no such setting" })
        continue
      }
      const [wireName, kind, version] = fields[name]!
      wire[wireName] = kind.encode(given, option, findings)
      if (version !== undefined && !isUnset(wire[wireName])) findings.versions.push({ option, version })
    }
    return wire
  },
  decode: (wire) =>
    Object.fromEntries(
      Object.entries(fields).flatMap(([name, [wireName, kind]]) => {
        const value = (wire as Wire)[wireName] ?? kind.absent
        return value === undefined ? [] : [[name, kind.decode(value)]]
      })
    )
})

const transform = { source: ["src", text], destination: ["dest", text] } as const

const source = struct({
  name: ["name", text],
  startSequence: ["opt_start_seq", count],
  startTime: ["opt_start_time", time],
  filterSubject: ["filter_subject", text],
  subjectTransforms: ["subject_transforms", list(struct(transform)), "2.10"],
  external: ["external", struct({ apiPrefix: ["api", text], deliverPrefix: ["deliver", text] })],
  consumer: ["consumer", struct({ name: ["name", text], deliverSubject: ["deliver_subject", text] }), "2.14"]
})

/** Each setting: its name on the wire, its kind, and the first server that has it. */
export const fields: { readonly [Name in keyof StreamConfig]-?: Field } = {
  description: ["description", text],
  subjects: ["subjects", list(text)],
  retention: ["retention", oneOf("limits", "interest", "workqueue")],
  storage: ["storage", oneOf("file", "memory")],
  replicas: ["num_replicas", between(1, 5)],
  maxAge: ["max_age", age],
  maxMessages: ["max_msgs", limit],
  maxMessagesPerSubject: ["max_msgs_per_subject", limit],
  maxBytes: ["max_bytes", limit],
  maxMessageSize: ["max_msg_size", limit],
  maxConsumers: ["max_consumers", limit],
  discard: ["discard", oneOf("old", "new")],
  discardNewPerSubject: ["discard_new_per_subject", flag],
  duplicateWindow: ["duplicate_window", duration],
  noAck: ["no_ack", flag],
  placement: ["placement", struct({ cluster: ["cluster", text], tags: ["tags", list(text)] })],
  mirror: ["mirror", source],
  sources: ["sources", list(source)],
  sealed: ["sealed", flag],
  denyDelete: ["deny_delete", flag],
  denyPurge: ["deny_purge", flag],
  allowRollup: ["allow_rollup_hdrs", flag],
  allowDirect: ["allow_direct", flag],
  mirrorDirect: ["mirror_direct", flag],
  republish: ["republish", struct({ ...transform, headersOnly: ["headers_only", flag] })],
  subjectTransform: ["subject_transform", struct(transform), "2.10"],
  compression: ["compression", oneOf("none", "s2"), "2.10"],
  firstSequence: ["first_seq", count, "2.10"],
  metadata: ["metadata", labels, "2.10"],
  consumerLimits: [
    "consumer_limits",
    struct({ inactiveThreshold: ["inactive_threshold", duration], maxAckPending: ["max_ack_pending", count] }),
    "2.10"
  ],
  allowMessageTtl: ["allow_msg_ttl", flag, "2.11"],
  subjectDeleteMarkerTtl: ["subject_delete_marker_ttl", duration, "2.11"],
  allowMessageCounter: ["allow_msg_counter", flag, "2.12"],
  allowAtomic: ["allow_atomic", flag, "2.12"],
  allowMessageSchedules: ["allow_msg_schedules", flag, "2.12"],
  persistMode: ["persist_mode", oneOf("default", "async"), "2.12"],
  allowBatched: ["allow_batched", flag, "2.14"]
}

/** The name of a setting. */
export type Setting = keyof StreamConfig

/** The names of all settings. */
export const settings = Object.keys(fields) as ReadonlyArray<Setting>

const config = struct(fields)

/** The declared settings in their wire form. */
export const encodeConfig = (declared: StreamConfig): Findings & { readonly wire: Wire } => {
  const findings: Findings = { problems: [], versions: [] }
  return { ...findings, wire: config.encode(declared, "", findings) as Wire }
}

/** The settings that the server reports. */
export const decodeConfig = (wire: object): StreamConfig<Duration.Duration> =>
  config.decode(wire) as StreamConfig<Duration.Duration>
