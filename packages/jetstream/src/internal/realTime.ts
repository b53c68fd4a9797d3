import * as Clock from "effect/Clock"
import * as Effect from "effect/Effect"

/** Runs on the real clock. Retries wait for a real server, and would never come under a `TestClock`. */
export const inRealTime = <A, E, R>(self: Effect.Effect<A, E, R>): Effect.Effect<A, E, R> =>
  Effect.provideService(self, Clock.Clock, Clock.Clock.defaultValue())

/** Waits on the real clock. */
export const sleep = (millis: number): Effect.Effect<void> => inRealTime(Effect.sleep(millis))
