/**
 * The options that every connection Layer takes.
 */
import type * as Duration from "effect/Duration"
import type * as Effect from "effect/Effect"
import * as Schedule from "effect/Schedule"
import type { Credentials } from "./Credentials.ts"
import type { NatsError } from "./NatsError.ts"

/** Options that hold whoever dials. */
export interface ClientOptions {
  /** Shown by the server's monitoring, and labels metrics and logs. Default: `effect-nats`. */
  readonly name?: string | undefined
  /** Where replies arrive. Default: `_INBOX`. */
  readonly inboxPrefix?: string | undefined
  /** The default wait for a request or a flush. Default: 5 seconds. */
  readonly requestTimeout?: Duration.Input | undefined
  /** How long closing waits for the server to confirm what was published. Default: 5 seconds. */
  readonly closeTimeout?: Duration.Input | undefined
  /** What waits to be written, during an outage or behind a slow socket. */
  readonly publishBuffer?:
    | {
        /** Default: 8 MiB. */
        readonly maxBytes?: number | undefined
        /** What a publish does when the buffer is full during an outage. Default: `wait`. */
        readonly overflow?: "wait" | "fail" | undefined
      }
    | undefined
}

/** Options for a connection that dials its servers. `R` is what its Effects require. */
export interface ConnectionOptions<out R = never> extends ClientOptions {
  /** URLs or hosts, in a list or separated by commas. Default: the local server. */
  readonly servers?: string | ReadonlyArray<string> | undefined
  /** Default: `random`, which spreads clients over a cluster. */
  readonly serverOrder?: "random" | "given" | undefined
  /** Whether to dial the servers that a cluster announces, too. Default: true. */
  readonly discoverServers?: boolean | undefined
  /** Credentials in a server's URL win over these, for that server. */
  readonly credentials?: Credentials<R> | undefined
  /**
   * `once` (the default) fails the Layer if no server answers. `retry` keeps it waiting, on the `reconnect` schedule.
   * `lazy` builds it at once, and dials like `retry` when the connection is first used.
   */
  readonly firstConnect?: "once" | "retry" | "lazy" | undefined
  /**
   * The wait before each round of dials, in which every known server is tried. When it ends, the connection gives up
   * and all that depends on it fails. `false` gives up at the first break. Default: `defaultReconnect`.
   */
  readonly reconnect?: Schedule.Schedule<unknown, NatsError, never, R> | false | undefined
  /** Runs before each dial. It may return another URL to dial instead, or fail to pass over this server. */
  readonly beforeDial?:
    | ((server: string, known: ReadonlyArray<string>) => Effect.Effect<string | void, unknown, R>)
    | undefined
  /** The limit for one dial, with its handshake and hooks. Default: 5 seconds. */
  readonly connectTimeout?: Duration.Input | undefined
  /** Default: 10 seconds. */
  readonly pingInterval?: Duration.Input | undefined
  /** How many pings may go unanswered before the link counts as broken. Default: 2. */
  readonly maxPingsOutstanding?: number | undefined
  /** Keeps the connection's own messages from its subscriptions. */
  readonly noEcho?: boolean | undefined
  /** Has the server acknowledge every protocol line. */
  readonly verbose?: boolean | undefined
  /** Has the server check subjects more strictly. */
  readonly pedantic?: boolean | undefined
}

/** For ever: from 25 ms, doubling up to 2 seconds, with 20% jitter. */
export const defaultReconnect: Schedule.Schedule<Duration.Duration> = Schedule.jittered(
  Schedule.min([Schedule.exponential("25 millis"), Schedule.spaced("2 seconds")])
)
