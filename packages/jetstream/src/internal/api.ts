import type * as Nats from "@effect-nats/core/Nats"
import type * as Duration from "effect/Duration"
import * as Effect from "effect/Effect"
import type { RequestOptions } from "../JetStream.ts"
import { InvalidResponse, NotEnabled, UnknownOutcome } from "../JetStreamError.ts"
import { type Failure, failWith, isUnanswered } from "./errors.ts"
import { insist } from "./insist.ts"
import { parseReply } from "./publishAck.ts"
import { sleep } from "./realTime.ts"
import { isReadable } from "./replyShapes.ts"

/** What API calls and publishes are sent with. */
export interface Endpoint {
  readonly nats: Nats.Service
  readonly apiPrefix: string
  readonly timeout: Duration.Duration
  readonly retryMillis: number
}

/** The wait before a retry. */
export const retryDelayMillis = 250

/** How often a request that no one hears is sent, before its absence is believed. */
export const unheardAttempts = 3

/** Waits before the next attempt. */
export const pause: Effect.Effect<void> = sleep(retryDelayMillis)

/** Repeats an attempt that is safe to repeat, while its failure may pass, until a moment of `performance.now()`. */
export const retrying = <A>(once: Effect.Effect<A, Failure>, deadline: number): Effect.Effect<A, Failure> => {
  const attempt = (unheard: number): Effect.Effect<A, Failure> =>
    Effect.catch(once, (error) => {
      const { reason } = error
      const isUnheard = reason._tag === "NotEnabled" && reason.errorCode === undefined
      const passes = isUnheard
        ? unheard + 1 < unheardAttempts
        : isUnanswered(error) || reason._tag === "Unavailable" || reason._tag === "NotConnected"
      return passes && performance.now() + retryDelayMillis < deadline
        ? Effect.andThen(pause, attempt(isUnheard ? unheard + 1 : 0))
        : Effect.fail(error)
    })
  return attempt(0)
}

const readOnly = /^(?:INFO$|(?:STREAM|CONSUMER)\.(?:INFO|NAMES|LIST|MSG\.GET)(?:\.|$))/

/** One call to the JetStream API, retried while that is safe. */
export const request = <A>(
  endpoint: Endpoint,
  path: string,
  body?: unknown,
  options?: RequestOptions
): Effect.Effect<A, Failure> =>
  Effect.suspend(() => {
    const subject = `${endpoint.apiPrefix}.${path}`
    const payload = body === undefined ? "" : JSON.stringify(body)
    const deadline = performance.now() + (options?.retry === false ? 0 : endpoint.retryMillis)
    const reads = readOnly.test(path)
    const isRepeatable = options?.idempotent ?? reads
    const send = endpoint.nats.request(subject, payload, { timeout: options?.timeout ?? endpoint.timeout })
    // A copy of a write could be applied after the caller's next call.
    const once = (reads && isRepeatable ? insist(endpoint, deadline, send) : send).pipe(
      Effect.flatMap((reply) => parseReply<A>(subject, reply, path)),
      Effect.tap((reply) => (isReadable(path, reply) ? Effect.void : failWith(new InvalidResponse({ subject })))),
      Effect.catch((error) => {
        if (error.reason._tag === "NoResponders") return failWith(new NotEnabled({ subject }))
        return isUnanswered(error) && !isRepeatable
          ? failWith(new UnknownOutcome({ subject, cause: error }))
          : Effect.fail(error)
      })
    )
    return retrying(once, deadline)
  })
