import { type NatsError, Topic, type Workers } from "@effect-nats/core"
import { JetStream, type JetStreamError, Streams } from "@effect-nats/jetstream"
import { type Duration, type Effect, Schema } from "effect"
import { expectTypeOf } from "vitest"

const Placed = Topic.make("events.{region}.placed", Schema.Struct({ region: Schema.String }))
const Tick = Topic.make("tick", Schema.Int)
const order = { region: "eu" }

expectTypeOf(JetStream.publish(Placed, order, { params: order })).toEqualTypeOf<
  Effect.Effect<JetStream.PublishAck, JetStreamError.JetStreamError | NatsError.NatsError, JetStream.JetStream>
>()
expectTypeOf<JetStreamError.JetStreamError>().toExtend<Workers.Failure>()
expectTypeOf<Streams.Info["config"]["maxAge"]>().toEqualTypeOf<Duration.Duration>()

JetStream.sink(Tick)
JetStream.sink(Placed, { params: ({ region }) => ({ region }), messageId: (value) => value.region })

// @ts-expect-error the pattern needs its parameter
JetStream.publish(Placed, order)
// @ts-expect-error the value must fit the topic
JetStream.publish(Tick, "1")
// @ts-expect-error a Sink needs the parameter too
JetStream.sink(Placed, { window: 8 })
// @ts-expect-error one id for all messages would store only the first
JetStream.sink(Tick, { messageId: "id" })
// @ts-expect-error settings are camelCase
Streams.make("ORDERS", { max_age: 5 })
// @ts-expect-error the last message has no sequence to start from
Streams.getMessage("ORDERS", { sequence: 1, lastBySubject: "a" })
