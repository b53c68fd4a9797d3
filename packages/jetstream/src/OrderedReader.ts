/**
 * Reads a stream in order, without acknowledgements, and resumes by itself without gap or repeat.
 */
import type { Message } from "@effect-nats/core/Message"
import type { NatsError } from "@effect-nats/core/NatsError"
import type { NonEmptyReadonlyArray } from "effect/Array"
import * as Deferred from "effect/Deferred"
import * as Effect from "effect/Effect"
import * as Latch from "effect/Latch"
import * as Queue from "effect/Queue"
import type * as Scope from "effect/Scope"
import * as Stream from "effect/Stream"
import type { Delivery, Start } from "./Delivery.ts"
import { retryDelayMillis } from "./internal/api.ts"
import * as Api from "./internal/consumerApi.ts"
import { checkCounts, filterFields, filtersOf, startFields } from "./internal/consumerFields.ts"
import type { Failure } from "./internal/errors.ts"
import * as PullSession from "./internal/pullSession.ts"
import { Received } from "./internal/received.ts"
import { Recovery } from "./internal/recovery.ts"
import { endOfSnapshot, SizeEstimate } from "./internal/snapshot.ts"
import { temporaryConsumer } from "./internal/temporaryConsumer.ts"
import { streamName } from "./internal/values.ts"
import { JetStream, type RequestOptions } from "./JetStream.ts"
import type { JetStreamError } from "./JetStreamError.ts"
import type * as Streams from "./Streams.ts"

/** What to read. */
export interface Options {
  /** Reads only the subjects that these filters select. More than one needs server 2.10. */
  readonly subjects?: ReadonlyArray<string> | undefined
  /** Default: `all`. */
  readonly start?: Start | undefined
  /** Leaves payloads out. The header `Nats-Msg-Size` then has their size. */
  readonly headersOnly?: boolean | undefined
  /**
   * How far it reads ahead. Default: 2,048 messages and 8 MiB. A larger message comes alone. Until a start at
   * `lastPerSubject` has caught up, the bytes are estimated from the largest message so far, for up to 512 at a time.
   */
  readonly buffer?: { readonly maxMessages?: number | undefined; readonly maxBytes?: number | undefined } | undefined
}

/** The next messages, or the one signal that all stored messages have been given. */
export type Event =
  | { readonly _tag: "Messages"; readonly messages: NonEmptyReadonlyArray<Delivery> }
  | { readonly _tag: "CaughtUp" }

/** A reader. Its Streams are views of one position: each goes on where another stopped. */
export interface OrderedReader {
  /** Messages in chunks, with exactly one `CaughtUp` in its place among them. */
  readonly events: Stream.Stream<Event, JetStreamError | NatsError>
  /** The messages, for as long as the scope is open. */
  readonly messages: Stream.Stream<Delivery, JetStreamError | NatsError>
  /** The messages until the reader has caught up. It ends only if none is missing. */
  readonly stored: Stream.Stream<Delivery, JetStreamError | NatsError>
  /** Waits until one of the Streams has been read up to `CaughtUp`. Fails if the reader does. */
  readonly caughtUp: Effect.Effect<void, JetStreamError | NatsError>
}

const inactiveNanos = 30e9
const expiresMillis = 20_000

/**
 * Opens a reader until the scope closes. What is stored after it returns is not missed. It fails with
 * `StreamNotFound` or `StreamReplaced` if the stream is deleted, or deleted and made again.
 */
export const make: (
  stream: Streams.Ref,
  options?: Options
) => Effect.Effect<OrderedReader, JetStreamError | NatsError, JetStream | Scope.Scope> = Effect.fnUntraced(function* (
  source: Streams.Ref,
  options?: Options
) {
  const stream = yield* streamName(source)
  const start = options?.start ?? "all"
  const maxMessages = options?.buffer?.maxMessages ?? 2048
  const maxBytes = options?.buffer?.maxBytes ?? 8 * 1024 * 1024
  yield* checkCounts({ "buffer.maxMessages": maxMessages, "buffer.maxBytes": maxBytes })
  const js = yield* JetStream
  const firstStart = yield* startFields(start)
  const filters = yield* filterFields(js, options?.subjects ?? [], start)
  const origin = yield* Api.streamState(js, stream)

  const queue = yield* Queue.unbounded<{ readonly event: Event; readonly bytes: number }, Failure>()
  const caughtUp = yield* Deferred.make<void, Failure>()
  const demand = Latch.makeUnsafe()
  const recovery = new Recovery(`The reader of the stream "${stream}"`)
  const buffered = { messages: 0, bytes: 0 }
  let signalled = false
  /** Everything up to this sequence has been given or is unwanted. Unknown while a start by time has found nothing. */
  let position = start === "new" ? origin.lastSequence : firstStart.opt_start_seq && firstStart.opt_start_seq - 1
  let lastGiven = 0
  const sizes = new SizeEstimate()
  const findEnd = (request?: RequestOptions) =>
    start === "lastPerSubject" ? endOfSnapshot(js, stream, filtersOf(filters), request) : Effect.succeed(0)
  /** Before this sequence, the server's word that nothing is pending does not count. */
  let snapshotEnd = yield* findEnd()
  const create = yield* temporaryConsumer(js, stream)

  const signalCaughtUp = (): void => {
    if (signalled) return
    signalled = true
    Queue.offerUnsafe(queue, { event: { _tag: "CaughtUp" }, bytes: 0 })
  }

  const give = (messages: Array<Delivery>): void => {
    if (messages.length === 0) return
    const bytes = messages.reduce((sum, message) => sum + message.data.length, 0)
    buffered.messages += messages.length
    buffered.bytes += bytes
    Queue.offerUnsafe(queue, { event: { _tag: "Messages", messages: messages as [Delivery] }, bytes })
  }

  const checkStream = (request?: RequestOptions): Effect.Effect<void, Failure> =>
    Effect.flatMap(Api.streamState(js, stream, request), (now) =>
      Api.isSameStream(origin, now) && now.lastSequence >= lastGiven ? Effect.void : Api.streamReplaced(stream)
    )

  const createConsumer = Effect.gen(function* () {
    // Going on by sequence would bring superseded messages, so an unfinished snapshot is taken again instead.
    const resumes = position !== undefined && (start !== "lastPerSubject" || signalled)
    const startedAt = performance.now()
    const info = yield* create({
      ...filters,
      ...(resumes ? { deliver_policy: "by_start_sequence", opt_start_seq: position! + 1 } : firstStart),
      ack_policy: "none",
      headers_only: options?.headersOnly,
      inactive_threshold: inactiveNanos,
      mem_storage: true,
      num_replicas: 1
    })
    // A request that was repeated may have met another stream of this name.
    if (performance.now() - startedAt >= retryDelayMillis) yield* checkStream()
    if (start === "last") position ??= info.delivered.stream_seq
    if (info.num_pending === 0 && lastGiven >= snapshotEnd) signalCaughtUp()
    return info.name
  })

  const wanted = (): PullSession.Request | undefined => {
    if (buffered.messages * 2 > maxMessages || buffered.bytes * 2 > maxBytes) return undefined
    const batch = Math.min(maxMessages - buffered.messages, 1e6)
    const room = maxBytes - buffered.bytes
    if (start !== "lastPerSubject" || signalled) return { batch, maxBytes: room, expiresMillis }
    return options?.headersOnly
      ? { batch, maxBytes: Infinity, expiresMillis }
      : sizes.byCount({ batch, maxBytes: room, expiresMillis })
  }

  const read = Effect.fnUntraced(function* (consumer: string) {
    let delivered = 0
    let gap = false
    const abandon = (problem: string) =>
      Effect.suspend(() => {
        gap = true
        return session.end(PullSession.interrupted(problem))
      })
    const lose = abandon("a message was lost on the way")
    const rest = Effect.suspend(() => {
      signalCaughtUp()
      return recovery.succeeded()
    })
    const onMessages = (arrived: ReadonlyArray<Message>): Effect.Effect<void> => {
      if (gap) return Effect.void
      if (!signalled) sizes.note(arrived)
      let messages: Array<Delivery> = []
      for (const raw of arrived) {
        const message = new Received(raw)
        if (message.consumerSequence !== ++delivered) {
          give(messages)
          return lose
        }
        const sequence = message.sequence
        if (sequence > (position ?? 0)) {
          position = lastGiven = sequence
          messages.push(message)
        }
        if (!signalled && message.pending === 0 && sequence >= snapshotEnd) {
          give(messages)
          messages = []
          signalCaughtUp()
        }
      }
      give(messages)
      return recovery.succeeded()
    }
    const session: PullSession.Session<never> = yield* PullSession.open({
      nats: js.nats,
      subject: Api.nextSubject(js, stream, consumer),
      onMessages,
      // This also catches a lost last message, and pending messages that were removed before they were sent.
      onIdle: (consumerSequence) => {
        if (gap || consumerSequence !== delivered) return lose
        if (signalled || lastGiven >= snapshotEnd) return rest
        return Effect.flatMap(
          Effect.orElseSucceed(findEnd(Api.probe), () => Infinity),
          (end) => (lastGiven >= end ? rest : abandon("the server fell idle before the end of its snapshot"))
        )
      }
    })
    return yield* session.run(wanted, demand)
  }, Effect.scoped)

  const rebuild = Effect.gen(function* () {
    yield* checkStream(Api.probe)
    if (!signalled) snapshotEnd = yield* findEnd(Api.probe)
    return yield* createConsumer
  })

  if (start === "new") signalCaughtUp()
  let consumer = yield* createConsumer
  yield* Effect.gen(function* () {
    while (true) {
      const ended = yield* read(consumer)
      if (ended._tag === "Failed") return yield* ended.error
      if (ended._tag === "Stopped") return
      if (ended._tag === "Refused") return yield* Api.pullRefused(stream, consumer, ended)
      consumer = yield* recovery.after(ended.problem, rebuild)
    }
  }).pipe(
    Effect.onError((cause) => Effect.andThen(Queue.failCause(queue, cause), Deferred.failCause(caughtUp, cause))),
    Effect.forkScoped({ startImmediately: true })
  )

  const next = Effect.map(Queue.take(queue), ({ bytes, event }) => {
    if (event._tag === "CaughtUp") {
      Deferred.doneUnsafe(caughtUp, Effect.void)
    } else {
      buffered.messages -= event.messages.length
      buffered.bytes -= bytes
      demand.openUnsafe()
    }
    return [event] as const
  })
  const events = Stream.fromPull(Effect.succeed(next))
  const flatten = (self: Stream.Stream<Event, Failure>): Stream.Stream<Delivery, Failure> =>
    self.pipe(
      Stream.filter((event) => event._tag === "Messages"),
      Stream.mapArray((chunk) => chunk[0].messages)
    )
  return {
    events,
    messages: flatten(events),
    stored: Stream.suspend(() =>
      Deferred.isDoneUnsafe(caughtUp)
        ? Stream.drain(Stream.fromEffect(Deferred.await(caughtUp)))
        : flatten(Stream.takeWhile(events, (event) => event._tag !== "CaughtUp"))
    ),
    caughtUp: Deferred.await(caughtUp)
  }
})
