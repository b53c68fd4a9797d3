import type { StreamInfo } from "@nats-io/jetstream"
import * as Duration from "effect/Duration"
import * as Effect from "effect/Effect"
import * as Option from "effect/Option"
import * as Stream from "effect/Stream"
import type { Service } from "../JetStream.ts"
import { ConfigConflict, VersionRequired } from "../JetStreamError.ts"
import type { EnsureOptions } from "../Streams.ts"
import { pause } from "./api.ts"
import { type Failure, failWith, invalidOption } from "./errors.ts"
import { decodeConfig, fields, isUnset, type Setting, settings, type Wire } from "./streamFields.ts"
import { subjectCounts } from "./streamInfo.ts"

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

// The version check saw only the connected server. The one that holds the stream may be older, as behind a leaf node.
const checkKept = (wanted: Wire, info: StreamInfo): Effect.Effect<void, Failure> => {
  for (const setting of settings) {
    const [name, , version] = fields[setting]
    if (version === undefined || isUnset(wanted[name]) || name in info.config) continue
    return failWith(new VersionRequired({ feature: `the stream setting ${setting}`, version, serverVersion: "older" }))
  }
  return Effect.void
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

  // What stays the same goes back as the server wrote it: it may take another spelling for a change.
  const changes = Object.fromEntries(changed.map((each) => [fields[each][0], next[fields[each][0]]]))
  const body = { ...current, ...changes, duplicate_window: next["duplicate_window"] }
  return yield* jetStream.request<StreamInfo>(`STREAM.UPDATE.${resource}`, body, { idempotent: true }).pipe(
    Effect.tap((updated) => checkKept(changes, updated)),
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

const subjectsOverlap = 10065

/** Creates a stream. The server accepts a repeat with the same settings. */
export const create = (jetStream: Service, wanted: Wire): Effect.Effect<StreamInfo, Failure> =>
  jetStream.request<StreamInfo>(`STREAM.CREATE.${wanted["name"]}`, wanted, { idempotent: true }).pipe(
    Effect.tap((created) => checkKept(wanted, created)),
    Effect.catchReason("JetStreamError", "ApiError", (reason) =>
      failWith(
        reason.errorCode === subjectsOverlap
          ? new ConfigConflict({
              kind: "stream",
              resource: wanted["name"] as string,
              field: "subjects",
              problem: "another stream stores some of them. Streams.names({ subject }) tells which.",
              errorCode: reason.errorCode
            })
          : reason
      )
    )
  )

// Another process made or deleted the stream between two of our calls. Older servers then report an overlap
// of the stream with itself, or a failed creation (10049).
const isRace = (error: Failure): boolean =>
  error._tag === "JetStreamError" && [10058, 10059, subjectsOverlap, 10049].includes(error.errorCode ?? 0)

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
