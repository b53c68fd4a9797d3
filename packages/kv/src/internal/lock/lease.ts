/**
 * Taking a lock, and the lease that results.
 */
import * as Context from "effect/Context"
import * as Duration from "effect/Duration"
import * as Effect from "effect/Effect"
import { Kv } from "../../Kv.ts"
import * as KvError from "../../KvError.ts"
import { failWith, invalidOption } from "../errors.ts"
import { toMillis } from "../rules.ts"
import { closed, type Locks, locksOf } from "./locks.ts"
import { Ticket } from "./protocol.ts"
import { leaseLimits, type Mode } from "./rules.ts"
import type { Site } from "./site.ts"
import { keyOf } from "./store.ts"

type Failure = KvError.Failure

const defaultLease = 9000
const closeDeadline = 3000
/** Longer than a finalizer may take: its caller wants to know the outcome, and can interrupt it. */
const releaseDeadline = 30_000
const withdrawDeadline = 1000

/** The leases of the wrappers that the current fiber runs inside, innermost first. */
export const Enclosing: Context.Reference<ReadonlyArray<Handle>> = Context.Reference("@effect-nats/kv/Lock/Enclosing", {
  defaultValue: (): ReadonlyArray<Handle> => []
})

/** A ticket, which nested read locks share. */
interface Claim {
  readonly locks: Locks
  readonly site: Site
  readonly ticket: Ticket<Failure>
  readonly fiberId: number
  handles: number
}

const claims = new WeakMap<Ticket<Failure>, Claim>()

const holds = ({ locks, site, ticket }: Claim): boolean => site.machine.holds(ticket, locks.now())

/** Gives a ticket up, and waits until that is stored or the time is over. Tells whether it is stored. */
const leave = ({ fiberId, locks, site, ticket }: Claim, within: number): Effect.Effect<boolean> => {
  if (site.takenBy.get(fiberId) === ticket) site.takenBy.delete(fiberId)
  const now = locks.now()
  site.machine.leave(ticket, now, now + Math.min(within, ticket.lease))
  site.advance()
  return site.until(ticket, () =>
    ticket.state === "gone" ? Effect.succeed(!ticket.unconfirmed) : site.isStopped ? Effect.succeed(true) : undefined
  )
}

/** A granted lock, as its holder sees it. */
export class Handle {
  readonly name: string
  readonly mode: Mode
  readonly token: number
  readonly #claim: Claim
  #ended: "released" | "lost" | undefined

  constructor(name: string, mode: Mode, claim: Claim) {
    this.name = name
    this.mode = mode
    this.token = claim.ticket.token
    this.#claim = claim
    claim.handles++
  }

  /** The claim of a lease on this site that is still held. */
  static claimOn(self: Handle, site: Site): Claim | undefined {
    return self.#claim.site === site && self.#problem() === undefined ? self.#claim : undefined
  }

  /** Releases a lease if that is still to do. It cannot fail: a place that is left behind runs out. */
  static close(self: Handle): Effect.Effect<void> {
    if (self.#ended !== undefined) return Effect.void
    return Effect.flatMap(self.#end(closeDeadline), (isStored) =>
      isStored
        ? Effect.void
        : Effect.logWarning("A lock's release is not confirmed. It will be free when its lease ends.").pipe(
            Effect.annotateLogs({ lock: self.name })
          )
    )
  }

  get check(): Effect.Effect<void, KvError.KvError> {
    return Effect.suspend(() => this.#problem() ?? Effect.void)
  }

  get lost(): Effect.Effect<never, KvError.KvError> {
    const { site, ticket } = this.#claim
    return site.until(ticket, () => (this.#ended === "released" ? undefined : this.#problem()))
  }

  get refresh(): Effect.Effect<void, KvError.KvError> {
    return Effect.flatMap(this.check, () => {
      const { site, ticket } = this.#claim
      const after = site.machine.refresh()
      site.advance()
      return site.until(
        ticket,
        () => this.#problem() ?? (site.machine.confirmed.count > after ? Effect.void : undefined)
      )
    })
  }

  get release(): Effect.Effect<void, KvError.KvError> {
    return Effect.suspend(() => {
      const problem = this.#problem()
      if (this.#ended !== undefined) return problem ?? Effect.void
      return Effect.flatMap(this.#end(releaseDeadline), (isStored) => {
        if (problem !== undefined || isStored) return problem ?? Effect.void
        const { locks, site } = this.#claim
        const cause = site.machine.error ?? new Error("The release got no answer in time")
        return failWith(new KvError.UnknownOutcome({ bucket: locks.target.kv.lockBucket.name, key: site.key, cause }))
      })
    })
  }

  #problem(): Effect.Effect<never, KvError.KvError> | undefined {
    if (this.#ended === "released") return failWith(new KvError.LockNotHeld({ lock: this.name }))
    if (this.#ended === undefined && holds(this.#claim)) return undefined
    return failWith(new KvError.LockExpired({ lock: this.name, cause: this.#claim.ticket.error }))
  }

  #end(within: number): Effect.Effect<boolean> {
    const claim = this.#claim
    const wasHeld = holds(claim)
    this.#ended = wasHeld ? "released" : "lost"
    if (--claim.handles > 0) return Effect.succeed(true)
    // Others may evict a lost lease by now, so its failure is not held up for the server's word.
    return wasHeld ? leave(claim, within) : Effect.as(leave(claim, 0), true)
  }
}

/**
 * Takes a lock. Run it uninterruptibly, and close the handle: it can be interrupted only inside `restore`, and then
 * leaves the queue by itself.
 */
export const take = (
  name: string,
  mode: Mode,
  options:
    | { readonly lease?: Duration.Input | undefined; readonly wait?: Duration.Input | false | undefined }
    | undefined,
  restore: <A, E>(effect: Effect.Effect<A, E>) => Effect.Effect<A, E>
): Effect.Effect<Handle, Failure, Kv> =>
  Effect.withFiber((fiber): Effect.Effect<Handle, Failure> => {
    if (typeof name !== "string") return invalidOption("lock name", "it must be text")
    // Stored, it would make the record unreadable for every owner.
    if (mode !== "read" && mode !== "write") return invalidOption("mode", `it must be "read" or "write"`)
    const lease = options?.lease === undefined ? defaultLease : Math.round(toMillis(options.lease))
    if (!(lease >= leaseLimits.min && lease <= leaseLimits.max)) {
      return invalidOption("lease", "it must be a duration from 100 milliseconds to 1 hour")
    }
    const wait = options?.wait === undefined ? Infinity : options.wait === false ? 0 : toMillis(options.wait)
    if (Number.isNaN(wait)) return invalidOption("wait", "it must be a duration, or false to try once")

    const locks = locksOf(Context.getUnsafe(fiber.context, Kv), fiber.context)
    if (locks.isClosed) return Effect.fail(closed())
    const site = locks.site(keyOf(name))

    const taken = site.takenBy.get(fiber.id)
    let outer = taken === undefined ? undefined : claims.get(taken)
    for (const handle of fiber.getRef(Enclosing)) outer ??= Handle.claimOn(handle, site)
    if (outer !== undefined && holds(outer)) {
      // Queueing it could put it behind a writer that waits for the outer one.
      if (mode === "read" && outer.ticket.mode === "read") return Effect.succeed(new Handle(name, mode, outer))
      return failWith(wait > 0 ? new KvError.LockReentered({ lock: name }) : new KvError.LockHeld({ lock: name }))
    }

    const ticket = new Ticket<Failure>(mode, lease, wait <= 0)
    const claim: Claim = { locks, site, ticket, fiberId: fiber.id, handles: 0 }
    claims.set(ticket, claim)
    site.takenBy.set(fiber.id, ticket)
    site.machine.request(ticket)
    site.advance()

    const answer = site.until(ticket, (): Effect.Effect<void, Failure> | undefined => {
      if (ticket.state === "waiting") return site.isStopped ? Effect.fail(closed()) : undefined
      if (ticket.state !== "refused") return Effect.void
      return ticket.error === undefined ? failWith(new KvError.LockHeld({ lock: name })) : Effect.fail(ticket.error)
    })
    const timedOut = (): Effect.Effect<never, Failure> =>
      site.machine.error === undefined
        ? failWith(new KvError.LockTimeout({ lock: name, waited: Duration.millis(wait) }))
        : Effect.fail(site.machine.error)
    const isQueued = ticket.state === "waiting" && wait > 0
    if (isQueued && wait === Infinity) site.watchForDeadlock(name)
    const granted =
      isQueued && wait < Infinity ? Effect.timeoutOrElse(answer, { duration: wait, orElse: timedOut }) : answer
    return Effect.matchCauseEffect(restore(granted), {
      onSuccess: () => Effect.succeed(new Handle(name, mode, claim)),
      onFailure: (cause) => Effect.andThen(leave(claim, withdrawDeadline), Effect.failCause(cause))
    })
  })
