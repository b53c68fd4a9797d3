// A worker retries what fails, keeps what it gives up in a dead-letter stream, and handles it when it is replayed.
import { Topic, Workers } from "@effect-nats/core"
import { Consumer, DeadLetter, JetStream, Streams } from "@effect-nats/jetstream"
import { Console, Deferred, Effect, Ref, Schedule, Schema, Stream } from "effect"

const Mail = Topic.make("example.mail", Schema.Struct({ to: Schema.String }))
const Outbox = Streams.make("EXAMPLE_MAIL", { topics: [Mail] })

// So that the next run on this server starts afresh.
const cleanUp = Effect.ignore(Effect.all([Streams.delete(Outbox), Streams.delete("EXAMPLE_MAIL_DLQ")]), { log: true })

export default Effect.gen(function* () {
  const relayIsUp = yield* Ref.make(false)
  const sent = yield* Deferred.make<void>()

  const send = Effect.fn(function* ({ to }: { readonly to: string }) {
    const isUp = yield* Ref.get(relayIsUp)
    yield* Console.log(`Mail to ${to}: ${isUp ? "sent" : "failed"}`)
    yield* isUp ? Deferred.succeed(sent, undefined) : Effect.fail(new Error("The relay is down"))
  })

  const Mailer = Consumer.layer(Mail, send, {
    stream: Outbox,
    name: "mailer",
    retry: Schedule.spaced("50 millis"),
    maxAttempts: 3
  })

  const main = Effect.gen(function* () {
    yield* JetStream.publish(Mail, { to: "ann" })

    const letters = yield* Stream.runCollect(DeadLetter.list(Outbox)).pipe(
      Effect.repeat({ until: (found) => found.length > 0, schedule: Schedule.spaced("100 millis") }),
      Effect.timeout("30 seconds")
    )
    for (const { attempts, cause, reason } of letters) {
      yield* Console.log(`Dead letter, ${reason} after ${attempts} attempts: ${cause}`)
    }

    yield* Ref.set(relayIsUp, true)
    yield* Effect.forEach(letters, DeadLetter.replay)
    yield* Deferred.await(sent)
    yield* Console.log(`Dead letters left: ${yield* Stream.runCount(DeadLetter.list(Outbox))}`)
  })

  yield* main.pipe(Workers.provide(Mailer))
}).pipe(Effect.ensuring(cleanUp), Effect.provide(JetStream.layer()))
