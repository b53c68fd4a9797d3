import type * as Context from "effect/Context"
import * as Metric from "effect/Metric"

type Labels = Readonly<Record<string, string>>

/** The metrics of one worker. */
export interface HandlerMetrics {
  /** Counts a message by how it ended. */
  readonly count: (outcome: "success" | "failure" | "undecodable" | "skipped" | "handed_back", messages: number) => void
  readonly observe: (millis: number) => void
  readonly running: (change: number) => void
}

// A metric update costs about as much as the rest of a message's road, so amounts are summed, and
// applied in one update once the current burst of messages is over.
const summed = (apply: (amount: number) => void): ((amount: number) => void) => {
  let sum = 0
  let scheduled = false
  const flush = (): void => {
    scheduled = false
    if (sum !== 0) apply(sum)
    sum = 0
  }
  return (amount) => {
    sum += amount
    if (scheduled) return
    scheduled = true
    void Promise.resolve().then(flush)
  }
}

/** A function that adds to a counter. */
export const counter = (
  name: string,
  description: string,
  attributes: Labels,
  context: Context.Context<never>
): ((amount: number) => void) => {
  const metric = Metric.counter(name, { description, attributes, incremental: true })
  return summed((amount) => metric.updateUnsafe(amount, context))
}

/** A function that moves a gauge up or down. */
export const gauge = (
  name: string,
  description: string,
  attributes: Labels,
  context: Context.Context<never>
): ((change: number) => void) => {
  const metric = Metric.gauge(name, { description, attributes })
  return summed((change) => metric.modifyUnsafe(change, context))
}

const durationBoundaries = [0.0001, 0.001, 0.005, 0.025, 0.1, 0.25, 1, 2.5, 10, 60]

/** Makes the metrics of one worker. */
export const handlerMetrics = (attributes: Labels, context: Context.Context<never>): HandlerMetrics => {
  const outcomeCounter = (outcome: string): ((amount: number) => void) =>
    counter("nats_handler_messages_total", "Messages by how their handling ended", { ...attributes, outcome }, context)
  const outcomes = {
    success: outcomeCounter("success"),
    failure: outcomeCounter("failure"),
    undecodable: outcomeCounter("undecodable"),
    skipped: outcomeCounter("skipped"),
    handed_back: outcomeCounter("handed_back")
  }
  const duration = Metric.histogram("nats_handler_duration_seconds", {
    description: "Time from a handler's start until its message is settled",
    attributes,
    boundaries: Metric.boundariesFromIterable(durationBoundaries)
  })
  return {
    count: (outcome, messages) => outcomes[outcome](messages),
    observe: (millis) => duration.updateUnsafe(millis / 1000, context),
    running: gauge("nats_handler_running", "Handlers that are running", attributes, context)
  }
}
