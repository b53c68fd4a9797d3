import * as Clock from "effect/Clock"
import * as Duration from "effect/Duration"
import * as Effect from "effect/Effect"

const realClock = Clock.Clock.defaultValue()

/** Waits in real time, also under a `TestClock`, which neither a server nor a rival follows. */
export const pause = (millis: number): Effect.Effect<void> => realClock.sleep(Duration.millis(millis))

/** A random pause after a lost race: up to 2 ms after the first attempt, doubling to 250 ms. */
export const backOff = (attempt: number): Effect.Effect<void> =>
  Effect.suspend(() => pause(Math.random() * Math.min(2 ** attempt, 250)))
