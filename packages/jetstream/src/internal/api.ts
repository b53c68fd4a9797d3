import type * as Nats from "@effect-nats/core/Nats"
import * as Clock from "effect/Clock"
import type * as Duration from "effect/Duration"
import * as Effect from "effect/Effect"
import type { RequestOptions } from "../JetStream.ts"
import { InvalidResponse, NotEnabled, UnknownOutcome } from "../JetStreamError.ts"
import { type Failure, failWith, isUnanswered } from "./errors.ts"
import { parseReply } from "./publishAck.ts"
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

/** Runs on the real clock. Retries wait for a real server, and would never come under a `TestClock`. */
export const inRealTime = <A, E, R>(self: Effect.Effect<A, E, R>): Effect.Effect<A, E, R> =>
  Effect.provideService(self, Clock.Clock, Clock.Clock.defaultValue())

/** Waits before the next attempt. */
export const pause: Effect.Effect<void> = inRealTime(Effect.sleep(retryDelayMillis))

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
    const timeout = options?.timeout ?? endpoint.timeout
    const deadline = performance.now() + (options?.retry === false ? 0 : endpoint.retryMillis)

    const attempt = (unheard: number): Effect.Effect<A, Failure> =>
      endpoint.nats.request(subject, payload, { timeout }).pipe(
        Effect.flatMap((reply) => parseReply<A>(subject, reply, path)),
        Effect.tap((reply) => (isReadable(path, reply) ? Effect.void : failWith(new InvalidResponse({ subject })))),
        Effect.catch((error) => {
          const reason = error.reason._tag
          const hasTime = performance.now() + retryDelayMillis < deadline
          const again = (count: number) => Effect.andThen(pause, attempt(count))
          if (reason === "NoResponders") {
            return hasTime && unheard + 1 < unheardAttempts ? again(unheard + 1) : failWith(new NotEnabled({ subject }))
          }
          if (isUnanswered(error) && !(options?.idempotent ?? readOnly.test(path))) {
            return failWith(new UnknownOutcome({ subject, cause: error }))
          }
          const passes = isUnanswered(error) || reason === "Unavailable" || reason === "NotConnected"
          return passes && hasTime ? again(0) : Effect.fail(error)
        })
      )
    return attempt(0)
  })
