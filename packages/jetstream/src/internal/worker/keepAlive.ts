import type * as Nats from "@effect-nats/core/Nats"
import * as Effect from "effect/Effect"
import type * as Fiber from "effect/Fiber"
import type * as Scope from "effect/Scope"
import type { Holdings, Job } from "./holdings.ts"

/** What the timer of a worker watches. */
export interface Options<Params> {
  readonly nats: Nats.Service
  readonly holdings: Holdings<Params>
  readonly ackWaitMillis: () => number
  readonly timeoutMillis: number
  /** Ends a handler that has run for too long. */
  readonly expire: (job: Job<Params>, fiber: Fiber.Fiber<unknown, unknown>) => Effect.Effect<void>
  /** Whether a message that has waited for too long may go back to the server. */
  readonly mayReturn: (job: Job<Params>) => boolean
}

const keepAlivesPerAckWait = 3

/**
 * Keeps a worker's messages alive, and enforces their deadlines. It is one timer for all of them: one for each message
 * would cost more than the rest of its road.
 */
export const keepAlive = <Params>(options: Options<Params>): Effect.Effect<never, never, Scope.Scope> =>
  Effect.forever(
    Effect.gen(function* () {
      const { holdings, nats, timeoutMillis } = options
      const interval = options.ackWaitMillis() / keepAlivesPerAckWait
      const waitMillis = Math.max(timeoutMillis, options.ackWaitMillis())
      yield* Effect.sleep(Math.max(Math.min(interval / 2, timeoutMillis / 4, 1000), 5))
      // During an outage these would only pile up. The first tick after it sends all that are due.
      const connected = (yield* nats.state) === "Connected"
      const now = performance.now()
      const due: Array<{ subject: string; payload: string }> = []
      const overdue: Array<Effect.Effect<void>> = []
      for (const job of holdings.jobs) {
        if (job.fiber !== undefined && now - job.since >= timeoutMillis) {
          overdue.push(options.expire(job, job.fiber))
        } else if (connected && !job.started && now - job.since >= waitMillis && options.mayReturn(job)) {
          holdings.giveBack(job)
          due.push({ subject: job.ackSubject, payload: "-NAK" })
        } else if (connected && now - job.extendedAt >= interval) {
          job.extendedAt = now
          due.push({ subject: job.ackSubject, payload: "+WPI" })
        }
      }
      for (const each of overdue) yield* Effect.forkScoped(each, { startImmediately: true })
      if (due.length > 0) yield* Effect.ignore(nats.publishAll(due))
    })
  )
