/**
 * Sends the messages of one subscription to several typed processors, by subject.
 *
 * A router is a processor, so it keeps the order of messages across its topics, and takes middleware like any other.
 */
import * as Effect from "effect/Effect"
import * as Exit from "effect/Exit"
import * as Codec from "./Codec.ts"
import { natsError } from "./internal/errors.ts"
import { markUndecodable } from "./internal/outcomes.ts"
import { Matched, type Message } from "./Message.ts"
import { DecodeFailed, type NatsError } from "./NatsError.ts"
import * as Processor from "./Processor.ts"
import * as Subject from "./Subject.ts"
import type * as Topic from "./Topic.ts"

/** A topic with its processor. */
export interface Route<out Out, out E = never, out R = never> {
  readonly pattern: Topic.Any["pattern"]
  /** Decodes a message that fits the pattern, and handles it. */
  readonly handle: (message: Message) => Effect.Effect<Out, E | NatsError, R>
}

type Handling<Each extends Route<unknown, unknown, unknown>> = ReturnType<Each["handle"]>

/** Joins a topic to the processor of its messages. */
export const route = <Text extends string, A, RD, RE, Out, E, R>(
  topic: Topic.Topic<Text, A, RD, RE>,
  processor: Processor.Processor<NoInfer<A>, Out, E, R, Message<Subject.Params<NoInfer<Text>>>>
): Route<Out, E, R | RD> => ({
  pattern: topic.pattern,
  handle: (message) =>
    Effect.flatMapEager(Effect.mapErrorEager(Codec.decodeMessage(topic.codec, message), markUndecodable), (input) =>
      processor(input, new Matched(message, topic.pattern))
    )
})

/**
 * A processor that gives each message to the first route that fits its subject. Run it on a wildcard topic with
 * `Codec.bytes`. Its worker treats a message as undecodable if it fits no route, or not that route's codec.
 */
export const make = <const Routes extends ReadonlyArray<Route<unknown, unknown, unknown>>>(
  ...routes: Routes
): Processor.Piped<
  unknown,
  Effect.Success<Handling<Routes[number]>>,
  Effect.Error<Handling<Routes[number]>> | NatsError,
  Effect.Services<Handling<Routes[number]>>
> => {
  // A malformed pattern fits nothing, so its messages would quietly go to a later route.
  const malformed = routes.map(({ pattern }) => pattern.check).find((check) => !Exit.isExit(check))
  const dispatch = (message: Message): Effect.Effect<unknown, unknown, unknown> => {
    if (malformed !== undefined) return malformed
    const { subject } = message
    const chosen = routes.find(({ pattern }) => Subject.matches(pattern.wildcard, subject))
    if (chosen !== undefined) return chosen.handle(message)
    return Effect.fail(markUndecodable(natsError(new DecodeFailed({ subject, problem: "no route fits its subject" }))))
  }
  return Processor.make((_: unknown, message: Message) => Effect.suspend(() => dispatch(message))) as never
}
