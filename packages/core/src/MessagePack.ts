/**
 * MessagePack payloads, validated by a Schema. It needs the optional peer `@msgpack/msgpack`, so it is not in the
 * barrel: import it from `@effect-nats/core/MessagePack`.
 */
import { Decoder, Encoder } from "@msgpack/msgpack"
import * as Effect from "effect/Effect"
import * as Schema from "effect/Schema"
import * as Codec from "./Codec.ts"
import { isOneValue } from "./internal/messagePackFraming.ts"
import { acceptsEmpty, jsonParsers } from "./internal/schemaParsers.ts"

/** Bytes as MessagePack's own `bin`, for `codec` only. `Schema.Uint8Array` travels as base64 text. */
export const Bytes: Schema.Uint8Array = Schema.Uint8Array.annotate({ toCodecJson: () => undefined })

/** A Date as MessagePack's own timestamp, for `codec` only. `Schema.Date` travels as ISO text. */
export const Timestamp: Schema.Date = Schema.Date.annotate({ toCodecJson: () => undefined })

const encoder = new Encoder()
const decoder = new Decoder({ useBigInt64: true })

// Left to itself, the library would round a 64-bit integer. Decimal text is what `Schema.BigInt` reads.
const narrowIntegers = (value: unknown): unknown => {
  if (typeof value === "bigint") return Number.isSafeInteger(Number(value)) ? Number(value) : String(value)
  if (typeof value !== "object" || value === null || value instanceof Uint8Array) return value
  const members = value as Record<string, unknown>
  for (const key of Object.keys(members)) members[key] = narrowIntegers(members[key])
  return value
}

const parse = (data: Uint8Array): unknown => {
  if (!isOneValue(data)) throw new Error("it is not one whole MessagePack value")
  return narrowIntegers(decoder.decode(data))
}

/** MessagePack with the structure that `Codec.json` gives the same Schema, validated in both directions. */
export const codec = <S extends Schema.Constraint>(schema: S): Codec.From<S> => {
  const parsers = jsonParsers(schema)
  return Codec.make({
    contentType: "application/vnd.msgpack",
    schema,
    encode: (value) => Effect.mapEager(parsers().encode(value), (plain) => encoder.encode(plain)),
    decode: (data) => parsers().decode(data.length === 0 && acceptsEmpty(schema) ? null : parse(data))
  }) as Codec.From<S>
}
