/**
 * Reads from any replica of a stream, without a consumer. The stream needs `allowDirect`.
 *
 * A replica can lag, so these may miss the newest writes. `Streams.getMessage` asks the leader.
 */
import * as Codec from "@effect-nats/core/Codec"
import type { NatsError } from "@effect-nats/core/NatsError"
import * as Subject from "@effect-nats/core/Subject"
import type { Topic } from "@effect-nats/core/Topic"
import * as DateTime from "effect/DateTime"
import * as Effect from "effect/Effect"
import * as Option from "effect/Option"
import * as Stream from "effect/Stream"
import { type Page, readOne, readPage } from "./internal/directPage.ts"
import { type Failure, failWith, invalidOption } from "./internal/errors.ts"
import { isCount, streamName } from "./internal/values.ts"
import { JetStream } from "./JetStream.ts"
import { type JetStreamError, ReadIncomplete } from "./JetStreamError.ts"
import * as Streams from "./Streams.ts"

/** A place in a stream. */
export type Position =
  | { readonly sequence: number; readonly time?: never }
  | { readonly time: DateTime.DateTime.Input; readonly sequence?: never }

/** How much is fetched at once. The next page is asked for when the reader has taken the last. */
export interface PageOptions {
  /** Default: 1,024 messages. */
  readonly pageSize?: number | undefined
  /** A page ends with the message that crosses this. Default: 4 MiB. */
  readonly pageBytes?: number | undefined
}

/** Options for reading a range. */
export interface RangeOptions extends PageOptions {
  /** Begins with the first message at or after this. Default: the stream's first. */
  readonly start?: Position | undefined
  /** Ends after this many messages. */
  readonly stopAfter?: number | undefined
}

/** Options for reading the last messages of subjects. */
export interface LastOptions extends PageOptions {
  /** Reads as of this sequence, or of just before this time. Default: now. */
  readonly upTo?: Position | undefined
}

/** A decoded value, with the stored message that carried it. */
export interface Decoded<out A, out Params = unknown> {
  readonly value: A
  readonly message: Streams.StoredMessage<Params>
}

type Step<State> = readonly [ReadonlyArray<Streams.StoredMessage>, Option.Option<State>]

const positive = (option: string, value: number): Effect.Effect<number, Failure> =>
  isCount(value) && value > 0 && value < 2 ** 31
    ? Effect.succeed(value)
    : invalidOption(option, "it must be a whole number from 1 up")

const resolve = (
  option: string,
  at: Position | undefined
): Effect.Effect<{ sequence?: number; time?: string }, Failure> => {
  if (at === undefined) return Effect.succeed({})
  if (at.time === undefined) {
    return isCount(at.sequence)
      ? Effect.succeed(at)
      : invalidOption(option, "its sequence must be a whole number from 0 up")
  }
  return Option.match(DateTime.make(at.time), {
    onNone: () => invalidOption(option, "its time is not a valid date"),
    // The server counts nanoseconds in 64 bits, and a time beyond them would wrap round.
    onSome: ({ epochMilliseconds }) =>
      Effect.succeed({ time: new Date(Math.min(Math.max(epochMilliseconds, 0), 9e12)).toISOString() })
  })
}

const prepare = Effect.fnUntraced(function* (
  stream: Streams.Ref,
  filters: ReadonlyArray<string>,
  options: PageOptions
) {
  const jetStream = yield* JetStream
  const name = yield* streamName(stream)
  for (const filter of filters) yield* Subject.validate(filter, { wildcards: true })
  const pageSize = yield* positive("pageSize", options.pageSize ?? 1024)
  const pageBytes = yield* positive("pageBytes", options.pageBytes ?? 4 * 1024 * 1024)
  yield* jetStream.requireVersion("direct get in batches", "2.11")
  const read = (body: object, most = pageSize) =>
    readPage(jetStream, name, { ...body, batch: Math.min(most, pageSize), max_bytes: pageBytes })
  return { name, read }
})

const after = (page: Page): number => page.messages.at(-1)!.sequence + 1

/** Reads one message. */
export const message = (
  stream: Streams.Ref,
  { lastBySubject, nextBySubject, sequence }: Streams.Selector
): Effect.Effect<Option.Option<Streams.StoredMessage>, JetStreamError | NatsError, JetStream> =>
  Effect.gen(function* () {
    const name = yield* streamName(stream)
    const filter = lastBySubject ?? nextBySubject
    if (filter !== undefined) yield* Subject.validate(filter, { wildcards: true })
    if (sequence === undefined ? filter === undefined : !isCount(sequence)) {
      return yield* invalidOption("sequence", "it must be a whole number from 0 up")
    }
    if (sequence === 0 && filter === undefined) return Option.none()
    const body = { seq: sequence, last_by_subj: lastBySubject, next_by_subj: nextBySubject }
    return yield* readOne(yield* JetStream, name, body)
  })

/** The messages from a place on, in order, and no more than were there when the read began. Needs server 2.11. */
export const rangeRaw = (
  stream: Streams.Ref,
  options: RangeOptions & { readonly subject?: string | undefined } = {}
): Stream.Stream<Streams.StoredMessage, JetStreamError | NatsError, JetStream> =>
  Stream.unwrap(
    Effect.gen(function* () {
      const { stopAfter = Number.MAX_SAFE_INTEGER, subject = ">" } = options
      if (!isCount(stopAfter)) return yield* invalidOption("stopAfter", "it must be a whole number from 0 up")
      const { sequence, time } = yield* resolve("start", options.start)
      const { name, read } = yield* prepare(stream, [subject], options)
      if (stopAfter === 0) return Stream.empty

      interface State {
        readonly next: number | undefined
        readonly left: number
      }
      const step = Effect.fnUntraced(function* ({
        left,
        next
      }: State): Effect.fn.Return<Step<State>, Failure, JetStream> {
        const from = next === undefined && time !== undefined ? { start_time: time } : { seq: next ?? (sequence || 1) }
        const page = yield* read({ ...from, next_by_subj: subject }, left)
        const isFirst = next === undefined
        if (page.messages.length === 0) {
          if (isFirst) return [[], Option.none()]
          // More was announced. Either it has been removed since, or this replica is behind the one that said so.
          const missed = yield* Streams.getMessage(name, { nextBySubject: subject, sequence: next })
          return Option.match(missed, {
            onNone: () => [[], Option.none()],
            onSome: (found) => [
              [found],
              left > 1 ? Option.some({ next: found.sequence + 1, left: left - 1 }) : Option.none()
            ]
          })
        }
        const rest = Math.min(left - page.messages.length, isFirst ? page.pending : Infinity)
        return [page.messages, rest > 0 ? Option.some({ next: after(page), left: rest }) : Option.none()]
      })
      return Stream.paginate({ next: undefined, left: stopAfter } as State, step)
    })
  )

/**
 * The last message of each subject that fits one of the filters, all as of one moment, oldest first.
 * Fails with `ReadIncomplete` if more than 1,024 subjects fit. Needs server 2.11.
 */
export const lastRaw = (
  stream: Streams.Ref,
  subjects: ReadonlyArray<string>,
  options: LastOptions = {}
): Stream.Stream<Streams.StoredMessage, JetStreamError | NatsError, JetStream> =>
  Stream.unwrap(
    Effect.gen(function* () {
      const { sequence, time } = yield* resolve("upTo", options.upTo)
      const { name, read } = yield* prepare(stream, subjects, options)
      // To the server, both mean "no limit".
      if (subjects.length === 0 || sequence === 0) return Stream.empty

      interface State {
        readonly from: object
        readonly expected: number
      }
      const step = Effect.fnUntraced(function* ({ expected, from }: State): Effect.fn.Return<Step<State>, Failure> {
        const page = yield* read({ ...from, multi_last: subjects })
        if (page.messages.length + page.pending < expected) {
          const problem = "a message was replaced or removed between two pages. Read again, with larger pages"
          return yield* failWith(new ReadIncomplete({ stream: name, problem }))
        }
        if (page.pending === 0 || page.messages.length === 0) return [page.messages, Option.none()]
        return [
          page.messages,
          Option.some({ from: { seq: after(page), up_to_seq: page.upTo }, expected: page.pending })
        ]
      })
      return Stream.paginate({ from: { up_to_seq: sequence, up_to_time: time }, expected: 0 } as State, step)
    })
  )

const decodeAll = <Text extends string, A, RD, RE>(
  topic: Topic<Text, A, RD, RE>,
  messages: Stream.Stream<Streams.StoredMessage, Failure, JetStream>
): Stream.Stream<Decoded<A, Subject.Params<Text>>, Failure, JetStream | RD> =>
  Stream.mapArrayEffect(messages, (page) =>
    Effect.forEach(page, (stored) =>
      Effect.mapEager(Codec.decodeMessage(topic.codec, stored), (value) => {
        const params = Option.getOrElse(topic.pattern.match(stored.subject), () => ({}) as Subject.Params<Text>)
        return { value, message: { ...stored, params } }
      })
    )
  )

/** `rangeRaw` for a topic. A message that does not decode fails the Stream. */
export const range = <Text extends string, A, RD, RE>(
  topic: Topic<Text, A, RD, RE>,
  options: RangeOptions & {
    readonly stream: Streams.Ref
    readonly params?: Partial<Subject.Params<NoInfer<Text>>> | undefined
  }
): Stream.Stream<Decoded<A, Subject.Params<Text>>, JetStreamError | NatsError, JetStream | RD> =>
  Stream.unwrap(
    Effect.map(topic.pattern.filter(options.params), (subject) =>
      decodeAll(topic, rangeRaw(options.stream, { ...options, subject }))
    )
  )

/** `lastRaw` for a topic. `params` can be a list. A message that does not decode fails the Stream. */
export const last = <Text extends string, A, RD, RE>(
  topic: Topic<Text, A, RD, RE>,
  options: LastOptions & {
    readonly stream: Streams.Ref
    readonly params?:
      | Partial<Subject.Params<NoInfer<Text>>>
      | ReadonlyArray<Partial<Subject.Params<NoInfer<Text>>>>
      | undefined
  }
): Stream.Stream<Decoded<A, Subject.Params<Text>>, JetStreamError | NatsError, JetStream | RD> => {
  const all = [options.params].flat() as Array<Partial<Subject.Params<Text>> | undefined>
  return Stream.unwrap(
    Effect.map(
      Effect.forEach(all, (params) => topic.pattern.filter(params)),
      (subjects) => decodeAll(topic, lastRaw(options.stream, subjects, options))
    )
  )
}
