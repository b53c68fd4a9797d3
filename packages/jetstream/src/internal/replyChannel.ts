import type { Message } from "@effect-nats/core/Message"
import type * as Nats from "@effect-nats/core/Nats"
import { Closed, NatsError, Timeout } from "@effect-nats/core/NatsError"
import type * as Duration from "effect/Duration"
import * as Effect from "effect/Effect"
import * as Pull from "effect/Pull"
import type * as Scope from "effect/Scope"

/** An inbox of its own, for messages that are sent in order and answered later. */
export interface ReplyChannel {
  /** Replies go to subjects below this one. */
  readonly inbox: string
  /** Waits for a reply, then takes all that have come. */
  readonly take: Effect.Effect<ReadonlyArray<Message>, NatsError>
}

/** Opens a channel until the scope closes. */
export const openReplyChannel = Effect.fnUntraced(function* (
  nats: Nats.Service
): Effect.fn.Return<ReplyChannel, NatsError, Scope.Scope> {
  const inbox = yield* nats.newInbox
  const subscription = yield* nats.subscribe(`${inbox}.>`, { buffer: { overflow: "fail" } })
  const take = Pull.catchDone(subscription.pull, () => Effect.fail(new NatsError({ reason: new Closed({}) })))
  return { inbox, take }
})

/** Bounds a wait on a channel, or for room to publish. */
export const within =
  (timeout: Duration.Duration, operation: string, subject: string) =>
  <A, E, R>(wait: Effect.Effect<A, E, R>): Effect.Effect<A, E | NatsError, R> =>
    Effect.timeoutOrElse(wait, {
      duration: timeout,
      orElse: () => Effect.fail(new NatsError({ reason: new Timeout({ operation, subject, timeout }) }))
    })

/** Whether the server answered that nothing listens on the subject. */
export const isNoResponders = (reply: Message): boolean =>
  reply.status._tag === "Some" && reply.status.value.code === 503
