/**
 * Workers for JetStream: Layers that run a processor on each stored message of a topic, at least once.
 *
 * Success acks. Failure retries later, and after the last attempt the message goes to a dead-letter stream.
 */
import type * as Engine from "@effect-nats/core/Engine"
import type { Requirements } from "@effect-nats/core/Middleware"
import type { NatsError } from "@effect-nats/core/NatsError"
import type { Processor } from "@effect-nats/core/Processor"
import type * as Subject from "@effect-nats/core/Subject"
import type { Topic } from "@effect-nats/core/Topic"
import type { Workers } from "@effect-nats/core/Workers"
import type { NonEmptyReadonlyArray } from "effect/Array"
import type * as Duration from "effect/Duration"
import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import type * as Schedule from "effect/Schedule"
import type * as Scope from "effect/Scope"
import type { ConsumerConfig } from "./ConsumerConfig.ts"
import type { Group } from "./ConsumerReader.ts"
import type { Delivery } from "./Delivery.ts"
import { checkCounts, positiveMillis } from "./internal/consumerFields.ts"
import { invalidOption } from "./internal/errors.ts"
import * as Batcher from "./internal/worker/batcher.ts"
import { run } from "./internal/worker/run.ts"
import { GiveUp, RetryLater } from "./internal/worker/signals.ts"
import type { JetStream } from "./JetStream.ts"
import type { JetStreamError } from "./JetStreamError.ts"
import type { StreamConfig } from "./StreamConfig.ts"
import type * as Streams from "./Streams.ts"

export { GiveUp, RetryLater }

/** A worker's dead-letter stream. A new one has the replicas and storage of the worker's stream, and no limits. */
export interface DeadLetterOptions extends Omit<StreamConfig, "subjects" | "mirror">, Streams.EnsureOptions {
  /** Default: `<stream>_DLQ`. */
  readonly name?: string | undefined
}

/** Options for a worker. Its `mode` applies to its stream and its dead-letter stream too. */
export interface Options<Text extends string, A>
  extends
    Engine.WorkerOptions<A, Delivery<Subject.Params<Text>>>,
    Omit<ConsumerConfig, "subjects" | "ackPolicy" | "maxDeliver" | "backoff" | "headersOnly">,
    Streams.EnsureOptions {
  /** A declaration is ensured. A stream that is given by name must exist. */
  readonly stream: string | Streams.Declaration
  /** The durable consumer's name. Workers with the same name share its messages. */
  readonly name: string
  /** Takes only the messages with these parameters. */
  readonly params?: Partial<Subject.Params<Text>> | undefined
  /** The delays between attempts; when it ends, so do they. Default: about 1, 3, 9 and 27 seconds, and up to 5 minutes. */
  readonly retry?: Schedule.Schedule<unknown, void> | undefined
  /** How often a message is tried in all. Default: 5 or, with `retry`, as long as that goes on. */
  readonly maxAttempts?: number | undefined
  /**
   * How long a message is kept alive. A handler that runs longer is interrupted, and has failed; a message that waits
   * longer for a slot is handed back. Default: 1 hour.
   */
  readonly handlerTimeout?: Duration.Input | undefined
  /** Waits for the server to confirm each ack, and repeats one that was lost. */
  readonly confirmAcks?: boolean | undefined
  /** The most that is pulled ahead for fast handlers. Default: 4,096 messages; and 32 MiB, running ones included. */
  readonly buffer?: { readonly maxMessages?: number | undefined; readonly maxBytes?: number | undefined } | undefined
  /** The name and settings of its dead-letter stream. */
  readonly deadLetter?: DeadLetterOptions | undefined
  /** Makes a deleted consumer, or its declared stream, again instead of failing. That may replay acknowledged work. */
  readonly recreate?: boolean | undefined
  /** Its place in one of the consumer's `priorityGroups`. */
  readonly group?: Group | undefined
}

/** Options for a worker that handles batches. `concurrency` counts batches. */
export interface BatchOptions<Text extends string, A> extends Omit<Options<Text, A>, "orderBy"> {
  /** The most messages in a batch. Default: 100. */
  readonly size?: number | undefined
  /** How long a batch waits, from its first message, to fill. Default: 100 milliseconds. */
  readonly within?: Duration.Input | undefined
}

/** A decoded value, with the delivery that carried it. */
export interface Item<out A, out Params = unknown> {
  readonly value: A
  readonly message: Delivery<Params>
}

/** Ends a handler, and has its message tried again after this delay. It counts as an attempt. */
export const retryLater = (delay: Duration.Input): Effect.Effect<never, RetryLater> =>
  Effect.fail(new RetryLater({ delay }))

/** Ends a handler, and sends its message to the dead-letter stream with this text as the cause. */
export const giveUp = (cause: string): Effect.Effect<never, GiveUp> => Effect.fail(new GiveUp({ message: cause }))

/**
 * Runs a processor on each message of a topic, one at a time by default (with `orderBy`, 256 at once). It ensures its
 * stream, its durable consumer and its dead-letter stream. What it cannot recover from is reported to `Workers`.
 */
export const layer = <Text extends string, A, RD, RE, E, R>(
  topic: Topic<Text, A, RD, RE>,
  processor: Processor<NoInfer<A>, unknown, E, R, Delivery<Subject.Params<NoInfer<Text>>>>,
  options: Options<NoInfer<Text>, NoInfer<A>>
): Layer.Layer<never, JetStreamError | NatsError, Requirements<R | RD> | JetStream | Workers> =>
  Layer.effectDiscard(run(topic, processor, options))

/**
 * Like `layer`, with one call for many messages. Its outcome is that of each of them. Middleware still runs for each
 * message, so the handler cannot use per-message services.
 */
export const layerBatch = <Text extends string, A, RD, RE, E, R>(
  topic: Topic<Text, A, RD, RE>,
  handler: (
    items: NonEmptyReadonlyArray<Item<NoInfer<A>, Subject.Params<NoInfer<Text>>>>
  ) => Effect.Effect<unknown, E, R>,
  options: BatchOptions<NoInfer<Text>, NoInfer<A>>
): Layer.Layer<never, JetStreamError | NatsError, Exclude<R, Scope.Scope> | Requirements<RD> | JetStream | Workers> =>
  Layer.effectDiscard(
    Effect.gen(function* () {
      const { concurrency = 1, size = 100, within = 100, ...rest } = options
      yield* checkCounts({ concurrency, size })
      if (size === Infinity) return yield* invalidOption("size", "it must be finite")
      const withinMillis = yield* positiveMillis("within", within)
      const { hurry, join } = yield* Batcher.make(handler, { size, withinMillis, concurrency })
      yield* run<Text, A, RD, RE, E, never>(topic, (value, message) => join({ value, message }), {
        ...rest,
        concurrency: size * concurrency
      })
      // Finalizers run in reverse, so this one runs as the shutdown begins.
      yield* Effect.addFinalizer(() => hurry)
    })
  )
