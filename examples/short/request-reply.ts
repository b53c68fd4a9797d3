// A responder, and the three ends of a request: an answer, a refusal, and no one there.
import { Rejection, Subscriber, Topic, Workers } from "@effect-nats/core"
import { Console, Effect, Schema } from "effect"

const Quote = Topic.make("example.quotes.{sku}", Schema.Struct({ quantity: Schema.Int }), {
  response: Schema.Struct({ cents: Schema.Int })
})

const Quotes = Subscriber.layerResponder(Quote, ({ quantity }, { params }) =>
  params.sku === "tea" ? Effect.succeed({ cents: 350 * quantity }) : Rejection.make(404, "No such article")
)

const ask = (sku: string, quantity: number) =>
  Topic.request(Quote, { quantity }, { params: { sku } }).pipe(
    Effect.map(({ cents }) => `${cents} cents`),
    Effect.catchReasons("NatsError", {
      RequestRejected: ({ code, description }) => Effect.succeed(`refused with ${code}, ${description}`),
      NoResponders: () => Effect.succeed("no one is listening")
    }),
    Effect.flatMap((answer) => Console.log(`${quantity} × ${sku}: ${answer}`))
  )

export default Effect.gen(function* () {
  yield* Effect.all([ask("tea", 2), ask("coffee", 1)]).pipe(Workers.provide(Quotes))
  // The responder has stopped with its Layer.
  yield* ask("tea", 3)
})
