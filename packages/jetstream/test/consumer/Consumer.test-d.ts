import { Middleware, type NatsError, Topic, type Workers } from "@effect-nats/core"
import { Consumer, Consumers, type JetStream, type JetStreamError } from "@effect-nats/jetstream"
import { Context, Effect, Layer, Schedule, Schema } from "effect"
import { expectTypeOf } from "vitest"

const Placed = Topic.make("events.{region}.placed", Schema.Struct({ id: Schema.String }))
const options = { stream: "ORDERS", name: "w" }
const ignore = () => Effect.void

class Database extends Context.Service<Database, {}>()("Database") {}
class CurrentUser extends Middleware.Service<CurrentUser, string>()("CurrentUser") {}

type Worker<R = never> = Layer.Layer<
  never,
  JetStreamError.JetStreamError | NatsError.NatsError,
  JetStream.JetStream | Workers.Workers | R
>

// A handler's errors and its Scope stay inside the worker. Its other needs do not.
expectTypeOf(
  Consumer.layer(
    Placed,
    (order, message) => {
      expectTypeOf(order.id).toEqualTypeOf<string>()
      expectTypeOf(message.params.region).toEqualTypeOf<string>()
      expectTypeOf(message.attempt).toEqualTypeOf<number>()
      return Effect.all([Database, Effect.scope, Effect.fail("no")])
    },
    { ...options, orderBy: (order, { params }) => order.id + params.region, retry: Schedule.exponential(100) }
  )
).toEqualTypeOf<Worker<Database>>()

const needsUser = Consumer.layer(Placed, () => CurrentUser, options)
const authenticate = Middleware.provide(CurrentUser, () => Effect.succeed("ann"))
expectTypeOf(needsUser).toEqualTypeOf<Worker<Middleware.MiddlewareFor<CurrentUser>>>()
expectTypeOf(Layer.provide(needsUser, authenticate.layer)).toEqualTypeOf<Worker>()

expectTypeOf(
  Consumer.layerBatch(Placed, ([{ message, value }]) => Effect.log(value.id, message.params.region), options)
).toEqualTypeOf<Worker>()

// @ts-expect-error the handler must take the topic's value
Consumer.layer(Placed, (value: number) => Effect.log(value), options)
// @ts-expect-error the worker settles messages, not its handler
Consumer.layer(Placed, (_, message) => message.ack, options)
// @ts-expect-error a worker has a name
Consumer.layer(Placed, ignore, { stream: "ORDERS" })
// @ts-expect-error the pattern has no such parameter
Consumer.layer(Placed, ignore, { ...options, params: { country: "fr" } })
// @ts-expect-error the server would give messages up without a dead letter
Consumer.layer(Placed, ignore, { ...options, maxDeliver: 3 })
// @ts-expect-error batches are not ordered by key
Consumer.layerBatch(Placed, ignore, { ...options, orderBy: () => "" })
// @ts-expect-error settings are camelCase
Consumers.make("ORDERS", "w", { ack_wait: 5 })
