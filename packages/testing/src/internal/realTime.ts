// Processes and sockets ignore `TestClock`, so waits on them use real timers.
import * as Effect from "effect/Effect"

/** Sleeps in real time. */
export const sleep = (millis: number): Effect.Effect<void> =>
  Effect.callback((resume) => {
    const timer = setTimeout(() => resume(Effect.void), millis)
    return Effect.sync(() => clearTimeout(timer))
  })

/** Gives up on an effect after a real time, and runs `orElse`. */
export const within =
  <B, E2>(millis: number, orElse: () => Effect.Effect<B, E2>) =>
  <A, E>(self: Effect.Effect<A, E>): Effect.Effect<A | B, E | E2> =>
    Effect.flatten(
      Effect.raceFirst(
        Effect.map(self, (value): Effect.Effect<A | B, E2> => Effect.succeed(value)),
        Effect.map(sleep(millis), (): Effect.Effect<A | B, E2> => Effect.suspend(orElse))
      )
    )

/** Repeats an attempt until it gives a value. */
export const poll = <A, E>(attempt: Effect.Effect<A | undefined, E>): Effect.Effect<A, E> =>
  Effect.flatMap(attempt, (value) =>
    value === undefined ? Effect.flatMap(sleep(40), () => poll(attempt)) : Effect.succeed(value)
  )
