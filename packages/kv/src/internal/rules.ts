import * as Duration from "effect/Duration"
import * as Option from "effect/Option"
import type { Bucket, Options, Status } from "../Bucket.ts"
import type { Operation } from "./backend.ts"

/** A duration in milliseconds. `NaN` if the input is no duration, so that every range check fails. */
export const toMillis = (input: Duration.Input): number =>
  Number.isNaN(input)
    ? Number.NaN
    : Option.match(Duration.fromInput(input), { onNone: () => Number.NaN, onSome: Duration.toMillis })

/** Whether a value is a whole number within both bounds. */
export const isWithin = (value: number, min: number, max: number = Number.MAX_SAFE_INTEGER): boolean =>
  Number.isInteger(value) && value >= min && value <= max

// The server counts nanoseconds in 63 bits, from 1970.
const maxSeconds = 100 * 365 * 24 * 3600

/** Why a bucket cannot have this name. */
export const nameProblem = (name: string): string | undefined =>
  typeof name === "string" && /^[\w-]{1,200}$/.test(name)
    ? undefined
    : "its name must be 1 to 200 letters, digits, _ or -"

const settings: Record<keyof Options, true> = {
  allowDataLoss: true,
  compression: true,
  description: true,
  history: true,
  markerTtl: true,
  maxBytes: true,
  maxValueSize: true,
  mode: true,
  replicas: true,
  storage: true,
  ttl: true
}

/** Why a declaration cannot work. */
export const bucketProblem = ({ name, options }: Bucket): string | undefined => {
  const { history, markerTtl, maxBytes, maxValueSize, mode, replicas, storage, ttl, compression } = options
  const unknown = Object.keys(options).find((setting) => !Object.hasOwn(settings, setting))
  if (unknown !== undefined) return `a bucket has no setting ${unknown}`
  if (compression !== undefined && typeof compression !== "boolean") return "compression must be true or false"
  if (history !== undefined && !isWithin(history, 1, 64)) return "history must be a whole number from 1 to 64"
  if (replicas !== undefined && !isWithin(replicas, 1, 5)) return "replicas must be a whole number from 1 to 5"
  if (maxBytes !== undefined && !isWithin(maxBytes, 1)) return "maxBytes must be a positive whole number"
  if (maxValueSize !== undefined && !isWithin(maxValueSize, 1, 2 ** 31 - 1)) {
    return "maxValueSize must be a positive whole number under 2 GiB"
  }
  if (storage !== undefined && storage !== "file" && storage !== "memory") return 'storage must be "file" or "memory"'
  if (mode !== undefined && !["update", "create", "bind"].includes(mode)) return "mode must be update, create or bind"
  if (ttl !== undefined) {
    const millis = toMillis(ttl)
    if (millis !== Infinity && !(millis >= 100 && millis <= maxSeconds * 1000)) {
      return "ttl must be from 100 milliseconds to 100 years, or infinite"
    }
  }
  if (markerTtl !== undefined && !isWithin(toMillis(markerTtl) / 1000, 1, maxSeconds)) {
    return "markerTtl must be a whole number of seconds, at least 1"
  }
  return nameProblem(name)
}

/** Why the server would not honour this TTL on a write. It accepts several of these, and does something else. */
export const ttlProblem = (bucket: Status, operation: Operation, millis: number): string | undefined => {
  if (Option.isSome(bucket.ttl) && millis > Duration.toMillis(bucket.ttl.value)) {
    return `the bucket's own ttl of ${Duration.format(bucket.ttl.value)} would end it sooner`
  }
  if (millis === Infinity) return undefined
  if (!isWithin(millis / 1000, 1, maxSeconds)) return "it must be a whole number of seconds, from 1 second to 100 years"
  if (Option.isNone(bucket.markerTtl)) return "declare the bucket with a markerTtl, which needs server 2.11"
  if (bucket.history === 1) return undefined
  if (operation !== "Purge")
    return "its expiry would bring back the previous revision. Use a bucket with a history of 1"
  return millis < Duration.toMillis(bucket.markerTtl.value)
    ? `with a history above 1, the server would raise it to the markerTtl of ${Duration.format(bucket.markerTtl.value)}`
    : undefined
}
