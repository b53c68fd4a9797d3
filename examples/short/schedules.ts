// The server publishes these messages later, whether or not this program still runs. Needs nats-server 2.14.
import { Topic, Workers } from "@effect-nats/core"
import { Consumer, JetStream, MessageSchedule, Streams } from "@effect-nats/jetstream"
import { Console, Effect, Queue, Schema } from "effect"

const Remind = Topic.make("example.reminders", Schema.String)
const stream = Streams.make("EXAMPLE_REMINDERS", {
  topics: [Remind],
  subjects: [MessageSchedule.subjects("EXAMPLE_REMINDERS")],
  allowMessageSchedules: true
})

// So that the next run on this server starts afresh.
const cleanUp = Effect.ignore(Effect.all([Streams.delete(stream), Streams.delete("EXAMPLE_REMINDERS_DLQ")]), {
  log: true
})

export default Effect.gen(function* () {
  const due = yield* Queue.bounded<string>(16)
  const showNext = Effect.flatMap(Queue.take(due), (text) => Console.log(`Reminder: ${text}`))

  // Only the stream gets a scheduled message, so it takes a consumer to see it.
  const Reminders = Consumer.layer(Remind, (text) => Queue.offer(due, text), { stream, name: "remind" })

  const main = Effect.gen(function* () {
    yield* MessageSchedule.publish(Remind, "The tea is ready", { stream, after: "300 millis" })
    yield* showNext

    const stretch = yield* MessageSchedule.publish(Remind, "Stretch", { stream, every: "1 second" })
    yield* Effect.repeat(showNext, { times: 1 })
    yield* Console.log(`Cancelled the interval: ${yield* MessageSchedule.cancel(stretch)}`)

    // A schedule replaces the one of the same id, so a program can set this at every start.
    const id = "new-year"
    yield* MessageSchedule.publish(Remind, "Happy New Year", { stream, id, cron: "0 0 1 1 *" })
    yield* Console.log(`Cancelled by its id: ${yield* MessageSchedule.cancel({ stream, id })}`)
  })

  yield* main.pipe(Workers.provide(Reminders))
}).pipe(Effect.ensuring(cleanUp), Effect.provide(JetStream.layer()))
