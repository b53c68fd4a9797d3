import { AuthorizationError, PermissionViolationError, UserAuthenticationExpiredError } from "@nats-io/nats-core"
import type { NatsConnectionImpl } from "@nats-io/nats-core/internal"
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
  /** Breaks the link at once. */
  readonly close: () => void
}

/** How a connection gets its links. */
export interface Connector {
  /** One round of dials. If it fails with `Closed`, no later round could succeed. */
  readonly connect: (emit: (event: ConnectionEvent) => void) => Effect.Effect<Link, NatsError>
  readonly servers: () => ReadonlyArray<string>
}

/** Our error for what nats.js made of a server's `-ERR`. */
export const fromServerError = (server: string, error: Error): NatsError => {
  if (error instanceof PermissionViolationError) {
    const operation = error.operation === "publish" ? "publish" : "subscribe"
    return natsError(new PermissionDenied({ operation, subject: error.subject }))
  }
  return error instanceof AuthorizationError || error instanceof UserAuthenticationExpiredError
    ? natsError(new AuthenticationFailed({ server, problem: error.message }))
    : natsError(new ServerError({ description: error.message }))
}
