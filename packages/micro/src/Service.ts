/**
 * A service is a named, versioned set of endpoints. The contract is a plain value; `layer` serves it.
 */
import type { Message } from "@effect-nats/core/Message"
import type { Requirements } from "@effect-nats/core/Middleware"
import type { Nats } from "@effect-nats/core/Nats"
import type { NatsError } from "@effect-nats/core/NatsError"
import type { Processor } from "@effect-nats/core/Processor"
import type { Rejection } from "@effect-nats/core/Rejection"
import type * as Subject from "@effect-nats/core/Subject"
import type * as Workers from "@effect-nats/core/Workers"
import type * as Cause from "effect/Cause"
import type * as Duration from "effect/Duration"
import type * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import * as Option from "effect/Option"
import type * as Schema from "effect/Schema"
import type * as Scope from "effect/Scope"
import type * as Discovery from "./Discovery.ts"
import type { Endpoint, Group, Members, Metadata } from "./Endpoint.ts"
import { start } from "./internal/instance.ts"
import type {
  CheckMembers,
  CheckName,
  CheckVersion,
  Join,
  Paths,
  Settled,
  Stack,
  Through,
  Under
} from "./internal/types.ts"
import type { MicroError } from "./MicroError.ts"

/** A contract. If it is malformed in a way that the compiler cannot see, using it fails with `InvalidContract`. */
export interface Service<out M extends Members = Members> {
  readonly name: string
  readonly version: string
  readonly description: Option.Option<string>
  readonly queueGroup: string | false
  readonly metadata: Metadata
  readonly members: M
}

/** Declares a service. Its name holds letters, digits, `-` and `_`, its version is SemVer, and no subjects overlap. */
export const make = <const Name extends string, const Version extends string, M extends Members>(
  name: CheckName<Name>,
  version: CheckVersion<Version>,
  members: CheckMembers<M>,
  options?: {
    readonly description?: string | undefined
    /** For the endpoints and groups that name none. With `false`, every instance gets each request. Default: `q`. */
    readonly queueGroup?: string | false | undefined
    readonly metadata?: Metadata | undefined
  }
): Service<M> => ({
  name,
  version,
  description: Option.fromUndefinedOr(options?.description),
  queueGroup: options?.queueGroup ?? "q",
  metadata: options?.metadata ?? {},
  members: members as M
})

/**
 * What any handler may fail with, beside its endpoint's declared error. A `Rejection` answers with its own code and a
 * `TimeoutError` with 504. The toolkit's own errors are logged, and answer 500 without details.
 */
export type HandlerError = Rejection | Cause.TimeoutError | Workers.Failure

type HandlerOf<Member, R, Prefix extends string> =
  Member extends Endpoint<infer Text, infer Request, infer Response, infer Error>
    ? Processor<
        Request["Type"],
        Response["Type"],
        Error["Type"] | HandlerError,
        R,
        Message<Subject.Params<Join<Prefix, Text>>>
      >
    : unknown

type MembersOf<Member> = Member extends Group<string, infer Nested> ? Nested : {}
type PrefixOf<Member> = Member extends Group<infer Prefix> ? Prefix : ""

// An intersection rather than a choice: only so do the parameters of an `Effect.fn` in a group get their types.
type HandlersOf<M, R, Prefix extends string> = {
  readonly [K in keyof M]: HandlerOf<M[K], R, Prefix> & HandlersOf<MembersOf<M[K]>, R, Under<Prefix, PrefixOf<M[K]>>>
}

/** A processor for each endpoint of a contract, nested as its groups are. Use it with `satisfies`. */
export type Handlers<S extends Service, R = unknown> = HandlersOf<S["members"], R, "">

/** How endpoints run. Limits count for each endpoint on its own, and the setting nearest to it wins. */
export interface MemberOptions<Middleware extends Stack = Stack> {
  /** The last is the outermost. A group's wraps that of its members, and the service's wraps them all. */
  readonly middleware?: Middleware | undefined
  /** How many handlers may run at once. Default: 256. */
  readonly concurrency?: number | undefined
  /** How much may wait for a handler, before requests get 503. Default: 16,384 requests and 64 MiB. */
  readonly backlog?: { readonly maxMessages?: number | undefined; readonly maxBytes?: number | undefined } | undefined
}

/** Options for an instance. */
export interface Options<Path, Middleware extends Stack, At, R> extends MemberOptions<Middleware> {
  /** Options for single groups and endpoints, by their path: `admin`, or `admin.purge`. */
  readonly at?: At | undefined
  /** How long accepted requests may take to finish at shutdown. Default: 10 seconds. */
  readonly shutdownTimeout?: Duration.Input | undefined
  /** Your own statistics for the endpoint with this path. If it fails or takes 500 ms, they are left out. */
  readonly statsData?: ((endpoint: Path) => Effect.Effect<Schema.Json | undefined, unknown, R>) | undefined
  /** Names this instance in discovery. Default: random. */
  readonly id?: string | undefined
  /** Added to the contract's metadata. */
  readonly metadata?: Metadata | undefined
  /** Default: `$SRV`. */
  readonly discoveryPrefix?: string | undefined
}

/** A running instance. */
export interface Instance {
  readonly info: Discovery.Info
  readonly stats: Effect.Effect<Discovery.Stats>
  /** Sets the counts and times to zero, and `started` to now. */
  readonly resetStats: Effect.Effect<void>
}

type Overrides<M, At> = {
  readonly [Path in keyof At]: Path extends Paths<M>
    ? MemberOptions & { readonly [Key in Exclude<keyof At[Path], keyof MemberOptions>]: "There is no such option" }
    : "No endpoint or group has this path"
}

type MiddlewareAt<At, Path> = Path extends keyof At
  ? At[Path] extends { readonly middleware?: infer S }
    ? S
    : undefined
  : undefined

// Codecs run outside the middleware, so what they require is added after it.
type Needs<M, H, At, Path extends string = ""> = {
  [K in keyof M & keyof H & string]: Through<
    M[K] extends Group<string, infer Nested>
      ? Needs<Nested, H[K], At, Join<Path, K>>
      : H[K] extends (...args: never) => infer Handling
        ? Effect.Services<Handling>
        : never,
    MiddlewareAt<At, Join<Path, K>>
  >
}[keyof M & keyof H & string]

type CodecNeeds<M> = string extends keyof M
  ? never
  : {
      [K in keyof M]: M[K] extends Group<string, infer Nested>
        ? CodecNeeds<Nested>
        : M[K] extends Endpoint<string, infer Request, infer Response, infer Error>
          ? Request["DecodingServices"] | Response["EncodingServices"] | Error["EncodingServices"]
          : never
    }[keyof M]

type InstanceNeeds<M, H, Middleware, At, R> = Settled<
  Requirements<Through<Needs<M, H, At>, Middleware>> | Exclude<CodecNeeds<M> | R, Scope.Scope>
>

/** Serves a contract until the scope closes, as `layer` does, and gives the running instance. */
export const serve = <
  M extends Members,
  H extends HandlersOf<M, unknown, "">,
  const Middleware extends Stack = Stack,
  const At extends Overrides<M, At> = {},
  R = never
>(
  service: Service<M>,
  handlers: H,
  options?: Options<Paths<M>, Middleware, At, R>
): Effect.Effect<
  Instance,
  MicroError | NatsError,
  InstanceNeeds<M, H, Middleware, At, R> | Nats | Workers.Workers | Scope.Scope
> => start(service, handlers, (options ?? {}) as object)

/**
 * Serves a contract. Every request is answered, and it is discoverable once the Layer is built.
 * At shutdown it leaves its queue groups, then answers what it has accepted.
 */
export const layer = <
  M extends Members,
  H extends HandlersOf<M, unknown, "">,
  const Middleware extends Stack = Stack,
  const At extends Overrides<M, At> = {},
  R = never
>(
  service: Service<M>,
  handlers: H,
  options?: Options<Paths<M>, Middleware, At, R>
): Layer.Layer<never, MicroError | NatsError, InstanceNeeds<M, H, Middleware, At, R> | Nats | Workers.Workers> =>
  Layer.effectDiscard(start(service, handlers, (options ?? {}) as object))
