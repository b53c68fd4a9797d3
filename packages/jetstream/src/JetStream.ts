/**
 * The `JetStream` service, and acknowledged publishing.
 */
import type * as Headers from "@effect-nats/core/Headers"
import type { Payload } from "@effect-nats/core/Message"
import * as Nats from "@effect-nats/core/Nats"
import type { NatsError } from "@effect-nats/core/NatsError"
import * as Subject from "@effect-nats/core/Subject"
import type { Topic } from "@effect-nats/core/Topic"
import * as Tracing from "@effect-nats/core/Tracing"
import * as Context from "effect/Context"
import * as Duration from "effect/Duration"
import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import type * as Option from "effect/Option"
import * as Sink from "effect/Sink"
import { toAccountInfo, type WireAccountInfo } from "./internal/accountInfo.ts"
import * as Api from "./internal/api.ts"
import { failWith, invalidOption } from "./internal/errors.ts"
import { makeLocator } from "./internal/locator.ts"
import { pipeline } from "./internal/pipeline.ts"
import * as Publisher from "./internal/publisher.ts"
import { checkName, isAtLeast, millisOf } from "./internal/values.ts"
import { type JetStreamError, VersionRequired } from "./JetStreamError.ts"

/** Options for the service. */
export interface Options {
  /** The JetStream domain to manage, as across a leaf node. */
  readonly domain?: string | undefined
  /** Where another account's API is imported. Default: `$JS.API`. Not together with `domain`. */
  readonly apiPrefix?: string | undefined
  /** The wait for one answer. Default: 5 seconds. */
  readonly timeout?: Duration.Input | undefined
  /** How long after its start a call may still be tried again. Default: 15 seconds, which outlasts an election. */
  readonly retryFor?: Duration.Input | undefined
}

/** Options for a call to the JetStream API. */
export interface RequestOptions {
  /** The wait for one answer. Default: the service's. */
  readonly timeout?: Duration.Input | undefined
  /** Whether a call that got no answer may be repeated. Default: only calls that read. */
  readonly idempotent?: boolean | undefined
  /** `false` makes exactly one attempt. */
  readonly retry?: boolean | undefined
}

/** What must hold for a message to be stored. */
export interface Expectations {
  /** The stream that stores it. */
  readonly stream?: string | undefined
  /** The stream's last sequence. */
  readonly lastSequence?: number | undefined
  /** The sequence of the subject's last message, or 0 for none. */
  readonly lastSubjectSequence?: number | undefined
  /** The subject or filter that `lastSubjectSequence` is about, if not the message's own. Needs server 2.11. */
  readonly subject?: string | undefined
  /** The id of the stream's last message. */
  readonly lastMessageId?: string | undefined
}

/** Options for an acknowledged publish. */
export interface PublishOptions {
  readonly headers?: Headers.Input | undefined
  /**
   * Within its duplicate window, a stream stores one message of each id. Default: a generated one.
   * `false` sends none, and so an attempt that gets no answer is not repeated: it fails with `UnknownOutcome`.
   */
  readonly messageId?: string | false | undefined
  readonly expect?: Expectations | undefined
  /** How long the message lives: 1 second to 100 years, rounded up to seconds. `"Infinity"` outlasts `maxAge`. Needs server 2.11. */
  readonly ttl?: Duration.Input | undefined
  /** Removes the earlier messages of this subject, or of the whole stream. */
  readonly rollup?: "subject" | "all" | undefined
  /** The wait for one answer. Default: the service's. */
  readonly timeout?: Duration.Input | undefined
  /** `false` makes exactly one attempt. */
  readonly retry?: boolean | undefined
}

/** A stream's confirmation that it has a message. */
export interface PublishAck {
  readonly stream: string
  readonly sequence: number
  /** Whether the stream already had a message of this id. `sequence` is then that message's. */
  readonly duplicate: boolean
  /** The subject's new total, in a stream of counters. */
  readonly counter?: bigint | undefined
}

/** Options for a Sink of values of type `A`. */
export interface SinkOptions<in A> {
  /** How many messages may be unacknowledged, from 1 to 8,192. Default: 256. */
  readonly window?: number | undefined
  /** Each message's id. With ids of your own, a failed run can be repeated. Default: generated ones. */
  readonly messageId?: ((value: A) => string) | undefined
  readonly headers?: Headers.Input | ((value: A) => Headers.Input) | undefined
  readonly expect?: Pick<Expectations, "stream"> | undefined
  readonly ttl?: Duration.Input | undefined
  readonly rollup?: "subject" | "all" | undefined
  /** The wait for one answer. Default: the service's. */
  readonly timeout?: Duration.Input | undefined
}

/** A Sink's options: optional, unless the pattern needs `params`, which may depend on the value. */
export type SinkOptionsWithParams<Text extends string, A> =
  {} extends Subject.Params<Text>
    ? [options?: SinkOptions<A> & { readonly params?: SinkParams<Text, A> | undefined }]
    : [options: SinkOptions<A> & { readonly params: SinkParams<Text, A> }]

type SinkParams<Text extends string, A> = Subject.Params<Text> | ((value: A) => Subject.Params<Text>)

/** What a Sink has published. */
export interface SinkResult {
  /** Messages that were acknowledged, duplicates included. */
  readonly count: number
  /** Messages whose id the stream already had. */
  readonly duplicates: number
  readonly last: Option.Option<PublishAck>
}

/** What an account, or one tier of it, uses and may use. Sizes are in bytes, and `Infinity` is no limit. */
export interface Usage {
  readonly memory: number
  readonly storage: number
  readonly streams: number
  readonly consumers: number
  readonly limits: {
    readonly maxMemory: number
    readonly maxStorage: number
    readonly maxStreams: number
    readonly maxConsumers: number
    readonly maxAckPending: number
    readonly maxMemoryPerStream: number
    readonly maxStoragePerStream: number
    /** Whether every stream must declare `maxBytes`. */
    readonly maxBytesRequired: boolean
  }
}

/** The account's use of JetStream. */
export interface AccountInfo extends Usage {
  readonly domain: Option.Option<string>
  /** `level` is 0 before server 2.11. */
  readonly api: { readonly level: number; readonly requests: number; readonly errors: number }
  /** By replica count, as `R1` and `R3`, if the account's limits are tiered. */
  readonly tiers: Readonly<Record<string, Usage>>
}

/** What JetStream can do with raw subjects. `publish`, `Streams` and `Consumer` are the typed ways to use it. */
export interface Service {
  /** The one connection that all JetStream traffic takes. */
  readonly nats: Nats.Service
  /** What API subjects begin with, without a final dot. */
  readonly apiPrefix: string
  /** The wait for one answer. */
  readonly timeout: Duration.Duration
  /** How long after its start a call may still be tried again. */
  readonly retryFor: Duration.Duration
  /** Calls the JSON API at a path such as `STREAM.INFO.ORDERS`. The reply is not checked against `A`. */
  readonly request: <A = unknown>(
    path: string,
    body?: unknown,
    options?: RequestOptions
  ) => Effect.Effect<A, JetStreamError | NatsError>
  /** Whether the connected server is at least of a version such as `2.11`. */
  readonly hasVersion: (version: string) => Effect.Effect<boolean, NatsError>
  /** Fails with `VersionRequired`, naming the feature, if the connected server is older. */
  readonly requireVersion: (feature: string, version: string) => Effect.Effect<void, JetStreamError | NatsError>
  /** Publishes, and waits until a stream has the message. */
  readonly publish: (
    subject: string,
    payload?: Payload,
    options?: PublishOptions
  ) => Effect.Effect<PublishAck, JetStreamError | NatsError>
}

/** JetStream on the `Nats` connection. */
export class JetStream extends Context.Service<JetStream, Service>()("@effect-nats/jetstream/JetStream") {}

const apiPrefixOf = ({ apiPrefix, domain }: Options): Effect.Effect<string, JetStreamError> => {
  if (domain !== undefined && apiPrefix !== undefined)
    return invalidOption("apiPrefix", "give it or a domain, not both")
  if (domain !== undefined) return Effect.as(checkName("domain", domain), `$JS.${domain}.API`)
  return Effect.catch(Subject.validate(apiPrefix?.replace(/\.$/, "") ?? "$JS.API"), (error) =>
    invalidOption("apiPrefix", error.message)
  )
}

/** Makes the service. It sends nothing, so it does not tell whether JetStream is on: `accountInfo` does. */
export const make = (options: Options = {}): Effect.Effect<Service, JetStreamError | NatsError, Nats.Nats> =>
  Effect.gen(function* () {
    const apiPrefix = yield* apiPrefixOf(options)
    const timeoutMillis = millisOf(options.timeout ?? 5000)
    if (!(timeoutMillis > 0 && timeoutMillis < Infinity)) {
      return yield* invalidOption("timeout", "it must be a finite duration above zero")
    }
    const retryMillis = millisOf(options.retryFor ?? 15_000)
    if (!(retryMillis >= 0 && retryMillis < Infinity)) {
      return yield* invalidOption("retryFor", "it must be a finite duration")
    }
    const nats = yield* Nats.Nats.use((all) => all.pin("JetStream"))
    const endpoint: Api.Endpoint = { nats, apiPrefix, timeout: Duration.millis(timeoutMillis), retryMillis }
    const target = { ...endpoint, locator: yield* makeLocator(endpoint) }

    const service: Service = {
      nats,
      apiPrefix,
      timeout: endpoint.timeout,
      retryFor: Duration.millis(retryMillis),
      request: (path, body, requestOptions) => Api.request(endpoint, path, body, requestOptions),
      hasVersion: (version) => Effect.map(nats.serverInfo, (server) => isAtLeast(server.version, version)),
      requireVersion: (feature, version) =>
        Effect.flatMap(nats.serverInfo, (server) =>
          isAtLeast(server.version, version)
            ? Effect.void
            : failWith(new VersionRequired({ feature, version, serverVersion: server.version }))
        ),
      // Suspended, so that each run of one Effect is a new message with an id of its own.
      publish: (subject, payload, publishOptions) =>
        Effect.suspend(() =>
          Effect.flatMapEager(Publisher.prepare(service, subject, payload, publishOptions), (message) =>
            Publisher.send(target, message, publishOptions?.retry !== false)
          )
        )
    }
    return service
  })

/** JetStream on the `Nats` connection. A pool lends it one member; shards refuse. */
export const layer = (options?: Options): Layer.Layer<JetStream, JetStreamError | NatsError, Nats.Nats> =>
  Layer.effect(JetStream, make(options))

/** Publishes a value, and waits until a stream has it. Retries across an election, and never stores it twice. */
export const publish = <Text extends string, A, RD, RE>(
  topic: Topic<Text, A, RD, RE>,
  value: NoInfer<A>,
  ...[options]: Subject.OptionsWithParams<NoInfer<Text>, PublishOptions>
): Effect.Effect<PublishAck, JetStreamError | NatsError, JetStream | RE> =>
  JetStream.use((jetStream) =>
    Effect.flatMapEager(topic.pattern.format(options?.params as Subject.Params<Text>), (subject) =>
      Effect.flatMapEager(topic.codec.encode(value, subject), (payload) =>
        Tracing.send(
          { name: "publish", kind: "producer", pattern: topic.pattern.text },
          subject,
          options?.headers,
          (headers) =>
            jetStream.publish(subject, payload, headers === options?.headers ? options : { ...options, headers })
        )
      )
    )
  )

/**
 * Publishes a Stream of values, many at a time and in order, and ends when all are stored. Retries as `publish` does.
 * The first message that cannot be stored fails it; those before it are stored, and up to a window after it may be.
 */
export const sink = <Text extends string, A, RD, RE>(
  topic: Topic<Text, A, RD, RE>,
  ...[options]: SinkOptionsWithParams<NoInfer<Text>, NoInfer<A>>
): Sink.Sink<SinkResult, A, never, JetStreamError | NatsError, JetStream | RE> =>
  Sink.unwrap(
    JetStream.useSync((jetStream) => {
      const { expect, headers, messageId, params, rollup, timeout, ttl, window = 256 } = options ?? {}
      const operation = { name: "publish", kind: "producer", pattern: topic.pattern.text } as const
      const prepare = (value: A, subject: string, payload: Payload) =>
        Tracing.send(operation, subject, typeof headers === "function" ? headers(value) : headers, (traced) =>
          Publisher.prepare(jetStream, subject, payload, {
            headers: traced,
            messageId: messageId?.(value),
            expect,
            ttl,
            rollup,
            timeout
          })
        )
      return pipeline({ ...jetStream, retryMillis: Duration.toMillis(jetStream.retryFor) }, window, (value: A) =>
        Effect.flatMapEager(topic.pattern.format(typeof params === "function" ? params(value) : params), (subject) =>
          Effect.flatMapEager(topic.codec.encode(value, subject), (payload) => prepare(value, subject, payload))
        )
      )
    })
  )

/** The account's use and limits. Fails with `NotEnabled` if it has no JetStream, so it is also the health check. */
export const accountInfo: Effect.Effect<AccountInfo, JetStreamError | NatsError, JetStream> = JetStream.use(
  (jetStream) => Effect.map(jetStream.request<WireAccountInfo>("INFO"), toAccountInfo)
)
