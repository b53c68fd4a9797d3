import * as Subject from "@effect-nats/core/Subject"
import type { StreamInfo } from "@nats-io/jetstream"
import * as Duration from "effect/Duration"
import * as Effect from "effect/Effect"
import * as Option from "effect/Option"
import * as Stream from "effect/Stream"
import type { Service } from "../JetStream.ts"
import { ConfigConflict } from "../JetStreamError.ts"
import type { StreamConfig } from "../StreamConfig.ts"
import type { Declaration, EnsureOptions } from "../Streams.ts"
import { pause } from "./api.ts"
import { type Failure, failWith, invalidOption } from "./errors.ts"
import { decodeConfig, encodeConfig, fields, isUnset, type Wire } from "./streamFields.ts"
import { subjectCounts } from "./streamInfo.ts"
import { streamName } from "./values.ts"

type Setting = keyof StreamConfig

const settings = Object.keys(fields) as ReadonlyArray<Setting>

/** Checks a declaration, against the server's version too, and gives the wire form of what it declares. */
export const declared = Effect.fnUntraced(function* (
  jetStream: Service,
  declaration: Declaration
): Effect.fn.Return<Wire, Failure> {
  const name = yield* streamName(declaration)
  for (const topic of declaration.topics) yield* topic.pattern.check
  const { problems, versions, wire } = encodeConfig(declaration.config)
  for (const { option, problem } of problems) return yield* invalidOption(`${option} of the stream "${name}"`, problem)
  for (const subject of declaration.config.subjects ?? []) {
    yield* Subject.validate(subject, { wildcards: true })
  }
  // An older server ignores a setting that it does not know.
  for (const { option, version } of versions) yield* jetStream.requireVersion(`the stream setting ${option}`, version)
  // A server between those versions refuses it instead, even when it is off.
  const unset = settings.filter((each) => fields[each][2] !== undefined && isUnset(wire[fields[each][0]]))
  const known: Record<string, unknown> = { ...wire, name }
  for (const each of unset) {
    const [wireName, , version] = fields[each]
    if (wireName in known && !(yield* jetStream.hasVersion(version!))) delete known[wireName]
  }
  return known
})

// One text for wire values that mean the same: without empty fields, and whatever the order.
const canonical = (value: unknown, key = ""): string => {
  if (key === "opt_start_time") return String(Date.parse(value as string))
  if (typeof value !== "object" || value === null) return JSON.stringify(value)
  const parts = Array.isArray(value)
    ? value.map((each) => canonical(each))
    : Object.entries(value).flatMap(([name, each]) =>
        !each || (typeof each === "object" && isUnset(each)) ? [] : [`${name}:${canonical(each, name)}`]
      )
  return `{${parts.toSorted().join(",")}}`
}

const same = (setting: Setting, left: unknown, right: unknown): boolean => {
  const [, kind] = fields[setting]
  // No limit is reported as 0 or as -1.
  if (kind.absent === -1) return kind.decode(left) === kind.decode(right)
  return canonical(left ?? kind.absent ?? "") === canonical(right ?? kind.absent ?? "") || (!left && !right)
}

// What the stream becomes: the declaration over everything else that it has, settings unknown here included.
const overlay = (current: Wire, wanted: Wire): Wire => {
  const next = { ...current, ...wanted }
  for (const name of ["metadata", "consumer_limits", "placement"]) {
    if (name in wanted) next[name] = { ...(current[name] as object), ...(wanted[name] as object) }
  }
  // A zero asks for the server's default, which the stream then never matches.
  if (wanted["duplicate_window"] === 0) next["duplicate_window"] = current["duplicate_window"]
  // The server derives the window from the age at creation, and refuses a longer one later.
  const age = next["max_age"] as number
  if (!wanted["duplicate_window"] && age > 0 && (next["duplicate_window"] as number) > age) {
    next["duplicate_window"] = age
  }
  return next
}

const show = (setting: Setting, wire: Wire): string => {
  const value = decodeConfig(wire)[setting]
  if (value === undefined) return "none"
  return Duration.isDuration(value) ? Duration.format(value) : value === Infinity ? "Infinity" : JSON.stringify(value)
}

const fixed: ReadonlySet<Setting> = new Set(["storage", "mirror", "allowMessageCounter", "persistMode"])
const oneWay: ReadonlySet<Setting> = new Set([
  "sealed",
  "denyDelete",
  "denyPurge",
  "allowMessageTtl",
  "allowMessageSchedules"
])

const discards = (
  jetStream: Service,
  setting: Setting,
  info: StreamInfo,
  next: Wire
): Effect.Effect<boolean, Failure> => {
  const { state } = info
  const limit = next[fields[setting][0]] as number
  if (state.messages === 0) return Effect.succeed(false)
  switch (setting) {
    case "retention":
      return Effect.succeed(next["retention"] === "interest")
    case "maxMessages":
      return Effect.succeed(limit > 0 && state.messages > limit)
    case "maxBytes":
      return Effect.succeed(limit > 0 && state.bytes > limit)
    case "maxAge": {
      const now = info.ts === undefined ? Date.now() : Date.parse(info.ts)
      const longer = info.config.max_age > 0 && limit > info.config.max_age
      return Effect.succeed(limit > 0 && !longer && now - Date.parse(state.first_ts) >= limit / 1e6)
    }
    case "maxMessagesPerSubject": {
      const longer = info.config.max_msgs_per_subject > 0 && limit > info.config.max_msgs_per_subject
      if (limit <= 0 || longer) return Effect.succeed(false)
      return subjectCounts(jetStream, info.config.name, ">").pipe(
        Stream.filter((each) => each.messages > limit),
        Stream.runHead,
        Effect.map(Option.isSome)
      )
    }
    default:
      return Effect.succeed(false)
  }
}

// The server names a setting in its own words, such as "MaxConsumers" or "retention policy".
const blamed = (changed: ReadonlyArray<Setting>, description: string): string => {
  const words = description.toLowerCase().replaceAll(/[^a-z]/g, "")
  const named = changed.filter((each) => words.includes(each.toLowerCase().replace(/s$/, "")))
  return (named.length > 0 ? named : changed).join(", ")
}

/** Brings an existing stream in line with what is declared. */
export const update = Effect.fnUntraced(function* (
  jetStream: Service,
  wanted: Wire,
  info: StreamInfo,
  options: EnsureOptions | undefined
): Effect.fn.Return<StreamInfo, Failure> {
  const resource = info.config.name
  const current = info.config as unknown as Wire
  const next = overlay(current, wanted)
  const changed = settings.filter((each) => {
    const [name] = fields[each]
    return each !== "firstSequence" && name in wanted && !same(each, current[name], next[name])
  })
  if (changed.length === 0) return info

  for (const field of changed) {
    const conflict = (why: string) =>
      failWith(
        new ConfigConflict({
          kind: "stream",
          resource,
          field,
          problem: `it has ${show(field, current)}, and ${show(field, next)} is declared. ${why}`
        })
      )
    if ((options?.mode ?? "update") !== "update") {
      return yield* conflict(`The mode "${options?.mode}" changes nothing: change the stream or the declaration.`)
    }
    if (fixed.has(field) || (oneWay.has(field) && next[fields[field][0]] === false)) {
      return yield* conflict("The server cannot change that: declare what it has, or use a new stream.")
    }
    if (options?.allowDataLoss !== true && (yield* discards(jetStream, field, info, next))) {
      return yield* conflict("That would discard stored messages: pass allowDataLoss to apply it.")
    }
  }

  return yield* jetStream.request<StreamInfo>(`STREAM.UPDATE.${resource}`, next, { idempotent: true }).pipe(
    Effect.catchReason("JetStreamError", "ApiError", ({ description, errorCode }) =>
      failWith(
        new ConfigConflict({
          kind: "stream",
          resource,
          field: blamed(changed, description),
          problem: `the server refused the change: ${description}`,
          errorCode
        })
      )
    )
  )
})

/** Creates a stream. The server accepts a repeat with the same settings. */
export const create = (jetStream: Service, wanted: Wire): Effect.Effect<StreamInfo, Failure> =>
  jetStream.request<StreamInfo>(`STREAM.CREATE.${wanted["name"]}`, wanted, { idempotent: true })

// Another process made or deleted the stream between two of our calls. Older servers then report an overlap (10065)
// of the stream with itself, or a failed creation (10049).
const isRace = (error: Failure): boolean =>
  error._tag === "JetStreamError" && [10058, 10059, 10065, 10049].includes(error.errorCode ?? 0)

const maxRaces = 4

/** Creates or updates a stream, as far as the mode allows. */
export const ensure = (
  jetStream: Service,
  wanted: Wire,
  options: EnsureOptions | undefined
): Effect.Effect<StreamInfo, Failure> => {
  const mode = options?.mode ?? "update"
  if (!["update", "create", "bind"].includes(mode)) return invalidOption("mode", "it must be update, create or bind")
  const once = jetStream.request<StreamInfo>(`STREAM.INFO.${wanted["name"]}`).pipe(
    Effect.matchEffect({
      onSuccess: (info) => update(jetStream, wanted, info, options),
      onFailure: (error) =>
        error.reason._tag === "StreamNotFound" && mode !== "bind" ? create(jetStream, wanted) : Effect.fail(error)
    })
  )
  const attempt = (races: number): Effect.Effect<StreamInfo, Failure> =>
    Effect.catch(once, (error) =>
      mode !== "bind" && isRace(error) && races < maxRaces
        ? Effect.andThen(pause, attempt(races + 1))
        : Effect.fail(error)
    )
  return attempt(0)
}
