import * as Protobuf from "@bufbuild/protobuf"
import { TimestampSchema } from "@bufbuild/protobuf/wkt"
import { Codec, type NatsError } from "@effect-nats/core"
import * as MessagePack from "@effect-nats/core/MessagePack"
import { describe, expect, it } from "@effect/vitest"
import { decode, encode, ExtData } from "@msgpack/msgpack"
import { Context, Effect, Option, Redacted, Schema, SchemaGetter } from "effect"
import * as Fs from "node:fs"
import protobufjs from "protobufjs"
import { z } from "zod"
import { numbers } from "../connection/support.ts"
import { seeded } from "./support.ts"

const utf8 = (text: string) => new TextEncoder().encode(text)
const written = <A, RD, RE>(codec: Codec.Codec<A, RD, RE>, value: A) =>
  Effect.map(codec.encode(value, "s"), (payload) => (typeof payload === "string" ? utf8(payload) : payload))
const roundTrip = <A, RD, RE>(codec: Codec.Codec<A, RD, RE>, value: A) =>
  Effect.flatMap(written(codec, value), (data) => codec.decode(data, "s"))
const problem = <A, R>(effect: Effect.Effect<A, NatsError.NatsError, R>) =>
  Effect.map(Effect.flip(effect), (error) => error.message)

class Item extends Schema.Class<Item>("Item")({
  at: Schema.Date,
  big: Schema.BigInt,
  note: Schema.Option(Schema.String),
  raw: Schema.Uint8Array
}) {}
const item = new Item({ at: new Date(0), big: 2n ** 70n, note: Option.some("é"), raw: Uint8Array.of(1) })
const plainItem = {
  at: "1970-01-01T00:00:00.000Z",
  big: "1180591620717411303424",
  note: { _tag: "Some", value: "é" },
  raw: "AQ=="
}

class Prefix extends Context.Service<Prefix, string>()("test/Prefix") {}
const Prefixed = Schema.String.pipe(
  Schema.decodeTo(Schema.String, {
    decode: SchemaGetter.transformEffect((text: string) => Prefix.use((p) => Effect.as(Effect.sleep(1), p + text))),
    encode: SchemaGetter.passthrough()
  })
)

describe.each([
  ["JSON", Codec.json, (data: Uint8Array): unknown => JSON.parse(new TextDecoder().decode(data))],
  ["MessagePack", MessagePack.codec, decode]
] as const)("%s through a Schema", (_, codecOf, read) => {
  it.live("carries classes, Dates, bigints and Options in a form that others read", () =>
    Effect.gen(function* () {
      const codec = codecOf(Item)
      expect(read(yield* written(codec, item))).toEqual(plainItem)
      expect(yield* roundTrip(codec, item)).toStrictEqual(item)
      expect(yield* codecOf(Schema.Void).decode(new Uint8Array(), "s")).toBeUndefined()
      expect(yield* problem(codec.decode(new Uint8Array(), "s"))).toContain(`Could not decode the payload on "s"`)
      expect(yield* problem(codecOf(Schema.Int).encode(0.5, "s"))).toContain(`Could not encode the value on "s"`)
      expect(yield* Effect.provideService(roundTrip(codecOf(Prefixed), "b"), Prefix, "a")).toBe("ab")
    })
  )
})

describe("codecs", () => {
  it("keep their optional dependency out of the barrel's reach", () => {
    const reached = new Set([new URL("../../src/index.ts", import.meta.url).href])
    for (const module of reached) {
      if (!module.startsWith("file:")) continue
      for (const [, name] of Fs.readFileSync(new URL(module), "utf8").matchAll(
        /^(?:import|export|\}).* from "(.+)"$/gm
      )) {
        reached.add(name!.startsWith(".") ? new URL(name!, module).href : name!)
      }
    }
    expect([reached.has("effect/StandardSchema"), reached.has("@msgpack/msgpack")]).toEqual([true, false])
  })

  it.live("JSON sends a Redacted value in the clear, unless its Schema forbids that", () =>
    Effect.gen(function* () {
      const secret = Redacted.make("secret")
      expect(yield* Codec.json(Schema.Redacted(Schema.String)).encode(secret, "s")).toBe(`"secret"`)
      const forbidden = Codec.json(Schema.Redacted(Schema.String, { disallowJsonEncode: true }))
      expect(yield* problem(forbidden.encode(secret, "s"))).not.toContain("secret")
    })
  )

  it.live("JSON turns nesting too deep for the stack into a typed error", () =>
    Effect.gen(function* () {
      type Tree = ReadonlyArray<Tree>
      const Tree: Schema.Codec<Tree> = Schema.Array(Schema.suspend(() => Tree))
      const deep = utf8(`${"[".repeat(50_000)}1${"]".repeat(50_000)}`)
      expect(yield* problem(Codec.json(Tree).decode(deep, "s"))).toContain("Could not decode")
    })
  )

  it.live("MessagePack has native bytes and timestamps, and never rounds an integer", () =>
    Effect.gen(function* () {
      const codec = MessagePack.codec(Schema.Struct({ raw: MessagePack.Bytes, at: MessagePack.Timestamp }))
      const value = { raw: Uint8Array.of(1, 2), at: new Date(1234) }
      expect(yield* written(codec, value)).toEqual(encode(value))
      expect(yield* codec.decode(encode(value), "s")).toEqual(value)
      const wide = encode([2n ** 40n, 2n ** 63n + 1n], { useBigInt64: true })
      const Wide = Schema.Tuple([Schema.Int, Schema.BigInt])
      expect(yield* MessagePack.codec(Wide).decode(wide, "s")).toEqual([2 ** 40, 2n ** 63n + 1n])
      expect(yield* problem(MessagePack.codec(Schema.Array(Schema.Number)).decode(wide, "s"))).toContain("[1]")
    })
  )

  it.live("MessagePack reads every whole value, and no cut, padded or overstated one", () =>
    Effect.gen(function* () {
      const { below, list } = seeded(4)
      const sized = [0, 1, 2, 4, 8, 16, 40, 300, 70_000].flatMap((size) => {
        const bytes = new Uint8Array(size)
        return ["x".repeat(size), bytes, new ExtData(1, bytes)]
      })
      const integers = [0, 7, 15, 31, 40].flatMap((bits) => [2 ** bits, -1 - 2 ** bits])
      const leaves: Array<unknown> = [null, true, false, -1, 0.5, ...integers, ...sized]
      const codec = MessagePack.codec(Schema.Any)
      const refused = (data: Uint8Array) =>
        Effect.map(problem(codec.decode(data, "s")), (text) => /one whole/.test(text))
      for (const index of numbers(100)) {
        const members = list(leaves, 0, 20)
        const data = encode([members, Object.fromEntries(members.entries())], { forceFloat32: Number(index) < 50 })
        expect(Buffer.compare(encode(yield* codec.decode(data, "s")), encode(decode(data)))).toBe(0)
        expect(yield* refused(data.subarray(0, below(data.length)))).toBe(true)
        expect(yield* refused(Buffer.concat([data, Uint8Array.of(0)]))).toBe(true)
      }
      expect(yield* refused(Uint8Array.of(0xdc, 0xff, 0xff, 0xdc, 0xff, 0xff))).toBe(true)
    })
  )

  it.live("Protobuf works with protobuf.js and with Protobuf-ES, and they read each other", () =>
    Effect.gen(function* () {
      const source = `syntax = "proto3"; message Time { int32 seconds = 1; int32 nanos = 2; }`
      const Time = protobufjs.parse(source).root.lookupType("Time")
      const reflected = Codec.protobuf(Time)
      const generated = Codec.protobuf({
        decode: (data) => Protobuf.fromBinary(TimestampSchema, data),
        encode: (message: Protobuf.MessageShape<typeof TimestampSchema>) => Protobuf.toBinary(TimestampSchema, message)
      })
      const data = yield* written(reflected, Time.create({ seconds: 3, nanos: 4 }))
      const time = yield* generated.decode(data, "s")
      expect(time).toMatchObject({ seconds: 3n, nanos: 4 })
      expect(yield* reflected.decode(yield* written(generated, time), "s")).toMatchObject({ seconds: 3, nanos: 4 })
      expect(yield* problem(reflected.encode(Time.create({ nanos: "x" }), "s"))).toContain("nanos: integer expected")
      expect(yield* problem(reflected.decode(Uint8Array.of(8), "s"))).toContain("Could not decode")
    })
  )

  it.live("a Standard Schema validates both ways, also when it is asynchronous", () =>
    Effect.gen(function* () {
      const codec = Codec.standardSchema(z.object({ at: z.coerce.date(), n: z.number().refine(async (n) => n > 0) }))
      expect(yield* roundTrip(codec, { at: new Date(1), n: 1 })).toEqual({ at: new Date(1), n: 1 })
      expect(yield* problem(codec.encode({ at: new Date(1), n: 0 }, "s"))).toMatch(/Could not encode.* at n$/)
      expect(yield* problem(codec.decode(utf8(`{"at":0}`), "s"))).toMatch(/Could not decode.* at n$/)
      expect(yield* problem(Codec.standardSchema(z.date()).encode(new Date(), "s"))).toContain("Could not encode")
    })
  )

  it.live("text and bytes are kept exactly, and a codec of one's own may throw", () =>
    Effect.gen(function* () {
      expect(yield* roundTrip(Codec.text, "\ufeffé😀")).toBe("\ufeffé😀")
      expect(yield* roundTrip(Codec.bytes, Uint8Array.of(255))).toEqual(Uint8Array.of(255))
      expect(yield* problem(Codec.text.decode(Uint8Array.of(255), "s"))).toContain("Could not decode")
      expect(yield* problem(Codec.text.encode("\ud83d", "s"))).toContain("surrogate")
      const own = Codec.make<bigint>({
        encode: () => Effect.fail("read-only"),
        decode: (data) => Effect.succeed(BigInt(new TextDecoder().decode(data)))
      })
      expect(yield* own.decode(utf8("12"), "s")).toBe(12n)
      expect(yield* problem(own.decode(utf8("x"), "s"))).toContain("BigInt")
      expect(yield* problem(own.encode(1n, "s"))).toContain("read-only")
    })
  )
})
