import type { NatsError } from "@effect-nats/core/NatsError"
import * as Effect from "effect/Effect"
import type { JetStreamError } from "../JetStreamError.ts"

const firstPauseMillis = 50
const longestPauseMillis = 500
const reminderMillis = 30_000

/** Paces a reader's attempts to get going again, and logs its trouble and the end of it. */
export class Recovery {
  readonly #who: string
  #attempts = 0
  #warnedAt = -Infinity

  constructor(who: string) {
    this.#who = who
  }

  /** Runs `repair` until it succeeds, or fails in a way that waiting will not cure. */
  after<A, R>(
    problem: string,
    repair: Effect.Effect<A, JetStreamError | NatsError, R>
  ): Effect.Effect<A, JetStreamError | NatsError, R> {
    const attempt = (text: string, doubts: number): Effect.Effect<A, JetStreamError | NatsError, R> =>
      Effect.catch(Effect.andThen(this.#pause(text), repair), (error) => {
        if (error.isRetryable) return attempt(error.message, 0)
        // A server that is shutting down or starting can deny that a stream, or JetStream itself, exists.
        const patience = error.reason._tag === "NotEnabled" ? 60 : error._tag === "JetStreamError" ? 3 : 0
        return doubts < patience ? attempt(error.message, doubts + 1) : Effect.fail(error)
      })
    return attempt(problem, 0)
  }

  /** To be called whenever the server is heard from. */
  succeeded(): Effect.Effect<void> {
    if (this.#attempts === 0) return Effect.void
    this.#attempts = 0
    this.#warnedAt = -Infinity
    return Effect.logInfo(`${this.#who} has recovered`)
  }

  #pause(problem: string): Effect.Effect<void> {
    return Effect.suspend(() => {
      const attempts = this.#attempts++
      const millis = Math.min(firstPauseMillis * 2 ** (attempts - 1), longestPauseMillis)
      const pause = attempts === 0 ? Effect.void : Effect.sleep(millis)
      if (performance.now() - this.#warnedAt < reminderMillis) return pause
      this.#warnedAt = performance.now()
      return Effect.andThen(Effect.logWarning(`${this.#who} is recovering: ${problem}`), pause)
    })
  }
}
