import * as Exit from "effect/Exit"
import * as Predicate from "effect/Predicate"
import { InvalidOption, NatsError, type Reason } from "../NatsError.ts"

/** Wraps a reason in the package's error. */
export const natsError = (reason: Reason): NatsError => new NatsError({ reason })

/** An Effect that fails for this reason. */
export const failWith = (reason: Reason): Exit.Exit<never, NatsError> => Exit.fail(natsError(reason))

/** An Effect that fails because of an option. */
export const invalidOption = (option: string, problem: string): Exit.Exit<never, NatsError> =>
  failWith(new InvalidOption({ option, problem }))

/** Fails unless every given option is a whole number above zero, or `Infinity`. */
export const checkCounts = (options: Record<string, number | undefined>): Exit.Exit<void, NatsError> => {
  for (const [option, value] of Object.entries(options)) {
    if (value !== undefined && !(value > 0 && (Number.isInteger(value) || value === Infinity))) {
      return invalidOption(option, `${value} is not a whole number above zero`)
    }
  }
  return Exit.void
}

/** Fails unless the option is left out, or is one of its choices. */
export const checkChoice = <Choice extends string>(
  option: string,
  value: Choice | undefined,
  choices: ReadonlyArray<NoInfer<Choice>>
): Exit.Exit<void, NatsError> =>
  value === undefined || choices.includes(value)
    ? Exit.void
    : invalidOption(option, `it must be one of ${choices.map((choice) => `"${choice}"`).join(", ")}`)

/** The text of whatever was thrown. */
export const describe = (thrown: unknown): string =>
  Predicate.hasProperty(thrown, "message") && Predicate.isString(thrown.message) ? thrown.message : String(thrown)
