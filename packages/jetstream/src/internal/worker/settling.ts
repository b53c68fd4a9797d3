import type * as Engine from "@effect-nats/core/Engine"
import * as Cause from "effect/Cause"
import * as Effect from "effect/Effect"
import type { Service } from "../../JetStream.ts"
import * as Store from "../deadLetterStore.ts"
import { nakPayload, termPayload } from "../received.ts"
import { millisOf } from "../values.ts"
import type { Holdings, Job } from "./holdings.ts"
import type { RetryPlan } from "./retryPlan.ts"
import { GiveUp, RetryLater } from "./signals.ts"

/** What settling needs. */
export interface Options<Params> {
  readonly js: Service
  readonly holdings: Holdings<Params>
  readonly plan: RetryPlan
  readonly deadLetterStream: string
  /** Makes the dead-letter stream again, if it was deleted. */
  readonly restoreDeadLetters: Effect.Effect<unknown, unknown>
  readonly confirmAcks: boolean
  /** Waits until the worker's own pull is gone, which would take handed-back messages again. */
  readonly pullEnded: Effect.Effect<void>
}

/** What becomes of a worker's messages. */
export interface Settling<Params> extends Engine.Settle<Job<Params>, unknown, never> {
  /** Marks a redelivery that is not to be handled again. */
  readonly onRedelivery: (job: Job<Params>) => void
}

const storeRetryMillis = 2000
const maxRemembered = 10_000

const describe = (cause: Cause.Cause<unknown>): string =>
  Cause.prettyErrors(cause)
    .map((error) => `${error.name}: ${error.message}`)
    .join("\n") || "The handler was interrupted"

/** After a failed attempt: the delay before the next one, in milliseconds, or why there is none. */
export const judge = (plan: RetryPlan, job: Job, cause: Cause.Cause<unknown>): number | Store.Verdict => {
  const error = Cause.squash(cause)
  const attempts = job.attempt
  if (error instanceof GiveUp) return { reason: "refused", cause: error.message, attempts }
  if (attempts >= plan.maxAttempts) return { reason: "exhausted", cause: describe(cause), attempts }
  const asked = error instanceof RetryLater ? millisOf(error.delay) : NaN
  return Number.isNaN(asked) ? plan.delayAfter(attempts) : asked
}

/** Makes the settling of one worker. */
export const make = <Params>(options: Options<Params>): Settling<Params> => {
  const { deadLetterStream, holdings, js, plan } = options
  const { nats } = js
  // Dead letters that could not be stored yet. If one is forgotten, or goes to another worker, it is judged anew.
  const remembered = new Map<string, Store.Verdict>()

  const answer = (job: Job<Params>, payload: string): Effect.Effect<void, unknown> => {
    holdings.release(job)
    return nats.publish(job.ackSubject, payload)
  }

  // An ack is idempotent. The message is held, and so kept alive, until the server has confirmed it.
  const ackConfirmed = (job: Job<Params>, retries: number): Effect.Effect<void, unknown> =>
    Effect.matchEffect(nats.request(job.ackSubject, "+ACK", { timeout: js.timeout }), {
      onSuccess: () => Effect.sync(() => holdings.release(job)),
      onFailure: (error) => {
        if (error.isRetryable && retries > 0) return Effect.delay(ackConfirmed(job, retries - 1), 500)
        holdings.release(job)
        return Effect.fail(error)
      }
    })

  const bury = (job: Job<Params>, verdict: Store.Verdict): Effect.Effect<void, unknown> => {
    const annotations = { worker: job.consumer, subject: job.subject, sequence: job.sequence }
    return Effect.matchEffect(Store.store(js, deadLetterStream, job, verdict), {
      onSuccess: () =>
        Effect.logWarning(`A message went to the dead-letter stream "${deadLetterStream}": ${verdict.reason}`).pipe(
          Effect.andThen(nats.serverInfo),
          Effect.flatMap(({ version }) => answer(job, termPayload(version, verdict.reason)))
        ),
      onFailure: (error) => {
        if (remembered.size >= maxRemembered) remembered.delete(remembered.keys().next().value!)
        remembered.set(`${job.sequence}.${job.timestamp}`, verdict)
        return Effect.logError(`A dead letter could not be stored, so its message is kept. ${error.message}`).pipe(
          Effect.andThen(error.reason._tag === "NoStream" ? Effect.ignore(options.restoreDeadLetters) : Effect.void),
          Effect.andThen(() => answer(job, nakPayload(storeRetryMillis)))
        )
      }
    }).pipe(Effect.ensuring(Effect.sync(() => holdings.release(job))), Effect.annotateLogs(annotations))
  }

  const ack = (job: Job<Params>): Effect.Effect<void, unknown> => {
    job.fiber = undefined
    return options.confirmAcks ? ackConfirmed(job, 5) : answer(job, "+ACK")
  }

  return {
    success: ack,
    skipped: ack,
    failure: (job, cause) => {
      job.fiber = undefined
      if (!holdings.jobs.has(job)) return Effect.void
      const next = job.verdict ?? judge(plan, job, cause)
      return typeof next === "number" ? answer(job, nakPayload(next)) : bury(job, next)
    },
    undecodable: (job, error) => {
      job.fiber = undefined
      job.started = true
      if (job.returned) return Effect.void
      return bury(job, job.verdict ?? { reason: "undecodable", cause: error.message, attempts: job.attempt })
    },
    handBack: (jobs) =>
      Effect.andThen(options.pullEnded, () => {
        const ours = jobs.filter((job) => !job.returned)
        for (const job of ours) holdings.release(job)
        return nats.publishAll(ours.map((job) => ({ subject: job.ackSubject, payload: "-NAK" })))
      }),
    onRedelivery: (job) => {
      const key = `${job.sequence}.${job.timestamp}`
      job.verdict = remembered.get(key)
      remembered.delete(key)
      if (job.attempt <= plan.maxAttempts) return
      job.verdict ??= {
        reason: "abandoned",
        cause: "Its last attempt was never settled: the worker died, was stopped, or lost its connection",
        attempts: job.attempt - 1
      }
    }
  }
}
