/** What the compiler works out from a contract. */
import type * as Codec from "@effect-nats/core/Codec"
import type { Middleware, Output } from "@effect-nats/core/Middleware"
import type { Processor } from "@effect-nats/core/Processor"
import type { Endpoint, Group } from "../Endpoint.ts"

/** Joins subjects or paths with a dot. An empty prefix adds nothing. */
export type Join<Prefix extends string, Text extends string> = Prefix extends ""
  ? Text
  : string extends Prefix | Text
    ? string
    : `${Prefix}.${Text}`

/** Each endpoint under some members, with its path, its whole subject, and what decoding its error requires. */
export type Leaves<M, Path extends string = "", Prefix extends string = ""> = string extends keyof M
  ? never
  : {
      [K in keyof M & string]: M[K] extends Group<infer Inner, infer Members>
        ? Leaves<Members, Join<Path, K>, Under<Prefix, Inner>>
        : M[K] extends Endpoint<infer Text, Codec.Any, Codec.Any, infer Error>
          ? {
              readonly path: Join<Path, K>
              readonly subject: Join<Prefix, Text>
              readonly errorNeeds: Error["DecodingServices"]
            }
          : never
    }[keyof M & string]

/** The path of every endpoint and group. */
export type Paths<M> = string extends keyof M
  ? string
  : {
      [K in keyof M & string]: K | (M[K] extends Group<string, infer Members> ? `${K}.${Paths<Members>}` : never)
    }[keyof M & string]

/** The subject prefix for the members of a group. */
export type Under<Prefix extends string, Inner extends string> = Inner extends "" ? Prefix : Join<Prefix, Inner>

type Characters<Text> = Text extends `${infer First}${infer Rest}` ? First | Characters<Rest> : never
type NameCharacter = Characters<"abcdefghijklm"> | Characters<"nopqrstuvwxyz"> | Characters<"0123456789_-">

type IsName<Text extends string> = Text extends `${infer First}${infer Rest}`
  ? Lowercase<First> extends NameCharacter
    ? IsName<Rest>
    : {} extends Record<First, 1>
      ? true
      : false
  : true

/** The name, or a sentence that the compiler shows in its place. Text that is not a literal is checked on use. */
export type CheckName<Name extends string> = Name extends ""
  ? "A service needs a name"
  : IsName<Name> extends true
    ? Name
    : "A service name holds only letters, digits, - and _"

type Release = `${bigint}.${bigint}.${bigint}`

/** The version, or a sentence that the compiler shows in its place. */
export type CheckVersion<Version extends string> =
  {} extends Record<Version, 1>
    ? Version
    : Version extends Release | `${Release}-${string}` | `${Release}+${string}`
      ? Version
      : "A service version is SemVer, such as 1.0.0"

type Open = "*" | `{${string}}`
type Tokens<Text> = Text extends `${infer First}.${infer Rest}` ? [First, ...Tokens<Rest>] : [Text]

type Overlap<A, B> = [A, B] extends [[infer X, ...infer RestA], [infer Y, ...infer RestB]]
  ? X extends Y | Open
    ? X extends ">"
      ? true
      : Y extends ">"
        ? true
        : Overlap<RestA, RestB>
    : Y extends Open
      ? X extends ">"
        ? true
        : Overlap<RestA, RestB>
      : ">" extends X | Y
        ? true
        : false
  : [A, B] extends [[], []]
    ? true
    : false

type Literal<Leaf> = Leaf extends { readonly path: infer Path; readonly subject: infer Text extends string }
  ? {} extends Record<Text, 1>
    ? never
    : [Path, Tokens<Text>]
  : never

type Clashing<A, B = A> = A extends [infer Path extends string, infer Subject]
  ? B extends [infer Other, infer OtherSubject]
    ? Other extends Path
      ? never
      : Overlap<Subject, OtherSubject> extends true
        ? Path
        : never
    : never
  : never

/** The members, or a sentence that the compiler shows in their place. */
export type CheckMembers<M> = [Clashing<Literal<Leaves<M>>>] extends [never]
  ? M
  : `The subject of ${Clashing<Literal<Leaves<M>>>} overlaps another`

/** The type itself, out of the way of inference from a call's surroundings, which would widen it or never end. */
export type Settled<A> = [A] extends [infer Same] ? Same : never

/** Middleware, the innermost first. A request needs its answer, so none that may pass over a message fits. */
export type Stack = ReadonlyArray<{
  (processor: Processor<unknown, Output>): Processor<never, Output, unknown, unknown, never>
  readonly layer: unknown
}>

type Parts<Each> =
  Each extends Middleware<infer Provides, infer E, infer R, infer SetupError>
    ? { readonly provides: Provides; readonly error: E | SetupError; readonly requires: R }
    : never

/** What a stack may fail with. */
export type StackError<S extends Stack> = Parts<S[number]>["error"]

/** What is required once a stack wraps an Effect that requires `R`. A list of unknown length provides nothing. */
export type Through<R, S> = S extends readonly [infer First, ...infer Rest]
  ? Through<Exclude<R, Parts<First>["provides"]> | Parts<First>["requires"], Rest>
  : S extends Stack
    ? R | Parts<S[number]>["requires"]
    : R
