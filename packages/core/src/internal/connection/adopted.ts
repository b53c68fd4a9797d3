import type { NatsConnection, Status } from "@nats-io/nats-core"
import { deferred, type NatsConnectionImpl, type QueuedIterator } from "@nats-io/nats-core/internal"
import * as Effect from "effect/Effect"
import * as Schedule from "effect/Schedule"
import type * as Scope from "effect/Scope"
import type { ConnectionEvent } from "../../ConnectionEvent.ts"
import type { ClientOptions } from "../../ConnectionOptions.ts"
import type { Service } from "../../Nats.ts"
import { Closed, ConnectFailed, type NatsError } from "../../NatsError.ts"
import { describe, failWith, invalidOption, natsError } from "../errors.ts"
import { fromConnector } from "./connection.ts"
import { type Connector, endRevoked, fromServerError, type Link } from "./link.ts"

const drainPollMillis = 4

interface AnySocket {
  readonly writableLength?: number
  readonly bufferedAmount?: number
}

const socketOf = (client: NatsConnectionImpl): AnySocket | undefined =>
  (client.protocol.transport as { readonly socket?: AnySocket }).socket

/** A link is one connected spell of the client. nats.js does the dialling, and its status tells when a spell ends. */
const follow = (client: NatsConnectionImpl, statuses: AsyncIterable<Status>): Connector => {
  const urlOf = (listen: string): string => {
    const secure = client.protocol.transport.isEncrypted()
    const scheme = client.protocol.transport.lang === "nats.ws" ? (secure ? "wss" : "ws") : secure ? "tls" : "nats"
    return `${scheme}://${listen.slice(listen.lastIndexOf("@") + 1)}`
  }
  const failure = (server: string, problem: string): NatsError => natsError(new ConnectFailed({ server, problem }))
  let emit: ((event: ConnectionEvent) => void) | undefined
  let server = urlOf(client.getServer())
  let broken = deferred<NatsError>()
  let changed = deferred<void>()
  let closed = client.isClosed()

  const observe = (status: Status): void => {
    if (status.type === "error") {
      endRevoked(client, status.error)
      emit?.({ _tag: "ServerError", error: fromServerError(server, status.error) })
    } else if (status.type === "ldm") emit?.({ _tag: "LameDuck", server })
    else if (status.type === "staleConnection") emit?.({ _tag: "Stale", server })
    else if (status.type === "disconnect") broken.resolve(failure(server, "the link broke"))
    else if (status.type === "reconnect") changed.resolve()
    else if (status.type === "update" && status.added !== undefined && status.added.length > 0) {
      emit?.({ _tag: "ServersDiscovered", servers: status.added.map(urlOf) })
    }
  }
  void (async () => {
    for await (const status of statuses) observe(status)
    closed = true
    broken.resolve(failure(server, "the adopted connection was closed"))
    changed.resolve()
  })()

  const next: Effect.Effect<Link, NatsError> = Effect.suspend(() => {
    if (closed) {
      const { lastError } = client.protocol
      const problem = `the adopted connection was closed${lastError ? ` (${describe(lastError)})` : ""}`
      return failWith(new Closed({ cause: failure(server, problem) }))
    }
    if (!client.protocol.connected) {
      const change = (changed = deferred())
      return Effect.andThen(
        Effect.promise(() => change),
        next
      )
    }
    server = urlOf(client.getServer())
    const spell = (broken = deferred())
    return Effect.succeed({
      url: server,
      client,
      unsent: () => socketOf(client)?.writableLength ?? socketOf(client)?.bufferedAmount ?? 0,
      onDrain: (callback) => void setTimeout(callback, drainPollMillis),
      broken: spell,
      drop: () => void client.reconnect().catch(() => {}),
      close: () => {}
    })
  })

  return {
    connect: (listener) => {
      emit = listener
      return next
    },
    servers: () => client.protocol.servers.getServers().map(({ listen }) => urlOf(listen))
  }
}

/** The `Nats` service over a connection that someone else opened, and will close. */
export const adopt: (
  connection: NatsConnection,
  options: ClientOptions
) => Effect.Effect<Service, NatsError, Scope.Scope> = Effect.fnUntraced(function* (connection, options) {
  const client = connection as NatsConnectionImpl
  if (client?.protocol?.outbound === undefined || !client.protocol.transport?.version.startsWith("3.")) {
    return yield* invalidOption("connection", "it must be what `connect` or `wsconnect` of nats.js 3 resolved to")
  }
  const statuses = yield* Effect.acquireRelease(
    Effect.sync(() => client.status() as QueuedIterator<Status>),
    (iterator) => Effect.sync(() => iterator.stop())
  )
  return yield* fromConnector(follow(client, statuses), {
    ...options,
    name: options.name ?? client.options.name,
    inboxPrefix: options.inboxPrefix ?? client.options.inboxPrefix,
    reconnect: Schedule.forever
  })
})
