// The shop: a service that stores orders, and a worker that reserves stock for them. Run as many copies as you like.
import { Consumer, JetStream } from "@effect-nats/jetstream"
import { Bucket, Key, Lock } from "@effect-nats/kv"
import { Service } from "@effect-nats/micro"
import { Effect, Layer, Option } from "effect"
import { FirstOrder, OrderPlaced, Orders, Outcome, Shop, Stock, type StoredOrder } from "./contracts.ts"

// A request that does not fit the contract never gets here: it is answered with 400.
const Counter = Service.layer(Shop, {
  place: (order) => JetStream.publish(OrderPlaced, order, { messageId: Key.escape(order.id) })
})

const isDecided = ({ id }: StoredOrder) => Effect.map(Key.get(Outcome, { id }), Option.isSome)
const confirm = (order: StoredOrder) => Key.put(Outcome, { id: order.id }, { status: "reserved", ...order })
const reject = (order: StoredOrder) => Key.create(Outcome, { id: order.id }, { status: "rejected", ...order })

const reserve = Effect.fnUntraced(function* (order: StoredOrder) {
  const { sku, quantity } = order
  const stock = Option.getOrUndefined(yield* Key.getEntry(Stock, { sku }))

  // Two buckets cannot commit together. If a worker died between the two writes below, finish its work.
  const previous = stock?.value.takenBy
  if (previous !== undefined && !(yield* isDecided(previous))) yield* confirm(previous)

  if (yield* isDecided(order)) return
  if (stock === undefined || stock.value.available < quantity) return yield* reject(order)

  // The revision stops a worker that was frozen past its lease, and keeps a restock from being overwritten.
  const left = { available: stock.value.available - quantity, takenBy: order }
  yield* Key.update(Stock, { sku }, left, { revision: stock.revision })
  yield* confirm(order)
})

// Success acks. Failure retries, and what keeps failing or does not decode goes to the stream ORDERS_DLQ.
const Warehouse = Consumer.layer(
  OrderPlaced,
  Effect.fnUntraced(function* (placed, { sequence }) {
    const keepFirst = Option.getOrElse(() => ({ ...placed, sequence }))
    const order = yield* Key.modify(FirstOrder, { id: placed.id }, keepFirst)
    yield* reserve(order).pipe(
      Effect.retry({ while: (error) => error.reason._tag === "Conflict", times: 20 }),
      Lock.withWrite(`stock.${order.sku}`, { lease: "5 seconds" })
    )
  }),
  { stream: Orders, name: "reserve", concurrency: 32, orderBy: ({ sku }) => sku, ackWait: "10 seconds", recreate: true }
)

/** The whole shop. It starts from the bottom up, so no order is taken before there is a stream for it. */
export const ShopLive = Counter.pipe(
  Layer.provide(Warehouse),
  Layer.provide(Bucket.layer(Stock.bucket, Outcome.bucket, FirstOrder.bucket))
)
