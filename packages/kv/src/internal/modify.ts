import type { Payload } from "@effect-nats/core/Message"
import * as Effect from "effect/Effect"
import * as Option from "effect/Option"
import type { Bucket } from "../Bucket.ts"
import type { Service, WriteOptions } from "../Kv.ts"
import { Contended, type Failure } from "../KvError.ts"
import { backOff } from "./backOff.ts"
import { failWith, hasReason, invalidOption } from "./errors.ts"
import { isWithin } from "./rules.ts"

/** What a modification gives back, and what it writes. Without a payload it writes nothing. */
export type Step<A> = readonly [result: A, payload: Payload | undefined]

/**
 * Reads, computes and writes at the revision that was read. Only a `Conflict` of that write starts it again,
 * since only then is it certain that nothing was stored.
 */
export const modifyBytes = <A, E, R>(
  kv: Service,
  bucket: Bucket,
  key: string,
  f: (current: Option.Option<Uint8Array>) => Effect.Effect<Step<A>, E, R>,
  options?: WriteOptions & { readonly maxAttempts?: number | undefined }
): Effect.Effect<A, E | Failure, R> => {
  const { maxAttempts = 100, timeout, ttl } = options ?? {}
  if (!isWithin(maxAttempts, 1)) return invalidOption("maxAttempts", "it must be a whole number, at least 1")

  const attempt = (count: number): Effect.Effect<A, E | Failure, R> =>
    Effect.flatMap(kv.getChange(bucket, key, { timeout }), (found) => {
      const last = Option.getOrUndefined(found)
      return Effect.flatMap(f(last?._tag === "Put" ? Option.some(last.value) : Option.none()), ([result, payload]) => {
        if (payload === undefined) return Effect.succeed(result)
        return Effect.matchEffect(kv.update(bucket, key, payload, { revision: last?.revision ?? 0, timeout, ttl }), {
          onSuccess: () => Effect.succeed(result),
          onFailure: (failure): Effect.Effect<A, E | Failure, R> => {
            if (!hasReason(failure, "Conflict")) return Effect.fail(failure)
            if (count === maxAttempts) return failWith(new Contended({ bucket: bucket.name, key, attempts: count }))
            return Effect.flatMap(backOff(count), () => attempt(count + 1))
          }
        })
      })
    })
  return attempt(1)
}
