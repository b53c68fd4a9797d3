import * as Headers from "@effect-nats/core/Headers"
import type { Payload } from "@effect-nats/core/Message"
import * as Effect from "effect/Effect"
import * as Option from "effect/Option"
import type { PublishAck, PublishOptions, Service } from "../JetStream.ts"
import { NoStream, Unavailable, UnknownOutcome } from "../JetStreamError.ts"
import { type Endpoint, pause, request, retryDelayMillis, unheardAttempts } from "./api.ts"
import { type Failure, failWith, isUnanswered } from "./errors.ts"
import { parseAck } from "./publishAck.ts"
import { messageIdHeader, publishHeaders } from "./publishHeaders.ts"

/** A message that is ready to be sent, the same at every attempt. */
export interface Prepared {
  readonly subject: string
  readonly payload: Payload | undefined
  readonly headers: Headers.Headers
  readonly timeout: NonNullable<PublishOptions["timeout"]>
}

/** Makes ids that no other process makes: 96 random bits, then a counter. */
const makeIds = (): (() => string) => {
  const prefix = btoa(String.fromCharCode(...crypto.getRandomValues(new Uint8Array(12))))
  let count = 0
  return () => prefix + (count++).toString(36)
}

const nextId = { current: undefined as (() => string) | undefined }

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
        : Headers.append(headers, messageIdHeader, (nextId.current ??= makeIds())()),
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

// Silence is the same from a stream without a leader as from no stream. Only the API can tell them apart.
const findStream = (endpoint: Endpoint, subject: string): Effect.Effect<"found" | "none" | "unknown"> =>
  request<{ readonly streams?: ReadonlyArray<string> | null }>(endpoint, "STREAM.NAMES", { subject }, lookup).pipe(
    Effect.match({
      onSuccess: (reply) => (reply.streams?.length ? "found" : "none"),
      // An API that is itself electing may well have the stream. One that is absent or forbidden will never tell.
      onFailure: (error) => (error.reason._tag !== "NotEnabled" && isPassing(error) ? "found" : "unknown")
    })
  )

const lookup = { retry: false, timeout: 1000 }

/** Goes on after a first attempt, begun at `startedAt`, has failed. */
export const recover = Effect.fnUntraced(function* (
  endpoint: Endpoint,
  message: Prepared,
  first: Failure,
  startedAt: number,
  retry: boolean
): Effect.fn.Return<PublishAck, Failure> {
  const { subject } = message
  const messageId = Option.getOrUndefined(Headers.get(message.headers, messageIdHeader)) || undefined
  const deadline = startedAt + (retry ? endpoint.retryMillis : 0)
  let error = first
  let unknown = false
  let unheard = 0
  let stream: "found" | "none" | "unknown" | undefined

  while (true) {
    const reason = error.reason._tag
    unknown ||= mayBeStored(error)
    if (!isPassing(error) || (unknown && messageId === undefined)) break
    const isLast = performance.now() + retryDelayMillis >= deadline
    if (reason === "Timeout" && retry) {
      stream ??= yield* findStream(endpoint, subject)
      if (stream === "none") return yield* failWith(new NoStream({ subject, unanswered: true }))
    }
    if (reason === "NoResponders" && (++unheard >= unheardAttempts || isLast)) {
      stream ??= yield* findStream(endpoint, subject)
      if (stream !== "found") break
    }
    if (isLast) break
    yield* pause
    const result = yield* Effect.result(sendOnce(endpoint, message))
    if (result._tag === "Success") return result.success
    error = result.failure
  }

  // Even a refusal proves nothing now: an expectation can fail against this message's own first attempt.
  if (unknown) return yield* failWith(new UnknownOutcome({ subject, messageId, cause: error }))
  if (error.reason._tag !== "NoResponders") return yield* Effect.fail(error)
  return yield* failWith(
    stream === "found"
      ? new Unavailable({ subject, description: "its stream has no leader" })
      : new NoStream({ subject })
  )
})

/** Sends a message until it is acknowledged, or retrying is unsafe or out of time. */
export const send = (endpoint: Endpoint, message: Prepared, retry: boolean): Effect.Effect<PublishAck, Failure> => {
  const startedAt = performance.now()
  return Effect.catch(sendOnce(endpoint, message), (error) =>
    isPassing(error) ? recover(endpoint, message, error, startedAt, retry) : Effect.fail(error)
  )
}
