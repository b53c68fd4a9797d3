import { Codec, Headers, Middleware, Rejection, Subscriber, Topic } from "@effect-nats/core"
import * as NodeNats from "@effect-nats/core/NodeNats"
import { describe, expect } from "@effect/vitest"
import { Effect, ErrorReporter, Layer, Metric, Option, Schema, Tracer } from "effect"
import { headers as foreignHeaders } from "nats"
import { foreignClient, onOneServer, start } from "./support.ts"

const test = onOneServer()

const recording = () => {
  const spans: Array<Tracer.NativeSpan> = []
  const tracer = Tracer.make({ span: (options) => spans[spans.push(new Tracer.NativeSpan(options)) - 1]! })
  return { spans, traced: Effect.withTracer(tracer) }
}
const parentOf = (span: Tracer.Span) => Option.getOrUndefined(span.parent)?.spanId

describe.concurrent("tracing", () => {
  test("joins a request to its handler, with the messaging conventions", function* () {
    const { spans, traced } = recording()
    const topic = Topic.make("traced.{id}", Codec.text, { response: Codec.text })
    const stop = yield* traced(start(Subscriber.layerResponder(topic, () => Effect.fail("broken"))))
    yield* traced(Effect.flip(Topic.request(topic, "", { params: { id: "7" } })))
    yield* stop
    expect(spans.map(({ kind, name, status }) => [name, kind, status._tag === "Ended" && status.exit._tag])).toEqual([
      ["request traced.{id}", "client", "Failure"],
      ["process traced.{id}", "server", "Failure"]
    ])
    expect([spans[1]!.traceId, parentOf(spans[1]!)]).toEqual([spans[0]!.traceId, spans[0]!.spanId])
    expect(Object.fromEntries(spans[0]!.attributes)).toEqual({
      "messaging.system": "nats",
      "messaging.operation.name": "request",
      "messaging.operation.type": "send",
      "messaging.destination.name": "traced.7",
      "messaging.destination.template": "traced.{id}"
    })
  })

  test("continues another client's trace, and passes it on even with forwarded headers", function* ({ nats, url }) {
    const { spans, traced } = recording()
    const out = Topic.make("hop.out", Codec.text)
    const relay = Subscriber.layer(Topic.make("hop.in", Codec.text), (text, { headers }) =>
      Topic.publish(out, text, text === "forward" ? { headers } : {})
    )
    yield* traced(Effect.withSpan(start(relay), "start-up"))
    const relayed = yield* nats.subscribe("hop.out")
    const foreign = yield* foreignClient(url)
    const [traceId, spanId] = ["ab".repeat(16), "cd".repeat(8)]
    const hop = Effect.fnUntraced(function* (text: string, traceparent: string) {
      const headers = foreignHeaders()
      headers.set("Traceparent", traceparent)
      headers.set("tracestate", "k=v")
      headers.set("baggage", "b=1")
      foreign.publish("hop.in", text, { headers })
      return Option.getOrThrow(yield* relayed.next).headers
    })
    for (const text of ["plain", "forward"]) {
      const headers = yield* hop(text, `00-${traceId}-${spanId}-01`)
      const [handling, sending] = spans.slice(-2)
      expect([parentOf(handling!), parentOf(sending!)]).toEqual([spanId, handling!.spanId])
      expect(headers.join(" ")).toBe(`traceparent,00-${traceId}-${sending!.spanId}-01 tracestate,k=v baggage,b=1`)
    }
    expect((yield* hop("", `00-${traceId}-${spanId}-00`))[0]![1]).toMatch(/-00$/)
    const afresh = yield* hop("", `00-${"0".repeat(32)}-${spanId}-01`)
    expect([parentOf(spans.at(-2)!), Headers.has(afresh, "tracestate")]).toEqual([undefined, false])
  })

  test("sends nothing without a tracer, or with tracing off", function* () {
    const { spans, traced } = recording()
    const topic = Topic.make("untraced", Codec.text)
    const { next } = yield* Topic.subscribe(topic)
    yield* Effect.withSpan(Topic.publish(topic, ""), "outer")
    yield* traced(Effect.withTracerEnabled(Topic.publish(topic, ""), false))
    const received = yield* Effect.replicateEffect(next, 2)
    expect([received.flatMap((each) => Option.getOrThrow(each).message.headers), spans]).toEqual([[], []])
  })
})

describe.concurrent("metrics and error reports", () => {
  test("count by connection, pattern and outcome, never by subject", function* ({ url }) {
    yield* Effect.gen(function* () {
      const topic = Topic.make("counted.{id}", Schema.Int)
      const worker = Subscriber.layer(topic, (n) => (n === 0 ? Effect.fail("no") : Effect.sleep(1)), { name: "count" })
      const publish = (text: string) =>
        Topic.publish(Topic.make("counted.{id}", Codec.text), text, { params: { id: `concrete${text}` } })
      const stop = yield* start(
        Layer.effectDiscard(Effect.forEach(["0", "1", "2", "3", "x"], publish)).pipe(
          Layer.provide(worker),
          Layer.provide(Middleware.filter((_, input) => input !== 3).layer),
          Layer.provide(NodeNats.layer({ servers: url, name: "meter" }))
        )
      )
      yield* Effect.andThen(stop, Effect.yieldNow)
      const snapshot = yield* Metric.snapshot
      const values = snapshot.map(({ attributes, id, state }) => [
        [id, attributes?.outcome].join(" ").trim(),
        "count" in state ? state.count : "value" in state && state.value
      ])
      expect(Object.fromEntries(values)).toEqual({
        nats_connections_up: 0,
        nats_messages_sent_total: 5,
        nats_messages_received_total: 5,
        nats_handler_running: 0,
        nats_handler_duration_seconds: 5,
        "nats_handler_messages_total success": 2,
        "nats_handler_messages_total failure": 1,
        "nats_handler_messages_total skipped": 1,
        "nats_handler_messages_total undecodable": 1
      })
      for (const { attributes, id } of snapshot) {
        const labels = id.startsWith("nats_handler") ? { worker: "count", subject: "counted.{id}" } : {}
        expect({ ...attributes, outcome: undefined }).toEqual({ connection: "meter", ...labels })
      }
    }).pipe(Effect.provideService(Metric.MetricRegistry, new Map()))
  })

  test("report failures and defects, but not rejections", function* () {
    const reported: Array<string> = []
    const topic = Topic.make("reported", Schema.Int, { response: Schema.Void })
    const outcomes = [Effect.fail(new Error("failed")), Effect.fail(Rejection.make(404, "No")), Effect.die("died")]
    const worker = Subscriber.layerResponder(topic, (n): Effect.Effect<void, unknown> => outcomes[n]!)
    yield* start(
      Layer.provide(worker, ErrorReporter.layer([ErrorReporter.make(({ error }) => reported.push(error.message))]))
    )
    for (const n of outcomes.keys()) yield* Effect.flip(Topic.request(topic, n))
    expect(reported).toEqual(["failed", "died"])
  })
})
