/**
 * An endpoint joins a subject pattern to the codecs of its request, response and error. Groups nest them.
 * Both are plain values, safe to import anywhere.
 */
import * as Codec from "@effect-nats/core/Codec"
import type * as Subject from "@effect-nats/core/Subject"
import * as Option from "effect/Option"
import { nothing } from "./internal/nothing.ts"
import type { Settled } from "./internal/types.ts"

/** Text that discovery shows with an endpoint or a service. */
export type Metadata = Readonly<Record<string, string>>

/** What a group hands down to its members, which may override it. */
export interface GroupOptions {
  /** Instances in one queue group share the requests. With `false`, every instance gets each. Default: `q`. */
  readonly queueGroup?: string | false | undefined
  readonly metadata?: Metadata | undefined
}

/** Options for an endpoint. A Schema stands for its JSON codec. */
export interface Options<Request, Response, Error extends Codec.Input> extends GroupOptions {
  /** Default: none. An empty payload is sent, and any is accepted. */
  readonly request?: Request | undefined
  /** Default: none, as for `request`. */
  readonly response?: Response | undefined
  /** The errors that callers get back as values. Use `Schema.Union` for several. */
  readonly error?: Error | undefined
  /** The code that a declared error travels with. Default: 422. */
  readonly errorCode?: number | ((error: NoInfer<Error>["Type"]) => number) | undefined
  readonly description?: string | undefined
}

/** Requests on subjects that fit `Text`. The other type parameters are codecs. */
export interface Endpoint<
  out Text extends string = string,
  out Request extends Codec.Any = Codec.Any,
  out Response extends Codec.Any = Codec.Any,
  out Error extends Codec.Any = Codec.Any
> {
  readonly _tag: "Endpoint"
  /** Its pattern, without the prefixes of its groups. */
  readonly subject: Text
  readonly request: Request
  readonly response: Response
  readonly error: Option.Option<Error>
  readonly errorCode: number | ((error: never) => number)
  readonly description: Option.Option<string>
  readonly queueGroup: Option.Option<string | false>
  readonly metadata: Metadata
}

/** Endpoints and groups, by the names that handlers and clients know them by. */
export interface Members {
  readonly [name: string]: Endpoint | Group
}

/** Members under a subject prefix. */
export interface Group<out Prefix extends string = string, out M extends Members = Members> {
  readonly _tag: "Group"
  readonly prefix: Prefix
  readonly members: M
  readonly queueGroup: Option.Option<string | false>
  readonly metadata: Metadata
}

/** Declares an endpoint. Its subject may hold parameters, as `posts.{id}` does. */
export const make = <
  const Text extends string,
  Request extends Codec.Input = Codec.Codec<void>,
  Response extends Codec.Input = Codec.Codec<void>,
  Error extends Codec.Input = Codec.Codec<never>
>(
  subject: Subject.Checked<Text>,
  options?: Options<Request, Response, Error>
): Settled<Endpoint<Text, Codec.From<Request>, Codec.From<Response>, Codec.From<Error>>> => ({
  _tag: "Endpoint",
  subject: subject as Text,
  request: Codec.from((options?.request ?? nothing) as Request),
  response: Codec.from((options?.response ?? nothing) as Response),
  error: Option.map(Option.fromUndefinedOr(options?.error), (error) => Codec.from<Error>(error)),
  errorCode: options?.errorCode ?? 422,
  description: Option.fromUndefinedOr(options?.description),
  queueGroup: Option.fromUndefinedOr(options?.queueGroup),
  metadata: options?.metadata ?? {}
})

/** Puts members under a subject prefix, which may hold parameters, or be empty to leave their subjects alone. */
export const group = <const Prefix extends string, M extends Members>(
  prefix: Prefix extends "" ? Prefix : Subject.Checked<Prefix>,
  members: M,
  options?: GroupOptions
): Group<Prefix, M> => ({
  _tag: "Group",
  prefix: prefix as Prefix,
  members,
  queueGroup: Option.fromUndefinedOr(options?.queueGroup),
  metadata: options?.metadata ?? {}
})
