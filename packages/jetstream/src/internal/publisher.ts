import * as Headers from "@effect-nats/core/Headers"
import type { Payload } from "@effect-nats/core/Message"
import * as Effect from "effect/Effect"
import * as Option from "effect/Option"
import type { PublishAck, PublishOptions, Service } from "../JetStream.ts"
import { NoStream, Unavailable, UnknownOutcome } from "../JetStreamError.ts"
import { type Endpoint, pause, retryDelayMillis, unheardAttempts } from "./api.ts"
import { type Failure, failWith, isUnanswered } from "./errors.ts"
import type { Answer, Locator } from "./locator.ts"
import { parseAck } from "./publishAck.ts"
import { messageIdHeader, publishHeaders } from "./publishHeaders.ts"
import { millisOf } from "./values.ts"

/** A message that is ready to be sent, the same at every attempt. */
export interface Prepared {
  readonly subject: string
  readonly payload: Payload | undefined
  readonly headers: Headers.Headers
  readonly timeout: NonNullable<PublishOptions["timeout"]>
}

let idPrefix: string | undefined
let idCount = 0

// 96 random bits for the process, then a counter: unique, short, and far cheaper than a UUID.
const nextId = (): string =>
  (idPrefix ??= btoa(String.fromCharCode(...crypto.getRandomValues(new Uint8Array(12))))) + (idCount++).toString(36)

/** Validates a publish, and gives it a message id unless it has one or wants none. */
export const prepare = (
  server: Pick<Service, "requireVersion" | "timeout">,
  subject: string,
  payload: Payload | undefined,
  options: PublishOptions | undefined
): Effect.Effect<Prepared, Failure> =>
  Effect.mapEager(publishHeaders(server, options), (headers) => ({
    subject,
    payload,
    headers:
      options?.messageId === false || (headers.length > 0 && Headers.has(headers, messageIdHeader))
        ? headers
        : Headers.append(headers, messageIdHeader, nextId()),
    timeout: options?.timeout ?? server.timeout
  }))

/** One attempt. */
export const sendOnce = (endpoint: Pick<Endpoint, "nats">, message: Prepared): Effect.Effect<PublishAck, Failure> =>
  Effect.flatMap(endpoint.nats.request(message.subject, message.payload, message), (reply) =>
    parseAck(message.subject, reply)
  )

/** Whether the message may be stored despite this failure. 10158: its id is being replicated. */
export const mayBeStored = (error: Failure): boolean =>
  isUnanswered(error) || (error._tag === "JetStreamError" && error.errorCode === 10158)

/** Whether another attempt can end differently. */
export const isPassing = (error: Failure): boolean =>
  mayBeStored(error) ||
  error.reason._tag === "NoResponders" ||
  error.reason._tag === "NotConnected" ||
  error.reason._tag === "Unavailable"

/** Where publishes go. */
export interface Target extends Endpoint {
  readonly locator: Locator
}

/** Goes on after an attempt, begun at `startedAt`, has failed. */
export const recover = Effect.fnUntraced(function* (
  target: Target,
  message: Prepared,
  first: Failure,
  startedAt: number,
  retry: boolean
): Effect.fn.Return<PublishAck, Failure> {
  const { subject } = message
  const messageId = Option.getOrUndefined(Headers.get(message.headers, messageIdHeader)) || undefined
  const deadline = startedAt + (retry ? target.retryMillis : 0)
  const isLast = () => performance.now() + retryDelayMillis >= deadline
  let error = first
  let inDoubt = mayBeStored(first)
  let unheard = 0
  let duplicateWindow: Answer<number> = "later"

  while (isPassing(error)) {
    if (inDoubt && (messageId === undefined || !retry)) break
    if (inDoubt && duplicateWindow === "later") {
      const stream = yield* target.locator.streamOf(subject)
      if (stream === "none" && error.reason._tag === "Timeout") {
        return yield* failWith(new NoStream({ subject, unanswered: true }))
      }
      duplicateWindow = typeof stream === "string" ? stream : yield* target.locator.duplicateWindowOf(stream.value)
    }
    if (!inDoubt && error.reason._tag === "NoResponders" && (++unheard >= unheardAttempts || isLast())) {
      const stream = yield* target.locator.streamOf(subject)
      if (stream === "none" || stream === "never") return yield* failWith(new NoStream({ subject }))
    }
    if (isLast()) break
    yield* pause
    if (inDoubt) {
      if (duplicateWindow === "later") continue
      // A repeat that arrives after the stream has forgotten the id would be stored a second time.
      const arrival = performance.now() - startedAt + millisOf(message.timeout)
      if (typeof duplicateWindow === "object" && arrival >= duplicateWindow.value) break
    }
    const result = yield* Effect.result(sendOnce(target, message))
    if (result._tag === "Success") return result.success
    error = result.failure
    inDoubt ||= mayBeStored(error)
  }

  // Even a refusal proves nothing now: an expectation can fail against this message's own first attempt.
  if (inDoubt) return yield* failWith(new UnknownOutcome({ subject, messageId, cause: error }))
  return yield* error.reason._tag === "NoResponders"
    ? failWith(new Unavailable({ subject, description: "no stream leader answers" }))
    : Effect.fail(error)
})

/** Sends a message until it is acknowledged, or retrying is unsafe or out of time. */
export const send = (target: Target, message: Prepared, retry: boolean): Effect.Effect<PublishAck, Failure> => {
  const startedAt = performance.now()
  const onFailure = (error: Failure) =>
    isPassing(error) ? recover(target, message, error, startedAt, retry) : Effect.fail(error)
  // `sendOnce` and a catch, in one step of the fiber.
  return Effect.matchEffect(target.nats.request(message.subject, message.payload, message), {
    onSuccess: (reply) => Effect.catchEager(parseAck(message.subject, reply), onFailure),
    onFailure
  })
}
