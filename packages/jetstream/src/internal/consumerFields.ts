import * as Subject from "@effect-nats/core/Subject"
import * as DateTime from "effect/DateTime"
import * as Duration from "effect/Duration"
import * as Effect from "effect/Effect"
import * as Option from "effect/Option"
import * as Predicate from "effect/Predicate"
import type { ConsumerConfig } from "../ConsumerConfig.ts"
import type { Start } from "../Delivery.ts"
import type { Service } from "../JetStream.ts"
import type { JetStreamError } from "../JetStreamError.ts"
import { type Failure, invalidOption } from "./errors.ts"
import { isCount, millisOf } from "./values.ts"

/** A consumer's settings as the server spells them. */
export type Wire = Readonly<Record<string, unknown>>

/** Fails unless every given option is a whole number above zero, or `Infinity`. */
export const checkCounts = (options: Record<string, number | undefined>): Effect.Effect<void, JetStreamError> => {
  for (const [option, value] of Object.entries(options)) {
    if (value !== undefined && !(value > 0 && (isCount(value) || value === Infinity))) {
      return invalidOption(option, `${value} is not a whole number above zero`)
    }
  }
  return Effect.void
}

/** A duration in milliseconds, which must be above zero. */
export const positiveMillis = (option: string, input: Duration.Input): Effect.Effect<number, JetStreamError> =>
  millisOf(input) > 0 ? Effect.succeed(millisOf(input)) : invalidOption(option, "it must be a duration above zero")

const policies = { all: "all", new: "new", last: "last", lastPerSubject: "last_per_subject" } as const

/** The wire form of a start. */
export const startFields = (
  start: Start
): Effect.Effect<{ deliver_policy: string; opt_start_seq?: number; opt_start_time?: string }, JetStreamError> => {
  if (typeof start === "string") {
    if (Object.hasOwn(policies, start)) return Effect.succeed({ deliver_policy: policies[start] })
  } else if (Predicate.hasProperty(start, "sequence")) {
    return isCount(start.sequence)
      ? Effect.succeed({ deliver_policy: "by_start_sequence", opt_start_seq: Math.max(start.sequence, 1) })
      : invalidOption("start.sequence", "it must be a whole number from 0 up")
  } else if (Predicate.hasProperty(start, "time")) {
    const time = Option.map(DateTime.make(start.time), DateTime.toEpochMillis)
    if (Option.isNone(time)) return invalidOption("start.time", "it is not a valid time")
    // The server counts in 64 bits of nanoseconds, which wrap round outside these years.
    const clamped = Math.min(Math.max(time.value, 0), Date.UTC(2262, 0))
    return Effect.succeed({ deliver_policy: "by_start_time", opt_start_time: new Date(clamped).toISOString() })
  }
  return invalidOption("start", "it must be all, new, last, lastPerSubject, { sequence } or { time }")
}

/** The wire form of filters. The server refuses filters that overlap, so one that another covers is left out. */
export const filterFields = Effect.fnUntraced(function* (
  js: Service,
  subjects: ReadonlyArray<string>,
  start: Start | undefined
): Effect.fn.Return<Wire, Failure> {
  if (!Array.isArray(subjects)) return yield* invalidOption("subjects", "it must be a list")
  for (const subject of subjects) yield* Subject.validate(subject, { wildcards: true })
  const unique = [...new Set<string>(subjects)]
  const filters = unique.filter((each) => !unique.some((other) => other !== each && Subject.matches(other, each)))
  if (filters.length <= 1) return { filter_subject: filters[0] ?? (start === "lastPerSubject" ? ">" : undefined) }
  yield* js.requireVersion("several filter subjects", "2.10")
  return { filter_subjects: filters }
})

interface Kind {
  readonly expected: string
  /** Gives `undefined` for a value that is not of this kind. */
  readonly encode: (value: never) => unknown
  readonly decode: (wire: never) => unknown
}

const plain = (expected: string, accepts: (value: unknown) => boolean): Kind => ({
  expected,
  encode: (value: unknown) => (accepts(value) ? value : undefined),
  decode: (wire) => wire
})
const isText = (value: unknown): boolean => typeof value === "string"
const text = plain("text", isText)
const flag = plain("true or false", (value) => typeof value === "boolean")
const count = plain("a whole number from 0 up", isCount)
const limit = (none: number): Kind => ({
  expected: "a whole number above zero, or Infinity",
  encode: (value: number) => (value === Infinity ? none : isCount(value) && value > 0 ? value : undefined),
  decode: (wire: number) => (wire > 0 ? wire : Infinity)
})
const time: Kind = {
  expected: "a finite duration above zero",
  encode: (value: Duration.Input) => {
    const nanos = Math.round(millisOf(value) * 1e6)
    return nanos > 0 && nanos < 9e18 ? nanos : undefined
  },
  decode: (wire: number) => Duration.millis(wire / 1e6)
}
const listOf = (kind: Kind): Kind => ({
  expected: `a list, each ${kind.expected}`,
  encode: (values: Array<never>) => {
    const encoded = Array.isArray(values) ? values.map(kind.encode) : [undefined]
    return encoded.includes(undefined) ? undefined : encoded
  },
  decode: (wire: Array<never>) => wire.map(kind.decode)
})
const oneOf = (names: Record<string, string>): Kind => ({
  expected: `one of ${Object.keys(names).join(", ")}`,
  encode: (value: string) => (Object.hasOwn(names, value) ? names[value] : undefined),
  decode: (wire: string) => Object.keys(names).find((name) => names[name] === wire)
})
const percent: Kind = {
  expected: "a whole number from 0 to 100",
  encode: (value: number) => (isCount(value) && value <= 100 ? `${value}` : undefined),
  decode: (wire: string) => Number.parseInt(wire)
}

/** The settings that are one field on the wire. */
export type Setting = Exclude<keyof ConsumerConfig, "subjects" | "start">

/** For each setting: its name on the wire, its kind, and the server that it needs. */
export const fields: Record<Setting, readonly [wire: string, kind: Kind, version?: string]> = {
  description: ["description", text],
  ackPolicy: ["ack_policy", oneOf({ explicit: "explicit", all: "all", none: "none" })],
  ackWait: ["ack_wait", time],
  maxDeliver: ["max_deliver", limit(-1)],
  backoff: ["backoff", listOf(time)],
  maxAckPending: ["max_ack_pending", limit(-1)],
  maxWaiting: ["max_waiting", count],
  maxPullMessages: ["max_batch", limit(0)],
  maxPullBytes: ["max_bytes", limit(0)],
  maxPullWait: ["max_expires", time],
  replayPolicy: ["replay_policy", oneOf({ instant: "instant", original: "original" })],
  headersOnly: ["headers_only", flag],
  inactiveThreshold: ["inactive_threshold", time],
  replicas: ["num_replicas", count],
  memoryStorage: ["mem_storage", flag],
  samplePercent: ["sample_freq", percent],
  metadata: [
    "metadata",
    plain("a record of texts", (value) => typeof value === "object" && Object.values(value ?? [0]).every(isText)),
    "2.10"
  ],
  priorityGroups: ["priority_groups", listOf(text), "2.11"],
  priorityPolicy: [
    "priority_policy",
    oneOf({ overflow: "overflow", pinnedClient: "pinned_client", prioritized: "prioritized" }),
    "2.11"
  ],
  priorityTimeout: ["priority_timeout", time, "2.11"]
}

/** The names of those settings. */
export const settings = Object.keys(fields) as ReadonlyArray<Setting>

/** Checks settings, against the server's version too, and gives the wire form of those that are declared. */
export const encodeConfig = Effect.fnUntraced(function* (
  js: Service,
  config: ConsumerConfig
): Effect.fn.Return<Wire, Failure> {
  const { start, subjects, ...rest } = config
  const wire: Record<string, unknown> = { ...(start !== undefined && (yield* startFields(start))) }
  if (subjects !== undefined || start === "lastPerSubject") {
    const cleared = { filter_subject: undefined, filter_subjects: undefined }
    Object.assign(wire, cleared, yield* filterFields(js, subjects ?? [], start))
  }
  for (const [setting, value] of Object.entries(rest)) {
    if (value === undefined) continue
    if (!Object.hasOwn(fields, setting)) return yield* invalidOption(setting, "a consumer has no such setting")
    const [name, kind, version] = fields[setting as Setting]
    wire[name] = kind.encode(value as never)
    if (wire[name] === undefined) return yield* invalidOption(setting, `it must be ${kind.expected}`)
    // An older server ignores a setting that it does not know.
    const needed = setting === "priorityPolicy" && value === "prioritized" ? "2.12" : version
    if (needed !== undefined) yield* js.requireVersion(`the consumer setting ${setting}`, needed)
  }
  const firstBackoff = (wire["backoff"] as Array<number> | undefined)?.[0]
  if (firstBackoff !== undefined && (wire["ack_wait"] ?? firstBackoff) !== firstBackoff) {
    return yield* invalidOption("ackWait", "the first step of backoff replaces it, so give only one of them")
  }
  return wire
})

/** A consumer's filters, from its wire form. */
export const filtersOf = (wire: Wire): ReadonlyArray<string> =>
  (wire["filter_subjects"] as Array<string> | undefined) ??
  (wire["filter_subject"] ? [wire["filter_subject"] as string] : [])

const startOf = (wire: Wire): Start => {
  const policy = wire["deliver_policy"]
  if (policy === "by_start_sequence") return { sequence: wire["opt_start_seq"] as number }
  if (policy === "by_start_time") return { time: DateTime.makeUnsafe(wire["opt_start_time"] as string) }
  return policy === "last_per_subject" ? "lastPerSubject" : (policy as Start)
}

/** Settings, from their wire form. */
export const decodeConfig = (wire: Wire): ConsumerConfig<Duration.Duration> => ({
  subjects: filtersOf(wire),
  start: startOf(wire),
  ...Object.fromEntries(
    settings.flatMap((setting) => {
      const [name, kind] = fields[setting]
      return wire[name] === undefined || wire[name] === null ? [] : [[setting, kind.decode(wire[name] as never)]]
    })
  )
})
