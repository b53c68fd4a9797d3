import * as Duration from "effect/Duration"
import * as Effect from "effect/Effect"
import * as Pull from "effect/Pull"
import * as Schedule from "effect/Schedule"

/** How often a message is tried, and how long it waits in between. */
export interface RetryPlan {
  readonly maxAttempts: number
  readonly delayAfter: (attempt: number) => number
}

const defaultAttempts = 5
const plannedSteps = 1000

// The jitter keeps messages that failed together from all returning together.
const defaultDelay = (attempt: number): number =>
  Math.min(1000 * 3 ** (attempt - 1), 300_000) * (0.8 + Math.random() * 0.4)

/**
 * Runs a schedule ahead of time. A message's attempts may be spread over processes, which share only their count, and
 * a worker must know on arrival whether an attempt is the last.
 */
export const make = Effect.fnUntraced(function* (
  schedule: Schedule.Schedule<unknown, void> | undefined,
  maxAttempts: number | undefined
): Effect.fn.Return<RetryPlan> {
  if (schedule === undefined) return { maxAttempts: maxAttempts ?? defaultAttempts, delayAfter: defaultDelay }
  const step = yield* Schedule.toStep(schedule)
  const delays: Array<number> = []
  let limit = maxAttempts ?? Infinity
  let now = 0
  while (delays.length + 1 < limit && delays.length < plannedSteps && now < Number.MAX_SAFE_INTEGER) {
    const next = yield* Pull.catchDone(step(now, undefined), () => Effect.undefined)
    if (next === undefined) {
      limit = delays.length + 1
    } else {
      delays.push(Duration.toMillis(next[1]))
      now += delays.at(-1)!
    }
  }
  return { maxAttempts: limit, delayAfter: (attempt) => delays[Math.min(attempt, delays.length) - 1] ?? 0 }
})
