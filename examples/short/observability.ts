// One trace follows a request through two workers, and their metrics come out in Prometheus's format.
import { Subscriber, Topic, Workers } from "@effect-nats/core"
import { Console, Effect, Layer, Option, Schema, Tracer } from "effect"
import { PrometheusMetrics } from "effect/observability"

const Total = Topic.make("example.total", Schema.Array(Schema.String), { response: Schema.Int })
const Price = Topic.make("example.prices.{sku}", Schema.Void, { response: Schema.Int })

const priceOf = (sku: string) => Topic.request(Price, undefined, { params: { sku } })
const sum = (prices: ReadonlyArray<number>) => prices.reduce((total, price) => total + price, 0)

// The handlers know nothing of tracing: the trace travels in the traceparent header.
const App = Layer.mergeAll(
  Subscriber.layerResponder(Price, () => Effect.succeed(350), { name: "prices" }),
  Subscriber.layerResponder(Total, (skus) => Effect.map(Effect.forEach(skus, priceOf), sum), { name: "till" })
)

export default Effect.gen(function* () {
  // This tracer only collects. In production, provide OtlpTracer.layer from effect/observability.
  const spans: Array<Tracer.Span> = []
  const tracer = Tracer.make({
    span: (options) => {
      const span = new Tracer.NativeSpan(options)
      spans.push(span)
      return span
    }
  })

  yield* Topic.request(Total, ["tea", "jam"]).pipe(
    Effect.withSpan("checkout"),
    Workers.provide(App),
    Effect.withTracer(tracer)
  )

  const tree = (parentId: string | undefined, indent: string): Array<string> =>
    spans
      .filter(({ parent }) => Option.getOrUndefined(parent)?.spanId === parentId)
      .flatMap(({ kind, name, spanId }) => [`${indent}${name} (${kind})`, ...tree(spanId, `${indent}  `)])
  yield* Console.log(tree(undefined, "").join("\n"))

  // PrometheusMetrics.layerHttp() serves all of this text at /metrics.
  const metrics = (yield* PrometheusMetrics.format()).split("\n").toSorted()
  yield* Console.log(metrics.filter((line) => /^nats_handler_messages_total.*"success"/.test(line)).join("\n"))
})
