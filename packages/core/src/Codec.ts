/**
 * Codecs turn values into payloads and back. Wherever one is asked for, a Schema will do: it means JSON.
 */
import * as Cause from "effect/Cause"
import * as Effect from "effect/Effect"
import * as Exit from "effect/Exit"
import * as Option from "effect/Option"
import * as Predicate from "effect/Predicate"
import type * as Schema from "effect/Schema"
import type { StandardSchemaV1 } from "effect/StandardSchema"
import { describe, failWith } from "./internal/errors.ts"
import { acceptsEmpty, jsonParsers } from "./internal/schemaParsers.ts"
import type { Message, Payload } from "./Message.ts"
import { DecodeFailed, EncodeFailed, type NatsError } from "./NatsError.ts"

const TypeId = "~@effect-nats/core/Codec"

/** Encodes and decodes values of type `A`. `subject` only serves to name the place in an error. */
export interface Codec<in out A, out DecodingServices = never, out EncodingServices = never> {
  readonly [TypeId]: typeof TypeId
  readonly Type: A
  readonly DecodingServices: DecodingServices
  readonly EncodingServices: EncodingServices
  /** The media type of its payloads, for API documents. */
  readonly contentType: string
  /** The schema of its values, if it has one, for API documents. */
  readonly schema: Option.Option<Schema.Constraint>
  encode(value: A, subject: string): Effect.Effect<Payload, NatsError, EncodingServices>
  decode(data: Uint8Array, subject: string): Effect.Effect<A, NatsError, DecodingServices>
}

/** Any codec. */
export interface Any {
  readonly [TypeId]: typeof TypeId
  readonly Type: unknown
  readonly DecodingServices: unknown
  readonly EncodingServices: unknown
  readonly contentType: string
  readonly schema: Option.Option<Schema.Constraint>
}

/** A codec, or a Schema that stands for its JSON codec. */
export type Input = Any | Schema.Constraint

/** The codec that an input stands for. */
export type From<C extends Input> = Codec<C["Type"], C["DecodingServices"], C["EncodingServices"]>

const maxProblemLength = 1000

// Describing a failure deep in a nested value can overflow the stack too.
const problemOf = (cause: Cause.Cause<unknown>): string => {
  try {
    return describe(Cause.squash(cause)).slice(0, maxProblemLength)
  } catch (thrown) {
    return describe(thrown)
  }
}

// Synchronous work stays a finished Exit, so that callers can go on without the fiber's run loop.
// Throws and defects count as failures: a payload nested deeply enough overflows the stack in a recursive schema.
const guarded =
  <I, A, R>(run: (input: I) => Effect.Effect<A, unknown, R>, Failed: typeof DecodeFailed | typeof EncodeFailed) =>
  (input: I, subject: string): Effect.Effect<A, NatsError, R> => {
    let result: Effect.Effect<A, unknown, R>
    try {
      result = run(input)
    } catch (thrown) {
      result = Exit.die(thrown)
    }
    if (Exit.isExit(result) && result._tag === "Success") return result as Exit.Exit<A>
    return Effect.catchCause(result, (cause) =>
      Cause.hasInterrupts(cause)
        ? Effect.failCause(cause as Cause.Cause<never>)
        : failWith(new Failed({ subject, problem: problemOf(cause) }))
    )
  }

/**
 * Makes a codec of your own. Whatever the functions fail with or throw becomes `EncodeFailed` or
 * `DecodeFailed`, and its message is shown in logs and to callers.
 */
export const make = <A, DecodingServices = never, EncodingServices = never>(options: {
  readonly encode: (value: A) => Effect.Effect<Payload, unknown, EncodingServices>
  readonly decode: (data: Uint8Array) => Effect.Effect<A, unknown, DecodingServices>
  /** Default: `application/octet-stream`. */
  readonly contentType?: string | undefined
  readonly schema?: Schema.Constraint | undefined
}): Codec<A, DecodingServices, EncodingServices> =>
  ({
    [TypeId]: TypeId,
    contentType: options.contentType ?? "application/octet-stream",
    schema: Option.fromUndefinedOr(options.schema),
    encode: guarded(options.encode, EncodeFailed),
    decode: guarded(options.decode, DecodeFailed)
  }) as Codec<A, DecodingServices, EncodingServices>

const strictText = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true })
const strictTextWithoutBom = new TextDecoder("utf-8", { fatal: true })

// The parser's own message quotes the payload, which may hold secrets.
const parseJson = (data: Uint8Array): unknown => {
  try {
    return JSON.parse(strictTextWithoutBom.decode(data))
  } catch (thrown) {
    if (!(thrown instanceof SyntaxError)) throw new Error("it is not UTF-8 text")
    const position = /at position (\d+)(?: \(line \d+ column \d+\))?$/.exec(thrown.message)?.[1]
    throw new Error(`it is not valid JSON${position === undefined ? "" : ` (at position ${position})`}`)
  }
}

const stringify = (value: unknown): string => {
  const written: string | undefined = JSON.stringify(value)
  if (written === undefined) throw new Error(`JSON cannot hold a value of type ${typeof value}`)
  return written
}

/**
 * JSON, validated by a Schema in both directions. Dates, bigints, classes and the like take their
 * `Schema.toCodecJson` form. A byte-order mark is tolerated, and `Schema.Void` accepts an empty payload.
 */
export const json = <S extends Schema.Constraint>(schema: S): From<S> => {
  const parsers = jsonParsers(schema)
  return make({
    contentType: "application/json",
    schema,
    encode: (value) => Effect.mapEager(parsers().encode(value), stringify),
    decode: (data) => parsers().decode(data.length === 0 && acceptsEmpty(schema) ? null : parseJson(data))
  }) as From<S>
}

const describeIssue = ({ message, path = [] }: StandardSchemaV1.Issue): string => {
  const keys = path.map((segment) => String(typeof segment === "object" ? segment.key : segment))
  return keys.length === 0 ? message : `${message} at ${keys.join(".")}`
}

/**
 * JSON, validated by any Standard Schema, such as one of Zod, Valibot or ArkType. Those only go one way, so a value is
 * sent as `JSON.stringify` writes it, after a check that the validator accepts that.
 */
export const standardSchema = <A>(validator: StandardSchemaV1<unknown, A>): Codec<A> => {
  const conclude = (result: StandardSchemaV1.Result<A>): Effect.Effect<A, string> =>
    result.issues ? Effect.fail(result.issues.slice(0, 10).map(describeIssue).join("; ")) : Effect.succeed(result.value)
  const validate = (input: unknown): Effect.Effect<A, string> => {
    const result = validator["~standard"].validate(input)
    if (!Predicate.isPromiseLike(result)) return conclude(result)
    return Effect.flatMap(
      Effect.promise(() => result),
      conclude
    )
  }
  return make({
    contentType: "application/json",
    encode: (value) => {
      const written = stringify(value)
      return Effect.mapEager(validate(JSON.parse(written)), () => written)
    },
    decode: (data) => validate(parseJson(data))
  })
}

/** A Protobuf message type, as protobuf.js and ts-proto generate it. Wrap another library's functions in one. */
export interface ProtobufType<A> {
  encode(message: NoInfer<A>): Uint8Array | { finish(): Uint8Array }
  decode(data: Uint8Array): A
  /** What is wrong with a message, if anything. */
  verify?(message: object): string | null
}

/** Protocol Buffers, through the library of your choice. If the type has `verify`, it is asked before encoding. */
export const protobuf = <A extends object>(type: ProtobufType<A>): Codec<A> =>
  make({
    contentType: "application/protobuf",
    encode: (value) => {
      const problem = type.verify?.(value)
      if (typeof problem === "string") return Effect.fail(problem)
      const encoded = type.encode(value)
      return Effect.succeed("finish" in encoded ? encoded.finish() : encoded)
    },
    decode: (data) => Effect.succeed(type.decode(data))
  })

/** UTF-8 text. Other bytes fail to decode, and text with half a surrogate pair fails to encode. */
export const text: Codec<string> = make({
  contentType: "text/plain",
  encode: (value) => (value.isWellFormed() ? Effect.succeed(value) : Effect.fail("it holds half a surrogate pair")),
  decode: (data) => Effect.succeed(strictText.decode(data))
})

/** The payload's bytes, as they are. */
export const bytes: Codec<Uint8Array> = make<Uint8Array>({ encode: Effect.succeed, decode: Effect.succeed })

/** The codec itself, or the JSON codec of a Schema. */
export const from = <C extends Input>(input: C): From<C> =>
  (Predicate.hasProperty(input, TypeId) ? input : json(input as Schema.Constraint)) as From<C>

/** Decodes a message's payload. Its subject is read from the wire only if a failure has to name it. */
export const decodeMessage = <A, RD, RE>(self: Codec<A, RD, RE>, message: Message): Effect.Effect<A, NatsError, RD> =>
  Effect.catchEager(self.decode(message.data, ""), (error) =>
    error.reason._tag === "DecodeFailed"
      ? failWith(new DecodeFailed({ subject: message.subject, problem: error.reason.problem }))
      : Effect.fail(error)
  )
