// Middleware wraps the handling of a message. A decorator wraps the methods of a service.
import { Decorator, Headers, Middleware, Nats, Rejection, Subscriber, Topic, Workers } from "@effect-nats/core"
import { Console, Effect, Layer, Option, Schema } from "effect"

const Greet = Topic.make("example.greet", Schema.Void, { response: Schema.String })

class CurrentUser extends Middleware.Service<CurrentUser, string>()("example/CurrentUser") {}

const users = new Map([["token-of-ann", "Ann"]])

const Authenticate = Middleware.provide(CurrentUser, (message) =>
  Headers.get(message.headers, "Authorization").pipe(
    Option.flatMapNullishOr((token) => users.get(token)),
    Option.match({ onSome: Effect.succeed, onNone: () => Rejection.make(401, "Log in first") })
  )
)

const Audit = Middleware.make(
  (handler, message) =>
    Effect.tap(handler, () => CurrentUser.use((user) => Console.log(`middleware: ${user} used ${message.subject}`))),
  { requires: [CurrentUser] }
)

// The last is the outermost. Leave out Authenticate, or put it before Audit, and this no longer compiles.
const Greeter = Subscriber.layerResponder(Greet, () => CurrentUser.useSync((user) => `Hello, ${user}`)).pipe(
  Layer.provide(Audit.layer),
  Layer.provide(Authenticate.layer),
  Layer.provide(Middleware.timeout("5 seconds").layer)
)

// Every other member of Nats falls through to `next`.
const ShowRequests = Decorator.layer(Nats.Nats, (next) => ({
  request: (subject, ...rest) =>
    Effect.andThen(Console.log(`decorator: asking ${subject}`), next.request(subject, ...rest))
}))

const greet = (token: string) =>
  Topic.request(Greet, undefined, { headers: { Authorization: token } }).pipe(
    Effect.catchReason("NatsError", "RequestRejected", ({ code, description }) =>
      Effect.succeed(`${code} ${description}`)
    ),
    Effect.flatMap((answer) => Console.log(`caller: ${answer}`))
  )

export default Effect.all([greet("token-of-ann"), greet("a guess")]).pipe(
  Workers.provide(Layer.provideMerge(Greeter, ShowRequests))
)
