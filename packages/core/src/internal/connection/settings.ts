import * as Duration from "effect/Duration"
import * as Effect from "effect/Effect"
import * as Option from "effect/Option"
import type { ClientOptions } from "../../ConnectionOptions.ts"
import type { NatsError } from "../../NatsError.ts"
import { checkChoice, checkCounts, invalidOption } from "../errors.ts"
import { subjectProblem } from "../subjectRules.ts"

/** The name of a connection that was given none. */
export const defaultName = "effect-nats"

/** The longest delay that a timer accepts, about 24 days. Beyond it, a timer fires at once. */
export const maxTimerMillis = 2 ** 31 - 1

/** A duration in milliseconds, or `NaN` if it is malformed. */
export const toMillis = (input: Duration.Input): number => {
  if (typeof input === "number") return input
  const duration = Duration.fromInput(input)
  return Option.isSome(duration) ? Duration.toMillis(duration.value) : Number.NaN
}

/** A duration option as a delay for a timer. */
export const timerMillis = (option: string, input: Duration.Input): Effect.Effect<number, NatsError> => {
  const millis = toMillis(input)
  return millis > 0
    ? Effect.succeed(Math.min(millis, maxTimerMillis))
    : invalidOption(option, `it must be a duration above zero, such as "2 seconds"`)
}

/** `ClientOptions`, checked and with their defaults. */
export interface Settings {
  readonly name: string
  readonly inboxPrefix: string
  readonly requestTimeout: number
  readonly closeTimeout: number
  readonly maxBufferedBytes: number
  readonly failWhenFull: boolean
}

/** Checks the options and fills in their defaults. */
export const makeSettings: (options: ClientOptions) => Effect.Effect<Settings, NatsError> = Effect.fnUntraced(
  function* (options) {
    const inboxPrefix = options.inboxPrefix ?? "_INBOX"
    const problem = subjectProblem(inboxPrefix, false)
    if (problem !== undefined) return yield* invalidOption("inboxPrefix", problem)
    yield* checkCounts({ "publishBuffer.maxBytes": options.publishBuffer?.maxBytes })
    yield* checkChoice("publishBuffer.overflow", options.publishBuffer?.overflow, ["wait", "fail"])
    return {
      name: options.name ?? defaultName,
      inboxPrefix,
      requestTimeout: yield* timerMillis("requestTimeout", options.requestTimeout ?? "5 seconds"),
      closeTimeout: yield* timerMillis("closeTimeout", options.closeTimeout ?? "5 seconds"),
      maxBufferedBytes: options.publishBuffer?.maxBytes ?? 8 * 1024 * 1024,
      failWhenFull: options.publishBuffer?.overflow === "fail"
    }
  }
)
