/**
 * What JetStream announces about streams, consumers and deliveries.
 *
 * Advisories are core messages: those sent while no one is subscribed and connected are gone. Use them to observe,
 * or store them in a stream.
 */
import * as Message from "@effect-nats/core/Message"
import type { NatsError } from "@effect-nats/core/NatsError"
import * as DateTime from "effect/DateTime"
import * as Effect from "effect/Effect"
import * as Option from "effect/Option"
import * as Predicate from "effect/Predicate"
import * as Schema from "effect/Schema"
import type * as Scope from "effect/Scope"
import * as Stream from "effect/Stream"
import { checkName, streamName } from "./internal/values.ts"
import { JetStream } from "./JetStream.ts"
import type { JetStreamError } from "./JetStreamError.ts"
import type * as Streams from "./Streams.ts"

/** What every advisory has. */
export interface Common {
  /** The server's name for its kind, such as `io.nats.jetstream.advisory.v1.max_deliver`. */
  readonly type: string
  readonly id: string
  readonly time: DateTime.Utc
  /** All that the server sent. */
  readonly raw: Readonly<Record<string, unknown>>
}

interface OfStream<Tag extends string> {
  readonly _tag: Tag
  readonly stream: string
}

interface OfConsumer<Tag extends string> extends OfStream<Tag> {
  readonly consumer: string
}

interface OfMessage<Tag extends string> extends OfConsumer<Tag> {
  /** The message's sequence in the stream. */
  readonly sequence: number
  readonly deliveries: number
}

type Event =
  | OfStream<"StreamCreated">
  | OfStream<"StreamUpdated">
  | OfStream<"StreamDeleted">
  | (OfStream<"StreamLeaderElected"> & { readonly leader: string })
  | OfStream<"StreamQuorumLost">
  | (OfStream<"BatchAbandoned"> & { readonly batch: string; readonly reason: string })
  | OfConsumer<"ConsumerCreated">
  | OfConsumer<"ConsumerDeleted">
  | OfConsumer<"ConsumerPaused">
  | OfConsumer<"ConsumerResumed">
  | (OfConsumer<"ConsumerLeaderElected"> & { readonly leader: string })
  | OfConsumer<"ConsumerQuorumLost">
  | (OfConsumer<"ConsumerPinned"> & { readonly group: string })
  | (OfConsumer<"ConsumerUnpinned"> & { readonly group: string })
  | OfMessage<"MaxDeliveries">
  | OfMessage<"MessageNaked">
  | (OfMessage<"MessageTerminated"> & { readonly reason: Option.Option<string> })
  | { readonly _tag: "ApiCall"; readonly subject: string }
  | { readonly _tag: "Other" }

/** An advisory. One of a kind that has no tag here is `Other`. */
export type Advisory = Event & Common

/** Which advisories to receive. */
export interface Options {
  /** Only those about this stream and its consumers. */
  readonly stream?: Streams.Ref | undefined
  /** Only those about consumers of this name. */
  readonly consumer?: string | undefined
}

type Reader = (raw: unknown) => Option.Option<Event>

const reader = <const Fields extends Schema.Struct.Fields>(
  fields: Fields,
  read: (wire: Schema.Struct<Fields>["Type"]) => Event | undefined
): Reader => {
  const fits = Schema.is(Schema.Struct(fields))
  return (raw) => (fits(raw) ? Option.fromUndefinedOr(read(raw)) : Option.none())
}

const text = Schema.String
const ofStream = { stream: text }
const ofConsumer = { stream: text, consumer: text }
const ofMessage = { ...ofConsumer, stream_seq: Schema.Number, deliveries: Schema.Number }

const consumerOf = ({ consumer, stream }: { readonly stream: string; readonly consumer: string }) => ({
  stream,
  consumer
})
const messageOf = (wire: Schema.Struct<typeof ofMessage>["Type"]) => ({
  ...consumerOf(wire),
  sequence: wire.stream_seq,
  deliveries: wire.deliveries
})

const streamActions = { create: "StreamCreated", modify: "StreamUpdated", delete: "StreamDeleted" } as const
const consumerActions = { create: "ConsumerCreated", delete: "ConsumerDeleted" } as const

const readers = new Map<string, Reader>(
  Object.entries({
    stream_action: reader({ ...ofStream, action: Schema.Literals(["create", "modify", "delete"]) }, (wire) => ({
      _tag: streamActions[wire.action],
      stream: wire.stream
    })),
    stream_leader_elected: reader({ ...ofStream, leader: text }, ({ leader, stream }) => ({
      _tag: "StreamLeaderElected",
      stream,
      leader
    })),
    stream_quorum_lost: reader(ofStream, ({ stream }) => ({ _tag: "StreamQuorumLost", stream })),
    stream_batch_abandoned: reader({ ...ofStream, batch: text, reason: text }, ({ batch, reason, stream }) => ({
      _tag: "BatchAbandoned",
      stream,
      batch,
      reason
    })),
    consumer_action: reader({ ...ofConsumer, action: Schema.Literals(["create", "delete"]) }, (wire) => ({
      _tag: consumerActions[wire.action],
      ...consumerOf(wire)
    })),
    consumer_pause: reader({ ...ofConsumer, paused: Schema.Boolean }, (wire) => ({
      _tag: wire.paused ? "ConsumerPaused" : "ConsumerResumed",
      ...consumerOf(wire)
    })),
    consumer_leader_elected: reader({ ...ofConsumer, leader: text }, (wire) => ({
      _tag: "ConsumerLeaderElected",
      ...consumerOf(wire),
      leader: wire.leader
    })),
    consumer_quorum_lost: reader(ofConsumer, (wire) => ({ _tag: "ConsumerQuorumLost", ...consumerOf(wire) })),
    consumer_group_pinned: reader({ ...ofConsumer, group: text }, (wire) => ({
      _tag: "ConsumerPinned",
      ...consumerOf(wire),
      group: wire.group
    })),
    consumer_group_unpinned: reader({ ...ofConsumer, group: text }, (wire) => ({
      _tag: "ConsumerUnpinned",
      ...consumerOf(wire),
      group: wire.group
    })),
    max_deliver: reader(ofMessage, (wire) => ({ _tag: "MaxDeliveries", ...messageOf(wire) })),
    nak: reader(ofMessage, (wire) => ({ _tag: "MessageNaked", ...messageOf(wire) })),
    terminated: reader({ ...ofMessage, reason: Schema.optional(text) }, (wire) => ({
      _tag: "MessageTerminated",
      ...messageOf(wire),
      reason: Option.fromUndefinedOr(wire.reason)
    })),
    api_audit: reader({ subject: text }, ({ subject }) => ({ _tag: "ApiCall", subject }))
  }).map(([kind, read]) => [`io.nats.jetstream.advisory.v1.${kind}`, read])
)

const parseJson = Option.liftThrowable((message: Message.Message): unknown => JSON.parse(Message.text(message)))

/** The advisory in a message, as from a stream that stores them. `None` if it holds none. */
export const fromMessage = (message: Message.Message): Option.Option<Advisory> =>
  Option.flatMap(Option.filter(parseJson(message), Predicate.isObject), (raw) => {
    const { id, timestamp, type } = raw as Common["raw"]
    if (typeof type !== "string" || typeof id !== "string" || typeof timestamp !== "string") return Option.none()
    const event = Option.getOrElse(readers.get(type)?.(raw) ?? Option.none(), (): Event => ({ _tag: "Other" }))
    return Option.map(DateTime.make(timestamp), (time) => ({ ...event, type, id, time, raw }))
  })

/** The account's advisories from now on, until the scope closes. When it returns, the server has the subscription. */
export const subscribe = (
  options?: Options
): Effect.Effect<Stream.Stream<Advisory, NatsError>, JetStreamError | NatsError, JetStream | Scope.Scope> =>
  Effect.gen(function* () {
    const { nats } = yield* JetStream
    const stream = options?.stream === undefined ? undefined : yield* streamName(options.stream)
    const consumer = options?.consumer === undefined ? undefined : yield* checkName("consumer", options.consumer)
    // Those of a stream and of its consumers differ in length, so no one filter selects both and keeps their order.
    const filter = consumer === undefined ? ">" : `CONSUMER.*.${stream ?? "*"}.${consumer}`
    const subscription = yield* nats.subscribe(`$JS.EVENT.ADVISORY.${filter}`)
    return Stream.flatMap(Stream.chunks(subscription.stream), (messages) =>
      Stream.fromArray(
        messages
          .flatMap((message) => Option.toArray(fromMessage(message)))
          .filter((advisory) => stream === undefined || advisory.raw["stream"] === stream)
      )
    )
  })
