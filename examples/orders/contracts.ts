// All that the parts of the shop agree on. These are plain values, so a browser can import them too.
import { Topic } from "@effect-nats/core"
import { Streams } from "@effect-nats/jetstream"
import { Bucket, Key } from "@effect-nats/kv"
import { Endpoint, Service } from "@effect-nats/micro"
import { Schema } from "effect"

const Name = Schema.NonEmptyString.check(Schema.isMaxLength(200))

/** What a customer asks for. */
export const Order = Schema.Struct({ id: Name, sku: Name, quantity: Schema.Int.check(Schema.isGreaterThan(0)) })
export type Order = typeof Order.Type

/** Where an order stands in the stream, and whether the stream had its id already. */
export const Receipt = Schema.Struct({ sequence: Schema.Int, duplicate: Schema.Boolean })
export type Receipt = typeof Receipt.Type

/** The service that takes orders. */
export const Shop = Service.make("orders", "1.0.0", {
  place: Endpoint.make("orders.place", { request: Order, response: Receipt })
})

/** Each order that was placed, by the service or by any other client. */
export const OrderPlaced = Topic.make("events.orders.placed", Order)

/** The stream that keeps them. */
export const Orders = Streams.make("ORDERS", { topics: [OrderPlaced] })

const StoredOrder = Schema.Struct({ ...Order.fields, sequence: Schema.Int })
export type StoredOrder = typeof StoredOrder.Type

/** The first order seen with each id. A later one with that id is a repeat, whatever it asks for. */
export const FirstOrder = Key.make(Bucket.make("order-ids"), "{id}", StoredOrder)

/** What is left of each product, and the order that last took from it. */
export const Stock = Key.make(
  Bucket.make("stock"),
  "{sku}",
  Schema.Struct({ available: Schema.Finite, takenBy: Schema.optionalKey(StoredOrder) })
)

/** What became of each order. */
export const Outcome = Key.make(
  Bucket.make("orders"),
  "{id}",
  Schema.Struct({ status: Schema.Literals(["reserved", "rejected"]), ...StoredOrder.fields })
)
