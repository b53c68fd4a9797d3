/** One endpoint on core's engine: its admission, its deadlines, its answers and its counts. */
import * as Codec from "@effect-nats/core/Codec"
import * as Engine from "@effect-nats/core/Engine"
import type * as Headers from "@effect-nats/core/Headers"
import type { Message, Payload } from "@effect-nats/core/Message"
import type * as Nats from "@effect-nats/core/Nats"
import type { NatsError } from "@effect-nats/core/NatsError"
import type { Processor } from "@effect-nats/core/Processor"
import * as Rejection from "@effect-nats/core/Rejection"
import type { Workers } from "@effect-nats/core/Workers"
import * as Cause from "effect/Cause"
import type * as Duration from "effect/Duration"
import * as Effect from "effect/Effect"
import * as Predicate from "effect/Predicate"
import * as Pull from "effect/Pull"
import type * as Scope from "effect/Scope"
import { guardOf, type Route } from "./contract.ts"
import { Deadlines, Request } from "./deadlines.ts"

/** An endpoint's statistics since the start, or the last reset. */
export interface Counts {
  requests: number
  errors: number
  lastError: string
  millis: number
}

/** Counts at zero. */
export const noCounts = (): Counts => ({ requests: 0, errors: 0, lastError: "", millis: 0 })

/** What an endpoint runs with. */
export interface Settings {
  readonly service: string
  readonly route: Route
  readonly processor: Processor<unknown, unknown, unknown>
  readonly counts: Counts
  readonly concurrency: number
  readonly maxMessages: number
  readonly maxBytes: number
  readonly shutdownTimeout: Duration.Input | undefined
}

const internal = Rejection.toHeaders(500, "Internal error")
const cutShort = Rejection.toHeaders(500, "Shutdown interrupted the request, and its outcome is unknown")
const busy = Rejection.toHeaders(503, "Too many requests are waiting")
const stopping = Rejection.toHeaders(503, "Shutting down")
const timedOut = Rejection.toHeaders(504, "The handler timed out")
const late = Rejection.make(504, "The caller's deadline passed")

const describe = (error: unknown): string => {
  if (Predicate.isString(error)) return error
  if (Predicate.hasProperty(error, "message") && Predicate.isString(error.message) && error.message !== "") {
    return error.message
  }
  return Predicate.hasProperty(error, "_tag") ? String(error._tag) : "The request failed"
}

/** Serves an endpoint until the scope closes. */
export const runEndpoint: (
  nats: Nats.Service,
  settings: Settings
) => Effect.Effect<void, NatsError, Nats.Nats | Workers | Scope.Scope> = Effect.fnUntraced(function* (nats, settings) {
  const { concurrency, counts, maxBytes, maxMessages, route } = settings
  const name = `${settings.service}.${route.path}`
  const isDeclared = (route.error && guardOf(route.error)) ?? (() => false)
  const fork = Effect.runForkWith(yield* Effect.context<never>())
  let waitingBytes = 0

  const deadlines = new Deadlines((request) => {
    const answer = reject(request, Rejection.toHeaders(late.code, late.description))
    request.fiber?.interruptUnsafe()
    fork(Effect.catch(answer, unanswered))
  })
  yield* Effect.addFinalizer(() => Effect.sync(() => deadlines.close()))

  const unanswered = (error: NatsError): Effect.Effect<void> =>
    Effect.annotateLogs(Effect.logWarning(`A request could not be answered: ${error.message}`), { worker: name })

  // Counted before the reply is sent, so that a caller who then asks for statistics finds its call in them.
  const finish = (request: Request): void => {
    if (request.answered) return
    request.answered = true
    counts.requests++
    if (request.startedAt !== undefined) counts.millis += performance.now() - request.startedAt
    deadlines.release(request)
  }

  const send = (request: Request, payload?: Payload, headers?: Headers.Headers): Effect.Effect<void, NatsError> => {
    const replyTo = request.replyTo
    return replyTo._tag === "Some" ? nats.publish(replyTo.value, payload, headers && { headers }) : Effect.void
  }

  const countError = (request: Request, headers: Headers.Headers): void => {
    finish(request)
    if (!request.failed) counts.errors++
    request.failed = true
    counts.lastError = `${headers[1]![1]}:${headers[0]![1]}`
  }

  const reject = (request: Request, headers: Headers.Headers, body?: Payload): Effect.Effect<void, NatsError> => {
    countError(request, headers)
    return send(request, body, headers)
  }

  // An answer that does not encode, or is too large to send, must not leave its caller waiting. The engine logs why.
  const orInternal = (request: Request, answer: Effect.Effect<void, NatsError>): Effect.Effect<void, NatsError> =>
    Effect.catchCause(answer, (cause) =>
      Effect.andThen(Effect.ignore(reject(request, internal)), Effect.failCause(cause))
    )

  const settle: Engine.Settle<Request, unknown, never> = {
    success: (request, output) =>
      orInternal(
        request,
        Effect.flatMapEager(route.response.encode(output, route.pattern.text), (payload) => {
          finish(request)
          return send(request, payload)
        })
      ),
    failure: (request, cause) => {
      const error = Cause.hasDies(cause) ? undefined : cause.reasons.find(Cause.isFailReason)
      if (error === undefined) return reject(request, internal)
      const value = error.error
      if (value instanceof Rejection.Rejection) {
        return reject(request, Rejection.toHeaders(value.code, value.description))
      }
      if (!isDeclared(value)) return reject(request, Cause.isTimeoutError(value) ? timedOut : internal)
      return orInternal(
        request,
        Effect.flatMap(route.error!.encode(value, route.pattern.text), (body) => {
          const code = typeof route.errorCode === "number" ? route.errorCode : route.errorCode(value as never)
          return reject(request, Rejection.toHeaders(code, describe(value)), body)
        })
      )
    },
    undecodable: (request, { message, reason }) =>
      reject(
        request,
        Rejection.toHeaders(400, `Invalid request: ${reason._tag === "DecodeFailed" ? reason.problem : message}`)
      ),
    handBack: (requests) =>
      Effect.forEach(
        requests,
        (request) => Effect.catch(reject(request, request.startedAt === undefined ? stopping : cutShort), unanswered),
        { discard: true }
      )
  }

  // The subscription is always read at once, because only what has been read can be told that there is no room.
  const admit = Effect.fnUntraced(function* (backlog: Engine.Backlog<Request>, messages: ReadonlyArray<Message>) {
    const now = performance.now()
    let accepted: Array<Request> = []
    const fits = (request: Request): boolean => {
      const beyondSlots = backlog.running() + backlog.waiting() + accepted.length - concurrency
      return beyondSlots < 0 || (beyondSlots < maxMessages && waitingBytes + request.size <= maxBytes)
    }
    for (const message of messages) {
      const request = new Request(message, route.pattern, now)
      if (!fits(request) && accepted.length > 0) {
        // Handlers that do not suspend make room again at once.
        yield* backlog.offer(accepted)
        accepted = []
      }
      if (fits(request)) {
        accepted.push(request)
        waitingBytes += request.size
      } else {
        yield* Effect.catch(reject(request, busy), unanswered)
      }
    }
    yield* backlog.offer(accepted)
  })

  yield* Engine.run<Request, unknown, unknown, unknown, never, NatsError>({
    name,
    operation: { name: "process", kind: "server", pattern: route.pattern.text },
    concurrency,
    shutdownTimeout: settings.shutdownTimeout,
    waitingAtShutdown: "handle",
    isExpected: (error) => error instanceof Rejection.Rejection || isDeclared(error),
    decode: (request) => {
      waitingBytes -= request.size
      request.startedAt = performance.now()
      return Codec.decodeMessage(route.request, request)
    },
    around: (handler, request) =>
      Effect.withFiber((fiber) => {
        if (request.isLate(request.startedAt!)) return Effect.fail(late)
        request.fiber = fiber
        deadlines.watch(request)
        return handler
      }),
    processor: settings.processor,
    settle,
    intake: (backlog) =>
      Effect.map(nats.subscribe(route.pattern.wildcard, { queueGroup: route.queueGroup }), (subscription) => {
        const step = Effect.flatMap(subscription.pull, (messages) => admit(backlog, messages))
        return {
          feed: Pull.catchDone(Effect.forever(step, { disableYield: true }), () => Effect.void),
          stop: subscription.drain
        }
      })
  })
})
