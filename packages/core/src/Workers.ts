/**
 * Where background work reports that it has failed for good.
 *
 * A built Layer has no error channel, and a fiber forked in one dies unseen. So every Layer here that runs in
 * the background requires this service, and `launch` turns the first report into the program's failure.
 */
import * as Cause from "effect/Cause"
import * as Context from "effect/Context"
import * as Deferred from "effect/Deferred"
import * as Effect from "effect/Effect"
import * as ErrorReporter from "effect/ErrorReporter"
import type * as Fiber from "effect/Fiber"
import * as Layer from "effect/Layer"
import type * as Scope from "effect/Scope"
import type { NatsError } from "./NatsError.ts"

/** The errors that workers fail with. Each package adds its own by declaration merging, and so can you. */
export interface Failures {
  readonly NatsError: NatsError
}

/** The error of a worker that has failed for good. */
export type Failure = Failures[keyof Failures]

/** What supervises background work. */
export interface Service {
  /** Logs that a worker has failed for good, and makes `failure` fail, if it is the first. */
  readonly report: (worker: string, cause: Cause.Cause<Failure>) => Effect.Effect<void>
  /** Waits for the first report, and fails with its error. */
  readonly failure: Effect.Effect<never, Failure>
}

/** The supervisor of background work. */
export class Workers extends Context.Service<Workers, Service>()("@effect-nats/core/Workers") {}

const make: Effect.Effect<Service> = Effect.map(Deferred.make<never, Failure>(), (first) => ({
  report: (worker, cause) =>
    Effect.logError(`The worker "${worker}" has stopped`, cause).pipe(
      Effect.andThen(ErrorReporter.report(cause)),
      Effect.andThen(Deferred.failCause(first, cause)),
      Effect.asVoid
    ),
  failure: Deferred.await(first)
}))

/** The service by itself, where neither `launch` nor `provide` fits. Only `supervise` then sees a failure. */
export const layer: Layer.Layer<Workers> = Layer.effect(Workers, make)

/** Runs an Effect, and fails it with a worker's error as soon as one fails. */
export const supervise = <A, E, R>(self: Effect.Effect<A, E, R>): Effect.Effect<A, E | Failure, R | Workers> =>
  Workers.use((workers) => Effect.raceFirst(workers.failure, self))

/**
 * `Effect.provide` for a Layer with workers: they run for as long as the Effect does. If one fails, the Effect is
 * interrupted, the rest are shut down, and the result fails with that worker's error.
 */
export const provide =
  <Provided, E2, R2>(workers: Layer.Layer<Provided, E2, R2>) =>
  <A, E, R>(
    self: Effect.Effect<A, E, R>
  ): Effect.Effect<A, E | E2 | Failure, Exclude<R2 | Exclude<R, Provided>, Workers>> =>
    Effect.provideServiceEffect(supervise(Effect.provide(self, workers)), Workers, make) as never

/** Builds a Layer and runs it until interrupted. If a worker fails, shuts the rest down and fails with its error. */
export const launch = <A, E, R>(self: Layer.Layer<A, E, R>): Effect.Effect<never, E | Failure, Exclude<R, Workers>> =>
  provide(self)(Effect.never)

/** Runs an Effect in the background until the scope closes, and reports it if it fails or interrupts itself. */
export const fork = <R>(
  worker: string,
  effect: Effect.Effect<unknown, Failure, R>
): Effect.Effect<Fiber.Fiber<void>, never, R | Workers | Scope.Scope> =>
  Effect.flatMap(Effect.all([Workers, Effect.scope]), ([workers, scope]) =>
    effect.pipe(
      Effect.asVoid,
      // A fiber that is interrupted from outside never gets here. One that joined an interrupted fiber does.
      Effect.catchCause((cause) => {
        if (!Cause.hasInterruptsOnly(cause)) return workers.report(worker, cause)
        if (scope.state._tag === "Closed") return Effect.void
        const problem = `The worker "${worker}" interrupted itself, or waited on something that was interrupted`
        return workers.report(worker, Cause.die(new Error(problem)))
      }),
      Effect.forkScoped({ startImmediately: true })
    )
  )
