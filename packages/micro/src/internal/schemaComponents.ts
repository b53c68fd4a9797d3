import type * as Codec from "@effect-nats/core/Codec"
import * as JsonSchema from "effect/JsonSchema"
import * as Option from "effect/Option"
import * as Predicate from "effect/Predicate"
import { jsonSchemaOf } from "./jsonSchema.ts"

/** Text as the key of a component. */
export const toKey = (text: string): string => text.replace(/[^\w.-]+/g, "_") || "_"

const local = "#/definitions/"

const nameIn = (reference: string): string =>
  decodeURIComponent(reference.slice(local.length)).replaceAll("~1", "/").replaceAll("~0", "~")

const relink = (value: unknown, keys: ReadonlyMap<string, string>): unknown => {
  if (Array.isArray(value)) return value.map((each) => relink(each, keys))
  if (!Predicate.isObject(value)) return value
  return Object.fromEntries(
    Object.entries(value).map(([key, each]) =>
      key === "$ref" && Predicate.isString(each) && each.startsWith(local)
        ? [key, `#/components/schemas/${keys.get(nameIn(each))}`]
        : [key, relink(each, keys)]
    )
  )
}

/** The named schemas of an AsyncAPI document. Equal ones are shared, and others with the same name get a number. */
export class SchemaComponents {
  readonly schemas: Map<string, unknown> = new Map()

  /** A codec's payload in JSON Schema draft 7, the dialect that AsyncAPI extends. */
  payloadOf(codec: Codec.Any): unknown {
    const document = Option.flatMap(jsonSchemaOf(codec), Option.liftThrowable(JsonSchema.toDocumentDraft07))
    if (Option.isNone(document)) return undefined
    const definitions = Object.entries(document.value.definitions)
    const keys = new Map(definitions.map(([name]) => [name, toKey(name)]))

    // Renaming one definition changes those that refer to it, so look again after each.
    for (let number = 2; ;) {
      const taken = new Map(this.schemas)
      const conflict = definitions.find(([name, schema]) => {
        const [key, linked] = [keys.get(name)!, relink(schema, keys)]
        if (!taken.has(key)) taken.set(key, linked)
        return JSON.stringify(taken.get(key)) !== JSON.stringify(linked)
      })
      if (conflict === undefined) {
        for (const [key, schema] of taken) this.schemas.set(key, schema)
        return relink(document.value.schema, keys)
      }
      keys.set(conflict[0], `${toKey(conflict[0])}_${number++}`)
    }
  }
}
