import { nuid } from "@nats-io/nats-core"
import * as Duration from "effect/Duration"
import * as Option from "effect/Option"
import type * as Headers from "../../Headers.ts"
import type { Payload } from "../../Message.ts"
import { Disconnected, type NatsError, NoResponders, NotConnected, Timeout } from "../../NatsError.ts"
import { natsError } from "../errors.ts"
import { encoder } from "../utf8.ts"
import { type Frame, isRefused, makeFrame } from "./frame.ts"
import type { Waiter } from "./outbox.ts"
import type { Received } from "./received.ts"
import type { Interest, Session } from "./session.ts"
import { maxTimerMillis } from "./settings.ts"

/** A request that waits for its replies. */
export interface Pending {
  readonly id: number
  readonly subject: string
  readonly timeout: number
  /** On the clock of `performance.now`. */
  deadline: number
  /** Whether it stays open after a reply. */
  readonly many: boolean
  /** Its frame, until that is in the outbox. */
  unsent: Frame | undefined
  waiter: Waiter | undefined
  readonly settle: (result: Received | NatsError) => void
}

/** Deadlines are swept no more often than this, so that many staggered ones cost one pass. */
const sweepMillis = 5
// Ids stay small integers, which are the cheapest Map keys.
const maxId = 2 ** 30

/** All requests of a connection: one subscription for their replies, and one timer for their deadlines. */
export class Inbox {
  readonly #session: Session
  readonly #prefix: string
  readonly #prefixBytes: Uint8Array
  readonly #pending = new Map<number, Pending>()
  #interest: Interest | undefined
  #lastId = 0
  #timer: ReturnType<typeof setTimeout> | undefined
  #timerDue = Infinity

  constructor(session: Session) {
    this.#session = session
    this.#prefix = `${session.settings.inboxPrefix}.${nuid.next()}.`
    this.#prefixBytes = encoder.encode(this.#prefix)
    session.watchers.add((state) => {
      for (const request of Array.from(this.#pending.values())) {
        if (state === "Connected") this.#send(request)
        else if (state === "Closed") this.#fail(request, session.closedError!)
        else if (request.unsent !== undefined) this.#withdraw(request)
        else this.#fail(request, natsError(new Disconnected({ operation: "request", subject: request.subject })))
      }
      if (state === "Closed") clearTimeout(this.#timer)
    })
  }

  get size(): number {
    return this.#pending.size
  }

  /** Sends a request, now or when there is a link and room. `settle` is never called before this returns. */
  open(
    subject: string,
    payload: Payload | undefined,
    headers: Headers.Input | undefined,
    timeout: number,
    many: boolean,
    settle: Pending["settle"]
  ): Pending | NatsError {
    const session = this.#session
    if (session.closedError !== undefined) return session.closedError
    do this.#lastId = (this.#lastId % maxId) + 1
    while (this.#pending.has(this.#lastId))
    const id = this.#lastId
    const unsent = makeFrame(subject, payload ?? "", headers, this.#prefix + id, session.maxPayload)
    if (isRefused(unsent)) return unsent
    if (this.#interest === undefined) this.#listen()
    const deadline = performance.now() + timeout
    const request: Pending = { id, subject, timeout, deadline, many, unsent, waiter: undefined, settle }
    this.#pending.set(id, request)
    this.#watch(deadline)
    this.#send(request)
    return request
  }

  /** Forgets a request. If it has not been sent, it never will be. */
  close(request: Pending): boolean {
    this.#withdraw(request)
    return this.#pending.delete(request.id)
  }

  /** Moves a request's deadline. */
  reschedule(request: Pending, deadline: number): void {
    request.deadline = deadline
    this.#watch(deadline)
  }

  #watch(deadline: number): void {
    if (deadline >= this.#timerDue) return
    clearTimeout(this.#timer)
    this.#timerDue = deadline
    const delay = Math.min(Math.max(deadline - performance.now(), sweepMillis), maxTimerMillis)
    this.#timer = setTimeout(() => this.#sweep(), delay)
  }

  /** Fails the requests on a subject that the server will not let this user publish on. */
  deny(subject: string, error: NatsError): void {
    for (const request of Array.from(this.#pending.values())) {
      if (request.subject === subject) this.#fail(request, error)
    }
  }

  #listen(): void {
    this.#session.wanted.openUnsafe()
    this.#interest = {
      subject: `${this.#prefix}*`,
      deliver: (message) => this.#deliver(message),
      end: (error) => {
        this.#interest = undefined
        if (error !== undefined) for (const request of Array.from(this.#pending.values())) this.#fail(request, error)
      }
    }
    this.#session.addInterest(this.#interest)
  }

  #send(request: Pending): void {
    const { link, outbox } = this.#session
    const frame = request.unsent
    if (frame === undefined || link === undefined || request.waiter !== undefined) return
    if (outbox.offer(frame)) return void (request.unsent = undefined)
    request.waiter = { frame, done: () => void (request.unsent = request.waiter = undefined) }
    outbox.wait(request.waiter)
  }

  #withdraw(request: Pending): void {
    if (request.waiter === undefined) return
    if (!this.#session.outbox.cancel(request.waiter)) request.unsent = undefined
    request.waiter = undefined
  }

  #deliver(message: Received): void {
    // The id is the subject's last token. Reading its digits from the bytes saves decoding the subject.
    const { line, subjectEnd, subjectStart } = message
    const prefix = this.#prefixBytes
    // JetStream delivers to an inbox under the stored subject, whose last token may be a number too.
    for (let i = 0; i < prefix.length; i++) if (line[subjectStart + i] !== prefix[i]) return
    let id = 0
    for (let i = subjectStart + prefix.length; i < subjectEnd; i++) id = id * 10 + line[i]! - 48
    const request = this.#pending.get(id)
    if (request === undefined) return
    if (message.data.length === 0 && Option.exists(message.status, ({ code }) => code === 503)) {
      return this.#fail(request, natsError(new NoResponders({ subject: request.subject })))
    }
    if (!request.many) this.#pending.delete(id)
    request.settle(message)
  }

  #fail(request: Pending, error: NatsError): void {
    if (this.close(request)) request.settle(error)
  }

  #sweep(): void {
    this.#timerDue = Infinity
    const now = performance.now()
    const expired: Array<Pending> = []
    let earliest = Infinity
    for (const request of this.#pending.values()) {
      if (request.deadline <= now) expired.push(request)
      else earliest = Math.min(earliest, request.deadline)
    }
    this.#watch(earliest)
    for (const request of expired) {
      const about = { operation: "request", subject: request.subject }
      const timeout = Duration.millis(request.timeout)
      this.#withdraw(request)
      this.#fail(request, natsError(request.unsent ? new NotConnected(about) : new Timeout({ ...about, timeout })))
    }
  }
}
