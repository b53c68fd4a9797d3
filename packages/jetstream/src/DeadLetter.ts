/**
 * Dead letters: the messages that a `Consumer` gave up, kept whole so that they can be inspected and replayed.
 */
import * as Message from "@effect-nats/core/Message"
import type { NatsError } from "@effect-nats/core/NatsError"
import * as DateTime from "effect/DateTime"
import * as Effect from "effect/Effect"
import * as Option from "effect/Option"
import * as Stream from "effect/Stream"
import type { Delivery } from "./Delivery.ts"
import * as Store from "./internal/deadLetterStore.ts"
import { type Failure, failWith } from "./internal/errors.ts"
import { checkName, streamName } from "./internal/values.ts"
import { JetStream, type PublishAck } from "./JetStream.ts"
import { DeadLetterUnreadable, type JetStreamError } from "./JetStreamError.ts"
import * as OrderedReader from "./OrderedReader.ts"
import * as Streams from "./Streams.ts"

/**
 * Why a message was given up: its last attempt failed (`exhausted`), its handler gave up (`refused`), it did not
 * decode (`undecodable`), or its last attempt was never settled, as after a crash (`abandoned`).
 */
export type Reason = "exhausted" | "refused" | "undecodable" | "abandoned"

/** A message that was given up. */
export interface DeadLetter {
  /** The original subject, headers and bytes. */
  readonly message: Message.Message
  /** The stream that held the original. */
  readonly stream: string
  readonly consumer: string
  /** The original's sequence. */
  readonly sequence: number
  /** When the original was stored. */
  readonly time: DateTime.Utc
  readonly attempts: number
  readonly reason: Reason
  /** The text of the last failure, cut to 2,000 characters. */
  readonly cause: string
  /** Where and when the dead letter itself was stored. */
  readonly stored: {
    readonly stream: string
    readonly sequence: number
    readonly time: DateTime.Utc
    /** The sequences of the parts of a message that was too large for one. */
    readonly parts: ReadonlyArray<number>
  }
}

/** Which dead letters to list. */
export interface ListOptions {
  /** Only those of this consumer. */
  readonly consumer?: string | undefined
  /** The dead-letter stream, if the worker names one. Default: `<stream>_DLQ`. */
  readonly deadLetterStream?: string | undefined
  /** Only those from this sequence of the dead-letter stream on. */
  readonly from?: number | undefined
}

const open = Effect.fnUntraced(function* (stored: Delivery): Effect.fn.Return<DeadLetter, Failure, JetStream> {
  const { sequence, stream, time } = stored
  const orFail = <A>(found: Option.Option<A>, problem: string): Effect.Effect<A, JetStreamError> =>
    Option.isSome(found)
      ? Effect.succeed(found.value)
      : failWith(new DeadLetterUnreadable({ stream, sequence, problem }))
  const record = yield* orFail(Store.recordOf(stored), "it is not a dead letter of format version 1")
  const { original, parts = [], version: _, ...facts } = record
  const readPart = (part: number) =>
    Streams.getMessage(stream, { sequence: part }).pipe(
      // `remove` deletes the parts, so they must not be other dead letters.
      Effect.map(Option.filter((found) => found.subject === `${Store.prefixOf(stream)}.part`)),
      Effect.flatMap((found) => orFail(found, `its part ${part} is gone`)),
      Effect.map((found) => found.data)
    )
  const { data, headers, subject } =
    original === undefined
      ? yield* orFail(Store.join(yield* Effect.forEach(parts, readPart)), "its parts are damaged")
      : { ...original, data: stored.data.slice() }
  return {
    ...facts,
    message: Message.make({ subject, headers, payload: data }),
    stored: { stream, sequence, time, parts }
  }
})

/**
 * The dead letters of a stream, oldest first. It leaves out those stored after it began, so a loop that replays them
 * ends even if they fail again.
 */
export const list = (
  stream: Streams.Ref,
  options?: ListOptions
): Stream.Stream<DeadLetter, JetStreamError | NatsError, JetStream> =>
  Stream.unwrap(
    Effect.gen(function* () {
      const source = yield* streamName(stream)
      const name = yield* streamName(options?.deadLetterStream ?? Store.defaultName(source))
      const consumer = options?.consumer === undefined ? "*" : yield* checkName("consumer name", options.consumer)
      const { lastSequence } = (yield* Streams.info(name)).state
      const reader = yield* OrderedReader.make(name, {
        subjects: [`${Store.prefixOf(name)}.${source}.${consumer}`],
        start: { sequence: options?.from ?? 1 }
      })
      return reader.stored.pipe(
        Stream.takeWhile((stored) => stored.sequence <= lastSequence),
        Stream.mapEffect(open)
      )
    })
  )

const remove = ({ stored }: DeadLetter): Effect.Effect<void, JetStreamError | NatsError, JetStream> =>
  Effect.forEach(
    [stored.sequence, ...stored.parts],
    (sequence) =>
      Effect.catchReason(
        Streams.deleteMessage(stored.stream, sequence),
        "JetStreamError",
        "MessageNotFound",
        () => Effect.void
      ),
    { discard: true }
  )

export {
  /** Deletes a dead letter. One that is already gone is no error. */
  remove as delete
}

/**
 * Publishes the original again on its subject, without its `Nats-*` headers, and then deletes the dead letter.
 * It is a new message, so every consumer of that subject gets it.
 */
export const replay = (letter: DeadLetter): Effect.Effect<PublishAck, JetStreamError | NatsError, JetStream> =>
  JetStream.use((js) => {
    const { message, stored } = letter
    const headers = message.headers.filter(([name]) => !name.startsWith("Nats-"))
    const messageId = `replay.${stored.stream}.${stored.sequence}.${DateTime.toEpochMillis(stored.time)}`
    const publish = js.publish(message.subject, message.data, { headers, messageId })
    // An original of the maximum size has no room for an id.
    return Effect.catchIf(
      publish,
      (error) =>
        error.reason._tag === "LimitExceeded" || (error._tag === "JetStreamError" && error.errorCode === 10054),
      () => js.publish(message.subject, message.data, { headers, messageId: false })
    )
  }).pipe(Effect.tap(() => remove(letter)))
