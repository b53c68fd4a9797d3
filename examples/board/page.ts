// The board, in the browser. It shares the shop's contracts, and reaches NATS over WebSocket.
import { Nats, WebSocketNats } from "@effect-nats/core"
import { JetStream } from "@effect-nats/jetstream"
import { Key, Kv } from "@effect-nats/kv"
import { Client } from "@effect-nats/micro"
import { Cause, Effect, Layer, Option, Result, Schema, SchemaIssue, Stream } from "effect"
import { Order, Outcome, Shop, Stock } from "../orders/contracts.ts"
import * as Screen from "./screen.ts"

/** Filled in by the bundler. */
declare const NATS_WEBSOCKET_URL: string

const followConnection = Effect.gen(function* () {
  const nats = yield* Nats.Nats
  const events = yield* nats.subscribeEvents
  const show = Effect.map(nats.state, Screen.showConnection)
  yield* show
  yield* Stream.runForEach(events, () => show)
}).pipe(Effect.scoped)

// A watch gives what is stored and then each change, and resumes by itself after an outage.
const followStock = Stream.runForEach(Key.watch(Stock), (event) =>
  Effect.sync(() => {
    if (event._tag === "Put") Screen.showStock(event.params.sku, event.value.available)
    if (event._tag === "Undecodable") Screen.showStock(event.params.sku, undefined)
    if (event._tag === "Removed") Screen.removeStock(event.params.sku)
  })
)

const followOrders = Stream.runForEach(Key.watch(Outcome), (event) =>
  Effect.gen(function* () {
    if (event._tag === "Put") Screen.showOrder(event.value, event.time)
    if (event._tag === "Undecodable") yield* Effect.logWarning(event.error.message)
    if (event._tag === "Removed") Screen.removeOrder(event.params.id)
  })
)

// The shop checks each order with this same Schema. Checking here too saves the round trip.
const decodeOrder = Schema.decodeUnknownResult(Order, { errors: "all" })
const listIssues = SchemaIssue.makeFormatterStandardSchemaV1()

const takeOrders = Effect.gen(function* () {
  const shop = yield* Client.make(Shop)

  const place = Effect.fn(
    function* (order: Order) {
      const { duplicate, sequence } = yield* shop.place(order)
      // The stream knows an id for two minutes. After that, only the earlier order's outcome does.
      const outcome = yield* Key.get(Outcome, { id: order.id })
      if (duplicate || Option.exists(outcome, (decided) => decided.sequence !== sequence)) {
        Screen.showRefusal(`The shop already has an order ${order.id}. Use another id for a new one.`)
      } else Screen.showPlaced(order)
    },
    // The form keeps its id, and the shop takes each id once, so sending it again is safe.
    Effect.catch((error) => Effect.sync(() => Screen.showRefusal(`Not confirmed: send it again. ${error.message}`)))
  )

  yield* Stream.runForEach(Screen.submissions, (fields) =>
    Result.match(decodeOrder(fields), {
      onFailure: ({ issue }) => Effect.sync(() => Screen.showInvalid(listIssues(issue).issues)),
      onSuccess: (order) => Screen.whileSending(place(order))
    })
  )
})

const Live = Kv.layer().pipe(
  Layer.provide(JetStream.layer()),
  Layer.provideMerge(WebSocketNats.layer({ servers: NATS_WEBSOCKET_URL, name: "board", firstConnect: "retry" }))
)

Effect.all([followConnection, followStock, followOrders, takeOrders], { concurrency: "unbounded" }).pipe(
  Effect.provide(Live),
  Effect.catchCause((cause) => Effect.sync(() => Screen.showFailure(Cause.prettyErrors(cause)[0]?.message ?? ""))),
  Effect.runFork
)
