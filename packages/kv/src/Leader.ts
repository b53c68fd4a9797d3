/**
 * Runs an Effect on one instance at a time, and on another when that one dies.
 *
 * The leader is whoever holds the write lock of the same name.
 */
import * as Workers from "@effect-nats/core/Workers"
import type * as Duration from "effect/Duration"
import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import type * as Scope from "effect/Scope"
import { hasReason } from "./internal/errors.ts"
import { isPassing } from "./internal/lock/store.ts"
import { Kv } from "./Kv.ts"
import type { Failure } from "./KvError.ts"
import * as Lock from "./Lock.ts"

/** How to stand for leader. */
export interface Options {
  /** How long it takes at most to replace a leader that has died. Default: 9 seconds. */
  readonly lease?: Duration.Input | undefined
}

const failIfBucketIsGone: Effect.Effect<unknown, Failure, Kv> = Kv.use((kv) =>
  Effect.catch(kv.status(kv.lockBucket), (error) =>
    hasReason(error, "BucketNotFound") ? Effect.fail(error) : Effect.void
  )
)

/**
 * Waits to become the leader, runs an Effect, and steps down with its result. If the lease is lost, the Effect is
 * interrupted, and starts afresh when this instance is the leader again. Outages are logged and waited out.
 */
export const run =
  (name: string, options?: Options) =>
  <A, E, R>(self: Effect.Effect<A, E, R>): Effect.Effect<A, E | Failure, Exclude<R, Lock.CurrentLease> | Kv> => {
    // The Effect's own failures, those of other locks among them, are carried past the retry in an Exit.
    const stand: Effect.Effect<A, E | Failure, Exclude<R, Lock.CurrentLease> | Kv> = Effect.matchEffect(
      Lock.withWrite(name, { lease: options?.lease })(Effect.exit(self)),
      {
        onSuccess: (exit) => exit,
        onFailure: (error) =>
          error.reason._tag === "LockExpired" || isPassing(error)
            ? Effect.logWarning("Standing for leader again.", error.message).pipe(
                Effect.annotateLogs({ lock: name }),
                Effect.andThen(failIfBucketIsGone),
                Effect.andThen(stand)
              )
            : Effect.fail(error)
      }
    )
    return stand
  }

/**
 * As `run`, in the background. Each term has its own `Scope`, and goes on after the Effect has returned, so
 * `Layer.build` of some workers runs them on the leader only. A failure is reported to `Workers`.
 */
export const layer = <R>(
  name: string,
  effect: Effect.Effect<unknown, Workers.Failure, R>,
  options?: Options
): Layer.Layer<never, never, Exclude<Exclude<R, Scope.Scope>, Lock.CurrentLease> | Kv | Workers.Workers> =>
  Layer.effectDiscard(
    Workers.fork(`leader ${name}`, run(name, options)(Effect.scoped(Effect.andThen(effect, Effect.never))))
  ) as Layer.Layer<never, never, Exclude<Exclude<R, Scope.Scope>, Lock.CurrentLease> | Kv | Workers.Workers>
