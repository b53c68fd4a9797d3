// The workloads on this toolkit's public API, with default options and Schema in both directions.
import { Nats, Subscriber, Topic, Workers } from "@effect-nats/core"
import * as NodeNats from "@effect-nats/core/NodeNats"
import { Batch, Consumer, JetStream, ObjectStore } from "@effect-nats/jetstream"
import { Bucket, Key, Kv, Lock } from "@effect-nats/kv"
import { Client, Endpoint, Service } from "@effect-nats/micro"
import { Effect, Fiber, Latch, Layer, Option, type Scope, Stream } from "effect"
import * as Orders from "./orders.ts"
import { type Measurement, type Round, Stopwatch } from "./stopwatch.ts"
import type { Name } from "./workloads.ts"

const { batchSize, expectOrder, holdMillis, inFlight, names, objectPart, Order, orderAt, Receipt, receiptFor } = Orders

/** The orders, as messages and as requests. */
export const Placed = Topic.make(names.subject, Order, { response: Receipt })
const Shop = Service.make("bench", "1.0.0", {
  place: Endpoint.make(names.subject, { request: Order, response: Receipt })
})
/** The orders, by id. */
export const Stored = Key.make(Bucket.make(names.bucket), "{id}", Order)

/** What a connection gives. */
export type Services = Nats.Nats | JetStream.JetStream | Kv.Kv | Workers.Workers

/** A new connection. */
export const connection = (url: string): Layer.Layer<Services, unknown> =>
  Layer.mergeAll(Kv.layer(), Layer.fresh(Workers.layer)).pipe(
    Layer.provideMerge(JetStream.layer()),
    Layer.provideMerge(NodeNats.layer({ servers: url }))
  )

const round =
  (run: (count: number, url: string) => Effect.Effect<Measurement, unknown, Services | Scope.Scope>): Round =>
  (url, count) =>
    Effect.runPromise(run(count, url).pipe(Effect.scoped, Workers.supervise, Effect.provide(connection(url))))

/** Times `count` operations, so many at once. */
export const inLanes = Effect.fnUntraced(function* <A, E, R>(
  count: number,
  lanes: number,
  operation: (index: number) => Effect.Effect<A, E, R>,
  check?: (index: number, answer: A) => void
) {
  const stopwatch = new Stopwatch(count)
  let next = 0
  const lane = Effect.gen(function* () {
    while (next < count) {
      const index = next++
      const since = performance.now()
      const answer = yield* operation(index)
      check?.(index, answer)
      stopwatch.lap(since)
    }
  })
  yield* Effect.all(
    Array.from({ length: lanes }, () => lane),
    { concurrency: "unbounded" }
  )
  return stopwatch.stop()
})

const orders = (count: number) => Stream.map(Stream.range(0, count - 1), orderAt)
const flush = Nats.Nats.use((nats) => nats.flush)
const startFlood = Nats.Nats.use((nats) => nats.publish(names.flood))

// A handler that checks its orders, and the wait for the last of them.
const counting = (count: number) => {
  const last = Latch.makeUnsafe()
  let seen = 0
  const handler = (order: Orders.Order) =>
    Effect.sync(() => {
      expectOrder(seen++, order)
      if (seen === count) last.openUnsafe()
    })
  return { handler, seen: Effect.map(last.await, () => seen) }
}

const request = (lanes: number) =>
  round(function (count, url) {
    const responder = Subscriber.layerResponder(Placed, (order) => Effect.succeed(receiptFor(order)))
    return Effect.andThen(
      Layer.build(Layer.provide(responder, connection(url))),
      inLanes(count, lanes, (index) => Topic.request(Placed, orderAt(index)), expectOrder)
    )
  })

const kvGet = (options: Kv.ReadOptions | undefined) =>
  round((count) =>
    Effect.andThen(
      Bucket.ensure(Stored.bucket),
      inLanes(
        count,
        inFlight,
        (index) => Key.get(Stored, { id: orderAt(index).id }, options),
        (index, found) => expectOrder(index, Option.getOrUndefined(found))
      )
    )
  )

/** A round of each workload. */
export const rounds: Record<Name, Round> = {
  publish: round(
    Effect.fnUntraced(function* (count) {
      const stopwatch = new Stopwatch(count)
      for (let index = 0; index < count; index++) yield* Topic.publish(Placed, orderAt(index))
      yield* flush
      return stopwatch.stop(count)
    })
  ),

  subscribe: round(
    Effect.fnUntraced(function* (count) {
      const subscription = yield* Topic.subscribe(Placed, { stopAfter: count })
      const stopwatch = new Stopwatch(count)
      let seen = 0
      yield* startFlood
      yield* Stream.runForEach(subscription.stream, ({ value }) => Effect.sync(() => expectOrder(seen++, value)))
      return stopwatch.stop(seen)
    })
  ),

  "subscriber-layer": round(
    Effect.fnUntraced(function* (count) {
      const { handler, seen } = counting(count)
      yield* Layer.build(Subscriber.layer(Placed, handler))
      const stopwatch = new Stopwatch(count)
      yield* startFlood
      return stopwatch.stop(yield* seen)
    })
  ),

  request: request(inFlight),

  "request-sequential": request(1),

  service: round(
    Effect.fnUntraced(function* (count, url) {
      const service = Service.layer(Shop, { place: (order) => Effect.succeed(receiptFor(order)) })
      yield* Layer.build(Layer.provide(service, connection(url)))
      const shop = yield* Client.make(Shop)
      return yield* inLanes(count, inFlight, (index) => shop.place(orderAt(index)), expectOrder)
    })
  ),

  "jetstream-publish": round((count) => inLanes(count, inFlight, (index) => JetStream.publish(Placed, orderAt(index)))),

  consume: round(
    Effect.fnUntraced(function* (count) {
      const { handler, seen } = counting(count)
      const stopwatch = new Stopwatch(count)
      yield* Layer.build(Consumer.layer(Placed, handler, { stream: names.stream, name: "bench" }))
      const done = yield* seen
      yield* flush
      return stopwatch.stop(done)
    })
  ),

  "kv-get": kvGet(undefined),

  "kv-get-replica": kvGet({ from: "replica" }),

  "kv-put": round((count) =>
    Effect.andThen(
      Bucket.ensure(Stored.bucket),
      inLanes(count, inFlight, (index) => Key.put(Stored, { id: orderAt(index).id }, orderAt(index)))
    )
  ),

  "lock-handoff": round(
    Effect.fnUntraced(function* (count, url) {
      const rivals = [yield* Layer.build(connection(url)), yield* Layer.build(connection(url))]
      const take = (index: number) => Effect.provideContext(Lock.write("bench"), rivals[index % 2]!)
      let lease = yield* take(1)
      const stopwatch = new Stopwatch(count)
      for (let index = 0; index < count; index++) {
        let releasedAt = 0
        const waiter = yield* Effect.forkChild(
          Effect.tap(take(index), () => Effect.sync(() => stopwatch.lap(releasedAt)))
        )
        yield* Effect.sleep(holdMillis(index))
        releasedAt = performance.now()
        yield* lease.release
        lease = yield* Fiber.join(waiter)
      }
      return stopwatch.stopByMedian()
    })
  ),

  "fast-ingest": round(
    Effect.fnUntraced(function* (count) {
      const stopwatch = new Stopwatch(count)
      return stopwatch.stop((yield* Stream.run(orders(count), Batch.sink(Placed))).count)
    })
  ),

  "atomic-batch": round(
    Effect.fnUntraced(function* (count) {
      const stopwatch = new Stopwatch(count)
      yield* Stream.runForEach(Stream.grouped(orders(count), batchSize), (group) =>
        Batch.atomic((batch) => Effect.forEach(group, (order) => batch.publish(Placed, order), { discard: true }))
      )
      return stopwatch.stop(count)
    })
  ),

  "object-put-mib": round(
    Effect.fnUntraced(function* (count) {
      const stopwatch = new Stopwatch(count)
      yield* ObjectStore.put(names.bucket, "object", Stream.fromArray(Array<Uint8Array>(count).fill(objectPart)))
      return stopwatch.stop(count)
    })
  ),

  "object-get-mib": round(
    Effect.fnUntraced(function* (count) {
      const stopwatch = new Stopwatch(count)
      const bytes = yield* Stream.runSum(Stream.map(ObjectStore.get(names.bucket, "object"), (part) => part.length))
      return stopwatch.stop(bytes / objectPart.length)
    })
  )
}
