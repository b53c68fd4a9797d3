import type { Msg, PermissionViolationError } from "@nats-io/nats-core"
import type { NatsConnectionImpl, SubscriptionImpl } from "@nats-io/nats-core/internal"
import type * as Effect from "effect/Effect"
import type { ConnectionEvent } from "../../ConnectionEvent.ts"
import { AuthenticationFailed, type NatsError, PermissionDenied, ServerError } from "../../NatsError.ts"
import { natsError } from "../errors.ts"

/** One live socket to one server. A connection goes through many. */
export interface Link {
  /** The server's URL, without credentials. */
  readonly url: string
  readonly client: NatsConnectionImpl
  /** How many bytes the socket has yet to send. */
  readonly unsent: () => number
  /** Calls back once when it is worth looking at `unsent` again. */
  readonly onDrain: (callback: () => void) => void
  /** Resolves, and never rejects, with why the link broke. */
  readonly broken: Promise<NatsError>
  /** Breaks the link, so that there will be a new one. */
  readonly drop: () => void
  /** Lets go of the link at once, and ends its socket if that is ours. */
  readonly close: () => void
}

/** How a connection gets its links. */
export interface Connector {
  /** One round of dials. If it fails with `Closed`, no later round could succeed. */
  readonly connect: (emit: (event: ConnectionEvent) => void) => Effect.Effect<Link, NatsError>
  readonly servers: () => ReadonlyArray<string>
}

/** Undoes Go's `%q`, in which the server names a subject or a queue group. nats.js leaves the escapes in. */
const unescapeGo = (text: string): string =>
  text.replace(
    /\\(?:(["\\])|u([\da-f]{4})|U(00(?:0[\da-f]|10)[\da-f]{4}))/g,
    (_, plain?: string, short?: string, long?: string) =>
      plain ?? String.fromCodePoint(Number.parseInt((short ?? long)!, 16))
  )

/** Our error for what nats.js made of a server's `-ERR`. */
export const fromServerError = (server: string, error: Error): NatsError => {
  // By name, as an adopted connection may come from another copy of nats.js.
  if (error.name === "PermissionViolationError") {
    const { operation, subject: quoted } = error as PermissionViolationError
    const subject = unescapeGo(quoted)
    return natsError(new PermissionDenied({ operation: operation === "publish" ? "publish" : "subscribe", subject }))
  }
  return /authorization violation|authentication (?:expired|revoked)/i.test(error.message)
    ? natsError(new AuthenticationFailed({ server, problem: error.message }))
    : natsError(new ServerError({ description: error.message }))
}

/** Tells a subscription that the server does not have it, and forgets it. */
export const endSubscription = (subscription: SubscriptionImpl, error: Error): void => {
  subscription.callback(error, {} as Msg)
  subscription.protocol.subscriptions.cancel(subscription)
}

const endEscaped = (client: NatsConnectionImpl, error: Error): boolean => {
  const { operation, queue = "", subject } = error as PermissionViolationError
  if (operation !== "subscription" || !`${subject}${queue}`.includes("\\")) return false
  const refused = client.protocol.subscriptions
    .all()
    .find((each) => each.subject === unescapeGo(subject) && (each.queue ?? "") === unescapeGo(queue))
  if (refused !== undefined) endSubscription(refused, error)
  return true
}

/**
 * Ends the subscription that a reload took the permission from, and tells whether the error was of that kind.
 * The server names it by id and leaves out its queue group, so nats.js misses it or ends another on the subject.
 * It also misses a refused one whose name the server escaped.
 */
export const endRevoked = (client: NatsConnectionImpl, error: Error): boolean => {
  const id = /^Permissions Violation .* \(sid "(\d+)"\)$/i.exec(error.message)?.[1]
  if (id === undefined) return endEscaped(client, error)
  const subscription = client.protocol.subscriptions.get(Number(id))
  if (subscription !== undefined) endSubscription(subscription, error)
  return true
}
