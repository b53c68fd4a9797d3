/**
 * A client's work with the stream and the service.
 */
import { Workers } from "@effect-nats/core"
import { Consumer, JetStream, OrderedReader } from "@effect-nats/jetstream"
import { Client, Service } from "@effect-nats/micro"
import { Effect, Layer, Option, Random, Schedule, Stream } from "effect"
import { Echo, Job, Jobs, workerName } from "../contract.ts"
import type { Journal } from "./journal.ts"

/** The default `retryFor`, an attempt that begins at its end, and two lookups of 2 seconds if that gets no answer. */
export const jetStreamDeadline = 24_000

const requestTimeout = 2000
const burst = 4
const sinkSize = 20
const rareFates = ["slow", "slow", "failsOnce", "failsOnce", "fails", "refused"] as const

const nextJob = (journal: Journal) =>
  Effect.map(Random.nextIntBetween(0, 400), (roll) => ({
    id: journal.nextId(),
    fate: rareFates[roll] ?? ("succeeds" as const)
  }))

const publishOne = Effect.fnUntraced(function* (journal: Journal) {
  const job = yield* nextJob(journal)
  yield* journal.call(
    { operation: "publish", deadline: jetStreamDeadline, ids: [job.id] },
    (reason) => reason === "UnknownOutcome",
    () => Effect.map(JetStream.publish(Job, job), (ack) => ack.sequence)
  )
})

const publishMany = Effect.fnUntraced(function* (journal: Journal) {
  const jobs = yield* Effect.replicateEffect(nextJob(journal), sinkSize)
  yield* journal.call(
    { operation: "publish", deadline: jetStreamDeadline, ids: jobs.map((job) => job.id) },
    // A Sink that fails may have stored any part of its window.
    () => true,
    () =>
      Effect.map(
        Stream.run(Stream.fromIterable(jobs), JetStream.sink(Job)),
        ({ last }) => Option.getOrUndefined(last)?.sequence
      )
  )
})

/** Publishes and calls the service until the client is to rest. */
export const messageCalls = Effect.fnUntraced(function* (journal: Journal) {
  const client = yield* Client.make(Echo, { timeout: requestTimeout })
  const request = journal.call(
    { operation: "request", deadline: requestTimeout },
    (reason) => reason === "Timeout" || reason === "Disconnected",
    (call) => client.echo(call)
  )
  const publishBurst = Effect.replicateEffect(publishOne(journal), burst, { concurrency: burst, discard: true })
  yield* Effect.all(
    [
      journal.repeat(4, 800, publishBurst),
      journal.repeat(2, 1500, publishMany(journal)),
      journal.repeat(1, 300, request)
    ],
    { concurrency: "unbounded" }
  )
})

/** The consumer, the ordered reader and the service. */
export const messageWorkers = ({ record }: Journal) => {
  const consumer = Consumer.layer(
    Job,
    Effect.fnUntraced(function* ({ fate, id }, { attempt }) {
      if (fate === "slow") yield* Effect.sleep("1 second")
      const fails = fate === "fails" || (fate === "failsOnce" && attempt === 1)
      record({ type: "delivered", id, attempt, handled: !fails && fate !== "refused" })
      if (fails) return yield* Effect.fail("as its fate is")
      if (fate === "refused") return yield* Consumer.giveUp("as its fate is")
    }),
    {
      stream: Jobs,
      name: workerName,
      concurrency: 16,
      ackWait: "3 seconds",
      retry: Schedule.spaced("200 millis"),
      maxAttempts: 3
    }
  )
  const read = Effect.flatMap(OrderedReader.make(Jobs), (reader) =>
    Workers.fork(
      "reader",
      Stream.runForEachArray(reader.messages, (messages) =>
        Effect.sync(() => {
          const idOf = (data: Uint8Array): string => JSON.parse(new TextDecoder().decode(data)).id
          record({ type: "read", messages: messages.map(({ data, sequence }) => [sequence, idOf(data)]) })
        })
      )
    )
  )
  return Layer.mergeAll(
    consumer,
    Layer.effectDiscard(read),
    Service.layer(Echo, { echo: (text) => Effect.succeed(text) })
  )
}
