// One declaration types the publisher and the subscriber, down to the parameters of the subject.
import { Nats, Topic } from "@effect-nats/core"
import { Console, Effect, Result, Schema, Stream } from "effect"

const Reading = Topic.make("example.weather.{city}", Schema.Struct({ celsius: Schema.Finite }))

export default Effect.gen(function* () {
  // The server has each subscription when the call returns, so nothing below is missed.
  const oslo = yield* Topic.subscribe(Reading, { params: { city: "Oslo" }, stopAfter: 2 })
  const everywhere = yield* Topic.subscribeResults(Reading, { stopAfter: 4 })

  yield* Topic.publish(Reading, { celsius: -3 }, { params: { city: "Oslo" } })
  // A parameter stays one token, though this one has a dot and a space.
  yield* Topic.publish(Reading, { celsius: 12 }, { params: { city: "St. Ives" } })
  yield* Topic.publish(Reading, { celsius: -4 }, { params: { city: "Oslo" } })
  // Any NATS client can publish here, and not all of them get it right.
  yield* Nats.Nats.use((nats) => nats.publish("example.weather.Rome", '{"celsius":"warm"}'))

  yield* Stream.runForEach(oslo.stream, ({ value }) => Console.log(`Oslo only: ${value.celsius} °C`))
  yield* Stream.runForEach(
    everywhere.stream,
    Result.match({
      onSuccess: ({ message, value }) => Console.log(`${message.params.city}: ${value.celsius} °C`),
      onFailure: ({ error, message }) => Console.log(`${message.subject}: ${error.reason._tag}`)
    })
  )
}).pipe(Effect.scoped)
