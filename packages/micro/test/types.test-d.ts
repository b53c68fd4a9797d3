import { Codec, Middleware, type Nats, type NatsError, Processor, Rejection, type Workers } from "@effect-nats/core"
import { Client, Endpoint, Service } from "@effect-nats/micro"
import * as HttpGateway from "@effect-nats/micro/HttpGateway"
import { type Cause, Context, Effect, Layer } from "effect"
import { expectTypeOf } from "vitest"
import { Banned, Order, OutOfStock, Receipt } from "./support.ts"

type Base = Nats.Nats | Workers.Workers
type Needs<L> = L extends Layer.Layer<never, unknown, infer R> ? Exclude<R, Base> : "not a Layer"

const Shop = Service.make("orders", "1.0.0", {
  place: Endpoint.make("orders.place", { request: Order, response: Receipt, error: OutOfStock }),
  admin: Endpoint.group("admin.{tenant}", { purge: Endpoint.make("purge.{id}") })
})
declare const receipt: typeof Receipt.Type
const place = () => Effect.succeed(receipt)
const purge = () => Effect.void

// Declarations
declare const unknownText: string
Service.make("Orders_2-x", "1.0.0-rc.1+b", {})
Service.make(unknownText, unknownText, { a: Endpoint.make(unknownText), b: Endpoint.make(unknownText) })
Service.make(`orders-${unknownText}`, `1.0.${unknownText}`, { a: Endpoint.make("a.{x}"), b: Endpoint.make("a.{x}.b") })
// @ts-expect-error a space in the name
Service.make("my orders", "1.0.0", {})
// @ts-expect-error no name
Service.make("", "1.0.0", {})
// @ts-expect-error not SemVer
Service.make("orders", "1.0", {})
// @ts-expect-error not SemVer
Service.make("orders", "v1.0.0", {})
// @ts-expect-error the same subject
Service.make("orders", "1.0.0", { a: Endpoint.make("a"), b: Endpoint.make("a") })
// @ts-expect-error a parameter also matches the literal
Service.make("orders", "1.0.0", { a: Endpoint.make("a.new"), g: Endpoint.group("a", { b: Endpoint.make("{id}") }) })
// @ts-expect-error a wildcard also matches the literal
Service.make("orders", "1.0.0", { a: Endpoint.make("a.>"), b: Endpoint.make("a.b.c") })

// @ts-expect-error an empty token
Endpoint.make("a..b")
// @ts-expect-error a space
Endpoint.group("a b", {})

// Handlers
const plain = Service.layer(Shop, {
  place: (order) => {
    expectTypeOf(order).toEqualTypeOf<typeof Order.Type>()
    return order.quantity > 1 ? new OutOfStock({ left: 1 }) : Rejection.make(401, "No")
  },
  admin: {
    purge: Effect.fn(function* (_, message) {
      const params: { readonly tenant: string; readonly id: string } = message.params
      // @ts-expect-error no such parameter
      yield* Effect.log(params, message.params.other)
    })
  }
})
expectTypeOf<Needs<typeof plain>>().toBeNever()
// @ts-expect-error a missing handler
Service.layer(Shop, { place, admin: {} })
// @ts-expect-error the wrong response
Service.layer(Shop, { place: () => Effect.succeed(1), admin: { purge } })
// @ts-expect-error the wrong request
Service.layer(Shop, { place: (id: string) => Effect.succeed({ ...receipt, id }), admin: { purge } })
// @ts-expect-error an error that is not declared
Service.layer(Shop, { place: () => new Banned({ message: "" }), admin: { purge } })

// Per-message services
class Db extends Context.Service<Db, string>()("Db") {}
class User extends Middleware.Service<User, string>()("User") {}
const Auth = Middleware.provide(User, () => Db.use(Effect.succeed))
const Admin = Middleware.make((handler) => User.use(() => handler), { requires: [User] })
const guarded = { place, admin: { purge: () => User.use(() => Effect.addFinalizer(() => Effect.void)) } }
type Missing = Middleware.MiddlewareFor<User>

const bare = Service.layer(Shop, guarded)
expectTypeOf<Needs<typeof bare>>().toEqualTypeOf<Missing>()
const byLayer = Layer.provide(bare, Auth.layer)
expectTypeOf<Needs<typeof byLayer>>().toEqualTypeOf<Db>()
const byService = Service.layer(Shop, guarded, { middleware: [Admin, Auth] })
expectTypeOf<Needs<typeof byService>>().toEqualTypeOf<Db>()
const byGroup = Service.layer(Shop, guarded, {
  at: { admin: { middleware: [Auth] }, "admin.purge": { middleware: [Admin] } }
})
expectTypeOf<Needs<typeof byGroup>>().toEqualTypeOf<Db>()
const byEndpoint = Service.layer(Shop, guarded, { at: { "admin.purge": { middleware: [Auth], concurrency: 1 } } })
expectTypeOf<Needs<typeof byEndpoint>>().toEqualTypeOf<Db>()
const byPipe = Service.layer(Shop, { place, admin: { purge: Processor.make(guarded.admin.purge).pipe(Auth) } })
expectTypeOf<Needs<typeof byPipe>>().toEqualTypeOf<Db>()
const elsewhere = Service.layer(Shop, guarded, { at: { place: { middleware: [Auth] } } })
expectTypeOf<Needs<typeof elsewhere>>().toEqualTypeOf<Db | Missing>()
const wrongOrder = Service.layer(Shop, guarded, { middleware: [Auth, Admin] })
expectTypeOf<Needs<typeof wrongOrder>>().toEqualTypeOf<Db | Missing>()
const maybe = Service.layer(Shop, guarded, { middleware: unknownText === "" ? [] : [Auth] })
expectTypeOf<Needs<typeof maybe>>().toEqualTypeOf<Db | Missing>()
const inline = Service.layer(Shop, guarded, {
  middleware: [Middleware.provide(User, () => Effect.succeed("")), Middleware.timeout(1), Middleware.logging()],
  at: { place: { middleware: [Middleware.make((handler) => handler)] } },
  statsData: (path) => Effect.succeed(path)
})
expectTypeOf<Needs<typeof inline>>().toBeNever()
// @ts-expect-error a filter would leave a request without its response
Service.layer(Shop, guarded, { middleware: [Middleware.filter(() => true)] })
// @ts-expect-error a misspelt path would leave the group unguarded
Service.layer(Shop, guarded, { at: { admins: { middleware: [Auth] } } })
// @ts-expect-error so would a misspelt option
Service.layer(Shop, guarded, { at: { admin: { concurrency: 1, middlewares: [Auth] } } })

const apart = {
  place: (order) =>
    Effect.as(
      Db.use(() => Effect.log(order.id)),
      receipt
    ),
  admin: { purge }
} satisfies Service.Handlers<typeof Shop>
const fromApart = Service.layer(Shop, apart)
expectTypeOf<Needs<typeof fromApart>>().toEqualTypeOf<Db>()

const Keyed = Codec.make({ encode: (text: string) => Effect.succeed(text), decode: () => Db.use(Effect.succeed) })
const withCodec = Service.layer(Service.make("k", "1.0.0", { a: Endpoint.make("a", { request: Keyed }) }), { a: purge })
expectTypeOf<Needs<typeof withCodec>>().toEqualTypeOf<Db>()

// Clients
Effect.gen(function* () {
  const shop = yield* Client.make(Shop)
  const order = { id: "a", quantity: 1 }
  expectTypeOf(shop.place(order)).toEqualTypeOf<Effect.Effect<typeof Receipt.Type, OutOfStock | NatsError.NatsError>>()
  shop.admin.purge(undefined, { params: { tenant: "t", id: "1" } })
  // @ts-expect-error the group's parameter is missing
  shop.admin.purge(undefined, { params: { id: "1" } })
  // @ts-expect-error no parameters
  shop.admin.purge()
  // @ts-expect-error the wrong request
  shop.place({ id: "a" })

  const wrapped = yield* Client.make(Shop, { middleware: [Admin, Middleware.timeout(1)] })
  expectTypeOf(wrapped.place(order)).toEqualTypeOf<
    Effect.Effect<typeof Receipt.Type, OutOfStock | NatsError.NatsError | Cause.TimeoutError, User>
  >()
})

// The gateway
HttpGateway.layer(Shop, { expose: { place: "POST /orders", "admin.purge": "DELETE /:tenant/things/:id" } })
// @ts-expect-error a group is no endpoint
HttpGateway.layer(Shop, { expose: { admin: "POST /admin" } })
// @ts-expect-error the route lacks a parameter
HttpGateway.layer(Shop, { expose: { "admin.purge": "DELETE /things/:id" } })
// @ts-expect-error no method
HttpGateway.layer(Shop, { expose: { place: "/orders" } })
