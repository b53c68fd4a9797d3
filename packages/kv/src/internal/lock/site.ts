/**
 * Runs one lock's machine: its commands, its timer, and the fibers that wait on its tickets.
 */
import * as Cause from "effect/Cause"
import * as Effect from "effect/Effect"
import type * as Fiber from "effect/Fiber"
import * as Result from "effect/Result"
import type { Change } from "../../Entry.ts"
import { BucketFailed, type Failure, KvError } from "../../KvError.ts"
import { Machine } from "./machine.ts"
import type { Command, Owner, Ticket } from "./protocol.ts"
import * as Store from "./store.ts"

/** The longest that a record from the watch lies unread. */
const readWithin = 200
const suspiciousWait = 30_000

/** What a site needs of the service that it is part of. */
export interface Host {
  readonly owner: Owner
  readonly target: Store.Target
  readonly now: () => number
  readonly fork: <A>(effect: Effect.Effect<A>) => Fiber.Fiber<A>
  /** The site has taken all the steps that it can for now. `wantedWatch` tells whether any of them did. */
  readonly rested: (site: Site, wantedWatch: boolean) => void
  readonly deleted: (revision: number) => void
}

/** One lock, as one `Kv` service uses it. All its local requests go through this one writer. */
export class Site {
  readonly key: string
  readonly machine: Machine<Failure>
  /** The ticket that each fiber took, while it has it. */
  readonly takenBy = new Map<number, Ticket<Failure>>()
  readonly #host: Host
  readonly #listeners = new Map<Ticket<Failure>, Set<() => void>>()
  #timer: { readonly at: number; fiber?: Fiber.Fiber<void> } | undefined
  #unread: { readonly change: Change; readonly count: number } | undefined
  #command: Fiber.Fiber<unknown> | undefined
  #watchdog: Fiber.Fiber<void> | undefined
  #state: "resting" | "stepping" | "stepAgain" | "stopped" = "resting"

  constructor(host: Host, key: string) {
    this.#host = host
    this.key = key
    this.machine = new Machine(host.owner)
  }

  get isStopped(): boolean {
    return this.#state === "stopped"
  }

  /** Call it after telling the machine anything. A fiber that it wakes may call it again, so it loops, not recurses. */
  advance(): void {
    if (this.#state !== "resting") {
      if (this.#state === "stepping") this.#state = "stepAgain"
      return
    }
    const { machine } = this
    let wantedWatch = false
    do {
      this.#state = "stepping"
      if (this.#unread !== undefined) this.#read(this.#unread.change)
      const command = machine.step(this.#host.now())
      wantedWatch ||= machine.wantsWatch
      if (command !== undefined) this.#run(command)
      for (const ticket of machine.changed.splice(0)) this.notify(ticket)
    } while ((this.#state as string) === "stepAgain")
    if (this.isStopped) return
    this.#state = "resting"
    this.#arm(machine.wakeAt)
    this.#host.rested(this, wantedWatch)
  }

  /**
   * Takes a change from the watch, and tells whether to `advance` now. Far back in the queue it skips most of them,
   * so that a hand-off does not cost every waiting process a look at every place.
   */
  hear(change: Change): boolean {
    if (change.revision <= Math.max(this.machine.revision, this.#unread?.change.revision ?? 0)) return false
    const count = (this.#unread?.count ?? 0) + 1
    this.#unread = { change, count }
    if (count >= this.machine.slack) return true
    if (count === 1) this.#arm(this.#host.now() + readWithin)
    return false
  }

  /** Has those who wait on a ticket look at it again. */
  notify(ticket: Ticket<Failure>): void {
    for (const listener of this.#listeners.get(ticket) ?? []) listener()
  }

  /** Waits until `check`, which is asked at each change of the ticket, gives an Effect, and goes on with that. */
  until<A, E>(ticket: Ticket<Failure>, check: () => Effect.Effect<A, E> | undefined): Effect.Effect<A, E> {
    return Effect.callback((resume) => {
      const ready = check()
      if (ready !== undefined) return resume(ready)
      const listeners = this.#listeners.get(ticket) ?? new Set()
      const forget = (): void => {
        if (listeners.delete(listener) && listeners.size === 0) this.#listeners.delete(ticket)
      }
      const listener = (): void => {
        const result = check()
        if (result === undefined) return
        forget()
        resume(result)
      }
      this.#listeners.set(ticket, listeners.add(listener))
      return Effect.sync(forget)
    })
  }

  /**
   * A deadlock between fibers cannot be told from a long wait, so it is at least said aloud, once for each holder.
   * One timer serves the whole line.
   */
  watchForDeadlock(name: string): void {
    if (this.#watchdog !== undefined || this.takenBy.size < 2) return
    const inState = (state: Ticket<Failure>["state"], tickets: Iterable<Ticket<Failure>> = this.takenBy.values()) =>
      [...tickets].filter((ticket) => ticket.state === state)
    let reported: Ticket<Failure> | undefined
    const round: Effect.Effect<void> = Effect.suspend(() => {
      if (this.takenBy.size < 2) return Effect.sync(() => (this.#watchdog = undefined))
      const [held, waiting] = [inState("held"), inState("waiting")]
      return Effect.flatMap(Effect.sleep(suspiciousWait), () => {
        const [holder] = inState("held", held)
        if (holder === undefined || holder === reported || inState("waiting", waiting).length === 0) return round
        reported = holder
        return Effect.logWarning(
          "A lock has been awaited for 30 s while this process holds it. Is that a deadlock?"
        ).pipe(Effect.annotateLogs({ lock: name }), Effect.andThen(round))
      })
    })
    this.#watchdog = this.#host.fork(round)
  }

  /** Ends its background work for good. */
  stop(): void {
    this.#state = "stopped"
    this.#timer?.fiber?.interruptUnsafe()
    this.#command?.interruptUnsafe()
    this.#watchdog?.interruptUnsafe()
    for (const ticket of this.#listeners.keys()) this.notify(ticket)
  }

  #read(change: Change): void {
    this.#unread = undefined
    const view = Store.toView(change, this.#host.target.wallTime())
    if (Result.isSuccess(view)) this.machine.observe(view.success, this.#host.now())
    else this.machine.doubt()
  }

  #run(command: Command<Failure>): void {
    const { fork, now, target } = this.#host
    const fiber = fork(Effect.suspend(() => Store.execute(target, this.key, command, this.machine.lease)))
    this.#command = fiber
    fiber.addObserver((exit) => {
      if (this.isStopped) return
      this.#command = undefined
      if (exit._tag === "Failure") {
        const problem = Cause.pretty(exit.cause)
        const reason = new BucketFailed({ bucket: target.kv.lockBucket.name, key: this.key, problem })
        this.machine.complete({ _tag: "Failed", kind: "unknown", error: new KvError({ reason }) }, now())
      } else {
        const outcome = exit.value
        this.machine.complete(outcome, now())
        if (command._tag === "Write" && command.queue.length === 0 && outcome._tag === "Seen") {
          this.#host.deleted(outcome.view.revision)
        }
      }
      this.advance()
    })
  }

  // A timer that is too early is left to fire, as that is cheaper than moving it at every write.
  #arm(at: number): void {
    if (at >= (this.#timer?.at ?? Infinity)) return
    this.#timer?.fiber?.interruptUnsafe()
    const timer: { readonly at: number; fiber?: Fiber.Fiber<void> } = { at }
    this.#timer = timer
    timer.fiber = this.#host.fork(Effect.sleep(Math.max(Math.ceil(at - this.#host.now()), 1)))
    timer.fiber.addObserver((exit) => {
      if (exit._tag === "Failure") return
      this.#timer = undefined
      this.advance()
    })
  }
}
