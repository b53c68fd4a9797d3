/**
 * A topic joins a subject pattern to a codec. One declaration types both the publisher and the subscriber.
 */
import * as Effect from "effect/Effect"
import * as Result from "effect/Result"
import type * as Scope from "effect/Scope"
import * as Sink from "effect/Sink"
import * as Stream from "effect/Stream"
import * as Codec from "./Codec.ts"
import { filterMapSubscription } from "./internal/subscriptionViews.ts"
import * as Message from "./Message.ts"
import {
  Nats,
  type PublishOptions,
  type RequestManyOptions,
  type RequestOptions,
  respond as respondRaw
} from "./Nats.ts"
import type { NatsError } from "./NatsError.ts"
import * as Rejection from "./Rejection.ts"
import * as Subject from "./Subject.ts"
import type * as Subscription from "./Subscription.ts"
import * as Tracing from "./Tracing.ts"

/** Subjects that fit `Text`, whose messages hold an `A`. A plain value, safe to import anywhere. */
export interface Topic<Text extends string, A, DecodingServices = never, EncodingServices = never> {
  readonly pattern: Subject.Pattern<Text>
  readonly codec: Codec.Codec<A, DecodingServices, EncodingServices>
}

/** A topic whose messages are requests, answered with a `Response`. */
export interface WithResponse<Text extends string, A, RD, RE, Response, ResponseRD, ResponseRE> extends Topic<
  Text,
  A,
  RD,
  RE
> {
  readonly response: Codec.Codec<Response, ResponseRD, ResponseRE>
}

/** Any topic. */
export interface Any {
  readonly pattern: Pick<Subject.Pattern, "text" | "names" | "wildcard" | "check">
  readonly codec: Codec.Any
  readonly response?: Codec.Any
}

/** Options for subscribing to a topic. */
export interface SubscribeOptions<Text extends string> extends Subscription.Options {
  /** Receives only the messages with these parameters. */
  readonly params?: Partial<Subject.Params<Text>> | undefined
}

/** A message that does not fit its topic's codec. */
export interface Undecodable<out Params = unknown> {
  readonly error: NatsError
  readonly message: Message.Message<Params>
}

/** Declares a topic. A Schema stands for its JSON codec. With a `response`, its messages are requests. */
export const make: {
  <const Text extends string, C extends Codec.Input>(
    pattern: Subject.Checked<Text>,
    codec: C
  ): Topic<Text, C["Type"], C["DecodingServices"], C["EncodingServices"]>
  <const Text extends string, C extends Codec.Input, Response extends Codec.Input>(
    pattern: Subject.Checked<Text>,
    codec: C,
    options: { readonly response: Response }
  ): WithResponse<
    Text,
    C["Type"],
    C["DecodingServices"],
    C["EncodingServices"],
    Response["Type"],
    Response["DecodingServices"],
    Response["EncodingServices"]
  >
} = (pattern: string, codec: Codec.Input, options?: { readonly response: Codec.Input }) =>
  ({
    pattern: Subject.pattern(pattern),
    codec: Codec.from(codec),
    ...(options && { response: Codec.from(options.response) })
  }) as never

// Runs in one step of the fiber when the codec is synchronous.
const encodeThen = <Text extends string, A, RD, RE, B, E, R>(
  topic: Topic<Text, A, RD, RE>,
  value: A,
  params: unknown,
  send: (subject: string, payload: Message.Payload) => Effect.Effect<B, E, R>
): Effect.Effect<B, E | NatsError, R | RE> =>
  Effect.flatMapEager(topic.pattern.format(params as Subject.Params<Text>), (subject) =>
    Effect.flatMapEager(topic.codec.encode(value, subject), (payload) => send(subject, payload))
  )

/** Publishes a value. It waits only for room in the outgoing buffer; `flush` on `Nats` confirms it. */
export const publish = <Text extends string, A, RD, RE>(
  topic: Topic<Text, A, RD, RE>,
  value: NoInfer<A>,
  ...[options]: Subject.OptionsWithParams<NoInfer<Text>, PublishOptions>
): Effect.Effect<void, NatsError, Nats | RE> =>
  Nats.use((nats) =>
    encodeThen(topic, value, options?.params, (subject, payload) =>
      Tracing.send(
        { name: "publish", kind: "producer", pattern: topic.pattern.text },
        subject,
        options?.headers,
        (headers) => nats.publish(subject, payload, headers === options?.headers ? options : { ...options, headers })
      )
    )
  )

/** Publishes values in order. If one does not encode, none is sent. */
export const publishAll = <Text extends string, A, RD, RE>(
  topic: Topic<Text, A, RD, RE>,
  values: Iterable<NoInfer<A>>,
  ...[options]: Subject.OptionsWithParams<NoInfer<Text>, PublishOptions>
): Effect.Effect<void, NatsError, Nats | RE> =>
  Effect.gen(function* () {
    const nats = yield* Nats
    const subject = yield* topic.pattern.format(options?.params as Subject.Params<Text>)
    const payloads = yield* Effect.forEach(values, (value) => topic.codec.encode(value, subject))
    const attributes = { "messaging.batch.message_count": payloads.length }
    const operation = { name: "publish", kind: "producer", pattern: topic.pattern.text, attributes } as const
    yield* Tracing.send(operation, subject, options?.headers, (headers) =>
      nats.publishAll(payloads.map((payload) => ({ subject, payload, headers, replyTo: options?.replyTo })))
    )
  })

/** Publishes a Stream of values, at the socket's pace, and flushes at its end. */
export const sink = <Text extends string, A, RD, RE>(
  topic: Topic<Text, A, RD, RE>,
  ...options: Subject.OptionsWithParams<NoInfer<Text>, PublishOptions>
): Sink.Sink<void, A, never, NatsError, Nats | RE> =>
  Sink.mapEffect(
    Sink.forEachArray((values: ReadonlyArray<A>) => publishAll(topic, values, ...options)),
    () => Nats.use((nats) => nats.flush)
  )

const subscribeWith = <Text extends string, A, RD, RE, B>(
  topic: Topic<Text, A, RD, RE>,
  options: SubscribeOptions<Text> | undefined,
  onValue: (value: A, message: Message.Message<Subject.Params<Text>>) => B,
  onError: (error: NatsError, message: Message.Message<Subject.Params<Text>>) => Effect.Effect<B | undefined>
): Effect.Effect<Subscription.Subscription<B>, NatsError, Nats | RD | Scope.Scope> =>
  Effect.gen(function* () {
    const nats = yield* Nats
    const context = yield* Effect.context<RD>()
    const subscription = yield* nats.subscribe(yield* topic.pattern.filter(options?.params), options)
    return filterMapSubscription(subscription, context, (raw) => {
      const message = new Message.Matched(raw, topic.pattern)
      return Effect.catchEager(
        Effect.mapEager(Codec.decodeMessage(topic.codec, message), (value) => onValue(value, message)),
        (error) => onError(error, message)
      )
    })
  })

/** Subscribes until the scope closes. A message that does not decode is logged and passed over. */
export const subscribe = <Text extends string, A, RD, RE>(
  topic: Topic<Text, A, RD, RE>,
  options?: SubscribeOptions<NoInfer<Text>>
): Effect.Effect<
  Subscription.Subscription<Message.Decoded<A, Subject.Params<Text>>>,
  NatsError,
  Nats | RD | Scope.Scope
> =>
  subscribeWith(
    topic,
    options,
    (value, message) => ({ value, message }),
    (error) => Effect.as(Effect.logWarning(error.message), undefined)
  )

/** Subscribes until the scope closes, and gives messages that do not decode as values too. */
export const subscribeResults = <Text extends string, A, RD, RE>(
  topic: Topic<Text, A, RD, RE>,
  options?: SubscribeOptions<NoInfer<Text>>
): Effect.Effect<
  Subscription.Subscription<Result.Result<Message.Decoded<A, Subject.Params<Text>>, Undecodable<Subject.Params<Text>>>>,
  NatsError,
  Nats | RD | Scope.Scope
> =>
  subscribeWith<
    Text,
    A,
    RD,
    RE,
    Result.Result<Message.Decoded<A, Subject.Params<Text>>, Undecodable<Subject.Params<Text>>>
  >(
    topic,
    options,
    (value, message) => Result.succeed({ value, message }),
    (error, message) => Effect.succeed(Result.fail({ error, message }))
  )

/** Answers a request that came from `subscribe`. `Subscriber.layerResponder` does this, and answers failures too. */
export const respond = <Text extends string, A, RD, RE, Response, ResponseRD, ResponseRE>(
  topic: WithResponse<Text, A, RD, RE, Response, ResponseRD, ResponseRE>,
  request: Message.Message,
  value: NoInfer<Response>,
  options?: PublishOptions
): Effect.Effect<void, NatsError, Nats | ResponseRE> =>
  Effect.suspend(() =>
    Effect.flatMapEager(topic.response.encode(value, request.subject), (payload) =>
      respondRaw(request, payload, options)
    )
  )

const decodeResponse = <A, RD, RE>(
  codec: Codec.Codec<A, RD, RE>,
  subject: string,
  reply: Message.Message
): Effect.Effect<A, NatsError, RD> => {
  const rejected = Rejection.fromReply(subject, reply)
  return rejected._tag === "Some" ? Effect.fail(rejected.value) : codec.decode(reply.data, subject)
}

/** Sends a request and decodes its reply. An error reply fails with `RequestRejected`. */
export const request = <Text extends string, A, RD, RE, Response, ResponseRD, ResponseRE>(
  topic: WithResponse<Text, A, RD, RE, Response, ResponseRD, ResponseRE>,
  value: NoInfer<A>,
  ...[options]: Subject.OptionsWithParams<NoInfer<Text>, RequestOptions>
): Effect.Effect<Response, NatsError, Nats | RE | ResponseRD> =>
  Nats.use((nats) =>
    encodeThen(topic, value, options?.params, (subject, payload) =>
      Tracing.send(
        { name: "request", kind: "client", pattern: topic.pattern.text },
        subject,
        options?.headers,
        (headers) =>
          Effect.flatMap(
            nats.request(subject, payload, headers === options?.headers ? options : { ...options, headers }),
            (reply) => decodeResponse(topic.response, subject, reply)
          )
      )
    )
  )

/** Sends a request and emits each reply. One that is an error, or does not decode, is a failed `Result`. */
export const requestMany = <Text extends string, A, RD, RE, Response, ResponseRD, ResponseRE>(
  topic: WithResponse<Text, A, RD, RE, Response, ResponseRD, ResponseRE>,
  value: NoInfer<A>,
  ...[options]: Subject.OptionsWithParams<NoInfer<Text>, RequestManyOptions>
): Stream.Stream<Result.Result<Response, NatsError>, NatsError, Nats | RE | ResponseRD> =>
  Stream.unwrap(
    Nats.use((nats) =>
      encodeThen(topic, value, options?.params, (subject, payload) =>
        Tracing.send(
          { name: "request", kind: "client", pattern: topic.pattern.text },
          subject,
          options?.headers,
          (headers) =>
            Effect.succeed(
              Stream.mapEffect(nats.requestMany(subject, payload, { ...options, headers }), (reply) =>
                Effect.result(decodeResponse(topic.response, subject, reply))
              )
            )
        )
      )
    )
  )
