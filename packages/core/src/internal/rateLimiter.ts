import * as Clock from "effect/Clock"
import * as Effect from "effect/Effect"
import * as Semaphore from "effect/Semaphore"

const nowMillis = Effect.map(Clock.monotonicTimeNanos, (nanos) => Number(nanos) / 1e6)

/**
 * An Effect that waits for its turn: one every `interval` milliseconds, and `burst` at once after a quiet time.
 *
 * A turn is spent only when it is taken. Were it booked ahead, callers that time out would push every later turn
 * beyond the timeout, and nothing would run again.
 */
export const makeTurn = (interval: number, burst: number): Effect.Effect<void> => {
  const headStart = burst === Infinity ? Infinity : interval * (burst - 1)
  const line = Semaphore.makeUnsafe(1)
  let waiting = 0
  let next = -Infinity

  // Counting from a caller's arrival keeps the rate when timers are coarser than the interval.
  const dueFor = (arrival: number): number => Math.max(next, arrival - headStart)
  const take = (arrival: number): void => {
    next = dueFor(arrival) + interval
  }

  return Effect.flatMap(nowMillis, (arrival) => {
    if (waiting === 0 && next <= arrival) {
      take(arrival)
      return Effect.void
    }
    const wait = Effect.flatMap(nowMillis, (now) => (next <= now ? Effect.void : Effect.sleep(next - now)))
    return Effect.acquireUseRelease(
      Effect.sync(() => waiting++),
      () => line.withPermit(Effect.map(wait, () => take(arrival))),
      () => Effect.sync(() => waiting--)
    )
  })
}
