/**
 * Reads a consumer by hand: raw messages, which the reader settles. `Consumer.layer` does all of that for a handler.
 */
import type { Message } from "@effect-nats/core/Message"
import type { NatsError } from "@effect-nats/core/NatsError"
import * as Arr from "effect/Array"
import type * as Duration from "effect/Duration"
import * as Effect from "effect/Effect"
import * as Fiber from "effect/Fiber"
import * as Latch from "effect/Latch"
import type * as Option from "effect/Option"
import * as Queue from "effect/Queue"
import * as Stream from "effect/Stream"
import type * as Consumers from "./Consumers.ts"
import type { Unsettled } from "./Delivery.ts"
import * as ConsumeLoop from "./internal/consumeLoop.ts"
import * as Api from "./internal/consumerApi.ts"
import { checkCounts } from "./internal/consumerFields.ts"
import { namesOf } from "./internal/consumerReconcile.ts"
import { type Failure, failWith, invalidOption } from "./internal/errors.ts"
import * as PullSession from "./internal/pullSession.ts"
import { pushStream } from "./internal/pushStream.ts"
import { Settleable } from "./internal/received.ts"
import { hasSnapshot } from "./internal/snapshot.ts"
import { millisOf } from "./internal/values.ts"
import { JetStream } from "./JetStream.ts"
import { type JetStreamError, Unavailable } from "./JetStreamError.ts"

/** A reader's place in one of the consumer's priority groups. Needs server 2.11. */
export interface Group {
  readonly name: string
  /** With the policy `overflow`: it is served only while this many messages are undelivered. */
  readonly minPending?: number | undefined
  /** With the policy `overflow`: it is served only while this many messages are unsettled. */
  readonly minAckPending?: number | undefined
  /** With the policy `prioritized`: from 0 to 9, and the lowest is served first. */
  readonly priority?: number | undefined
}

/** Options for a reader. */
export interface Options {
  readonly group?: Group | undefined
  /**
   * How far `messages` reads ahead. Default: 100 messages and 8 MiB. Their `ackWait` runs meanwhile.
   * For a push consumer the defaults are a subscription's, and an overflow fails with `SlowConsumer`.
   */
  readonly buffer?: { readonly maxMessages?: number | undefined; readonly maxBytes?: number | undefined } | undefined
}

/** Options for one fetch. */
export interface FetchOptions {
  /** Default: 100. */
  readonly maxMessages?: number | undefined
  /** Default: 8 MiB. A larger message comes alone. It does not apply to a consumer that starts at `lastPerSubject`. */
  readonly maxBytes?: number | undefined
  /** How long to wait for them. Default: 5 seconds. With 0, it takes what is there. */
  readonly timeout?: Duration.Input | undefined
}

/** A reader of one consumer. It holds nothing open between uses. */
export interface ConsumerReader {
  /** The messages, across reconnects and elections. Those read ahead are handed back when the Stream ends. */
  readonly messages: Stream.Stream<Unsettled, JetStreamError | NatsError>
  /** Waits until a limit is reached or the time is up, and gives what came. Empty means that there was nothing. */
  fetch(options?: FetchOptions): Effect.Effect<ReadonlyArray<Unsettled>, JetStreamError | NatsError>
  /** Waits for one message. */
  next(options?: Pick<FetchOptions, "timeout">): Effect.Effect<Option.Option<Unsettled>, JetStreamError | NatsError>
}

const defaultMessages = 100
const defaultBytes = 8 * 1024 * 1024

// Before a hand-back the pull must be gone, or it would take the same messages again.
const windUp = (stop: Effect.Effect<void>, pulling: Fiber.Fiber<unknown, unknown>): Effect.Effect<void> =>
  Effect.andThen(stop, Fiber.await(pulling)).pipe(Effect.interruptible, Effect.timeoutOption("1 second"), Effect.asVoid)

/** Binds to a consumer that exists, pull or push. */
export const make: (
  consumer: Consumers.Ref,
  options?: Options
) => Effect.Effect<ConsumerReader, JetStreamError | NatsError, JetStream> = Effect.fnUntraced(function* (
  consumer: Consumers.Ref,
  options?: Options
) {
  const js = yield* JetStream
  const { name, stream } = yield* namesOf(consumer)
  const { maxBytes = defaultBytes, maxMessages = defaultMessages } = options?.buffer ?? {}
  yield* checkCounts({ "buffer.maxMessages": maxMessages, "buffer.maxBytes": maxBytes })
  const info = yield* Api.info(js, stream, name)
  const group = yield* ConsumeLoop.groupFields(info, options?.group)
  const pin = { id: undefined }
  const wrap = (message: Message): Settleable => new Settleable(js.nats, message)
  const handBack = (messages: ReadonlyArray<Settleable>): Effect.Effect<void> =>
    info.config.ack_policy === "none"
      ? Effect.void
      : js.nats
          .publishAll(messages.map((message) => ({ subject: message.ackSubject, payload: "-NAK" })))
          .pipe(Effect.interruptible, Effect.timeout("1 second"), Effect.ignore)

  const pulled = Effect.gen(function* () {
    const queue = yield* Queue.unbounded<Settleable, Failure>()
    const demand = Latch.makeUnsafe()
    const unread = new Set<Settleable>()
    let bytes = 0
    const room = () =>
      unread.size * 2 > maxMessages - 1 || bytes * 2 > maxBytes
        ? undefined
        : { messages: maxMessages - unread.size, bytes: maxBytes - bytes }
    const onMessages = (arrived: ReadonlyArray<Message>): Effect.Effect<void> =>
      Effect.sync(() => {
        for (const message of arrived.map(wrap)) {
          unread.add(message)
          bytes += message.data.length
          Queue.offerUnsafe(queue, message)
        }
      })
    const loop = ConsumeLoop.make({ js, info, group, pin, room, demand, onMessages })
    const running = yield* Effect.forkScoped(Effect.catchCause(loop.run, (cause) => Queue.failCause(queue, cause)))
    yield* Effect.addFinalizer(() => Effect.andThen(windUp(loop.stop, running), () => handBack([...unread])))
    // One at a time, so that it is known which messages the Stream's user never saw.
    return Effect.map(Queue.take(queue), (message) => {
      unread.delete(message)
      bytes -= message.data.length
      if (room() !== undefined) demand.openUnsafe()
      return [message] as const
    })
  })

  const fetch = Effect.fnUntraced(function* (limits?: FetchOptions) {
    const { maxBytes = defaultBytes, maxMessages = defaultMessages, timeout = 5000 } = limits ?? {}
    yield* checkCounts({ maxMessages, maxBytes })
    const expiresMillis = millisOf(timeout)
    if (!(expiresMillis >= 0 && expiresMillis < 9e12)) return yield* invalidOption("timeout", "it must be finite")
    const subject = Api.nextSubject(js, stream, name)
    const messages: Array<Settleable> = []
    const ended = yield* Effect.gen(function* () {
      const onMessages = (arrived: ReadonlyArray<Message>) =>
        Effect.sync(() => arrived.forEach((message) => messages.push(wrap(message))))
      const session = yield* PullSession.open<never>({ nats: js.nats, subject, group, pin, onMessages })
      const allowed = ConsumeLoop.withinLimits(info, { batch: maxMessages, maxBytes, expiresMillis })
      const request = hasSnapshot(info) ? { ...allowed, maxBytes: Infinity } : allowed
      const pulling = yield* Effect.forkScoped(session.pull(request), { startImmediately: true })
      // Messages on their way when it is interrupted are to be handed back too.
      const stop = Effect.andThen(session.end(PullSession.stopped), Api.sweepPulls(js, stream, name))
      return yield* Effect.onInterrupt(Fiber.join(pulling), () => windUp(stop, pulling))
    }).pipe(
      Effect.scoped,
      Effect.timeoutOrElse({
        duration: expiresMillis + millisOf(js.timeout),
        orElse: () => Effect.succeed(PullSession.interrupted("the pull got no answer"))
      }),
      Effect.onInterrupt(() => handBack(messages))
    )
    if (ended === undefined || ended._tag === "Stopped" || messages.length > 0) return messages
    if (ended._tag === "Failed") return yield* ended.error
    if (ended._tag === "Refused") return yield* Api.pullRefused(stream, name, ended)
    yield* Api.info(js, stream, name, Api.probe)
    return yield* failWith(new Unavailable({ subject, description: ended.problem }))
  })

  return {
    messages:
      info.config.deliver_subject === undefined
        ? Stream.unwrap(Effect.map(pulled, (pull) => Stream.fromPull(Effect.succeed(pull))))
        : Stream.map(pushStream(js, info, options?.buffer), wrap),
    fetch,
    next: (limits) => Effect.map(fetch({ timeout: limits?.timeout, maxMessages: 1 }), Arr.head)
  }
})
