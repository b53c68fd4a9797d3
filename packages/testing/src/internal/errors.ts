import * as Effect from "effect/Effect"
import { type Reason, StartFailed, TestingError } from "../TestingError.ts"

/** Fails with the package's error. */
export const fail = (reason: Reason): Effect.Effect<never, TestingError> => Effect.fail(new TestingError({ reason }))

/** Wraps an operating system error met while setting something up. */
export const setupError =
  (action: string) =>
  (cause: unknown): TestingError =>
    new TestingError({
      reason: new StartFailed({
        message: `Could not ${action}: ${cause instanceof Error ? cause.message : String(cause)}`,
        cause
      })
    })
