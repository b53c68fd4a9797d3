import * as Duration from "effect/Duration"
import * as Effect from "effect/Effect"
import * as Option from "effect/Option"
import type { JetStreamError } from "../JetStreamError.ts"
import { invalidOption } from "./errors.ts"

// oxlint-disable-next-line no-control-regex -- control characters are among what a name cannot hold
const validName = /^[^\x00-\x20\x7f.*>/\\\p{Surrogate}]+$/u

/** Checks the name of a stream, consumer or domain, which becomes one token of an API subject and a folder's name. */
export const checkName = (option: string, name: string): Effect.Effect<string, JetStreamError> =>
  typeof name === "string" && validName.test(name) && new TextEncoder().encode(name).length <= 255
    ? Effect.succeed(name)
    : invalidOption(
        option,
        `${JSON.stringify(String(name).slice(0, 100))} must be 1 to 255 bytes, without spaces or any of . * > / \\`
      )

/** The name of a stream that is given by its name or its declaration, checked. */
export const streamName = (stream: string | { readonly name: string }): Effect.Effect<string, JetStreamError> =>
  checkName("stream name", typeof stream === "string" ? stream : stream?.name)

/** A duration in milliseconds, or NaN if it is not one. */
export const millisOf = (input: Duration.Input): number =>
  typeof input === "number"
    ? input
    : Option.match(Duration.fromInput(input), { onNone: () => NaN, onSome: Duration.toMillis })

// The server adds a TTL to the time in 64 bits of nanoseconds. If that wraps round, the message expires at once.
const longestTtlMillis = 100 * 365 * 24 * 3600 * 1000

/** What `ttlText` accepts. */
export const ttlRange = "it must be a duration from 1 second to 100 years, or Infinity"

/** A TTL as a header has it, if it is in range. The server cuts off fractions, so they are rounded up here. */
export const ttlText = (ttl: Duration.Input): string | undefined => {
  const millis = millisOf(ttl)
  if (millis === Infinity) return "never"
  return millis >= 1000 && millis <= longestTtlMillis ? `${Math.ceil(millis / 1000)}s` : undefined
}

/** Whether a value is a whole number from zero up, as sequences and counts are. */
export const isCount = (value: unknown): value is number => Number.isSafeInteger(value) && (value as number) >= 0

/** The bytes of a base64 field in an API reply. */
export const fromBase64 = (text: string | undefined): Uint8Array => {
  const binary = atob(text ?? "")
  const bytes = new Uint8Array(binary.length)
  for (let i = 0; i < binary.length; i++) bytes[i] = binary.charCodeAt(i)
  return bytes
}

const partsOf = (version: string): Array<number> => (/\d+(?:\.\d+)*/.exec(version)?.[0] ?? "0").split(".").map(Number)

/** Whether a server's version, such as `2.11.0-RC.1`, is at least one such as `2.11`. */
export const isAtLeast = (actual: string, wanted: string): boolean => {
  const have = partsOf(actual)
  const difference = partsOf(wanted)
    .map((part, i) => (have[i] ?? 0) - part)
    .find((each) => each !== 0)
  return (difference ?? 0) >= 0
}
