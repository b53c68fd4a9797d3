/**
 * The caller's deadline. It travels as a length of time and is counted from arrival on the monotonic clock, so no two
 * clocks have to agree, and it never passes here before it has passed for the caller.
 */
import * as Headers from "@effect-nats/core/Headers"
import { Matched, type Message } from "@effect-nats/core/Message"
import type * as Subject from "@effect-nats/core/Subject"
import type * as Fiber from "effect/Fiber"

/** The header that says how many milliseconds the caller will wait. */
export const timeoutHeader = "Request-Timeout-Ms"

/** The header for a caller that waits this long. */
export const timeoutHeaders = (millis: number): Headers.Headers =>
  millis > Number.MAX_SAFE_INTEGER ? Headers.empty : [[timeoutHeader, String(Math.ceil(millis))]]

// Deadlines are kept to about this precision.
const sweepMillis = 20

/** A request, from its arrival to its answer. Times are those of `performance.now`. */
export class Request extends Matched<string> {
  readonly arrivedAt: number
  readonly size: number
  startedAt: number | undefined = undefined
  fiber: Fiber.Fiber<unknown, unknown> | undefined = undefined
  answered = false
  failed = false
  #timeout: number | undefined = undefined

  constructor(source: Message, pattern: Subject.Pattern, arrivedAt: number) {
    super(source, pattern)
    this.arrivedAt = arrivedAt
    // A connection's messages know their size with the headers, which would otherwise have to be parsed for it.
    this.size = (source as { readonly size?: number }).size ?? source.data.length
  }

  /** Whether its caller has given up. A request that has only just arrived is spared the parsing of its headers. */
  isLate(now: number): boolean {
    const age = now - this.arrivedAt
    return age >= sweepMillis && age >= (this.#timeout ??= this.#readTimeout())
  }

  #readTimeout(): number {
    const header = Headers.get(this.headers, timeoutHeader)
    return header._tag === "Some" && /^[1-9]\d*$/.test(header.value) ? Number(header.value) : Infinity
  }
}

/** Watches running handlers with one timer, which only runs while there are any. */
export class Deadlines {
  readonly #expire: (request: Request) => void
  #watched: Array<Request> = []
  #timer: ReturnType<typeof setTimeout> | undefined

  constructor(expire: (request: Request) => void) {
    this.#expire = expire
  }

  watch(request: Request): void {
    this.#watched.push(request)
    this.#timer ??= setTimeout(this.#sweep, sweepMillis)
  }

  /** A handler that never suspended is still the last one, and leaves at once. The next sweep drops the others. */
  release(request: Request): void {
    if (this.#watched[this.#watched.length - 1] === request) this.#watched.pop()
  }

  close(): void {
    clearTimeout(this.#timer)
    this.#timer = undefined
    this.#watched = []
  }

  readonly #sweep = (): void => {
    const now = performance.now()
    const running = this.#watched.filter((request) => !request.answered)
    this.#watched = running.filter((request) => !request.isLate(now))
    this.#timer = this.#watched.length > 0 ? setTimeout(this.#sweep, sweepMillis) : undefined
    for (const request of running) if (!request.answered && request.isLate(now)) this.#expire(request)
  }
}
