import * as Subject from "@effect-nats/core/Subject"
import type { ConsumerInfo, StreamInfo } from "@nats-io/jetstream"
import * as Duration from "effect/Duration"
import * as Effect from "effect/Effect"
import type { ConsumerConfig } from "../ConsumerConfig.ts"
import type { Declaration, Ref } from "../Consumers.ts"
import type { Service } from "../JetStream.ts"
import { ConfigConflict, type JetStreamError } from "../JetStreamError.ts"
import type { EnsureOptions } from "../Streams.ts"
import { pause } from "./api.ts"
import * as Api from "./consumerApi.ts"
import { decodeConfig, encodeConfig, fields, filtersOf, settings, type Wire } from "./consumerFields.ts"
import { type Failure, failWith, invalidOption } from "./errors.ts"
import { checkName, streamName } from "./values.ts"

type Option = keyof ConsumerConfig

/** A consumer's names, checked. */
export interface Names {
  readonly stream: string
  readonly name: string
}

/** A checked declaration, in wire form. */
export interface Wanted extends Names {
  readonly wire: Wire
}

/** Checks a consumer's names. */
export const namesOf = (ref: Ref): Effect.Effect<Names, JetStreamError> =>
  Effect.all({ stream: streamName(ref.stream), name: checkName("consumer name", ref.name) })

/** Checks a declaration. */
export const declared = (js: Service, declaration: Declaration): Effect.Effect<Wanted, Failure> =>
  Effect.zipWith(namesOf(declaration), encodeConfig(js, declaration.config), (names, wire) => ({ ...names, wire }))

/** Fails with `ConfigConflict`. */
export const conflict = (resource: string, field: string, problem: string): Effect.Effect<never, JetStreamError> =>
  failWith(new ConfigConflict({ kind: "consumer", resource, field, problem }))

const canonical = (value: unknown): string =>
  !value || value === -1 || value === "0" || (Array.isArray(value) && value.length === 0) ? "" : JSON.stringify(value)

const overlay = (current: Wire, wanted: Wire): Wire => {
  const next = { ...current, ...wanted }
  if ("metadata" in wanted) next["metadata"] = { ...(current["metadata"] as object), ...(wanted["metadata"] as object) }
  if ("opt_start_time" in current) next["opt_start_time"] = current["opt_start_time"]
  return next
}

const differences = (current: Wire, next: Wire): ReadonlyArray<Option> => {
  const differs = (name: string): boolean => canonical(current[name]) !== canonical(next[name])
  const filters = (wire: Wire): string => filtersOf(wire).toSorted().join(" ") || ">"
  return [
    ...(filters(current) === filters(next) ? [] : ["subjects" as const]),
    ...(differs("deliver_policy") || differs("opt_start_seq") ? ["start" as const] : []),
    ...settings.filter((setting) => differs(fields[setting][0]))
  ]
}

const show = (option: Option, wire: Wire): string => {
  const value = decodeConfig(wire)[option]
  if (value === undefined) return "none"
  return Duration.isDuration(value) ? Duration.format(value) : value === Infinity ? "Infinity" : JSON.stringify(value)
}

const fixed: ReadonlySet<Option> = new Set(["start", "ackPolicy", "replayPolicy", "maxWaiting", "memoryStorage"])

// An interest stream drops what no consumer wants any more.
const discards = (js: Service, info: ConsumerInfo, next: Wire): Effect.Effect<boolean, Failure> => {
  const [before, after] = [filtersOf(info.config as unknown as Wire), filtersOf(next)]
  const widens =
    after.length === 0 || (before.length > 0 && before.every((old) => after.some((each) => Subject.matches(each, old))))
  if (widens || info.num_pending + info.num_ack_pending === 0) return Effect.succeed(false)
  return Effect.map(
    js.request<StreamInfo>(`STREAM.INFO.${info.stream_name}`),
    (stream) => stream.config.retention === "interest"
  )
}

/** Brings an existing consumer in line with what is declared. */
export const update = Effect.fnUntraced(function* (
  js: Service,
  wanted: Wanted,
  info: ConsumerInfo,
  options: EnsureOptions
): Effect.fn.Return<ConsumerInfo, Failure> {
  const current = info.config as unknown as Wire
  const next = overlay(current, wanted.wire)
  const changed = differences(current, next)
  if (changed.length === 0) return info
  for (const field of changed) {
    const refuse = (why: string) =>
      conflict(wanted.name, field, `it has ${show(field, current)}, and ${show(field, next)} is declared. ${why}`)
    if ((options.mode ?? "update") !== "update") {
      return yield* refuse(`The mode "${options.mode}" changes nothing: change the consumer or the declaration.`)
    }
    if (fixed.has(field)) return yield* refuse("The server cannot change that: declare what it has, or use a new name.")
    if (field === "subjects" && options.allowDataLoss !== true && (yield* discards(js, info, next))) {
      return yield* refuse("That could discard stored messages: pass allowDataLoss to apply it.")
    }
  }
  return yield* Api.create(js, wanted.stream, { ...next, name: wanted.name }, { action: "update" }).pipe(
    Effect.catchReason("JetStreamError", "ApiError", ({ description }) =>
      conflict(wanted.name, changed.join(", "), `the server refused the change: ${description}`)
    )
  )
})

const maxRaces = 4

/** Creates or updates a durable consumer, as far as the mode allows. `defaults` apply only to a new one. */
export const ensure = (
  js: Service,
  wanted: Wanted,
  options: EnsureOptions,
  defaults?: Wire
): Effect.Effect<ConsumerInfo, Failure> => {
  const { name, stream, wire } = wanted
  const mode = options.mode ?? "update"
  if (!["update", "create", "bind"].includes(mode)) return invalidOption("mode", "it must be update, create or bind")
  const config = { ack_policy: "explicit", ...defaults, ...wire, name, durable_name: name }
  const once = Effect.matchEffect(Api.info(js, stream, name), {
    onSuccess: (info) => update(js, wanted, info, options),
    onFailure: (error) =>
      error.reason._tag === "ConsumerNotFound" && mode !== "bind"
        ? Api.create(js, stream, config, { action: "create" })
        : Effect.fail(error)
  })
  // Another process made it between our two calls.
  const isRace = (error: Failure): boolean =>
    error._tag === "JetStreamError" && [10148, 10105, 10013].includes(error.errorCode ?? 0)
  const attempt = (races: number): Effect.Effect<ConsumerInfo, Failure> =>
    Effect.catch(once, (error) =>
      isRace(error) && races < maxRaces ? Effect.andThen(pause, attempt(races + 1)) : Effect.fail(error)
    )
  return attempt(0)
}
