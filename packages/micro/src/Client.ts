/**
 * Typed clients, derived from a contract. The service may be written with any NATS client.
 */
import * as Headers from "@effect-nats/core/Headers"
import * as Message from "@effect-nats/core/Message"
import * as Nats from "@effect-nats/core/Nats"
import { NatsError, Unsupported } from "@effect-nats/core/NatsError"
import * as Rejection from "@effect-nats/core/Rejection"
import type * as Subject from "@effect-nats/core/Subject"
import * as Tracing from "@effect-nats/core/Tracing"
import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import { dual } from "effect/Function"
import * as Option from "effect/Option"
import type * as Result from "effect/Result"
import * as Stream from "effect/Stream"
import type { Endpoint, Group, Members } from "./Endpoint.ts"
import { type Route, routesOf } from "./internal/contract.ts"
import { timeoutHeaders } from "./internal/deadlines.ts"
import { positiveMillis } from "./internal/errors.ts"
import { declaredError } from "./internal/replies.ts"
import type { Join, Stack, StackError, Through, Under } from "./internal/types.ts"
import type { MicroError } from "./MicroError.ts"
import type { Service } from "./Service.ts"

/** Options for a client. A call's own `timeout` and `headers` override these. */
export interface Options<Middleware extends Stack = Stack> extends Nats.RequestOptions {
  /** Core's middleware, around each call. The last is the outermost. */
  readonly middleware?: Middleware | undefined
}

/** Calls one endpoint. It fails with the declared error, or with `NatsError`: `RequestRejected` for other codes. */
export interface Method<Text extends string, Request, Response, Error, MiddlewareError = never, R = never> {
  (
    request: Request,
    ...options: Subject.OptionsWithParams<Text, Nats.RequestOptions>
  ): Effect.Effect<Response, Error | MiddlewareError | NatsError, R>
  /** Asks every instance, and emits each one's answer. The endpoint needs `queueGroup: false`. */
  readonly all: (
    request: Request,
    ...options: Subject.OptionsWithParams<Text, Omit<Nats.RequestManyOptions, "sentinel">>
  ) => Stream.Stream<Result.Result<Response, Error | NatsError>, MiddlewareError | NatsError, R>
}

type Methods<M, Middleware extends Stack, Prefix extends string> = {
  readonly [K in keyof M]: M[K] extends Group<infer Inner, infer Nested>
    ? Methods<Nested, Middleware, Under<Prefix, Inner>>
    : M[K] extends Endpoint<infer Text, infer Request, infer Response, infer Error>
      ? Method<
          Join<Prefix, Text>,
          Request["Type"],
          Response["Type"],
          Error["Type"],
          StackError<Middleware>,
          | Request["EncodingServices"]
          | Response["DecodingServices"]
          | Error["DecodingServices"]
          | Through<never, Middleware>
        >
      : never
}

/** A method for each endpoint of a contract, nested as its groups are. */
export type Client<S extends Service, Middleware extends Stack = []> = Methods<S["members"], Middleware, "">

const AddedHeaders = Context.Reference<Headers.Headers>("@effect-nats/micro/Client/AddedHeaders", {
  defaultValue: () => Headers.empty
})

/** Adds headers to every call that an Effect makes. This is how a client's middleware sets one. */
export const withHeaders: {
  (headers: Headers.Input): <A, E, R>(self: Effect.Effect<A, E, R>) => Effect.Effect<A, E, R>
  <A, E, R>(self: Effect.Effect<A, E, R>, headers: Headers.Input): Effect.Effect<A, E, R>
} = dual(2, <A, E, R>(self: Effect.Effect<A, E, R>, headers: Headers.Input) =>
  Effect.updateService(self, AddedHeaders, (outer) => Headers.merge(outer, headers))
)

interface CallOptions extends Nats.RequestManyOptions {
  readonly params?: Subject.Params<string> | undefined
}

interface Sending {
  readonly timeout: number
  readonly headers: Headers.Input | undefined
}

type Call<A> = (request: unknown, options?: CallOptions) => Effect.Effect<A, unknown>

const makeMethod = (nats: Nats.Service, route: Route, client: Options, defaultTimeout: number): object => {
  const operation: Tracing.Operation = { name: "request", kind: "client", pattern: route.pattern.text }
  const stack = client.middleware ?? []
  // Most calls have no options, and share these.
  const usual: Sending = {
    timeout: defaultTimeout,
    headers: Headers.merge(client.headers, timeoutHeaders(defaultTimeout))
  }
  const asUsual = Effect.succeed(usual)

  const sending = (added: Headers.Headers, options: CallOptions | undefined): Effect.Effect<Sending, NatsError> =>
    added.length === 0 && options?.timeout === undefined && options?.headers === undefined
      ? asUsual
      : Effect.mapEager(positiveMillis("timeout", options?.timeout ?? defaultTimeout), (timeout) => ({
          timeout,
          headers: [added, options?.headers, timeoutHeaders(timeout)].reduce(Headers.merge, client.headers)
        }))

  const decodeReply = (subject: string, reply: Message.Message): Effect.Effect<unknown, unknown> => {
    const rejected = Rejection.fromReply(subject, reply)
    return rejected._tag === "None"
      ? route.response.decode(reply.data, subject)
      : Effect.flatMap(declaredError(route, subject, reply), (declared) =>
          Effect.fail(Option.getOrElse(declared, () => rejected.value))
        )
  }

  const callWith = <A>(
    exchange: (
      subject: string,
      payload: Message.Payload,
      how: Sending,
      options?: CallOptions
    ) => Effect.Effect<A, unknown>
  ): Call<A> => {
    const send = (subject: string, payload: Message.Payload, options?: CallOptions): Effect.Effect<A, unknown> =>
      Effect.withFiber((fiber) =>
        Effect.flatMapEager(sending(fiber.getRef(AddedHeaders), options), (how) =>
          Tracing.isEnabled(fiber)
            ? Tracing.send(operation, subject, how.headers, (headers) =>
                exchange(subject, payload, { timeout: how.timeout, headers }, options)
              )
            : exchange(subject, payload, how, options)
        )
      )
    // Middleware is applied once. It hands the message through, and with it the call that the message stands for.
    type Pending = Message.Message & { readonly send: Effect.Effect<A, unknown> }
    const innermost = (_: unknown, message: Pending): Effect.Effect<A, unknown> => message.send
    const wrapped = stack.reduce((inner, middleware) => middleware(inner as never) as typeof inner, innermost)

    return (request, options) =>
      Effect.suspend(() =>
        Effect.flatMapEager(route.pattern.format(options?.params), (subject) =>
          Effect.flatMapEager(route.request.encode(request, subject), (payload) => {
            const sent = send(subject, payload, options)
            if (stack.length === 0) return sent
            const headers = Headers.merge(client.headers, options?.headers)
            const message = Message.make({ subject, payload, headers, params: options?.params ?? {} })
            return wrapped(request, { ...message, send: sent })
          })
        )
      )
  }

  const one = callWith((subject, payload, how) =>
    Effect.flatMap(nats.request(subject, payload, how), (reply) => decodeReply(subject, reply))
  )
  const many = callWith((subject, payload, how, options) =>
    Effect.succeed(
      Stream.mapEffect(
        nats.requestMany(subject, payload, { ...how, stopAfter: options?.stopAfter, stall: options?.stall }),
        (reply) => Effect.result(decodeReply(subject, reply))
      )
    )
  )
  const all = (request: unknown, options?: CallOptions): Stream.Stream<unknown, unknown> => {
    if (route.queueGroup === undefined) return Stream.unwrap(many(request, options))
    const problem = `its queue group gives each request to one instance. Declare it with queueGroup: false`
    return Stream.fail(new NatsError({ reason: new Unsupported({ feature: `${route.path}.all`, problem }) }))
  }
  return Object.assign(one, { all })
}

/** Makes a client. It sends nothing until it is called, and holds nothing that has to be closed. */
export const make: <M extends Members, const Middleware extends Stack = Stack>(
  service: Service<M>,
  options?: Options<Middleware>
) => Effect.Effect<Client<Service<M>, Middleware>, MicroError | NatsError, Nats.Nats> = Effect.fnUntraced(function* (
  service: Service,
  options: Options = {}
) {
  const routes = yield* routesOf(service)
  const nats = yield* Nats.Nats.use((nats) => nats.pin("services"))
  const timeout = yield* positiveMillis("timeout", options.timeout ?? nats.requestTimeout)
  const byPath = new Map(routes.map((route) => [route.path, route]))
  const methodsOf = (members: Members, prefix: string): object =>
    Object.fromEntries(
      Object.entries(members).map(([key, member]) => [
        key,
        member._tag === "Group"
          ? methodsOf(member.members, `${prefix}${key}.`)
          : makeMethod(nats, byPath.get(prefix + key)!, options, timeout)
      ])
    )
  return methodsOf(service.members, "") as never
})
