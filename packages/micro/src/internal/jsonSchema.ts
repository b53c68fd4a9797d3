import type * as Codec from "@effect-nats/core/Codec"
import type * as JsonSchema from "effect/JsonSchema"
import * as Option from "effect/Option"
import * as Schema from "effect/Schema"

/** The JSON Schema of a codec's values, if it has a schema that JSON Schema can express. */
export const jsonSchemaOf = (codec: Codec.Any): Option.Option<JsonSchema.Document<"draft-2020-12">> =>
  Option.flatMap(
    codec.schema,
    Option.liftThrowable((schema: Schema.Constraint) => Schema.toJsonSchemaDocument(schema))
  )
