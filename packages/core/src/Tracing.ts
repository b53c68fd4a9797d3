/**
 * Spans for sending and handling messages, with OpenTelemetry's messaging conventions and W3C trace headers.
 * Without a tracer nothing is made or sent. Other packages build on this, and so can code that uses raw subjects.
 */
import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import type * as Fiber from "effect/Fiber"
import * as Option from "effect/Option"
import * as Tracer from "effect/Tracer"
import * as Headers from "./Headers.ts"
import type { Message } from "./Message.ts"

/** What a span describes. */
export interface Operation {
  /** The verb, such as `publish`, `request` or `process`. */
  readonly name: string
  readonly kind: Exclude<Tracer.SpanKind, "internal">
  /** The subject pattern. It names the span, so it must not hold concrete parameters. */
  readonly pattern: string
  /** More attributes for the span. */
  readonly attributes?: Readonly<Record<string, unknown>> | undefined
}

// `tracestate` and `baggage` mean nothing to Effect, and are passed on as they came.
const Carried = Context.Reference<Headers.Headers>("@effect-nats/core/Tracing/Carried", {
  defaultValue: () => Headers.empty
})

// Only a version after 00 may have more fields.
const traceparent = /^(?!ff|00.{54})[0-9a-f]{2}-(?!0{32})([0-9a-f]{32})-(?!0{16})([0-9a-f]{16})-([0-9a-f]{2})(?:-|$)/

/** What W3C Baggage guarantees to carry. With no limit, one large header would fail all that a handler sends. */
const maxCarriedLength = 8192

// A stray line break would fail the handler's own publishes too.
const toCarry = (headers: Headers.Headers, wanted: string): Headers.Headers => {
  const entries = headers.filter(([name, value]) => name.toLowerCase() === wanted && !/[\r\n]/.test(value))
  const length = entries.reduce((sum, [, value]) => sum + value.length + 1, -1)
  return length > maxCarriedLength || entries.length > 64 ? Headers.empty : entries
}

/** Whether a tracer is installed and enabled for this fiber. */
export const isEnabled = (fiber: Fiber.Fiber<unknown, unknown>): boolean =>
  fiber.cache.tracer !== undefined && fiber.cache.tracerEnabled

const spanOptions = (operation: Operation, subject: string): Tracer.SpanOptions => ({
  kind: operation.kind,
  captureStackTrace: false,
  attributes: {
    "messaging.system": "nats",
    "messaging.operation.name": operation.name,
    "messaging.operation.type": operation.kind === "producer" || operation.kind === "client" ? "send" : "process",
    "messaging.destination.name": subject,
    "messaging.destination.template": operation.pattern,
    ...operation.attributes
  }
})

const anyCase = { ignoreCase: true }

// Headers forwarded from a received message name an earlier span, and a second `traceparent` voids both.
const inject = (given: Headers.Input | undefined, carried: Headers.Headers, parent: string): Headers.Headers => {
  const own = Headers.remove(Headers.make(given), "traceparent", anyCase)
  return [["traceparent", parent], ...carried.filter(([name]) => !Headers.has(own, name, anyCase)), ...own]
}

/** Runs `send` in a span, and hands it the headers with that span's trace added. */
export const send = <A, E, R>(
  operation: Operation,
  subject: string,
  headers: Headers.Input | undefined,
  run: (headers: Headers.Input | undefined) => Effect.Effect<A, E, R>
): Effect.Effect<A, E, R> =>
  Effect.withFiber((fiber) => {
    if (!isEnabled(fiber)) return run(headers)
    return Effect.useSpan(`${operation.name} ${operation.pattern}`, spanOptions(operation, subject), (span) => {
      const header = `00-${span.traceId}-${span.spanId}-${span.sampled ? "01" : "00"}`
      const traced = traceparent.test(header) ? inject(headers, fiber.getRef(Carried), header) : headers
      return Effect.withParentSpan(run(traced), span, { captureStackTrace: false })
    })
  })

/** Runs a message's handler in a span that continues the sender's trace, or begins a new one. */
export const process = <A, E, R>(
  operation: Operation,
  message: Message,
  handler: Effect.Effect<A, E, R>
): Effect.Effect<A, E, R> =>
  Effect.withFiber((fiber) => {
    if (!isEnabled(fiber)) return handler
    const header = Headers.get(message.headers, "traceparent", anyCase)
    const match = traceparent.exec(Option.getOrElse(header, () => ""))
    const parent =
      match === null
        ? undefined
        : Tracer.externalSpan({
            traceId: match[1]!,
            spanId: match[2]!,
            sampled: (Number.parseInt(match[3]!, 16) & 1) === 1
          })
    // A state means nothing without its parent.
    const carried = (parent ? ["tracestate", "baggage"] : ["baggage"]).flatMap((name) => toCarry(message.headers, name))
    return Effect.withSpan(Effect.provideService(handler, Carried, carried), `${operation.name} ${operation.pattern}`, {
      ...spanOptions(operation, message.subject),
      parent,
      root: parent === undefined
    }) as Effect.Effect<A, E, R>
  })
