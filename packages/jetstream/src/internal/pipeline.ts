import type * as Cause from "effect/Cause"
import * as Effect from "effect/Effect"
import * as Option from "effect/Option"
import * as Pull from "effect/Pull"
import * as Queue from "effect/Queue"
import * as Result from "effect/Result"
import * as Sink from "effect/Sink"
import type { PublishAck, SinkResult } from "../JetStream.ts"
import { OutOfOrder } from "../JetStreamError.ts"
import type { Endpoint } from "./api.ts"
import { type Failure, failWith, invalidOption } from "./errors.ts"
import { makeLocator } from "./locator.ts"
import { isPassing, mayBeStored, type Prepared, recover, sendOnce, type Target } from "./publisher.ts"
import { isCount } from "./values.ts"

// Messages go out in bursts, and a burst only once the one before it is stored. A sliding window would go on sending
// while a lost message waits for its timeout, and the new leader would store those messages ahead of it.

// A server drops what does not fit a stream's intake queue, of 10,000 messages in its older versions.
const maxWindow = 8192
const maxBurstBytes = 2 * 1024 * 1024

interface Slot {
  readonly message: Prepared
  result?: Result.Result<PublishAck, Failure>
  /** The failure after which the message may be stored. */
  doubt?: Failure
}

interface Progress {
  count: number
  duplicates: number
  last: PublishAck | undefined
  /** For each stream, the sequence of the last message that this Sink stored. */
  readonly sequences: Map<string, number>
}

const sendAll = (target: Target, slots: ReadonlyArray<Slot>): Effect.Effect<void> =>
  Effect.forEach(
    slots,
    (slot) =>
      Effect.match(sendOnce(target, slot.message), {
        onSuccess(ack) {
          slot.result = Result.succeed(ack)
        },
        onFailure(error) {
          slot.result = Result.fail(error)
          if (mayBeStored(error)) slot.doubt = error
        }
      }),
    { concurrency: "unbounded", discard: true }
  )

// Settles every message of a burst, in order, and gives their acknowledgements.
const settle = Effect.fnUntraced(function* (
  target: Target,
  slots: ReadonlyArray<Slot>
): Effect.fn.Return<ReadonlyArray<PublishAck>, Failure> {
  const acks: Array<PublishAck> = []
  const startedAt = performance.now()
  yield* sendAll(target, slots)
  for (const { doubt, message, result } of slots) {
    if (result!._tag === "Success") {
      acks.push(result!.success)
      continue
    }
    if (doubt === undefined && !isPassing(result!.failure)) return yield* Effect.fail(result!.failure)
    // It goes alone until the stream is back, so that nothing can overtake it. Then the rest follow.
    acks.push(yield* recover(target, message, doubt ?? result!.failure, startedAt, true))
    const unsettled = slots.slice(acks.length).filter((slot) => slot.result!._tag === "Failure")
    yield* sendAll(target, unsettled)
  }
  return acks
})

// Counts a settled burst, and checks by its sequences that the stream has it in order.
const record = (
  progress: Progress,
  slots: ReadonlyArray<Slot>,
  acks: ReadonlyArray<PublishAck>
): Effect.Effect<void, Failure> => {
  const latest = new Map<string, number>()
  const isRepeat = (ack: PublishAck, i: number): boolean =>
    ack.sequence <= (progress.sequences.get(ack.stream) ?? 0) ||
    acks.findIndex((other) => other.sequence === ack.sequence && other.stream === ack.stream) < i

  for (let i = 0; i < acks.length; i++) {
    const ack = acks[i]!
    // A duplicate has a place in the order only if it is this burst's own unanswered attempt.
    if (ack.duplicate && (slots[i]!.doubt === undefined || isRepeat(ack, i))) {
      progress.duplicates++
    } else if (ack.sequence < (latest.get(ack.stream) ?? 0)) {
      return failWith(new OutOfOrder({ subject: slots[i]!.message.subject, confirmed: progress.count }))
    } else {
      latest.set(ack.stream, ack.sequence)
    }
  }
  for (const [stream, sequence] of latest) progress.sequences.set(stream, sequence)
  progress.count += acks.length
  progress.last = acks.at(-1)
  return Effect.void
}

const burstsOf = (messages: ReadonlyArray<Prepared>): ReadonlyArray<ReadonlyArray<Slot>> => {
  const bursts: Array<Array<Slot>> = []
  let bytes = Infinity
  for (const message of messages) {
    if (bytes >= maxBurstBytes) {
      bursts.push([])
      bytes = 0
    }
    bursts.at(-1)!.push({ message })
    bytes += message.payload?.length ?? 0
  }
  return bursts
}

/** Stores what `prepare` makes of each input, in order, with at most `window` unacknowledged. */
export const pipeline = <In, R>(
  endpoint: Endpoint,
  window: number,
  prepare: (input: In) => Effect.Effect<Prepared, Failure, R>
): Sink.Sink<SinkResult, In, never, Failure, R> =>
  Sink.fromTransform(
    Effect.fnUntraced(function* (upstream, scope) {
      if (!isCount(window) || window < 1 || window > maxWindow) {
        return yield* invalidOption("window", `it must be a whole number from 1 to ${maxWindow}`)
      }
      // The next burst gathers while one is in flight, so a source that emits one at a time is pipelined too.
      // Whatever ends the source, a failure included, comes out behind the messages before it.
      const ready = yield* Queue.bounded<Prepared, Failure | Cause.Done>(window)
      const enqueue = (input: In) => Effect.flatMapEager(prepare(input), (message) => Queue.offer(ready, message))
      yield* upstream.pipe(
        Effect.flatMap((inputs) => Effect.forEach(inputs, enqueue, { discard: true })),
        Effect.forever({ disableYield: true }),
        Effect.onError((cause) => Queue.failCause(ready, cause as Cause.Cause<Failure | Cause.Done>)),
        Effect.forkIn(scope)
      )

      const target = { ...endpoint, locator: yield* makeLocator(endpoint) }
      const progress: Progress = { count: 0, duplicates: 0, last: undefined, sequences: new Map() }
      const store = (slots: ReadonlyArray<Slot>) =>
        Effect.flatMap(settle(target, slots), (acks) => record(progress, slots, acks))
      yield* Queue.takeBetween(ready, 1, window).pipe(
        Effect.flatMap((messages) => Effect.forEach(burstsOf(messages), store, { discard: true })),
        Effect.forever,
        Pull.catchDone(() => Effect.void)
      )
      const { count, duplicates, last } = progress
      return [{ count, duplicates, last: Option.fromUndefinedOr(last) }] as const
    })
  )
