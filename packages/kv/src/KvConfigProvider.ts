/**
 * Effect's `ConfigProvider`, backed by a bucket: the path `database`, `host` is the key `database.host`.
 */
import * as Codec from "@effect-nats/core/Codec"
import * as ConfigProvider from "effect/ConfigProvider"
import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import * as Option from "effect/Option"
import * as Stream from "effect/Stream"
import type { Bucket } from "./Bucket.ts"
import { escaping } from "./internal/keySyntax.ts"
import { prefixOf } from "./internal/wire.ts"
import { Kv } from "./Kv.ts"
import type { Failure } from "./KvError.ts"

const isIndex = (name: string): boolean => /^(?:0|[1-9]\d{0,5})$/.test(name)

const nodeOf = (value: string | undefined, children: ReadonlySet<string>): ConfigProvider.Node | undefined => {
  if (children.size === 0) return value === undefined ? undefined : ConfigProvider.makeValue(value)
  if (![...children].every(isIndex)) return ConfigProvider.makeRecord(children, value)
  return ConfigProvider.makeArray(1 + [...children].reduce((last, name) => Math.max(last, Number(name)), 0), value)
}

/**
 * A provider that reads the bucket each time a `Config` is loaded. Values are UTF-8 text, and an empty one counts as
 * absent. The keys below a path make it a record, or an array if they are all numbers.
 */
export const make = (bucket: Bucket): Effect.Effect<ConfigProvider.ConfigProvider, Failure, Kv> =>
  Effect.gen(function* () {
    const kv = yield* Kv
    yield* kv.ensure(bucket)

    const load = Effect.fnUntraced(function* (path: ConfigProvider.Path) {
      const parts = path.map((part) => escaping.escape(String(part)))
      const key = parts.join(".")
      const entry = parts.length === 0 ? Option.none() : yield* kv.get(bucket, key)
      const value = Option.isSome(entry) ? yield* Codec.text.decode(entry.value.value, prefixOf(bucket.name) + key) : ""
      const children = yield* Stream.runFold(
        kv.keys(bucket, [...parts, ">"].join(".")),
        () => new Set<string>(),
        (names, below) => names.add(escaping.unescape(below.split(".")[parts.length]!))
      )
      return nodeOf(value === "" ? undefined : value, children)
    })

    return ConfigProvider.make((path) =>
      Effect.mapError(load(path), (cause) => new ConfigProvider.SourceError({ message: cause.message, cause }))
    )
  })

/** Makes a bucket the `ConfigProvider`. To keep the environment too, pass `make` to `ConfigProvider.layerAdd`. */
export const layer = (bucket: Bucket): Layer.Layer<never, Failure, Kv> =>
  Layer.effect(ConfigProvider.ConfigProvider, make(bucket))
