/**
 * The `Nats` service: a connection, with raw subjects and payloads. `Topic` is the typed way to use it.
 */
import type { NatsConnection } from "@nats-io/nats-core"
import * as Context from "effect/Context"
import type * as Duration from "effect/Duration"
import * as Effect from "effect/Effect"
import * as Option from "effect/Option"
import type * as Scope from "effect/Scope"
import * as Sink from "effect/Sink"
import type * as Stream from "effect/Stream"
import type { ConnectionEvent } from "./ConnectionEvent.ts"
import type * as Headers from "./Headers.ts"
import { failWith } from "./internal/errors.ts"
import type { Message, Outgoing, Payload } from "./Message.ts"
import { InvalidSubject, type NatsError } from "./NatsError.ts"
import type * as Subscription from "./Subscription.ts"

/** Options for a publish. */
export interface PublishOptions {
  readonly headers?: Headers.Input | undefined
  readonly replyTo?: string | undefined
}

/** Options for a request. */
export interface RequestOptions {
  readonly headers?: Headers.Input | undefined
  /** Includes any wait for the connection. Default: the connection's `requestTimeout`, 5 seconds. */
  readonly timeout?: Duration.Input | undefined
}

/** Options for a request with many replies. The first condition that is met ends it; `timeout` always applies. */
export interface RequestManyOptions extends RequestOptions {
  /** Ends after this many replies. */
  readonly stopAfter?: number | undefined
  /** Ends when this long passes after a reply without another. */
  readonly stall?: Duration.Input | undefined
  /** Ends at a reply that this accepts, which is left out. `true` accepts an empty payload. */
  readonly sentinel?: boolean | ((message: Message) => boolean) | undefined
}

/** Where a connection stands. `Connecting` lasts until its first link is up. */
export type State = "Connecting" | "Connected" | "Reconnecting" | "Closed"

/** What a server says of itself. */
export interface ServerInfo {
  /** The URL that was dialled, without credentials. */
  readonly url: string
  readonly id: string
  readonly name: string
  readonly version: string
  readonly cluster: Option.Option<string>
  /** The limit for headers and payload together, in bytes. */
  readonly maxPayload: number
  readonly jetStream: boolean
  /** The server's number for this client. */
  readonly clientId: number
  /** This client's address as the server sees it. */
  readonly clientIp: Option.Option<string>
  /** Whether the link is encrypted. */
  readonly tls: boolean
}

/** A connection's counts, across reconnects. Bytes are those of headers and payloads. */
export interface Stats {
  readonly messagesSent: number
  readonly bytesSent: number
  readonly messagesReceived: number
  readonly bytesReceived: number
  /** Messages that overflowed a subscription, or were published and never sent. */
  readonly messagesDropped: number
  readonly reconnects: number
  /** Open subscriptions. The inbox for requests is not among them. */
  readonly subscriptions: number
  /** Requests that wait for their reply. */
  readonly pendingRequests: number
  /** Bytes that wait to be written to the socket. */
  readonly bufferedBytes: number
}

/** What a connection can do. */
export interface Service {
  /** The connection's name, which labels its metrics and logs. */
  readonly name: string
  /** How long a request waits, unless it names its own `timeout`. */
  readonly requestTimeout: Duration.Duration
  /** Queues a message, in order. Suspends while the outgoing buffer is full. `flush` confirms it. */
  readonly publish: (subject: string, payload?: Payload, options?: PublishOptions) => Effect.Effect<void, NatsError>
  /** Queues messages in order, on one connection. If one is invalid, none is sent. */
  readonly publishAll: (messages: Iterable<Outgoing>) => Effect.Effect<void, NatsError>
  /**
   * Subscribes until the scope closes. When it returns, the server has the subscription. During an outage it
   * returns at once, and subscribes before anything buffered is sent.
   */
  readonly subscribe: (
    subject: string,
    options?: Subscription.Options
  ) => Effect.Effect<Subscription.Subscription<Message>, NatsError, Scope.Scope>
  /** Sends a request and waits for one reply. During an outage it waits, within its timeout, before sending. */
  readonly request: (subject: string, payload?: Payload, options?: RequestOptions) => Effect.Effect<Message, NatsError>
  /** Sends a request when it is run, and emits the replies. Fails with `Disconnected` rather than end short. */
  readonly requestMany: (
    subject: string,
    payload?: Payload,
    options?: RequestManyOptions
  ) => Stream.Stream<Message, NatsError>
  /** A new, unique subject under the connection's inbox prefix. */
  readonly newInbox: Effect.Effect<string>
  /**
   * Waits, for up to `requestTimeout`, until the server has received all that was published so far. It cannot
   * vouch for what an earlier link had taken when it broke.
   */
  readonly flush: Effect.Effect<void, NatsError>
  /** The time of one round trip to the server. Fails at once without a connection, so it is also the health check. */
  readonly ping: Effect.Effect<Duration.Duration, NatsError>
  /** Drops the link, losing no publish, and returns once it is down. It is dialled again as after a fault. */
  readonly reconnect: Effect.Effect<void>
  readonly state: Effect.Effect<State>
  /** The events from the moment that the Stream is run. A reader more than 1,024 behind loses the oldest. */
  readonly events: Stream.Stream<ConnectionEvent>
  /** The events from now on, so that none is missed before the Stream is run. */
  readonly subscribeEvents: Effect.Effect<Stream.Stream<ConnectionEvent>, never, Scope.Scope>
  /** The current server, or the last one during an outage. Waits for the first connection, up to `requestTimeout`. */
  readonly serverInfo: Effect.Effect<ServerInfo, NatsError>
  /** The URLs of the configured and discovered servers, without credentials. */
  readonly servers: Effect.Effect<ReadonlyArray<string>>
  readonly stats: Effect.Effect<Stats>
  /**
   * One connection to one NATS system, for work that needs that. A connection gives itself, and a pool one of its
   * members. Shards fail with `Unsupported`, naming the `feature` that asked.
   */
  readonly pin: (feature: string) => Effect.Effect<Service, NatsError>
  /** The escape hatch: the nats.js connection of the current link. Each reconnect closes it and makes a new one. */
  readonly rawConnectionUnsafe: Effect.Effect<NatsConnection, NatsError>
}

/** The connection to NATS. `NodeNats` and `WebSocketNats` have its Layers. */
export class Nats extends Context.Service<Nats, Service>()("@effect-nats/core/Nats") {}

/** Answers a message on its reply subject. */
export const respond = (
  message: Message,
  payload?: Payload,
  options?: PublishOptions
): Effect.Effect<void, NatsError, Nats> =>
  Nats.use((nats) =>
    Option.isSome(message.replyTo)
      ? nats.publish(message.replyTo.value, payload, options)
      : failWith(new InvalidSubject({ subject: message.subject, problem: "the message has no reply subject" }))
  )

/** Publishes a Stream of messages, at the socket's pace, and flushes at its end. */
export const sink: Sink.Sink<void, Outgoing, never, NatsError, Nats> = Sink.unwrap(
  Nats.useSync((nats) =>
    Sink.mapEffect(
      Sink.forEachArray((messages: ReadonlyArray<Outgoing>) => nats.publishAll(messages)),
      () => nats.flush
    )
  )
)
