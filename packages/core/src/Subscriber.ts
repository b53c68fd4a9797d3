/**
 * Workers for core NATS: Layers that run a processor on each message of a topic.
 *
 * Core NATS delivers at most once. A handler's failure is logged and reported, and its message is gone.
 */
import * as Cause from "effect/Cause"
import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import * as Option from "effect/Option"
import * as Pull from "effect/Pull"
import type * as Scope from "effect/Scope"
import * as Codec from "./Codec.ts"
import * as Engine from "./Engine.ts"
import type * as Headers from "./Headers.ts"
import { Matched, type Message, type Payload } from "./Message.ts"
import type { Requirements } from "./Middleware.ts"
import { Nats, type Service } from "./Nats.ts"
import type { NatsError } from "./NatsError.ts"
import type { Processor } from "./Processor.ts"
import { Rejection, toHeaders } from "./Rejection.ts"
import type * as Subject from "./Subject.ts"
import type * as Topic from "./Topic.ts"
import type { Workers } from "./Workers.ts"

type MessageOf<Text extends string> = Message<Subject.Params<Text>>

/** Options for a subscriber. */
export interface Options<Text extends string, A>
  extends Topic.SubscribeOptions<Text>, Engine.WorkerOptions<A, MessageOf<Text>> {
  /** Labels its logs and metrics. Default: the topic's pattern. */
  readonly name?: string | undefined
}

const run = <Text extends string, A, RD, RE, Out, E, R>(
  nats: Service,
  topic: Topic.Topic<Text, A, RD, RE>,
  options: Options<Text, A> | undefined,
  role: {
    readonly kind: "consumer" | "server"
    readonly concurrency: number
    readonly processor: Processor<A, Out, E, R, MessageOf<Text>>
    readonly settle: Engine.Settle<Message, Out, never>
    readonly isExpected?: (error: unknown) => boolean
  }
): Effect.Effect<void, NatsError, Requirements<R | RD> | Nats | Workers | Scope.Scope> =>
  Engine.run<MessageOf<Text>, A, Out, E, R | RD, NatsError>({
    name: options?.name ?? topic.pattern.text,
    operation: { name: "process", kind: role.kind, pattern: topic.pattern.text },
    concurrency: options?.concurrency ?? role.concurrency,
    orderBy: options?.orderBy,
    shutdownTimeout: options?.shutdownTimeout,
    waitingAtShutdown: "handle",
    decode: (message) => Codec.decodeMessage(topic.codec, message),
    processor: role.processor,
    settle: role.settle,
    isExpected: role.isExpected,
    intake: Effect.fnUntraced(function* (backlog) {
      const subscription = yield* nats.subscribe(yield* topic.pattern.filter(options?.params), options)
      const step = subscription.pull.pipe(
        Effect.flatMap((messages) => backlog.offer(messages.map((message) => new Matched(message, topic.pattern)))),
        Effect.andThen(backlog.awaitDemand)
      )
      return {
        feed: Pull.catchDone(Effect.forever(step, { disableYield: true }), () => Effect.void),
        stop: subscription.drain
      }
    })
  })

const nothing = (): Effect.Effect<void> => Effect.void

/**
 * Runs a processor on each message of a topic, one at a time and in order by default (with `orderBy`, 256 at once).
 * At shutdown it handles what it has received, within `shutdownTimeout`.
 */
export const layer = <Text extends string, A, RD, RE, E, R>(
  topic: Topic.Topic<Text, A, RD, RE>,
  processor: Processor<NoInfer<A>, unknown, E, R, MessageOf<NoInfer<Text>>>,
  options?: Options<NoInfer<Text>, NoInfer<A>>
): Layer.Layer<never, NatsError, Requirements<R | RD> | Nats | Workers> =>
  Layer.effectDiscard(
    Nats.use((nats) =>
      run(nats, topic, options, {
        kind: "consumer",
        concurrency: options?.orderBy === undefined ? 1 : 256,
        processor,
        settle: {
          success: nothing,
          failure: nothing,
          undecodable: nothing,
          skipped: nothing,
          handBack: (messages) =>
            Effect.logWarning(`Shutdown left ${messages.length} messages on "${topic.pattern.text}" unhandled`)
        }
      })
    )
  )

/**
 * Answers each request on a topic with the processor's output, 256 at once by default. A request that does not
 * decode gets error 400, a `Rejection` its own code, another failure 500 without details, and one that shutdown cut
 * short 503.
 */
export const layerResponder = <Text extends string, A, RD, RE, Response, ResponseRD, ResponseRE, E, R>(
  topic: Topic.WithResponse<Text, A, RD, RE, Response, ResponseRD, ResponseRE>,
  processor: Processor<NoInfer<A>, NoInfer<Response>, E, R, MessageOf<NoInfer<Text>>>,
  options?: Options<NoInfer<Text>, NoInfer<A>>
): Layer.Layer<never, NatsError, Requirements<R | RD | ResponseRE> | Nats | Workers> =>
  Layer.effectDiscard(
    Nats.use((nats) => {
      const reply = (message: Message, payload?: Payload, headers?: Headers.Headers): Effect.Effect<void, NatsError> =>
        Option.isSome(message.replyTo)
          ? nats.publish(message.replyTo.value, payload, headers && { headers })
          : Effect.void
      const reject = (message: Message, code: number, description: string): Effect.Effect<void, NatsError> =>
        reply(message, undefined, toHeaders(code, description))
      return run<Text, A, RD, RE, Payload, E | NatsError, R | ResponseRE>(nats, topic, options, {
        kind: "server",
        concurrency: 256,
        isExpected: (error) => error instanceof Rejection,
        processor: (input, message) =>
          Effect.flatMapEager(processor(input, message), (output) => topic.response.encode(output, topic.pattern.text)),
        settle: {
          success: (message, payload) =>
            Effect.tapError(reply(message, payload), () => Effect.ignore(reject(message, 500, "Internal error"))),
          failure: (message, cause) => {
            const error = Cause.squash(cause)
            return error instanceof Rejection
              ? reject(message, error.code, error.description)
              : reject(message, 500, "Internal error")
          },
          undecodable: (message, error) => reject(message, 400, error.message),
          handBack: (messages) =>
            // One reply subject that cannot be used must not leave the other callers waiting.
            Effect.validate(messages, (message) => reject(message, 503, "Shutting down"), { discard: true })
        }
      })
    })
  )
