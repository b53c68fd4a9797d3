/**
 * Finds the running instances of services, whichever client they were written with.
 *
 * No one knows how many there are, so each Stream ends by time. With nothing running it is empty, at once.
 */
import * as Codec from "@effect-nats/core/Codec"
import type { Message } from "@effect-nats/core/Message"
import { Nats } from "@effect-nats/core/Nats"
import type { NatsError } from "@effect-nats/core/NatsError"
import * as Rejection from "@effect-nats/core/Rejection"
import type * as DateTime from "effect/DateTime"
import type * as Duration from "effect/Duration"
import * as Effect from "effect/Effect"
import * as Option from "effect/Option"
import * as Result from "effect/Result"
import type * as Schema from "effect/Schema"
import * as Stream from "effect/Stream"
import type { Metadata } from "./Endpoint.ts"
import { isName } from "./internal/contract.ts"
import { invalidOption } from "./internal/errors.ts"
import * as Protocol from "./internal/protocol.ts"

/** Whom to ask, and for how long. */
export interface Options {
  /** Only the instances of this service. */
  readonly name?: string | undefined
  /** Only this instance, which needs `name` too. The Stream ends with its reply. */
  readonly id?: string | undefined
  /** How long to collect replies. Default: 1 second. */
  readonly timeout?: Duration.Input | undefined
  /** Ends early when this long passes after a reply without another. */
  readonly stall?: Duration.Input | undefined
  /** Ends early after this many replies. */
  readonly stopAfter?: number | undefined
  /** Default: `$SRV`. */
  readonly discoveryPrefix?: string | undefined
}

/** One running instance of a service. */
export interface Identity {
  readonly name: string
  readonly id: string
  readonly version: string
  readonly metadata: Metadata
}

/** Where an endpoint listens. */
export interface EndpointInfo {
  readonly name: string
  /** Each parameter is `*`. */
  readonly subject: string
  readonly queueGroup: Option.Option<string>
  readonly metadata: Metadata
}

/** An instance and its endpoints. */
export interface Info extends Identity {
  readonly description: Option.Option<string>
  readonly endpoints: ReadonlyArray<EndpointInfo>
}

/** What an endpoint of one instance has answered. */
export interface EndpointStats extends Omit<EndpointInfo, "metadata"> {
  readonly requests: number
  readonly errors: number
  readonly lastError: Option.Option<string>
  readonly processingTime: Duration.Duration
  readonly averageProcessingTime: Duration.Duration
  /** The service's own statistics. */
  readonly data: Option.Option<Schema.Json>
}

/** An instance's statistics. */
export interface Stats extends Identity {
  /** When it started, or was last reset. */
  readonly started: DateTime.Utc
  readonly endpoints: ReadonlyArray<EndpointStats>
}

const subjectOf = (verb: Protocol.Verb, options: Options): Effect.Effect<string, NatsError> => {
  const { discoveryPrefix = Protocol.defaultPrefix, id, name } = options
  if (name !== undefined && !isName(name)) return invalidOption("name", "it may hold only letters, digits, - and _")
  if (id !== undefined && name === undefined) return invalidOption("id", "give the service's name with it")
  if (id?.includes(".")) return invalidOption("id", "it cannot hold a dot")
  return Effect.succeed([discoveryPrefix, verb, name, id].filter((token) => token !== undefined).join("."))
}

const ask = <Wire, A>(
  verb: Protocol.Verb,
  schema: Schema.Codec<Wire, unknown>,
  convert: (wire: Wire) => A,
  options: Options = {}
): Stream.Stream<A, NatsError, Nats> =>
  Stream.unwrap(
    Effect.gen(function* () {
      const nats = yield* Nats.use((nats) => nats.pin("service discovery"))
      const subject = yield* subjectOf(verb, options)
      const codec = Codec.json(schema)
      const decode = (reply: Message): Effect.Effect<Wire, NatsError> => {
        const rejected = Rejection.fromReply(subject, reply)
        return Option.isSome(rejected) ? Effect.fail(rejected.value) : codec.decode(reply.data, subject)
      }
      const { id, stall, stopAfter = id === undefined ? undefined : 1, timeout = "1 second" } = options
      return nats.requestMany(subject, undefined, { timeout, stall, stopAfter }).pipe(
        Stream.filterMapEffect((reply) =>
          decode(reply).pipe(
            Effect.map((wire) => Result.succeed(convert(wire))),
            // One broken instance must not hide all the others.
            Effect.catch((error) => Effect.as(Effect.logWarning(error.message), Result.failVoid))
          )
        ),
        Stream.catch((error) => (error.reason._tag === "NoResponders" ? Stream.empty : Stream.fail(error)))
      )
    })
  )

/** The instances that are running. */
export const ping = (options?: Options): Stream.Stream<Identity, NatsError, Nats> =>
  ask("PING", Protocol.Ping, Protocol.toIdentity, options)

/** The instances, with their endpoints. */
export const info = (options?: Options): Stream.Stream<Info, NatsError, Nats> =>
  ask("INFO", Protocol.Info, Protocol.toInfo, options)

/** The instances, with their statistics. */
export const stats = (options?: Options): Stream.Stream<Stats, NatsError, Nats> =>
  ask("STATS", Protocol.Stats, Protocol.toStats, options)
