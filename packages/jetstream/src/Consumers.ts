/**
 * Declared consumers, and their management. `Consumer` and `ConsumerReader` read from them.
 */
import type { NatsError } from "@effect-nats/core/NatsError"
import type { ConsumerInfo } from "@nats-io/jetstream"
import * as DateTime from "effect/DateTime"
import type * as Duration from "effect/Duration"
import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import * as Option from "effect/Option"
import type * as Scope from "effect/Scope"
import * as Stream from "effect/Stream"
import type { ConsumerConfig } from "./ConsumerConfig.ts"
import * as Api from "./internal/consumerApi.ts"
import { decodeConfig, encodeConfig, type Wire } from "./internal/consumerFields.ts"
import * as Reconcile from "./internal/consumerReconcile.ts"
import { type Failure, failWith, invalidOption } from "./internal/errors.ts"
import { paged } from "./internal/streamInfo.ts"
import { temporaryConsumer } from "./internal/temporaryConsumer.ts"
import { streamName } from "./internal/values.ts"
import { JetStream, type Service } from "./JetStream.ts"
import { type JetStreamError, Unavailable } from "./JetStreamError.ts"
import type * as Streams from "./Streams.ts"

/** A consumer, by its stream and its name. A declaration is one, and so is an `Info`. */
export interface Ref {
  readonly stream: Streams.Ref
  readonly name: string
}

/** What a consumer is declared with. */
export interface Options extends ConsumerConfig, Streams.EnsureOptions {}

/** A declared durable consumer. A plain value, safe to import anywhere. */
export interface Declaration extends Ref, Streams.EnsureOptions {
  readonly config: ConsumerConfig
}

/** A consumer as the server reports it. */
export interface Info {
  readonly stream: string
  readonly name: string
  readonly created: DateTime.Utc
  readonly durable: boolean
  readonly config: ConsumerConfig<Duration.Duration>
  /** Where a push consumer sends its messages. */
  readonly pushSubject: Option.Option<string>
  /** Messages that are not delivered yet. */
  readonly pending: number
  /** Messages that are delivered and not settled. */
  readonly ackPending: number
  /** How many of those were delivered more than once. */
  readonly redelivered: number
  /** Pulls that wait for messages. */
  readonly waiting: number
  /** The stream sequence that delivery has reached. */
  readonly deliveredSequence: number
  /** The stream sequence up to which everything is settled. */
  readonly ackFloorSequence: number
  readonly pausedUntil: Option.Option<DateTime.Utc>
  /** The name of the server that leads it. */
  readonly leader: Option.Option<string>
  /** The server's reply as it came, with durations in nanoseconds. */
  readonly raw: Readonly<ConsumerInfo>
}

const toInfo = (wire: ConsumerInfo): Info => ({
  stream: wire.stream_name,
  name: wire.name,
  created: DateTime.makeUnsafe(wire.created),
  durable: Boolean(wire.config.durable_name),
  config: decodeConfig(wire.config as unknown as Wire),
  pushSubject: Option.fromUndefinedOr(wire.config.deliver_subject),
  pending: wire.num_pending,
  ackPending: wire.num_ack_pending,
  redelivered: wire.num_redelivered,
  waiting: wire.num_waiting,
  deliveredSequence: wire.delivered.stream_seq,
  ackFloorSequence: wire.ack_floor.stream_seq,
  pausedUntil: wire.paused ? DateTime.make(wire.config.pause_until ?? "") : Option.none(),
  leader: Option.fromUndefinedOr(wire.cluster?.leader || undefined),
  raw: wire
})

/** Declares a durable pull consumer. A malformed declaration is still a value: using it fails. */
export const make = (stream: Streams.Ref, name: string, options: Options = {}): Declaration => {
  const { allowDataLoss, mode, ...config } = options
  return { stream, name, mode, allowDataLoss, config }
}

const withConsumer = <A>(
  consumer: Ref,
  run: (js: Service, names: Reconcile.Names) => Effect.Effect<A, Failure>
): Effect.Effect<A, Failure, JetStream> =>
  JetStream.use((js) => Effect.flatMap(Reconcile.namesOf(consumer), (names) => run(js, names)))

/**
 * Creates the consumer, or changes the settings in which it differs from the declaration. Safe when many processes do
 * it at once. A change that the server cannot apply, or that could discard messages, fails with `ConfigConflict`.
 */
export const ensure = (
  declaration: Declaration,
  options?: Streams.EnsureOptions
): Effect.Effect<Info, JetStreamError | NatsError, JetStream> =>
  Effect.gen(function* () {
    const js = yield* JetStream
    const mode = options?.mode ?? declaration.mode
    const allowDataLoss = options?.allowDataLoss ?? declaration.allowDataLoss
    return toInfo(yield* Reconcile.ensure(js, yield* Reconcile.declared(js, declaration), { mode, allowDataLoss }))
  })

/** Runs `ensure` when it is built. The consumer outlives the Layer. */
export const layer = (
  declaration: Declaration,
  options?: Streams.EnsureOptions
): Layer.Layer<never, JetStreamError | NatsError, JetStream> => Layer.effectDiscard(ensure(declaration, options))

/** Creates a consumer. Fails with `ConfigConflict` if there is one with other settings. */
export const create = (declaration: Declaration): Effect.Effect<Info, JetStreamError | NatsError, JetStream> =>
  ensure(declaration, { mode: "create" })

/** Changes the declared settings of a consumer that exists, with the checks of `ensure`. */
export const update = (
  declaration: Declaration,
  options?: Pick<Streams.EnsureOptions, "allowDataLoss">
): Effect.Effect<Info, JetStreamError | NatsError, JetStream> =>
  Effect.gen(function* () {
    const js = yield* JetStream
    const wanted = yield* Reconcile.declared(js, declaration)
    const current = yield* Api.info(js, wanted.stream, wanted.name)
    const allowDataLoss = options?.allowDataLoss ?? declaration.allowDataLoss
    return toInfo(yield* Reconcile.update(js, wanted, current, { mode: declaration.mode, allowDataLoss }))
  })

/** Creates a consumer that lives until the scope closes, or until it has had no reader for 5 minutes. */
export const ephemeral = (
  stream: Streams.Ref,
  config: ConsumerConfig = {}
): Effect.Effect<Info, JetStreamError | NatsError, JetStream | Scope.Scope> =>
  Effect.gen(function* () {
    const js = yield* JetStream
    const checked = yield* streamName(stream)
    const wire = yield* encodeConfig(js, config)
    const create = yield* temporaryConsumer(js, checked)
    return toInfo(yield* create({ ack_policy: "explicit", inactive_threshold: 300e9, ...wire }))
  })

/** A consumer's settings and state. */
export const info = (consumer: Ref): Effect.Effect<Info, JetStreamError | NatsError, JetStream> =>
  withConsumer(consumer, (js, { name, stream }) => Effect.map(Api.info(js, stream, name), toInfo))

const delete_ = (consumer: Ref): Effect.Effect<void, JetStreamError | NatsError, JetStream> =>
  withConsumer(consumer, (js, { name, stream }) => Effect.asVoid(js.request(`CONSUMER.DELETE.${stream}.${name}`)))

export {
  /** Deletes a consumer, and with it the record of what was settled. */
  delete_ as delete
}

interface Listing<A> {
  readonly consumers?: Array<A> | null
  readonly missing?: Array<string> | null
}

const listing = <A>(kind: "NAMES" | "LIST", stream: Streams.Ref): Stream.Stream<A, Failure, JetStream> =>
  Stream.unwrap(
    Effect.zipWith(JetStream, streamName(stream), (js, name) =>
      paged(js, `CONSUMER.${kind}.${name}`, {}, (reply: Listing<A>) =>
        reply.missing?.length
          ? failWith(
              new Unavailable({
                subject: `${js.apiPrefix}.CONSUMER.${kind}.${name}`,
                description: `these consumers did not answer: ${reply.missing.join(", ")}`
              })
            )
          : Effect.succeed(reply.consumers ?? [])
      )
    )
  )

/** The names of a stream's consumers, fetched a page at a time. */
export const names = (stream: Streams.Ref): Stream.Stream<string, JetStreamError | NatsError, JetStream> =>
  listing("NAMES", stream)

/** A stream's consumers, fetched a page at a time. Fails with `Unavailable` rather than leave out one that is offline. */
export const list = (stream: Streams.Ref): Stream.Stream<Info, JetStreamError | NatsError, JetStream> =>
  Stream.map(listing<ConsumerInfo>("LIST", stream), toInfo)

const setPause = (consumer: Ref, body: object): Effect.Effect<void, Failure, JetStream> =>
  withConsumer(consumer, (js, { name, stream }) =>
    js
      .requireVersion("a consumer's pause", "2.11")
      .pipe(Effect.andThen(js.request(`CONSUMER.PAUSE.${stream}.${name}`, body, { idempotent: true })), Effect.asVoid)
  )

/** Stops deliveries until a time, when they resume by themselves. Readers keep waiting. Needs server 2.11. */
export const pause = (
  consumer: Ref,
  options: { readonly until: DateTime.DateTime.Input }
): Effect.Effect<void, JetStreamError | NatsError, JetStream> =>
  Option.match(DateTime.make(options.until), {
    onNone: () => invalidOption("until", "it is not a valid time"),
    onSome: (until) => setPause(consumer, { pause_until: DateTime.formatIso(until) })
  })

/** Ends a pause. Needs server 2.11. */
export const resume = (consumer: Ref): Effect.Effect<void, JetStreamError | NatsError, JetStream> =>
  setPause(consumer, {})

/** Releases a priority group's pinned client, so that the server pins one anew. Needs server 2.11. */
export const unpin = (consumer: Ref, group: string): Effect.Effect<void, JetStreamError | NatsError, JetStream> =>
  withConsumer(consumer, (js, { name, stream }) =>
    Effect.andThen(js.requireVersion("priority groups", "2.11"), Api.unpin(js, stream, name, group))
  )
