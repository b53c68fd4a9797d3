import { type NatsConnection, nuid, type ServerInfo as WireInfo } from "@nats-io/nats-core"
import * as Duration from "effect/Duration"
import * as Effect from "effect/Effect"
import * as Option from "effect/Option"
import type * as Scope from "effect/Scope"
import type { ConnectionOptions } from "../../ConnectionOptions.ts"
import type { ServerInfo, Service } from "../../Nats.ts"
import type { NatsError } from "../../NatsError.ts"
import { makeConnector } from "./connector.ts"
import type { Platform } from "./dial.ts"
import { makeEvents } from "./events.ts"
import { Inbox } from "./inbox.ts"
import type { Connector, Link } from "./link.ts"
import { makePublishing } from "./publishing.ts"
import { makeRequesting } from "./requesting.ts"
import { Session } from "./session.ts"
import { makeSettings } from "./settings.ts"
import { makeSubscribing } from "./subscribing.ts"
import { supervise } from "./supervise.ts"

const infoOf = ({ client, url }: Link): ServerInfo => {
  const info = client.protocol.info as WireInfo
  return {
    url,
    id: info.server_id,
    name: info.server_name,
    version: info.version,
    cluster: Option.fromUndefinedOr(info.cluster),
    maxPayload: info.max_payload,
    jetStream: info.jetstream === true,
    clientId: info.client_id,
    clientIp: Option.fromUndefinedOr(info.client_ip),
    tls: client.protocol.transport.isEncrypted()
  }
}

/** Assembles the `Nats` service over whatever supplies its links. */
export const fromConnector: <R>(
  connector: Connector,
  options: ConnectionOptions<R>
) => Effect.Effect<Service, NatsError, R | Scope.Scope> = Effect.fnUntraced(function* <R>(
  connector: Connector,
  options: ConnectionOptions<R>
) {
  const settings = yield* makeSettings(options)
  const { emit, events, subscribeEvents } = yield* makeEvents(settings.name)
  const session = new Session(
    settings,
    (event) => {
      emit(event)
      if (event._tag !== "ServerError") return
      const { reason } = event.error
      if (reason._tag === "PermissionDenied" && reason.operation === "publish") inbox.deny(reason.subject, event.error)
    },
    yield* Effect.context<never>()
  )
  let lastInfo: ServerInfo | undefined
  session.watchers.add(() => {
    if (session.link !== undefined) lastInfo = infoOf(session.link)
  })
  const inbox: Inbox = new Inbox(session)
  const subscribing = makeSubscribing(session)
  yield* supervise(session, connector, options)

  const service: Service = {
    name: settings.name,
    requestTimeout: Duration.millis(settings.requestTimeout),
    ...makePublishing(session),
    ...makeRequesting(session, inbox),
    subscribe: subscribing.subscribe,
    newInbox: Effect.sync(() => `${settings.inboxPrefix}.${nuid.next()}`),
    flush: session.roundTrip("flush", settings.requestTimeout, true),
    ping: Effect.suspend(() => {
      const start = performance.now()
      return Effect.map(session.roundTrip("ping", settings.requestTimeout, false), () =>
        Duration.nanos(BigInt(Math.round((performance.now() - start) * 1e6)))
      )
    }),
    reconnect: session.dropLink(),
    state: Effect.sync(() => session.state),
    events,
    subscribeEvents,
    serverInfo: Effect.suspend(() =>
      lastInfo === undefined ? Effect.map(session.awaitLink("server info"), infoOf) : Effect.succeed(lastInfo)
    ),
    servers: Effect.sync(connector.servers),
    stats: Effect.sync(() => {
      session.outbox.pump()
      return {
        ...session.counts,
        subscriptions: subscribing.count(),
        pendingRequests: inbox.size,
        bufferedBytes: session.outbox.size
      }
    }),
    pin: () => Effect.succeed(service),
    rawConnectionUnsafe: Effect.map(session.awaitLink("raw connection"), (link) => link.client as NatsConnection)
  }
  return service
})

/** A connection that dials its own servers. */
export const makeConnection = <R>(
  platform: Platform,
  options: ConnectionOptions<R>
): Effect.Effect<Service, NatsError, R | Scope.Scope> =>
  Effect.flatMap(makeConnector(platform, options), (connector) => fromConnector(connector, options))
