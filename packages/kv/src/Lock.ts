/**
 * Read-write locks across processes: many readers or one writer, first come, first served.
 *
 * A lock is held on a lease that renews itself, so the others clear a holder that has died. A holder can also be
 * frozen past its lease, and only a resource that checks `token` is safe from that.
 */
import type { Message } from "@effect-nats/core/Message"
import * as Middleware from "@effect-nats/core/Middleware"
import * as Workers from "@effect-nats/core/Workers"
import * as Context from "effect/Context"
import type * as Duration from "effect/Duration"
import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import type * as Scope from "effect/Scope"
import { Enclosing, Handle, take } from "./internal/lock/lease.ts"
import type { Kv } from "./Kv.ts"
import type { Failure, KvError } from "./KvError.ts"

/** Whether a lock is shared with other readers, or held alone. */
export type Mode = "read" | "write"

/** How to take a lock. */
export interface Options {
  /** How long the lock outlives a holder that has died, from 100 milliseconds to 1 hour. Default: 9 seconds. */
  readonly lease?: Duration.Input | undefined
  /**
   * How long to wait before failing with `LockTimeout`. `false` tries once, and fails with `LockHeld`.
   * Default: as long as it takes.
   */
  readonly wait?: Duration.Input | false | undefined
}

/** Options where the function's name does not give the mode. */
export interface OptionsWithMode extends Options {
  /** Default: `write`. */
  readonly mode?: Mode | undefined
}

/** A granted lock. Its operations fail with `LockExpired` once it is lost, and `LockNotHeld` once it is released. */
export interface Lease {
  readonly name: string
  readonly mode: Mode
  /** The fencing token. A writer's is above that of every earlier grant of this lock, and below every later one's. */
  readonly token: number
  /** Succeeds if the lease is held at this moment. It sends nothing. */
  readonly check: Effect.Effect<void, KvError>
  /** Waits until the lease is lost, and fails with `LockExpired`. After a release it waits for ever. */
  readonly lost: Effect.Effect<never, KvError>
  /** Renews the lease now, and waits until the server has confirmed it. */
  readonly refresh: Effect.Effect<void, KvError>
  /** Releases the lock before its scope closes. */
  readonly release: Effect.Effect<void, KvError>
}

const CurrentLeaseClass: Middleware.ServiceClass<CurrentLease, "@effect-nats/kv/Lock/CurrentLease", Lease> =
  Middleware.Service<CurrentLease, Lease>()("@effect-nats/kv/Lock/CurrentLease")

/** The lease of the innermost `withWrite`, `withRead`, `middleware` or `Leader` around an Effect. */
export class CurrentLease extends CurrentLeaseClass {}

const scoped = (name: string, mode: Mode, options?: Options): Effect.Effect<Lease, Failure, Kv | Scope.Scope> =>
  Effect.uninterruptibleMask((restore) =>
    Effect.tap(take(name, mode, options, restore), (lease) => Effect.addFinalizer(() => Handle.close(lease)))
  )

const wrap = <A, E, R>(
  self: Effect.Effect<A, E, R>,
  name: string,
  mode: Mode,
  options?: Options
): Effect.Effect<A, E | Failure, Exclude<R, CurrentLease> | Kv> =>
  Effect.uninterruptibleMask((restore) =>
    Effect.flatMap(take(name, mode, options, restore), (lease) => {
      const guarded = Effect.updateContext(
        self,
        (context: Context.Context<Exclude<R, CurrentLease>>) =>
          context.pipe(
            Context.add(CurrentLease, lease),
            Context.add(Enclosing, [lease, ...Context.get(context, Enclosing)])
          ) as Context.Context<R>
      )
      // After a freeze the work can finish before any timer fires, so the lease is checked at the end too.
      return Effect.onExit(restore(Effect.tap(Effect.raceFirst(lease.lost, guarded), lease.check)), () =>
        Handle.close(lease)
      )
    })
  )

/** Takes a lock alone until the scope closes. Losing it interrupts nothing: watch `lost`, or use `withWrite`. */
export const write = (name: string, options?: Options): Effect.Effect<Lease, Failure, Kv | Scope.Scope> =>
  scoped(name, "write", options)

/** As `write`, but shared with other readers. */
export const read = (name: string, options?: Options): Effect.Effect<Lease, Failure, Kv | Scope.Scope> =>
  scoped(name, "read", options)

/** Runs an Effect with a lock held alone. If the lease is lost, interrupts it and fails with `LockExpired`. */
export const withWrite =
  (name: string, options?: Options) =>
  <A, E, R>(self: Effect.Effect<A, E, R>): Effect.Effect<A, E | Failure, Exclude<R, CurrentLease> | Kv> =>
    wrap(self, name, "write", options)

/** As `withWrite`, but shared with other readers. */
export const withRead =
  (name: string, options?: Options) =>
  <A, E, R>(self: Effect.Effect<A, E, R>): Effect.Effect<A, E | Failure, Exclude<R, CurrentLease> | Kv> =>
    wrap(self, name, "read", options)

/** Holds a lock for as long as the Layer lives, and reports its loss to `Workers`. Building it waits for the lock. */
export const layer = (name: string, options?: OptionsWithMode): Layer.Layer<never, Failure, Kv | Workers.Workers> =>
  Layer.effectDiscard(
    Effect.flatMap(scoped(name, options?.mode ?? "write", options), (lease) => Workers.fork(`lock ${name}`, lease.lost))
  )

/** Handles each message under the lock that `name` picks from it, or from its decoded input. */
export const middleware = (
  name: (message: Message, input: unknown) => string,
  options?: OptionsWithMode
): Middleware.Middleware<CurrentLease, Failure, Kv> =>
  Middleware.make((handler, message, input) => wrap(handler, name(message, input), options?.mode ?? "write", options), {
    provides: [CurrentLease]
  })
