import * as Effect from "effect/Effect"
import { type Failure, KvError, type Reason } from "../KvError.ts"

/** Fails with a reason, wrapped in the package's error. */
export const failWith = (reason: Reason): Effect.Effect<never, KvError> => Effect.fail(new KvError({ reason }))

/** Whether a failure is a `KvError` with this reason. */
export const hasReason = (failure: Failure, tag: Reason["_tag"]): boolean =>
  failure._tag === "KvError" && failure.reason._tag === tag
