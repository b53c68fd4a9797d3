/**
 * All the locks of one `Kv` service: their sites, the one watch that wakes them, and the sweep behind them.
 */
import { Closed, NatsError } from "@effect-nats/core/NatsError"
import * as Clock from "effect/Clock"
import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import * as Fiber from "effect/Fiber"
import * as Result from "effect/Result"
import type * as Scope from "effect/Scope"
import * as Stream from "effect/Stream"
import type { Event } from "../../Entry.ts"
import type * as Kv from "../../Kv.ts"
import * as Record from "./record.ts"
import { type Host, Site } from "./site.ts"
import * as Store from "./store.ts"

/** Idle locks whose revision is remembered, so that taking one again costs a single write. */
const idleLimit = 1024
const watchLinger = 30_000
const sweepInterval = 30_000
/** Programs too short-lived for a timed sweep share the work: one in about this many deletes sweeps on closing. */
const deletesPerClosingSweep = 61

/** The failure of a lock that is used outside its service's scope. */
export const closed = (): NatsError => new NatsError({ reason: new Closed({}) })

/** The locks of one service. */
export class Locks implements Host {
  readonly owner: Host["owner"]
  readonly target: Store.Target
  readonly now: () => number
  readonly fork: Host["fork"]
  isClosed = false
  readonly #sites = new Map<string, Site>()
  /** Oldest first. */
  readonly #idle = new Set<Site>()
  readonly #watching = new Set<Site>()
  #watch: Fiber.Fiber<unknown> | undefined
  #watchWantedAt = 0
  #sweep: Fiber.Fiber<unknown> | undefined
  #deletedAt = -Infinity
  #sweepsOnClose = false

  constructor(kv: Kv.Service, context: Context.Context<never>) {
    const clock = Context.get(context, Clock.Clock)
    const origin = clock.monotonicTimeNanosUnsafe()
    const id = Array.from(crypto.getRandomValues(new Uint8Array(8)), (byte) => byte.toString(16).padStart(2, "0"))
    let count = 0
    this.owner = { id: id.join(""), next: () => ++count, random: Math.random }
    this.target = { kv, owner: this.owner.id, wallTime: () => clock.currentTimeMillisUnsafe() }
    this.now = () => Number(clock.monotonicTimeNanosUnsafe() - origin) / 1e6
    this.fork = Effect.runForkWith(context)
  }

  /** The site of a key. Use it at once, as an idle one may be dropped. */
  site(key: string): Site {
    let site = this.#sites.get(key)
    if (site === undefined) this.#sites.set(key, (site = new Site(this, key)))
    this.#idle.delete(site)
    return site
  }

  rested(site: Site, wantedWatch: boolean): void {
    if (this.isClosed) return
    if (wantedWatch) this.#watch ??= this.#startWatch()
    if (site.machine.wantsWatch) this.#watching.add(site)
    else if (this.#watching.delete(site) || wantedWatch) this.#watchWantedAt = this.now()

    if (!site.machine.isIdle) return void this.#idle.delete(site)
    this.#idle.add(site)
    for (const oldest of this.#idle) {
      if (this.#idle.size <= idleLimit) break
      this.#idle.delete(oldest)
      this.#sites.delete(oldest.key)
      oldest.stop()
    }
  }

  deleted(revision: number): void {
    this.#deletedAt = this.now()
    this.#sweepsOnClose ||= revision % deletesPerClosingSweep === 0
    if (!this.isClosed) this.#sweep ??= this.fork(this.#sweepWhileInUse())
  }

  /** Fails the waiters, tells the holders that they have lost, and stops all background work. */
  close(): Effect.Effect<void> {
    return Effect.suspend(() => {
      this.isClosed = true
      const error = closed()
      for (const site of this.#sites.values()) {
        site.machine.abort(error, this.now())
        site.advance()
        site.stop()
      }
      const { kv } = this.target
      const sweep = kv.clearMarkers(kv.lockBucket, { olderThan: sweepInterval })
      return Effect.andThen(
        Fiber.interruptAll([this.#watch, this.#sweep].filter((fiber) => fiber !== undefined)),
        this.#sweepsOnClose ? sweep.pipe(Effect.interruptible, Effect.timeout(1000), Effect.ignore) : Effect.void
      )
    })
  }

  // Waiters do not depend on it: without it, they still see the lock at each renewal.
  #startWatch(): Fiber.Fiber<unknown> {
    const { kv } = this.target
    let hasWarned = false
    const watch = Stream.runForEachArray(kv.watch(kv.lockBucket, ">", { from: "updates" }), (events) =>
      Effect.sync(() => {
        const touched = new Set<Site>()
        for (const event of events) this.#hear(event, touched)
        for (const site of touched) site.advance()
      })
    ).pipe(
      Effect.catchCause((cause) => {
        if (hasWarned || this.isClosed) return Effect.void
        hasWarned = true
        return Effect.logWarning("The watch on locks failed. Hand-offs are slow until it is back.", cause)
      }),
      Effect.andThen(Effect.sleep(1000)),
      Effect.forever
    )
    const unwanted: Effect.Effect<void> = Effect.flatMap(Effect.sleep(watchLinger / 2), () => {
      if (this.#watching.size > 0 || this.now() < this.#watchWantedAt + watchLinger) return unwanted
      this.#watch = undefined
      return Effect.void
    })
    return this.fork(Effect.andThen(Effect.yieldNow, Effect.raceFirst(watch, unwanted)))
  }

  #hear(event: Event, touched: Set<Site>): void {
    if (event._tag === "CaughtUp") {
      for (const site of this.#watching) {
        site.machine.doubt()
        touched.add(site)
      }
    } else if (event.key === Store.knockKey) {
      const knock = event._tag === "Put" ? Record.decodeKnock(event.value) : undefined
      if (knock === undefined || knock.owner === this.owner.id) return
      this.#sites.get(knock.key)?.machine.knockedBy(knock.owner, knock.pause, this.now())
    } else {
      const site = this.#sites.get(event.key)
      if (site?.hear(event) === true) touched.add(site)
    }
  }

  /** Clears the markers of released locks, and the records of locks whose users all died. */
  #sweepWhileInUse(): Effect.Effect<void> {
    const { kv, wallTime } = this.target
    const tendAbandoned = Stream.runForEach(kv.getAll(kv.lockBucket, Store.lockKeys), (entry) =>
      Effect.sync(() => {
        const view = Result.getOrUndefined(Store.toView(entry, wallTime()))
        if (view === undefined || view.queue.some((place) => place.lease > (view.age ?? 0))) return
        const site = this.site(entry.key)
        site.machine.observe(view, this.now())
        site.machine.tend(this.now())
        site.advance()
      })
    )
    const round: Effect.Effect<void> = Effect.flatMap(Effect.sleep(sweepInterval), () => {
      const startedAt = this.now()
      this.#sweepsOnClose = false
      return kv.clearMarkers(kv.lockBucket, { olderThan: sweepInterval / 2 }).pipe(
        Effect.andThen(tendAbandoned),
        Effect.catchCause((cause) => Effect.logWarning("Could not clear the markers of released locks.", cause)),
        Effect.flatMap(() => {
          if (this.#deletedAt > startedAt - sweepInterval * 0.75) return round
          this.#sweep = undefined
          return Effect.void
        })
      )
    })
    return round
  }
}

const attached = new WeakMap<Kv.Service, Locks>()

/** Ties the locks of a service to its scope and its clock. Each Layer of `Kv` calls it, as the last thing it does. */
export const attach = (kv: Kv.Service): Effect.Effect<Kv.Service, never, Scope.Scope> =>
  Effect.flatMap(Effect.context<never>(), (context) => {
    const locks = new Locks(kv, context)
    attached.set(kv, locks)
    return Effect.as(
      Effect.addFinalizer(() => locks.close()),
      kv
    )
  })

/** The locks of a service. One that a user has made or wrapped has no scope here, so its work ends only when idle. */
export const locksOf = (kv: Kv.Service, context: Context.Context<never>): Locks => {
  let locks = attached.get(kv)
  if (locks === undefined) {
    attached.set(kv, (locks = new Locks(kv, Context.make(Clock.Clock, Context.get(context, Clock.Clock)))))
  }
  return locks
}
