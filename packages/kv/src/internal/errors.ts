import { InvalidOption, NatsError } from "@effect-nats/core/NatsError"
import * as Effect from "effect/Effect"
import { type Failure, KvError, type Reason } from "../KvError.ts"

/** Fails with a reason, wrapped in the package's error. */
export const failWith = (reason: Reason): Effect.Effect<never, KvError> => Effect.fail(new KvError({ reason }))

/** Whether a failure is a `KvError` with this reason. */
export const hasReason = (failure: Failure, tag: Reason["_tag"]): boolean =>
  failure._tag === "KvError" && failure.reason._tag === tag

/** Fails with core's error for an option that cannot work. */
export const invalidOption = (option: string, problem: string): Effect.Effect<never, NatsError> =>
  Effect.fail(new NatsError({ reason: new InvalidOption({ option, problem }) }))
