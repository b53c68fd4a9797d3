import type { Message } from "@effect-nats/core/Message"
import { NatsError, Timeout } from "@effect-nats/core/NatsError"
import * as DateTime from "effect/DateTime"
import * as Effect from "effect/Effect"
import * as Option from "effect/Option"
import * as Schedule from "effect/Schedule"
import * as Stream from "effect/Stream"
import type { Service } from "../JetStream.ts"
import { ApiError, InvalidResponse, ReadIncomplete, SettingRequired, Unavailable } from "../JetStreamError.ts"
import type { StoredMessage } from "../Streams.ts"
import { type Failure, failWith, isUnanswered } from "./errors.ts"
import { isCount } from "./values.ts"

/** One answer to a batched direct get. */
export interface Page {
  readonly messages: ReadonlyArray<StoredMessage>
  /** How many more messages fit the request. */
  readonly pending: number
  /** For the last messages of many subjects: the sequence as of which they were chosen. */
  readonly upTo: number | undefined
}

const emptyPage: Page = { messages: [], pending: 0, upTo: undefined }

const numberIn = (message: Message, name: string): number =>
  Number(message.headers.findLast((entry) => entry[0] === name)?.[1])

// The server appends its headers, and a message that was republished has some of the same names before them.
const toStored = (stream: string, reply: Message): StoredMessage | undefined => {
  const all = reply.headers
  const start = all.findLastIndex((entry) => entry[0] === "Nats-Stream")
  let subject: string | undefined
  let sequence = NaN
  let time = NaN
  for (let i = start + 1; i < all.length; i++) {
    const [name, value] = all[i]!
    if (name === "Nats-Subject") subject = value
    else if (name === "Nats-Sequence") sequence = Number(value)
    else if (name === "Nats-Time-Stamp") time = Date.parse(value)
  }
  if (start < 0 || subject === undefined || !isCount(sequence) || Number.isNaN(time)) return undefined
  return {
    stream,
    subject,
    sequence,
    time: DateTime.makeUnsafe(time),
    params: {},
    replyTo: Option.none(),
    status: Option.none(),
    headers: all.slice(0, start),
    data: reply.data
  }
}

const subjectOf = (jetStream: Service, stream: string): string => `${jetStream.apiPrefix}.DIRECT.GET.${stream}`

const refusal = (stream: string, subject: string, reply: Message): Effect.Effect<never, Failure> => {
  if (Option.isNone(reply.status)) return failWith(new InvalidResponse({ subject }))
  const { code, description } = reply.status.value
  const problem = "more than 1,024 subjects fit. Narrow them, or use OrderedReader, starting at lastPerSubject"
  return failWith(
    code === 413
      ? new ReadIncomplete({ stream, problem })
      : new ApiError({ subject, description, status: code, errorCode: 0 })
  )
}

const statusOf = (reply: Message): number | undefined => Option.getOrUndefined(reply.status)?.code

// No one answers for a stream that is absent, has direct get off, or has no replica up. The API tells which.
const explainSilence = (jetStream: Service, stream: string): Effect.Effect<never, Failure> =>
  Effect.flatMap(
    jetStream.request<{ readonly config: { readonly allow_direct?: boolean } }>(`STREAM.INFO.${stream}`),
    ({ config }) => {
      const subject = subjectOf(jetStream, stream)
      return failWith(
        config.allow_direct
          ? new Unavailable({ subject, description: "no replica answers direct reads" })
          : new SettingRequired({ subject, setting: "allowDirect" })
      )
    }
  )

const patiently = <A>(jetStream: Service, stream: string, read: Effect.Effect<A, Failure>): Effect.Effect<A, Failure> =>
  Effect.catch(read, (first) => {
    const again = (error: Failure) => isUnanswered(error) || error.reason._tag === "Unavailable"
    const explained = (error: Failure): Effect.Effect<never, Failure> => {
      if (error.reason._tag === "NoResponders") return explainSilence(jetStream, stream)
      if (error.reason._tag !== "Timeout") return Effect.fail(error)
      // Server 2.9 does not say that no one listens.
      return Effect.flatMap(jetStream.hasVersion("2.10"), (saysSo) =>
        saysSo ? Effect.fail(error) : explainSilence(jetStream, stream)
      )
    }
    return Effect.catch(explained(first), (error) =>
      again(error)
        ? Effect.retry(Effect.catch(read, explained), { while: again, times: 1, schedule: Schedule.spaced(250) })
        : Effect.fail(error)
    )
  })

/** Asks for one message. */
export const readOne = (
  jetStream: Service,
  stream: string,
  body: object
): Effect.Effect<Option.Option<StoredMessage>, Failure> => {
  const subject = subjectOf(jetStream, stream)
  const request = jetStream.nats.request(subject, JSON.stringify(body), { timeout: jetStream.timeout })
  return Effect.flatMap(patiently(jetStream, stream, request), (reply) => {
    if (statusOf(reply) === 404) return Effect.succeedNone
    const message = toStored(stream, reply)
    return message === undefined ? refusal(stream, subject, reply) : Effect.succeedSome(message)
  })
}

/** Asks for one page, and gives it only once all of it has come. */
export const readPage = (jetStream: Service, stream: string, body: object): Effect.Effect<Page, Failure> => {
  const { nats, timeout } = jetStream
  const subject = subjectOf(jetStream, stream)
  const once = Effect.gen(function* () {
    const seen: { end?: Message } = {}
    const sentinel = (reply: Message) => {
      if (Option.isSome(reply.status)) seen.end = reply
      return seen.end !== undefined
    }
    const replies = yield* Stream.runCollect(nats.requestMany(subject, JSON.stringify(body), { timeout, sentinel }))
    const { end } = seen
    if (end === undefined) {
      return yield* new NatsError({ reason: new Timeout({ operation: "direct get", subject, timeout }) })
    }
    if (statusOf(end) === 404 && replies.length === 0) return emptyPage
    if (statusOf(end) !== 204) return yield* refusal(stream, subject, end)

    // Each reply names the one before it, which shows any that a route between servers has dropped.
    const dropped = () => failWith(new Unavailable({ subject, description: "a part of the answer was lost" }))
    const messages: Array<StoredMessage> = []
    let previous = 0
    for (const reply of replies) {
      const message = toStored(stream, reply)
      if (message === undefined) return yield* refusal(stream, subject, reply)
      if (numberIn(reply, "Nats-Last-Sequence") !== previous) return yield* dropped()
      previous = message.sequence
      messages.push(message)
    }
    if (numberIn(end, "Nats-Last-Sequence") !== previous) return yield* dropped()
    const pending = numberIn(end, "Nats-Num-Pending")
    if (!isCount(pending)) return yield* failWith(new InvalidResponse({ subject }))
    return {
      messages,
      pending,
      upTo: numberIn(end, "Nats-UpTo-Sequence") || undefined
    }
  })
  return patiently(jetStream, stream, once)
}
