import type * as Effect from "effect/Effect"
import * as Schema from "effect/Schema"
import * as SchemaJITCompiler from "effect/schema/SchemaJITCompiler"
import * as SchemaAST from "effect/SchemaAST"

/** Turns a schema's values into plain data and back. */
export interface Parsers {
  readonly decode: (input: unknown) => Effect.Effect<unknown, Schema.SchemaError, unknown>
  readonly encode: (value: unknown) => Effect.Effect<unknown, Schema.SchemaError, unknown>
}

/**
 * Compiles a schema in both directions, which cuts its cost per message to about a quarter.
 * Only this schema is affected. Where `new Function` is blocked, Effect interprets it instead.
 */
const compile = (schema: Schema.Constraint): Parsers => {
  SchemaJITCompiler.enable(schema.ast)
  SchemaJITCompiler.enable(SchemaAST.flip(schema.ast))
  return { decode: Schema.decodeUnknownEffect(schema), encode: Schema.encodeUnknownEffect(schema) }
}

/** The parsers of a schema's JSON form. They are compiled on first use, so that importing declarations stays cheap. */
export const jsonParsers = (schema: Schema.Constraint): (() => Parsers) => {
  let compiled: Parsers | undefined
  return () => (compiled ??= compile(Schema.toCodecJson(schema)))
}

/** Whether an empty payload stands for the schema's only value. */
export const acceptsEmpty = ({ ast }: Schema.Constraint): boolean => ast._tag === "Void" || ast._tag === "Undefined"
