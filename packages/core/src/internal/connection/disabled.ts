import { nuid } from "@nats-io/nats-core"
import * as Duration from "effect/Duration"
import * as Effect from "effect/Effect"
import * as Stream from "effect/Stream"
import type { ConnectionEvent } from "../../ConnectionEvent.ts"
import type { Outgoing } from "../../Message.ts"
import type { Service } from "../../Nats.ts"
import { type NatsError, Unsupported } from "../../NatsError.ts"
import { natsError } from "../errors.ts"
import { counter } from "../metrics.ts"
import { checkSubject, isRefused, makeFrame } from "./frame.ts"

const disabled = (feature: string): NatsError =>
  natsError(new Unsupported({ feature, problem: "NATS is disabled in this program. Provide a real connection" }))

const refuse = (feature: string, subject?: string): Effect.Effect<never, NatsError> =>
  Effect.suspend(() => disabled(subject === undefined ? feature : `${feature} on ${JSON.stringify(subject)}`))

/** The service of a program that runs without NATS. */
export const makeDisabled: (name: string) => Effect.Effect<Service> = Effect.fnUntraced(function* (name) {
  const labels = { connection: name }
  const context = yield* Effect.context<never>()
  const count = counter("nats_messages_dropped_total", "Messages lost in this client", labels, context)
  const events = Stream.succeed<ConnectionEvent>({ _tag: "Closed", error: disabled("the connection") })
  let dropped = 0
  yield* Effect.annotateLogs(Effect.logInfo("NATS is disabled: published messages are dropped"), labels)

  // Messages are still checked, so that a mistake does not wait for the day that NATS is turned on.
  const publishAll = (outgoing: Iterable<Outgoing>): Effect.Effect<void, NatsError> =>
    Effect.suspend(() => {
      const messages = Array.from(outgoing)
      for (const { headers, payload = "", replyTo, subject } of messages) {
        const frame =
          (replyTo === undefined ? undefined : checkSubject(replyTo)) ??
          makeFrame(subject, payload, headers, replyTo, Infinity)
        if (isRefused(frame)) return Effect.fail(frame)
      }
      dropped += messages.length
      count(messages.length)
      return Effect.void
    })

  const service: Service = {
    name,
    requestTimeout: Duration.seconds(5),
    publish: (subject, payload, options) => publishAll([{ ...options, subject, payload }]),
    publishAll,
    subscribe: (subject) => refuse("a subscription", subject),
    request: (subject) => refuse("a request", subject),
    requestMany: (subject) => Stream.fromEffect(refuse("a request", subject)),
    newInbox: Effect.sync(() => `_INBOX.${nuid.next()}`),
    flush: Effect.void,
    ping: refuse("ping"),
    reconnect: Effect.void,
    state: Effect.succeed("Closed"),
    events,
    subscribeEvents: Effect.succeed(events),
    serverInfo: refuse("server info"),
    servers: Effect.succeed([]),
    stats: Effect.sync(() => ({
      messagesSent: 0,
      bytesSent: 0,
      messagesReceived: 0,
      bytesReceived: 0,
      messagesDropped: dropped,
      reconnects: 0,
      subscriptions: 0,
      pendingRequests: 0,
      bufferedBytes: 0
    })),
    pin: () => Effect.succeed(service),
    rawConnectionUnsafe: refuse("the raw connection")
  }
  return service
})
