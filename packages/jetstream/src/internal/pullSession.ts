/**
 * The pull protocol, which every reader of a consumer is built on.
 *
 * A session is one inbox with one pull at a time. Deliveries do not say which pull they answer, so only then is it
 * known exactly what the server still owes. After a fault the session is dropped whole, and its pull with it.
 */
import * as Headers from "@effect-nats/core/Headers"
import type { Message } from "@effect-nats/core/Message"
import type * as Nats from "@effect-nats/core/Nats"
import type { NatsError } from "@effect-nats/core/NatsError"
import * as Effect from "effect/Effect"
import type * as Latch from "effect/Latch"
import * as Option from "effect/Option"
import * as Pull from "effect/Pull"
import type * as Scope from "effect/Scope"
import * as Stream from "effect/Stream"

/** Why a session is over. `Refused` stands for a pull that the server will not take, or not now. */
export type Break =
  | { readonly _tag: "Stopped" }
  | { readonly _tag: "Interrupted"; readonly problem: string }
  | { readonly _tag: "Refused"; readonly code: number; readonly problem: string }
  | { readonly _tag: "Failed"; readonly error: NatsError }

/** The fields of a pull that select among a priority group's clients. */
export interface GroupFields {
  readonly group: string
  readonly min_pending?: number | undefined
  readonly min_ack_pending?: number | undefined
  readonly priority?: number | undefined
}

/** What one pull asks for. With an `expiresMillis` of zero it takes only what is there. */
export interface Request {
  readonly batch: number
  readonly maxBytes: number
  readonly expiresMillis: number
}

/** Where a session pulls from, and who gets what arrives. */
export interface Options<E> {
  readonly nats: Nats.Service
  /** The consumer's `MSG.NEXT` subject. */
  readonly subject: string
  readonly group?: GroupFields | undefined
  /** Keeps a pinned client's id from one session to the next. */
  readonly pin?: { id: string | undefined } | undefined
  /** Must not wait for long: the pull is what bounds the flow. */
  readonly onMessages: (messages: ReadonlyArray<Message>) => Effect.Effect<void, E>
  /** The server has nothing to send, and last sent this consumer sequence. */
  readonly onIdle?: ((consumerSequence: number) => Effect.Effect<void, E>) | undefined
}

/** An open inbox. */
export interface Session<E> {
  /** Sends one pull and hands on its messages. Gives a `Break` if the session ended meanwhile. */
  readonly pull: (request: Request) => Effect.Effect<Break | undefined, E | NatsError>
  /** Pulls again and again. `wanted` is asked after each pull and whenever `demand` opens; zero means wait. */
  readonly run: (wanted: () => Request | undefined, demand: Latch.Latch) => Effect.Effect<Break, E | NatsError>
  /** Ends the session, once the messages on their way have been handed on. */
  readonly end: (reason: Break) => Effect.Effect<void>
}

/** The `Break` of a session that its owner ended. */
export const stopped: Break = { _tag: "Stopped" }

/** A `Break` that a new session may cure. */
export const interrupted = (problem: string): Break => ({ _tag: "Interrupted", problem })

const heartbeatMillis = 1000
const tickMillis = 500
const quietTicks = 4

const wireSize = (message: Message, exact: boolean): number => {
  if (!exact) return message.data.length
  const bytes = (text: string): number => (/^[ -~]*$/.test(text) ? text.length : new TextEncoder().encode(text).length)
  const headers = message.headers.reduce((sum, [name, value]) => sum + name.length + bytes(value) + 4, 0)
  const reply = Option.getOrElse(message.replyTo, () => "")
  return message.data.length + bytes(message.subject) + bytes(reply) + (headers === 0 ? 0 : headers + 12)
}

const breakOf = (code: number, problem: string): Break =>
  code === 503 || /consumer deleted|leadership change|server shutdown/i.test(problem)
    ? interrupted(code === 503 ? "the consumer did not answer" : `the server said "${problem}"`)
    : { _tag: "Refused", code, problem }

/** Opens a session until the scope closes. */
export const open: <E>(options: Options<E>) => Effect.Effect<Session<E>, NatsError, Scope.Scope> = Effect.fnUntraced(
  function* <E>(options: Options<E>) {
    const { group, nats, onIdle, onMessages, subject } = options
    const pin = options.pin ?? { id: undefined }
    const events = yield* nats.subscribeEvents
    const inbox = yield* nats.newInbox
    // What was pulled bounds the buffer, and a drop would be a loss.
    const subscription = yield* nats.subscribe(inbox, { buffer: { maxMessages: Infinity, maxBytes: Infinity } })

    let ended: Break | undefined
    let awaitedDemand: Latch.Latch | undefined
    let listening = false
    let quiet = 0
    let nextIsOversized = false

    const end = (reason: Break): Effect.Effect<void> =>
      Effect.suspend(() => {
        if (ended !== undefined) return Effect.void
        ended = reason
        awaitedDemand?.openUnsafe()
        return subscription.drain
      })

    // Ticks are counted rather than time, so that a blocked event loop is not taken for silence. The ping tells a
    // slow link, which needs patience, from a pull that the server has lost.
    const watch = Effect.gen(function* () {
      yield* Effect.sleep(tickMillis)
      if (!listening || ++quiet <= quietTicks) return
      if (!(yield* Effect.isSuccess(nats.ping))) return
      yield* Effect.sleep(tickMillis / 2)
      if (listening && quiet > quietTicks) yield* end(interrupted("its heartbeats stopped"))
    })
    yield* Effect.forkScoped(Effect.forever(watch))
    yield* Effect.forkScoped(
      Stream.runForEach(events, (event) => {
        if (event._tag === "Reconnected") return end(interrupted("the connection was lost"))
        if (event._tag === "Closed") return end({ _tag: "Failed", error: event.error })
        if (event._tag !== "ServerError") return Effect.void
        const { reason } = event.error
        const isOurs = reason._tag === "PermissionDenied" && reason.subject === subject
        return isOurs ? end({ _tag: "Failed", error: event.error }) : Effect.void
      })
    )

    const body = (batch: number, maxBytes: number, expiresMillis: number): string =>
      JSON.stringify({
        batch,
        max_bytes: maxBytes === Infinity ? undefined : maxBytes,
        ...(expiresMillis === 0 ? { no_wait: true } : { expires: Math.ceil(expiresMillis) * 1e6 }),
        idle_heartbeat: expiresMillis >= 2 * heartbeatMillis ? heartbeatMillis * 1e6 : undefined,
        ...group,
        id: pin.id
      })

    const pull = Effect.fnUntraced(function* (request: Request): Effect.fn.Return<Break | undefined, E | NatsError> {
      // A message larger than the allowance would block the consumer for ever, so it is taken alone.
      const batch = nextIsOversized ? 1 : request.batch
      const maxBytes = nextIsOversized ? Infinity : request.maxBytes
      nextIsOversized = false
      yield* nats.publish(subject, body(batch, maxBytes, request.expiresMillis), { replyTo: inbox })
      let count = 0
      let bytes = 0
      let over = false
      let lostPin = false
      const sentAt = performance.now()
      // The server ends a pull without a word when either allowance is used up exactly.
      while (ended !== undefined || (!over && count < batch && bytes < maxBytes)) {
        listening = true
        quiet = 0
        const arrived = yield* Pull.catchDone(subscription.pull, () => Effect.undefined)
        listening = false
        quiet = 0
        if (arrived === undefined) return (ended ??= interrupted("its subscription ended"))
        const messages: Array<Message> = []
        let idleAt: number | undefined
        for (const message of arrived) {
          if (message.replyTo._tag === "Some") {
            messages.push(message)
            // Reading subjects and headers is slow, and matters only if the bytes can run out before the count.
            bytes += wireSize(message, (message.data.length + 512) * batch > maxBytes)
            idleAt = undefined
            continue
          }
          if (Option.isNone(message.status)) continue
          const { code, description } = message.status.value
          if (code === 100) {
            idleAt = Number(Option.getOrUndefined(Headers.get(message.headers, "Nats-Last-Consumer")))
          } else if (code === 404 || code === 408 || code === 423) {
            lostPin = code === 423 && pin.id !== undefined
            if (lostPin) pin.id = undefined
            over = true
          } else if (/message size exceeds/i.test(description)) {
            nextIsOversized = count + messages.length === 0
            over = true
          } else if (!/batch completed/i.test(description)) {
            // "Batch Completed" follows a pull that its count has already ended.
            yield* Effect.forkChild(end(breakOf(code, description)), { startImmediately: true })
          }
        }
        if (messages.length > 0) {
          count += messages.length
          if (group !== undefined)
            pin.id = Option.getOrElse(Headers.get(messages.at(-1)!.headers, "Nats-Pin-Id"), () => pin.id)
          yield* onMessages(messages)
        }
        if (onIdle !== undefined && idleAt !== undefined && !Number.isNaN(idleAt)) yield* onIdle(idleAt)
      }
      if (!nextIsOversized && !(lostPin && count === 0)) return undefined
      // Nothing came, but not because there was nothing: the rest of the time goes to another pull.
      const left = Math.max(request.expiresMillis - (performance.now() - sentAt), 0)
      return yield* pull({ ...request, expiresMillis: left })
    })

    const run = Effect.fnUntraced(function* (wanted: () => Request | undefined, demand: Latch.Latch) {
      awaitedDemand = demand
      while (ended === undefined) {
        const request = wanted()
        if (request === undefined) {
          demand.closeUnsafe()
          yield* demand.await
        } else {
          yield* pull(request)
        }
      }
      return ended
    })

    return { pull, run, end }
  }
)
