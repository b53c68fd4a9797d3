import * as Effect from "effect/Effect"
import type * as Exit from "effect/Exit"
import type * as Fiber from "effect/Fiber"
import { Fifo } from "./fifo.ts"

/** What a dispatcher runs. */
export interface Work<Job> {
  readonly concurrency: number
  /** Jobs with the same key run one at a time, in order. */
  readonly keyOf: (job: Job) => string | undefined
  readonly start: (job: Job) => Fiber.Fiber<void, unknown>
  /** Called once for each started job. `suspended` tells whether it was ever counted as running. */
  readonly finished: (job: Job, exit: Exit.Exit<void, unknown>, millis: number, suspended: boolean) => void
  readonly suspended: () => void
}

// Handlers that never suspend would otherwise keep timers and the socket waiting for a whole backlog.
const sliceMillis = 25

/** Starts a fiber for each job, within a concurrency limit, and in order for each key. */
export class Dispatcher<Job> {
  readonly #work: Work<Job>
  readonly #ready = new Fifo<Job>()
  /** For each key with a job that is ready or running, the jobs behind it. */
  readonly #lanes = new Map<string, Fifo<Job>>()
  readonly #watchers = new Set<{ readonly holds: () => boolean; readonly wake: () => void }>()
  #pumping = false
  #starting = false
  /** The fibers of the jobs that have suspended and not yet ended. */
  readonly running: Map<Fiber.Fiber<void, unknown>, Job> = new Map()
  /** How many jobs wait behind another with their key. */
  parked = 0

  constructor(work: Work<Job>) {
    this.#work = work
  }

  /** How many jobs wait only for a free slot. */
  get ready(): number {
    return this.#ready.size
  }

  /** How many jobs have begun and not ended. One may wake another fiber, which asks, before it first suspends. */
  get active(): number {
    return this.running.size + (this.#starting ? 1 : 0)
  }

  /** Queues a job. `pump` starts it. */
  add(job: Job): void {
    const key = this.#work.keyOf(job)
    const lane = key === undefined ? undefined : this.#lanes.get(key)
    if (lane !== undefined) {
      lane.push(job)
      this.parked++
      return
    }
    if (key !== undefined) this.#lanes.set(key, new Fifo())
    this.#ready.push(job)
  }

  /** Starts as many jobs as there are free slots. */
  pump(): void {
    if (this.#pumping) return
    this.#pumping = true
    let now = this.#ready.size > 0 ? performance.now() : 0
    const sliceEnd = now + sliceMillis
    while (this.#ready.size > 0 && this.running.size < this.#work.concurrency) {
      if (now > sliceEnd) {
        setTimeout(() => {
          this.#pumping = false
          this.pump()
        })
        return this.#wakeWatchers()
      }
      now = this.#start(this.#ready.shift()!, now)
    }
    this.#pumping = false
    this.#wakeWatchers()
  }

  /** Removes and returns the jobs that have not started. */
  takeWaiting(): Array<Job> {
    const ready = this.#ready.takeAll()
    const parked = Array.from(this.#lanes.values()).flatMap((lane) => lane.takeAll())
    for (const job of ready) this.#release(job)
    this.parked = 0
    this.#wakeWatchers()
    return ready.concat(parked)
  }

  /** Waits until a condition on the counts holds. It is checked whenever jobs start or end. */
  until(holds: () => boolean): Effect.Effect<void> {
    return Effect.callback((resume) => {
      if (holds()) return resume(Effect.void)
      const watcher = { holds, wake: () => resume(Effect.void) }
      this.#watchers.add(watcher)
      return Effect.sync(() => this.#watchers.delete(watcher))
    })
  }

  #start(job: Job, startedAt: number): number {
    this.#starting = true
    const fiber = this.#work.start(job)
    this.#starting = false
    const exit = fiber.pollUnsafe()
    const now = performance.now()
    if (exit !== undefined) {
      this.#release(job)
      this.#work.finished(job, exit, now - startedAt, false)
      return now
    }
    this.running.set(fiber, job)
    this.#work.suspended()
    fiber.addObserver((result) => {
      this.running.delete(fiber)
      this.#release(job)
      this.#work.finished(job, result, performance.now() - startedAt, true)
      this.pump()
    })
    return now
  }

  #release(job: Job): void {
    const key = this.#work.keyOf(job)
    if (key === undefined) return
    const next = this.#lanes.get(key)?.shift()
    if (next === undefined) return void this.#lanes.delete(key)
    this.parked--
    this.#ready.push(next)
  }

  #wakeWatchers(): void {
    if (this.#watchers.size === 0) return
    for (const watcher of Array.from(this.#watchers)) {
      if (watcher.holds() && this.#watchers.delete(watcher)) watcher.wake()
    }
  }
}
