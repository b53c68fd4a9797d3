/**
 * Declared streams, and their management.
 */
import type { Message } from "@effect-nats/core/Message"
import type { NatsError } from "@effect-nats/core/NatsError"
import * as Subject from "@effect-nats/core/Subject"
import type * as Topic from "@effect-nats/core/Topic"
import type { StreamInfo } from "@nats-io/jetstream"
import type * as DateTime from "effect/DateTime"
import type * as Duration from "effect/Duration"
import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import * as Option from "effect/Option"
import * as Stream from "effect/Stream"
import { type Failure, failWith, invalidOption } from "./internal/errors.ts"
import * as Reconcile from "./internal/reconcile.ts"
import { areTopics, declared, widest } from "./internal/streamDeclaration.ts"
import { paged, subjectCounts, toInfo, toStoredMessage, type WireMessage } from "./internal/streamInfo.ts"
import { isCount, streamName } from "./internal/values.ts"
import { JetStream, type Service } from "./JetStream.ts"
import { type JetStreamError, MessageNotFound, Unavailable } from "./JetStreamError.ts"
import type { StreamConfig } from "./StreamConfig.ts"

/** How far a declaration may change the server. */
export interface EnsureOptions {
  /**
   * `update`, the default, creates the stream or changes it. `create` only creates it, and `bind` changes nothing.
   * Both fail if it differs from what is declared.
   */
  readonly mode?: "update" | "create" | "bind" | undefined
  /** Applies a change even if it discards stored messages. */
  readonly allowDataLoss?: boolean | undefined
}

/** What a stream is declared with. */
export interface Options extends StreamConfig, EnsureOptions {
  /** Topics to store, besides `subjects`. */
  readonly topics?: ReadonlyArray<Topic.Any> | undefined
}

/** A declared stream. A plain value, safe to import anywhere. */
export interface Declaration extends EnsureOptions {
  readonly name: string
  readonly topics: ReadonlyArray<Topic.Any>
  /** Its `subjects` include those of the topics. */
  readonly config: StreamConfig
}

/** A stream, by its declaration or its name. */
export type Ref = string | { readonly name: string }

/** What a stream holds. */
export interface State {
  readonly messages: number
  readonly bytes: number
  readonly firstSequence: number
  readonly lastSequence: number
  readonly firstTime: Option.Option<DateTime.Utc>
  readonly lastTime: Option.Option<DateTime.Utc>
  /** How many subjects hold a message. */
  readonly subjects: number
  /** How many messages are missing between the first and the last. */
  readonly deleted: number
  readonly consumers: number
}

/** How far the copying from another stream has come. */
export interface SourceInfo {
  readonly name: string
  /** Messages that are not copied yet. */
  readonly lag: number
  /** How long ago the other stream was last heard from. */
  readonly lastSeen: Option.Option<Duration.Duration>
  readonly error: Option.Option<string>
}

type Unreported =
  | "description"
  | "placement"
  | "mirror"
  | "republish"
  | "subjectTransform"
  | "firstSequence"
  | "consumerLimits"

/** A stream as the server reports it. */
export interface Info {
  readonly name: string
  readonly created: DateTime.Utc
  readonly config: Pick<StreamConfig<Duration.Duration>, Unreported> & {
    readonly [Name in Exclude<keyof StreamConfig, Unreported>]-?: NonNullable<StreamConfig<Duration.Duration>[Name]>
  }
  readonly state: State
  /** The name of the server that leads it. */
  readonly leader: Option.Option<string>
  readonly followers: ReadonlyArray<{
    readonly name: string
    readonly current: boolean
    readonly offline: boolean
    readonly lag: number
  }>
  readonly mirror: Option.Option<SourceInfo>
  readonly sources: ReadonlyArray<SourceInfo>
  /** The server's reply as it came, with durations in nanoseconds. */
  readonly raw: Readonly<StreamInfo>
}

/** A message that was read from a stream. */
export interface StoredMessage<out Params = unknown> extends Message<Params> {
  readonly stream: string
  readonly sequence: number
  /** When it was stored. */
  readonly time: DateTime.Utc
}

/** Which message to read: that of a sequence, a subject's last, or a subject's first from a sequence on. */
export type Selector =
  | { readonly sequence: number; readonly lastBySubject?: never; readonly nextBySubject?: never }
  | { readonly lastBySubject: string; readonly sequence?: never; readonly nextBySubject?: never }
  | { readonly nextBySubject: string; readonly sequence?: number | undefined; readonly lastBySubject?: never }

/** What to purge. Without any, everything. `before` and `keep` exclude each other. */
export interface PurgeOptions {
  /** Only the subjects that fit this. */
  readonly subject?: string | undefined
  /** Only the messages below this sequence. */
  readonly before?: number | undefined
  /** Spares this many of the newest. */
  readonly keep?: number | undefined
}

/** Which streams to list. */
export interface ListOptions {
  /** Only those that store a subject which fits this. */
  readonly subject?: string | undefined
}

/** A subject, and how many messages it holds. */
export interface SubjectCount {
  readonly subject: string
  readonly messages: number
}

/** Declares a stream. A malformed declaration is still a value: using it fails. */
export const make = (name: string, options: Options = {}): Declaration => {
  const { allowDataLoss, mode, topics = [], ...config } = options
  const given = config.subjects ?? []
  if (!areTopics(topics) || !Array.isArray(given)) return { name, topics, mode, allowDataLoss, config }
  const all = widest([...topics.map((topic) => topic.pattern.wildcard), ...given])
  return { name, topics, mode, allowDataLoss, config: { ...config, subjects: all.length === 0 ? undefined : all } }
}

const withStream = <A>(
  stream: Ref,
  run: (jetStream: Service, name: string) => Effect.Effect<A, Failure>
): Effect.Effect<A, Failure, JetStream> =>
  JetStream.use((jetStream) => Effect.flatMap(streamName(stream), (name) => run(jetStream, name)))

const optionsOf = (declaration: Declaration, options: EnsureOptions | undefined): EnsureOptions => ({
  mode: options?.mode ?? declaration.mode,
  allowDataLoss: options?.allowDataLoss ?? declaration.allowDataLoss
})

/**
 * Creates the stream, or changes the settings in which it differs from the declaration. Safe when many processes do
 * it at once. A change that the server cannot apply, or that would discard messages, fails with `ConfigConflict`.
 */
export const ensure = (
  declaration: Declaration,
  options?: EnsureOptions
): Effect.Effect<Info, JetStreamError | NatsError, JetStream> =>
  JetStream.use((jetStream) =>
    declared(jetStream, declaration).pipe(
      Effect.flatMap((wanted) => Reconcile.ensure(jetStream, wanted, optionsOf(declaration, options))),
      Effect.map(toInfo)
    )
  )

/** Runs `ensure` when it is built. The stream outlives the Layer. */
export const layer = (
  declaration: Declaration,
  options?: EnsureOptions
): Layer.Layer<never, JetStreamError | NatsError, JetStream> => Layer.effectDiscard(ensure(declaration, options))

/** Creates a stream. Fails with `StreamExists` if there is one with other settings. */
export const create = (declaration: Declaration): Effect.Effect<Info, JetStreamError | NatsError, JetStream> =>
  JetStream.use((jetStream) =>
    declared(jetStream, declaration).pipe(
      Effect.flatMap((wanted) => Reconcile.create(jetStream, wanted)),
      Effect.map(toInfo)
    )
  )

/** Changes the declared settings of a stream that exists, with the checks of `ensure`. */
export const update = (
  declaration: Declaration,
  options?: Pick<EnsureOptions, "allowDataLoss">
): Effect.Effect<Info, JetStreamError | NatsError, JetStream> =>
  Effect.gen(function* () {
    const jetStream = yield* JetStream
    const wanted = yield* declared(jetStream, declaration)
    const current = yield* jetStream.request<StreamInfo>(`STREAM.INFO.${declaration.name}`)
    return toInfo(yield* Reconcile.update(jetStream, wanted, current, optionsOf(declaration, options)))
  })

/** A stream's settings and state. */
export const info = (stream: Ref): Effect.Effect<Info, JetStreamError | NatsError, JetStream> =>
  withStream(stream, (jetStream, name) => Effect.map(jetStream.request<StreamInfo>(`STREAM.INFO.${name}`), toInfo))

const delete_ = (stream: Ref): Effect.Effect<void, JetStreamError | NatsError, JetStream> =>
  withStream(stream, (jetStream, name) => Effect.asVoid(jetStream.request(`STREAM.DELETE.${name}`)))

export {
  /** Deletes a stream, with its messages and consumers. */
  delete_ as delete
}

const checkFilter = (filter: string | undefined): Effect.Effect<unknown, NatsError> =>
  filter === undefined ? Effect.void : Subject.validate(filter, { wildcards: true })

const listing = <A>(
  filter: string | undefined,
  run: (jetStream: Service) => Stream.Stream<A, Failure>
): Stream.Stream<A, Failure, JetStream> => Stream.unwrap(Effect.andThen(checkFilter(filter), JetStream.useSync(run)))

/** The names of the account's streams, fetched a page at a time. */
export const names = (options?: ListOptions): Stream.Stream<string, JetStreamError | NatsError, JetStream> =>
  listing(options?.subject, (jetStream) =>
    paged(jetStream, "STREAM.NAMES", { subject: options?.subject }, (reply: { streams?: Array<string> | null }) =>
      Effect.succeed(reply.streams ?? [])
    )
  )

/** The account's streams, fetched a page at a time. Fails with `Unavailable` rather than leave out one that is offline. */
export const list = (options?: ListOptions): Stream.Stream<Info, JetStreamError | NatsError, JetStream> =>
  listing(options?.subject, (jetStream) =>
    paged(
      jetStream,
      "STREAM.LIST",
      { subject: options?.subject },
      (reply: { streams?: Array<StreamInfo> | null; missing?: Array<string> | null }) =>
        reply.missing?.length
          ? failWith(
              new Unavailable({
                subject: `${jetStream.apiPrefix}.STREAM.LIST`,
                description: `these streams did not answer: ${reply.missing.join(", ")}`
              })
            )
          : Effect.succeed((reply.streams ?? []).map(toInfo))
    )
  )

/** The subjects that hold messages in a stream, or those of them that fit a filter. */
export const subjects = (
  stream: Ref,
  options?: { readonly subject?: string | undefined }
): Stream.Stream<SubjectCount, JetStreamError | NatsError, JetStream> =>
  listing(options?.subject, (jetStream) =>
    Stream.unwrap(Effect.map(streamName(stream), (name) => subjectCounts(jetStream, name, options?.subject ?? ">")))
  )

/** Removes messages, and tells how many. */
export const purge = (
  stream: Ref,
  options: PurgeOptions = {}
): Effect.Effect<number, JetStreamError | NatsError, JetStream> =>
  withStream(stream, (jetStream, name) =>
    Effect.gen(function* () {
      const { before, keep, subject, ...unknown } = options
      // To the server, whatever it does not understand means "everything".
      for (const option of Object.keys(unknown)) return yield* invalidOption(option, "a purge has no such option")
      if (before !== undefined && !isCount(before)) return yield* invalidOption("before", "it must be a sequence")
      if (keep !== undefined && !isCount(keep))
        return yield* invalidOption("keep", "it must be a whole number from 0 up")
      if (before !== undefined && keep !== undefined) return yield* invalidOption("keep", "give it or before, not both")
      yield* checkFilter(subject)
      // So do the sequences 0 and 1, below which there is nothing.
      if (before !== undefined && before <= 1) return yield* Effect.as(jetStream.request(`STREAM.INFO.${name}`), 0)
      const body = { filter: subject, seq: before, keep }
      return (yield* jetStream.request<{ readonly purged: number }>(`STREAM.PURGE.${name}`, body)).purged
    })
  )

/** Reads one message from the stream's leader, so it sees every acknowledged write. */
export const getMessage = (
  stream: Ref,
  selector: Selector
): Effect.Effect<Option.Option<StoredMessage>, JetStreamError | NatsError, JetStream> =>
  withStream(stream, (jetStream, name) => {
    const { lastBySubject, nextBySubject, sequence } = selector
    const filter = lastBySubject ?? nextBySubject
    if (sequence === undefined ? filter === undefined : !isCount(sequence)) {
      return invalidOption("sequence", "it must be a whole number from 0 up")
    }
    if (sequence === 0 && filter === undefined)
      return Effect.as(jetStream.request(`STREAM.INFO.${name}`), Option.none())
    const body = { seq: sequence, last_by_subj: lastBySubject, next_by_subj: nextBySubject }
    return checkFilter(filter).pipe(
      Effect.flatMapEager(() => jetStream.request<{ readonly message: WireMessage }>(`STREAM.MSG.GET.${name}`, body)),
      Effect.map((reply) => Option.some(toStoredMessage(name, reply.message))),
      Effect.catchReason("JetStreamError", "MessageNotFound", () => Effect.succeedNone)
    )
  })

/** Deletes one message. `erase` also overwrites its bytes on disk, which is slower. */
export const deleteMessage = (
  stream: Ref,
  sequence: number,
  options?: { readonly erase?: boolean | undefined }
): Effect.Effect<void, JetStreamError | NatsError, JetStream> =>
  withStream(stream, (jetStream, name) =>
    isCount(sequence)
      ? jetStream.request(`STREAM.MSG.DELETE.${name}`, { seq: sequence, no_erase: options?.erase !== true }).pipe(
          Effect.asVoid,
          // 10057 covers every failed deletion, so only its text tells that there was nothing to delete.
          Effect.catchReason("JetStreamError", "ApiError", (reason) => {
            const { description, errorCode, subject } = reason
            return errorCode === 10057 && /no message found|EOF/.test(description)
              ? failWith(new MessageNotFound({ stream: name, subject, errorCode, description }))
              : failWith(reason)
          })
        )
      : invalidOption("sequence", "it must be a whole number from 0 up")
  )
