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

/** For a program with a main loop of its own, which then runs under `supervise`. */
export const layer: Layer.Layer<Workers> = Layer.effect(Workers, make)

/** Runs an Effect, and fails it with a worker's error as soon as one fails. */
export const supervise = <A, E, R>(self: Effect.Effect<A, E, R>): Effect.Effect<A, E | Failure, R | Workers> =>
  Workers.use((workers) => Effect.raceFirst(workers.failure, self))

/** Builds a Layer and runs it until interrupted. If a worker fails, shuts the rest down and fails with its error. */
export const launch = <A, E, R>(self: Layer.Layer<A, E, R>): Effect.Effect<never, E | Failure, Exclude<R, Workers>> =>
  Effect.provideServiceEffect(supervise(Layer.launch(self)), Workers, make) as Effect.Effect<
    never,
    E | Failure,
    Exclude<R, Workers>
  >

/** Runs an Effect in the background until the scope closes, and reports it if it fails. */
export const fork = <R>(
  worker: string,
  effect: Effect.Effect<unknown, Failure, R>
): Effect.Effect<Fiber.Fiber<void>, never, R | Workers | Scope.Scope> =>
  Workers.use((workers) =>
    effect.pipe(
      Effect.asVoid,
      Effect.catchCause((cause) => (Cause.hasInterruptsOnly(cause) ? Effect.void : workers.report(worker, cause))),
      Effect.forkScoped({ startImmediately: true })
    )
  )
