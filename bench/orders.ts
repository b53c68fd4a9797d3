// The messages that every contender sends.
import { Schema } from "effect"

/** The payload: about 150 bytes of JSON with a nested array. */
export const Order = Schema.Struct({
  id: Schema.String,
  customer: Schema.String,
  total: Schema.Finite,
  express: Schema.Boolean,
  items: Schema.Array(Schema.Struct({ sku: Schema.String, quantity: Schema.Int }))
})
export type Order = typeof Order.Type

/** The reply to a request. */
export const Receipt = Schema.Struct({ id: Schema.String, items: Schema.Int })
export type Receipt = typeof Receipt.Type

/** How many different orders, and so keys, there are. */
export const distinctOrders = 1024

// All of one length, so that a raw socket can count them by bytes.
const orders = Array.from({ length: distinctOrders }, (_, index): Order => ({
  id: `order-${10_000 + index}`,
  customer: `customer-${1000 + (index % 97)}`,
  total: 100.25 + (index % 800),
  express: true,
  items: [
    { sku: `kettle-${index % 10}`, quantity: 1 + (index % 9) },
    { sku: `mug-${index % 7}`, quantity: 2 }
  ]
}))

/** The order of an operation. */
export const orderAt = (index: number): Order => orders[index % distinctOrders]!

/** What a responder answers. */
export const receiptFor = (order: Order): Receipt => ({ id: order.id, items: order.items.length })

/** Throws unless an operation's answer is about its order. */
export const expectOrder = (index: number, answer: { readonly id: string } | undefined): void => {
  if (answer?.id !== orderAt(index).id) throw new Error(`Operation ${index} got the wrong answer`)
}

/** The names that the stage and the contenders share. */
export const names = { subject: "bench.orders", flood: "bench.flood", stream: "BENCH", bucket: "bench" } as const

/** Operations in flight, where a workload has many. */
export const inFlight = 256

/** Messages in an atomic batch. */
export const batchSize = 500

/** One mebibyte of an object. */
export const objectPart: Uint8Array = new Uint8Array(1 << 20).map((_, index) => index * 31)

/** How long a lock is held before its hand-off. It varies, so that releases fall all over a poller's cycle. */
export const holdMillis = (index: number): number => 20 + ((index * 74.2) % 120)
