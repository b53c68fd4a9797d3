import * as Duration from "effect/Duration"
import * as Effect from "effect/Effect"
import * as Option from "effect/Option"
import { InvalidOption, NatsError } from "@effect-nats/core/NatsError"
import { InvalidContract, InvalidSetup, MicroError } from "../MicroError.ts"

/** Fails because of a declaration. */
export const invalidContract = (contract: string, problem: string): Effect.Effect<never, MicroError> =>
  Effect.fail(new MicroError({ reason: new InvalidContract({ contract, problem }) }))

/** Fails because of what was given with a declaration. */
export const invalidSetup = (contract: string, problem: string): Effect.Effect<never, MicroError> =>
  Effect.fail(new MicroError({ reason: new InvalidSetup({ contract, problem }) }))

/** Fails because of an option, as core does. */
export const invalidOption = (option: string, problem: string): Effect.Effect<never, NatsError> =>
  Effect.fail(new NatsError({ reason: new InvalidOption({ option, problem }) }))

/** A duration above zero, in milliseconds. */
export const positiveMillis = (option: string, input: Duration.Input): Effect.Effect<number, NatsError> => {
  const millis = Option.match(Duration.fromInput(input), { onNone: () => 0, onSome: Duration.toMillis })
  return millis > 0
    ? Effect.succeed(millis)
    : invalidOption(option, `it must be a duration above zero, as "5 seconds" is`)
}

/** Fails unless the option is a whole number, of at least `least`. */
export const checkCount = (option: string, value: number, least: number): Effect.Effect<void, NatsError> =>
  Number.isInteger(value) && value >= least
    ? Effect.void
    : invalidOption(option, `${value} is not a whole number of at least ${least}`)
