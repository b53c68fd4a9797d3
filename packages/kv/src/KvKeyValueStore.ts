/**
 * Effect's `KeyValueStore`, backed by a bucket. That module is unstable, so this one is outside the barrel.
 */
import type { Payload } from "@effect-nats/core/Message"
import * as Effect from "effect/Effect"
import * as Base64 from "effect/encoding/Base64"
import * as Layer from "effect/Layer"
import * as Option from "effect/Option"
import * as KeyValueStore from "effect/persistence/KeyValueStore"
import * as Stream from "effect/Stream"
import type { Bucket } from "./Bucket.ts"
import { escaping } from "./internal/keySyntax.ts"
import { modifyBytes, type Step } from "./internal/modify.ts"
import { Kv } from "./Kv.ts"
import type { Failure } from "./KvError.ts"

const strictText = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true })

// A bucket does not record whether a value was text, so bytes that are not UTF-8 stand for a binary one.
const toText = (data: Uint8Array): string => {
  try {
    return strictText.decode(data)
  } catch {
    return Base64.encode(data)
  }
}

const named = <A>(method: string, key: string | undefined, effect: Effect.Effect<A, Failure>) =>
  Effect.mapError(
    effect,
    (cause) =>
      new KeyValueStore.KeyValueStoreError({ method, message: cause.message, cause, ...(key !== undefined && { key }) })
  )

/**
 * A store whose keys are any text, each escaped into one part of a key. `modify` is atomic. Keys with dots, which
 * only other writers make, are no part of the store: it neither lists nor clears them.
 */
export const make = (bucket: Bucket): Effect.Effect<KeyValueStore.KeyValueStore, Failure, Kv> =>
  Effect.gen(function* () {
    const kv = yield* Kv
    yield* kv.ensure(bucket)
    const names = kv.keys(bucket, "*")

    const read = <A>(method: string, key: string, decode: (data: Uint8Array) => A) =>
      Effect.map(named(method, key, kv.get(bucket, escaping.escape(key))), (entry) =>
        Option.isSome(entry) ? decode(entry.value.value) : undefined
      )

    const modify = <A extends Payload>(method: string, key: string, f: (data: Uint8Array) => A) => {
      const step = (current: Option.Option<Uint8Array>): Step<A | undefined> => {
        const next = Option.isSome(current) ? f(current.value) : undefined
        return [next, next]
      }
      return named(
        method,
        key,
        modifyBytes(kv, bucket, escaping.escape(key), (current) => Effect.sync(() => step(current)))
      )
    }

    const clear = (method: string, prefix: string) =>
      named(
        method,
        undefined,
        names.pipe(
          Stream.filter((name) => escaping.unescape(name).startsWith(prefix)),
          Stream.mapEffect((name) => kv.delete(bucket, name), { concurrency: 64, unordered: true }),
          Stream.runDrain
        )
      )

    return KeyValueStore.make({
      get: (key) => read("get", key, toText),
      getUint8Array: (key) => read("getUint8Array", key, (data) => data),
      has: (key) =>
        Effect.map(
          read("has", key, () => true),
          (found) => found === true
        ),
      set: (key, value) => Effect.asVoid(named("set", key, kv.put(bucket, escaping.escape(key), value))),
      remove: (key) => Effect.asVoid(named("remove", key, kv.delete(bucket, escaping.escape(key)))),
      modify: (key, f) => modify("modify", key, (data) => f(toText(data))),
      modifyUint8Array: (key, f) => modify("modifyUint8Array", key, f),
      clear: clear("clear", ""),
      clearPrefix: (prefix) => clear("clearPrefix", prefix),
      size: named("size", undefined, Stream.runCount(names)),
      isEmpty: named("isEmpty", undefined, Effect.map(Stream.runHead(names), Option.isNone)),
      keys: named("keys", undefined, Stream.runCollect(Stream.map(names, escaping.unescape)))
    })
  })

/** Provides `KeyValueStore` from a bucket, which it reconciles when it is built. */
export const layer = (bucket: Bucket): Layer.Layer<KeyValueStore.KeyValueStore, Failure, Kv> =>
  Layer.effect(KeyValueStore.KeyValueStore, make(bucket))
