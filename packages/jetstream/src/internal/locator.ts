import type { StreamInfo } from "@nats-io/jetstream"
import * as Cache from "effect/Cache"
import * as Effect from "effect/Effect"
import * as Semaphore from "effect/Semaphore"
import { type Endpoint, request, retryDelayMillis } from "./api.ts"
import { type Failure, isUnanswered } from "./errors.ts"
import { inRealTime } from "./realTime.ts"

/** What the API said: a value, that there is no such stream, nothing for now, or that it will not tell this user. */
export type Answer<A> = { readonly value: A } | "none" | "later" | "never"

/** Asks the API what a failed publish cannot tell by itself. */
export interface Locator {
  /** The stream of a subject. Silence is the same from a stream without a leader as from no stream. */
  readonly streamOf: (subject: string) => Effect.Effect<Answer<string>>
  /** For how many milliseconds a stream remembers a message id. */
  readonly duplicateWindowOf: (stream: string) => Effect.Effect<Answer<number>>
}

const maxLookups = 32
const lookupMillis = 2000

const failed = (error: Failure): Answer<never> =>
  isUnanswered(error) || ["NotConnected", "Unavailable", "StreamNotFound"].includes(error.reason._tag)
    ? "later"
    : "never"

/** One election can fail thousands of publishes at once, so they share their answers, and few ask at a time. */
export const makeLocator = Effect.fnUntraced(function* (endpoint: Endpoint): Effect.fn.Return<Locator> {
  const permits = yield* Semaphore.make(maxLookups)
  const shared = <A>(ask: (key: string) => Effect.Effect<Answer<A>, Failure>) =>
    Cache.make({
      capacity: 4096,
      timeToLive: retryDelayMillis,
      lookup: (key: string) =>
        permits.withPermit(ask(key)).pipe(
          Effect.catch((error) => Effect.succeed(failed(error))),
          Effect.timeoutOrElse({ duration: lookupMillis, orElse: () => Effect.succeed<Answer<A>>("later") })
        )
    }).pipe(
      inRealTime,
      Effect.map((cache) => (key: string) => inRealTime(Cache.get(cache, key)))
    )

  const once = { retry: false }
  return {
    streamOf: yield* shared((subject) =>
      Effect.map(
        request<{ readonly streams?: ReadonlyArray<string> | null }>(endpoint, "STREAM.NAMES", { subject }, once),
        ({ streams }): Answer<string> => (streams?.[0] === undefined ? "none" : { value: streams[0] })
      )
    ),
    duplicateWindowOf: yield* shared((stream) =>
      Effect.map(request<StreamInfo>(endpoint, `STREAM.INFO.${stream}`, undefined, once), ({ config }) => ({
        value: (config.duplicate_window ?? 0) / 1e6
      }))
    )
  }
})
