import * as Effect from "effect/Effect"
import * as PubSub from "effect/PubSub"
import * as Stream from "effect/Stream"
import type { ConnectionEvent } from "../../ConnectionEvent.ts"
import type { Service } from "../../Nats.ts"
import type { NatsError } from "../../NatsError.ts"

const problemOf = ({ reason }: NatsError): string => (reason._tag === "ConnectFailed" ? reason.problem : reason.message)

/** Publishes and logs a connection's events. */
export interface Events extends Pick<Service, "events" | "subscribeEvents"> {
  readonly emit: (event: ConnectionEvent) => void
}

/** Makes the events of the connection with this name. */
export const makeEvents: (name: string) => Effect.Effect<Events> = Effect.fnUntraced(function* (name) {
  const fork = Effect.runForkWith(yield* Effect.context<never>())
  const pubsub = yield* PubSub.sliding<ConnectionEvent>(1024)
  let closed: ConnectionEvent | undefined
  let attempt = 0

  const log = (event: ConnectionEvent): Effect.Effect<void> => {
    switch (event._tag) {
      case "Connected":
        return Effect.logDebug(`Connected to ${event.server}`)
      case "Disconnected":
        return Effect.logWarning(`Lost the connection to ${event.server}: ${problemOf(event.error)}`)
      case "Reconnecting":
        attempt = event.attempt
        return Effect.void
      case "AttemptFailed":
        // Rounds 1, 2, 4, 8 and so on: a long outage stays visible without flooding the log.
        return attempt > 0 && (attempt & (attempt - 1)) === 0
          ? Effect.logWarning(`${event.error.message} (round ${attempt})`)
          : Effect.logDebug(event.error.message)
      case "Reconnected":
        return Effect.logInfo(`Reconnected to ${event.server}`)
      case "ServersDiscovered":
        return Effect.logDebug(`Discovered ${event.servers.join(", ")}`)
      case "LameDuck":
        return Effect.logWarning(`${event.server} is about to shut down`)
      case "Stale":
        return Effect.logWarning(`${event.server} does not answer pings`)
      case "SlowConsumer":
        return Effect.logWarning(
          `The subscription on "${event.subject}" is full, and has dropped ${event.dropped} so far`
        )
      case "ServerError":
        return Effect.logWarning(event.error.message)
      case "Closed":
        return event.error.reason._tag === "Closed" && event.error.reason.cause !== undefined
          ? Effect.logError(event.error.message)
          : Effect.void
    }
  }

  const subscribeEvents = Effect.map(PubSub.subscribe(pubsub), (subscription) =>
    closed === undefined
      ? Stream.takeUntil(Stream.fromSubscription(subscription), (event) => event._tag === "Closed")
      : Stream.succeed(closed)
  )

  return {
    emit: (event: ConnectionEvent) => {
      if (event._tag === "Closed") closed = event
      fork(Effect.andThen(PubSub.publish(pubsub, event), Effect.annotateLogs(log(event), { connection: name })))
    },
    subscribeEvents,
    events: Stream.unwrap(subscribeEvents)
  }
})
