/**
 * Many messages at once: atomic batches, which are stored whole or not at all, and fast ingest, which is not atomic.
 */
import type * as Headers from "@effect-nats/core/Headers"
import type { Outgoing, Payload } from "@effect-nats/core/Message"
import type { NatsError } from "@effect-nats/core/NatsError"
import * as Subject from "@effect-nats/core/Subject"
import type { Topic } from "@effect-nats/core/Topic"
import * as Tracing from "@effect-nats/core/Tracing"
import type { NonEmptyReadonlyArray } from "effect/Array"
import * as Effect from "effect/Effect"
import * as Exit from "effect/Exit"
import * as Option from "effect/Option"
import * as Scope from "effect/Scope"
import * as Sink from "effect/Sink"
import { commitBatch, type Staged } from "./internal/atomicBatch.ts"
import { type Failure, invalidOption } from "./internal/errors.ts"
import { ingest } from "./internal/fastIngest.ts"
import { publishHeaders } from "./internal/publishHeaders.ts"
import { isCount } from "./internal/values.ts"
import { type Expectations, JetStream, type PublishOptions } from "./JetStream.ts"
import type { JetStreamError } from "./JetStreamError.ts"

/** Options for an atomic batch. */
export interface Options {
  /** The most messages that it takes. Default: 1,000, which is also the server's default limit. */
  readonly maxMessages?: number | undefined
}

/** Options for a message of an atomic batch. */
export interface MessageOptions extends Pick<PublishOptions, "headers" | "ttl" | "rollup"> {
  /** If the stream already has a message of this id, the whole batch is refused. Needs server 2.12.1. */
  readonly messageId?: string | undefined
  /** Checked at the commit, against the stream before the batch. Only the first message can have `lastSequence`. */
  readonly expect?: Omit<Expectations, "lastMessageId"> | undefined
}

/** A stream's confirmation that it has a whole batch. */
export interface Ack {
  readonly stream: string
  /** The sequence of the last message. The others come right before it. */
  readonly sequence: number
  readonly count: number
}

/** Takes the messages of an atomic batch. They are held in this process until the commit. */
export interface Writer {
  /** Adds a value. */
  publish<Text extends string, A, RD, RE>(
    topic: Topic<Text, A, RD, RE>,
    value: NoInfer<A>,
    ...options: Subject.OptionsWithParams<NoInfer<Text>, MessageOptions>
  ): Effect.Effect<void, JetStreamError | NatsError, RE>
  /** Adds a message without a topic. */
  publishRaw(
    subject: string,
    payload?: Payload,
    options?: MessageOptions
  ): Effect.Effect<void, JetStreamError | NatsError>
}

/** An open atomic batch. */
export interface Batch extends Writer {
  /** Stores all its messages, or none, and ends it. `None` if it is empty. A lost reply is `UnknownOutcome`. */
  readonly commit: Effect.Effect<Option.Option<Ack>, JetStreamError | NatsError>
}

/**
 * Opens an atomic batch, which is dropped unless it is committed before its scope closes.
 * Needs server 2.12, and a stream with `allowAtomic`.
 */
export const make = (options?: Options): Effect.Effect<Batch, JetStreamError | NatsError, JetStream | Scope.Scope> =>
  Effect.gen(function* () {
    const maxMessages = options?.maxMessages ?? 1000
    if (!isCount(maxMessages) || maxMessages < 1) {
      return yield* invalidOption("maxMessages", "it must be a whole number from 1 up")
    }
    const jetStream = yield* JetStream
    yield* jetStream.requireVersion("atomic batches", "2.12")
    let staged: Array<Staged> | undefined = []
    const ended = () => invalidOption("batch", "it is committed, or its scope has closed. Open a new one")

    yield* Effect.addFinalizer((exit) => {
      const dropped = staged?.length ?? 0
      staged = undefined
      return dropped > 0 && Exit.isSuccess(exit)
        ? Effect.logWarning(`A batch of ${dropped} messages was dropped, as its scope closed without a commit`)
        : Effect.void
    })

    const hold = (message: Staged, given: MessageOptions | undefined): Effect.Effect<void, Failure> => {
      if (staged === undefined) return ended()
      if (staged.length >= maxMessages) {
        return invalidOption("batch", `it holds ${maxMessages} messages at most. Split it, or use Batch.sink`)
      }
      if (staged.length > 0 && given?.expect?.lastSequence !== undefined) {
        return invalidOption("expect.lastSequence", "only the first message of a batch can have it")
      }
      staged.push(message)
      return Effect.void
    }

    const publishRaw: Writer["publishRaw"] = (subject, payload = "", given) =>
      Effect.suspend(() =>
        Subject.validate(subject).pipe(
          Effect.flatMapEager(() => publishHeaders(jetStream, given)),
          Effect.flatMapEager((all) => {
            // Those of a message that was read from another batch would commit this one early.
            const headers = all.filter(([name]) => !name.startsWith("Nats-Batch-"))
            // The caller may use its buffer again before the commit.
            return hold(
              { subject, headers, payload: typeof payload === "string" ? payload : new Uint8Array(payload) },
              given
            )
          })
        )
      )

    return {
      publishRaw,
      publish: (topic, value, ...[given]) =>
        Effect.flatMapEager(topic.pattern.format(given?.params as never), (subject) =>
          Effect.flatMapEager(topic.codec.encode(value, subject), (payload) =>
            Tracing.send(
              { name: "publish", kind: "producer", pattern: topic.pattern.text },
              subject,
              given?.headers,
              (headers) => publishRaw(subject, payload, { ...given, headers })
            )
          )
        ),
      commit: Effect.suspend(() => {
        const messages = staged
        staged = undefined
        if (messages === undefined) return ended()
        return messages.length === 0 ? Effect.succeedNone : Effect.asSome(commitBatch(jetStream, messages))
      })
    }
  })

/** Runs `use`, then commits what it published. If it fails or is interrupted, nothing is sent. */
export const atomic = <A, E, R>(
  use: (batch: Writer) => Effect.Effect<A, E, R>,
  options?: Options
): Effect.Effect<
  { readonly value: A; readonly ack: Option.Option<Ack> },
  E | JetStreamError | NatsError,
  R | JetStream
> =>
  Effect.scopedWith((scope) =>
    Effect.gen(function* () {
      const batch = yield* Scope.provide(make(options), scope)
      const value = yield* use(batch)
      return { value, ack: yield* batch.commit }
    })
  )

/** Options for fast ingest. */
export interface IngestOptions {
  /** `fail`, the default, stops at the first message that is lost or refused. `allow` goes on, and counts them. */
  readonly gaps?: "fail" | "allow" | undefined
  /**
   * The most messages per acknowledgement; twice as many can be in flight. The server lowers it under load.
   * Default: 500, or as many as make 4 MiB if the first messages are large.
   */
  readonly ackEvery?: number | undefined
}

/** The result of a fast ingest. */
export interface Ingested {
  /** How many messages the stream took. */
  readonly count: number
  /** How many the stream reported as lost or refused. Zero unless gaps are allowed. */
  readonly lost: number
  /** Where the last message is stored. `None` if there was none. */
  readonly last: Option.Option<{ readonly stream: string; readonly sequence: number }>
}

/** Options for a topic's fast ingest. */
export interface SinkOptions<in A> extends IngestOptions {
  readonly headers?: Headers.Input | ((value: A) => Headers.Input) | undefined
}

/** A Sink's options: optional, unless the pattern needs `params`, which may depend on the value. */
export type SinkOptionsWithParams<Text extends string, A> =
  {} extends Subject.Params<Text>
    ? [
        options?: SinkOptions<A> & {
          readonly params?: Subject.Params<Text> | ((value: A) => Subject.Params<Text>) | undefined
        }
      ]
    : [options: SinkOptions<A> & { readonly params: Subject.Params<Text> | ((value: A) => Subject.Params<Text>) }]

/**
 * Stores a Stream of values in order, as fast as the server allows. `params` can be a function of the value.
 * Needs server 2.14, and a stream with `allowBatched`.
 */
export const sink = <Text extends string, A, RD, RE>(
  topic: Topic<Text, A, RD, RE>,
  ...[options = {}]: SinkOptionsWithParams<NoInfer<Text>, NoInfer<A>>
): Sink.Sink<Ingested, A, never, JetStreamError | NatsError, JetStream | RE> => {
  const { headers, params } = options as SinkOptions<A> & { readonly params?: unknown }
  const encode = (value: A) =>
    Effect.flatMapEager(topic.pattern.format(typeof params === "function" ? params(value) : params), (subject) =>
      Effect.mapEager(topic.codec.encode(value, subject), (payload) => ({
        subject,
        payload,
        headers: typeof headers === "function" ? headers(value) : headers
      }))
    )
  return Sink.fromTransform((upstream) =>
    JetStream.use((jetStream) => {
      const encoded = Effect.flatMap(upstream, (values: NonEmptyReadonlyArray<A>) => Effect.forEach(values, encode))
      return Effect.map(ingest(jetStream, encoded, options), (result) => [result])
    })
  )
}

/** Fast ingest of messages without a topic. All their subjects must belong to one stream. */
export const sinkRaw = (
  options: IngestOptions = {}
): Sink.Sink<Ingested, Omit<Outgoing, "replyTo">, never, JetStreamError | NatsError, JetStream> =>
  Sink.fromTransform((upstream) =>
    JetStream.use((jetStream) => Effect.map(ingest(jetStream, upstream, options), (result) => [result]))
  )
