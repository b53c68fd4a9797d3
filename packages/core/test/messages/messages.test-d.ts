import {
  Codec,
  Decorator,
  Middleware,
  Nats,
  type NatsError,
  Processor,
  Rejection,
  Router,
  Subscriber,
  Topic,
  Workers
} from "@effect-nats/core"
import { type Cause, Config, Context, Effect, Layer, Schema } from "effect"
import { expectTypeOf } from "vitest"

const Placed = Topic.make("events.{region}.placed", Schema.Struct({ id: Schema.String }))
const Count = Topic.make("count", Schema.String, { response: Schema.Int })

Topic.publish(Placed, { id: "a" }, { params: { region: "eu" } })
// @ts-expect-error the parameters are missing
Topic.publish(Placed, { id: "a" })
// @ts-expect-error there is no such parameter
Topic.publish(Placed, { id: "a" }, { params: { area: "eu" } })
// @ts-expect-error the payload does not fit
Topic.publish(Placed, { id: 1 }, { params: { region: "eu" } })
// @ts-expect-error wildcards only work for subscribing
Topic.publish(Topic.make("events.>", Codec.text), "")
// @ts-expect-error an empty token
Topic.make("a..b", Codec.text)
// @ts-expect-error a parameter is a whole token
Topic.make("a.x{id}", Codec.text)
// @ts-expect-error the topic has no response
Topic.request(Placed, { id: "a" }, { params: { region: "eu" } })
// @ts-expect-error the response does not fit
Subscriber.layerResponder(Count, (text) => Effect.succeed(text))
expectTypeOf(Topic.request(Count, "")).toEqualTypeOf<Effect.Effect<number, NatsError.NatsError, Nats.Nats>>()

class User extends Middleware.Service<User, string>()("test/User") {}
class Db extends Context.Service<Db, { readonly find: (id: string) => string }>()("test/Db") {}
declare const NatsLive: Layer.Layer<Nats.Nats>
declare const DbLive: Layer.Layer<Db>
declare const run: (program: Effect.Effect<never, unknown>) => void
const Live = Layer.merge(NatsLive, DbLive)

const Authenticate = Middleware.provide(User, (message) => Db.useSync((db) => db.find(message.subject)))
const Authorize = Middleware.make((handler) => Effect.andThen(User, handler), { requires: [User] })
const handle = () => Effect.all([User, Db, Effect.scope])
const Worker = Subscriber.layer(Placed, handle)

expectTypeOf<Layer.Services<typeof Worker>>().toEqualTypeOf<
  Middleware.MiddlewareFor<User> | Db | Nats.Nats | Workers.Workers
>()
run(Worker.pipe(Layer.provide(Authorize.layer), Layer.provide(Authenticate.layer), Layer.provide(Live), Workers.launch))
run(Subscriber.layer(Placed, Authenticate(handle)).pipe(Layer.provide(Live), Workers.launch))
// @ts-expect-error no middleware gives User
run(Worker.pipe(Layer.provide(Live), Workers.launch))
// @ts-expect-error an ordinary Layer cannot give a per-message service
run(Worker.pipe(Layer.provide(Layer.succeed(User, "root")), Layer.provide(Live), Workers.launch))
const Reversed = Worker.pipe(Layer.provide(Authenticate.layer), Layer.provide(Authorize.layer), Layer.provide(Live))
// @ts-expect-error Authorize would run before Authenticate
run(Workers.launch(Reversed))
const Greeter = Layer.provide(
  Subscriber.layer(Placed, () => User),
  Authenticate.layer
)
// @ts-expect-error the middleware's own requirement is not met
run(Greeter.pipe(Layer.provide(NatsLive), Workers.launch))
// @ts-expect-error nothing supervises the worker
run(Layer.launch(Worker.pipe(Layer.provide(Authenticate.layer), Layer.provide(Live))))
// @ts-expect-error User is used, and not named in `requires`
Middleware.make((handler) => Effect.andThen(User, handler))
// @ts-expect-error User is declared, and not given
Middleware.make((handler) => handler, { provides: [User] })
// @ts-expect-error middleware given as a Layer cannot change the output
Middleware.make((handler) => Effect.as(handler, 1))
// @ts-expect-error what may be absent cannot provide a service
Middleware.when(Config.Boolean("AUTH"), () => Authenticate)

const timed = Processor.make((n: number) => Effect.as(User, n)).pipe(Middleware.timeout("1 second"), Authenticate)
expectTypeOf<ReturnType<typeof timed>>().toEqualTypeOf<
  Effect.Effect<number, Cause.TimeoutError | NatsError.NatsError, Db>
>()

const router = Router.make(Router.route(Placed, (order, { params }) => Effect.as(User, order.id + params.region)))
expectTypeOf<ReturnType<typeof router>>().toEqualTypeOf<Effect.Effect<string, NatsError.NatsError, User>>()

expectTypeOf(Decorator.layer(Db, (next) => ({ find: (id) => next.find(id) }))).toEqualTypeOf<
  Layer.Layer<Db, never, Db>
>()
// @ts-expect-error an override keeps the method's type
Decorator.layer(Db, () => ({ find: () => 1 }))

const Guard = Middleware.make((handler, message) => (message.subject === "" ? Rejection.make(401, "No") : handler))
expectTypeOf(Guard).toEqualTypeOf<Middleware.Middleware<never, Rejection.Rejection>>()
const Anonymous = Middleware.make((handler) => Effect.provideService(handler, User, ""), { provides: [User] })
expectTypeOf(Anonymous).toEqualTypeOf<Middleware.Middleware<User>>()
expectTypeOf(Authorize).toEqualTypeOf<Middleware.Middleware<never, never, User>>()
