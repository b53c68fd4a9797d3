import { Bucket, Key, type Kv, type KvError, View } from "@effect-nats/kv"
import { Context, Effect, Option, Schema, Stream } from "effect"
import { expectTypeOf } from "vitest"

const bucket = Bucket.make("stock")
const Stock = Key.make(bucket, "{sku}", Schema.Struct({ available: Schema.Int }))
const Size = Key.make(bucket, "config.size", Schema.Int)
const sku = { sku: "a" }
class Step extends Context.Service<Step, number>()("Step") {}

expectTypeOf(Key.get(Size)).toEqualTypeOf<Effect.Effect<Option.Option<number>, KvError.Failure, Kv.Kv>>()
expectTypeOf(Key.modify(Size, (size) => Option.getOrElse(size, () => 0))).toEqualTypeOf<
  Effect.Effect<number, KvError.Failure, Kv.Kv>
>()
expectTypeOf(
  Key.modify(Size, () => Step.use((step) => (step > 0 ? Effect.succeed(step) : Effect.fail("no" as const))))
).toEqualTypeOf<Effect.Effect<number, KvError.Failure | "no", Kv.Kv | Step>>()
Key.modify(
  Stock,
  sku,
  Option.getOrElse(() => ({ available: 0 }))
)
Stream.map(Key.getAll(Stock), (entry) => expectTypeOf(entry.params.sku).toBeString())
Effect.flatMap(View.make(Stock), (view) => view.get(sku))

// @ts-expect-error the pattern is malformed
Key.make(bucket, "{sku", Schema.Int)
// @ts-expect-error the parameters are missing
Key.get(Stock)
// @ts-expect-error a parameter is misspelt
Key.get(Stock, { id: "a" })
// @ts-expect-error a static key has no parameters
Key.put(Size, sku, 1)
// @ts-expect-error the value does not fit
Key.put(Stock, sku, { available: "1" })
// @ts-expect-error an update needs its revision
Key.update(Size, 1, {})
// @ts-expect-error the function's result does not fit
Key.modify(Size, () => "1")
// @ts-expect-error the key may be absent
Key.modify(Size, (size: number) => size + 1)
// @ts-expect-error the pattern has no such parameter
Key.watch(Stock, { params: { id: "a" } })
// @ts-expect-error the parameters are missing
Effect.flatMap(View.make(Stock), (view) => view.get())
