/**
 * What happens to a connection. Those that signal trouble are logged too.
 */
import type { NatsError } from "./NatsError.ts"

/** One thing that happened. A `server` is a URL without its credentials. */
export type ConnectionEvent =
  /** The first connection is up. */
  | { readonly _tag: "Connected"; readonly server: string }
  /** The link broke. */
  | { readonly _tag: "Disconnected"; readonly server: string; readonly error: NatsError }
  /** A round of dials begins. `attempt` counts the rounds of this outage from 1. */
  | { readonly _tag: "Reconnecting"; readonly attempt: number }
  /** One dial failed. */
  | { readonly _tag: "AttemptFailed"; readonly server: string; readonly error: NatsError }
  /** The connection is up again, and its subscriptions are restored. */
  | { readonly _tag: "Reconnected"; readonly server: string }
  /** The cluster announced servers that were not known. */
  | { readonly _tag: "ServersDiscovered"; readonly servers: ReadonlyArray<string> }
  /** The server is about to shut down. */
  | { readonly _tag: "LameDuck"; readonly server: string }
  /** The server stopped answering pings. `Disconnected` follows. */
  | { readonly _tag: "Stale"; readonly server: string }
  /** A subscription's buffer overflowed. `dropped` is its total so far. At most one a second for each. */
  | { readonly _tag: "SlowConsumer"; readonly subject: string; readonly dropped: number }
  /** The server reported an error, such as a denied publish. */
  | { readonly _tag: "ServerError"; readonly error: NatsError }
  /** The connection has ended for good. This is the last event. */
  | { readonly _tag: "Closed"; readonly error: NatsError }
