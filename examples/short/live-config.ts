// Settings that change while the program runs. A view is a local copy, so reading it asks no server.
import { JetStream } from "@effect-nats/jetstream"
import { Bucket, Key, Kv, View } from "@effect-nats/kv"
import { Console, Context, Effect, Layer, Option, Schema, Stream } from "effect"

const Settings = Bucket.make("example-settings")
const Discount = Key.make(Settings, "discount", Schema.Int.check(Schema.isBetween({ minimum: 0, maximum: 100 })))

class LiveDiscount extends Context.Service<LiveDiscount, View.View<"discount", number>>()("example/LiveDiscount") {}

const showPrice = Effect.gen(function* () {
  const percent = Option.getOrElse(yield* LiveDiscount.use((view) => view.get()), () => 0)
  yield* Console.log(`With ${percent}% off, a kettle costs ${40 * (100 - percent)} cents`)
})

// A view follows a write by a moment. A real program just reads; this one waits, to show each step.
const arrived = (revision: number) =>
  LiveDiscount.use(({ changes }) =>
    changes.pipe(
      Stream.takeUntil(([entry]) => entry?.revision === revision),
      Stream.runDrain
    )
  )

export default Effect.gen(function* () {
  yield* showPrice

  yield* Effect.flatMap(Key.put(Discount, 10), arrived)
  yield* showPrice

  yield* Key.put(Discount, 250).pipe(
    Effect.catchReason("NatsError", "EncodeFailed", () =>
      Console.log("250% does not fit the schema, and is not stored")
    )
  )

  // As `nats kv put example-settings discount 25` would.
  yield* Kv.Kv.use((kv) => kv.put(Settings, "discount", "25")).pipe(Effect.flatMap(arrived))
  yield* showPrice
}).pipe(
  Effect.provide(Layer.effect(LiveDiscount, View.make(Discount))),
  Effect.ensuring(Effect.ignore(Bucket.delete(Settings), { log: true })),
  Effect.provide(Layer.provide(Kv.layer(), JetStream.layer()))
)
