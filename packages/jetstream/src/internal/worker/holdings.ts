import type { Message } from "@effect-nats/core/Message"
import type * as Fiber from "effect/Fiber"
import * as Latch from "effect/Latch"
import type { Verdict } from "../deadLetterStore.ts"
import { type Matcher, Received } from "../received.ts"

/** A message that a worker holds. */
export class Job<Params = unknown> extends Received<Params> {
  /** When the server last heard of it. */
  extendedAt = 0
  /** When its handler started or, until then, when it arrived. */
  since = 0
  started = false
  /** Set if it went back to the server while it waited, and so is no longer this worker's. */
  returned = false
  /** Set while its handler runs under the shared deadline. */
  fiber: Fiber.Fiber<unknown, unknown> | undefined
  /** Further attempts on this one delivery. */
  retriesInPlace = 0
  /** Set if it only remains to be stored as a dead letter. */
  verdict: Verdict | undefined

  override get attempt(): number {
    return super.attempt + this.retriesInPlace
  }
}

/** What bounds the messages that a worker holds. */
export interface Limits {
  readonly concurrency: number
  readonly maxMessages: number
  readonly maxBytes: number
}

// Enough work to cover the round trip of a pull, and little enough that other workers get their share.
const horizonMillis = 250
const staleMillis = 1000

/**
 * The messages that a worker holds, from their arrival until they are settled, and how many more it should ask for:
 * its free slots, and as many as it has lately finished in a quarter of a second.
 */
export class Holdings<Params> {
  readonly jobs: Set<Job<Params>> = new Set()
  readonly demand: Latch.Latch = Latch.makeUnsafe()
  readonly #limits: Limits
  readonly #matcher: Matcher<Params>
  #bytes = 0
  #prefetch = 0
  #finished = 0
  #busyMillis = 0
  #busySince = 0
  #sampledAt = 0
  /** What the ack subject of a first delivery begins with, so that most of them need no parsing. */
  #firstDelivery: string | undefined

  constructor(limits: Limits, matcher: Matcher<Params>) {
    this.#limits = limits
    this.#matcher = matcher
  }

  /** Takes messages in, except redeliveries of those already held. `onRedelivery` sees the other redeliveries. */
  admit(messages: ReadonlyArray<Message>, onRedelivery: (job: Job<Params>) => void): Array<Job<Params>> {
    const now = performance.now()
    if (this.jobs.size === 0) this.#busySince = now
    const admitted: Array<Job<Params>> = []
    let held: Set<number> | undefined
    for (const message of messages) {
      const job = new Job(message, this.#matcher)
      if (!this.#isFirstDelivery(job)) {
        held ??= new Set(Array.from(this.jobs, (each) => each.sequence))
        if (held.has(job.sequence)) continue
        onRedelivery(job)
      }
      held?.add(job.sequence)
      job.extendedAt = job.since = now
      this.jobs.add(job)
      this.#bytes += message.data.length
      admitted.push(job)
    }
    return admitted
  }

  /** Lets go of a message. */
  release(job: Job<Params>): void {
    if (!this.jobs.delete(job)) return
    this.#bytes -= job.data.length
    if (this.jobs.size === 0) this.#busyMillis += performance.now() - this.#busySince
    if (++this.#finished >= Math.max(this.#limits.concurrency, this.#prefetch / 2)) this.#sample()
    if (this.#hasRoom()) this.demand.openUnsafe()
  }

  /** Lets go of a message that never started. It was pulled in vain, so it says nothing for the worker's pace. */
  giveBack(job: Job<Params>): void {
    job.returned = true
    this.jobs.delete(job)
    this.#bytes -= job.data.length
    this.#prefetch = 0
  }

  /** The room for another pull, if it is worth one. */
  room(): { readonly messages: number; readonly bytes: number } | undefined {
    if (performance.now() - this.#sampledAt > staleMillis) this.#sample()
    if (!this.#hasRoom()) return undefined
    return { messages: this.#free(), bytes: this.#limits.maxBytes - this.#bytes }
  }

  #free(): number {
    return this.#limits.concurrency + this.#prefetch - this.jobs.size
  }

  #hasRoom(): boolean {
    return this.#free() >= Math.max(1, this.#prefetch / 4) && this.#bytes * 2 <= this.#limits.maxBytes
  }

  // Only the time with messages in hand counts, so a slow link does not pass for a slow handler.
  #sample(): void {
    const now = performance.now()
    const busy = this.#busyMillis + (this.jobs.size > 0 ? now - this.#busySince : 0)
    const pace = Math.floor((this.#finished * horizonMillis) / Math.max(busy, 0.001))
    this.#prefetch = Math.min(pace, this.#finished * 4, this.#limits.maxMessages)
    this.#finished = this.#busyMillis = 0
    this.#busySince = this.#sampledAt = now
  }

  #isFirstDelivery(job: Job<Params>): boolean {
    const subject = job.ackSubject
    if (this.#firstDelivery !== undefined && subject.startsWith(this.#firstDelivery)) return true
    if (job.attempt !== 1) return false
    const tokens = subject.split(".")
    this.#firstDelivery = `${tokens.slice(0, tokens.length > 9 ? 7 : 5).join(".")}.`
    return true
  }
}
