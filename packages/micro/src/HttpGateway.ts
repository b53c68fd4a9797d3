/**
 * Serves chosen endpoints of a contract over HTTP, by passing each request on to NATS.
 *
 * Effect's HTTP modules are unstable, so this is outside the barrel: import `@effect-nats/micro/HttpGateway`.
 */
import { Nats } from "@effect-nats/core/Nats"
import type { NatsError } from "@effect-nats/core/NatsError"
import type * as Subject from "@effect-nats/core/Subject"
import * as Cause from "effect/Cause"
import type * as Duration from "effect/Duration"
import * as Effect from "effect/Effect"
import * as HttpRouter from "effect/http/HttpRouter"
import * as Layer from "effect/Layer"
import type { Members } from "./Endpoint.ts"
import { type Route, routesOf } from "./internal/contract.ts"
import { checkCount, invalidOption, invalidSetup, positiveMillis } from "./internal/errors.ts"
import { forward } from "./internal/httpForwarding.ts"
import { nothing } from "./internal/nothing.ts"
import type { Leaves, Settled } from "./internal/types.ts"
import type { MicroError } from "./MicroError.ts"
import type { Service } from "./Service.ts"

const methods = ["GET", "POST", "PUT", "PATCH", "DELETE"] as const

/** A method and a path, such as `GET /posts/:id`. The path names each parameter of the endpoint's subject. */
export type HttpRoute = `${(typeof methods)[number]} /${string}`

/** Options for a gateway. */
export interface Options<Expose> {
  /** The route of each endpoint to expose, by its path in the contract. No other endpoint can be reached. */
  readonly expose: Expose
  /** The HTTP request headers to pass on. They arrive spelled as they are here. Default: none. */
  readonly forwardHeaders?: ReadonlyArray<string> | undefined
  /** A larger body gets 413. Default: 256 KiB. */
  readonly maxBodyBytes?: number | undefined
  /** How long to wait for the service, before 504. Default: the connection's `requestTimeout`. */
  readonly timeout?: Duration.Input | undefined
}

type Missing<Text extends string, Written> = {
  [Name in keyof Subject.Params<Text> & string]: Written extends `${string}/:${Name}${"" | `/${string}`}` ? never : Name
}[keyof Subject.Params<Text> & string]

type Checked<Leaf, Written> = [Leaf] extends [never]
  ? "No endpoint has this path"
  : Leaf extends { readonly subject: infer Text extends string }
    ? string extends Text
      ? HttpRoute
      : HttpRoute extends Written
        ? HttpRoute
        : [Missing<Text, Written>] extends [never]
          ? HttpRoute
          : `The route needs /:${Missing<Text, Written>}`
    : never

type Exposed<M, Expose> = {
  readonly [Path in keyof Expose]: string extends keyof M
    ? HttpRoute
    : Checked<Extract<Leaves<M>, { readonly path: Path }>, Expose[Path]>
}

type ErrorNeeds<Leaf> = Leaf extends { readonly errorNeeds: infer R } ? R : never

const routeProblem = (route: Route, method: string, path: string): string | undefined => {
  const segments = path.split("/")
  const missing = route.pattern.names.find((name) => !segments.includes(`:${name}`))
  if (missing !== undefined) return `its route needs /:${missing}`
  if (route.pattern.text.split(".").some((token) => token === "*" || token === ">")) {
    return "its subject has a wildcard. Name the token, as in {id}"
  }
  return method === "GET" && route.request !== nothing ? "GET has no body for its request. Use POST" : undefined
}

/** Adds the exposed endpoints to the router. The service validates each body, and its error code is the status. */
export const layer = <M extends Members, const Expose extends Exposed<M, Expose>>(
  service: Service<M>,
  options: Options<Expose>
): Layer.Layer<
  never,
  MicroError | NatsError,
  HttpRouter.HttpRouter | Nats | Settled<ErrorNeeds<Extract<Leaves<M>, { readonly path: keyof Expose }>>>
> =>
  Layer.effectDiscard(
    Effect.gen(function* () {
      const { forwardHeaders = [], maxBodyBytes = 256 * 1024 } = options
      const routes = yield* routesOf(service)
      const router = yield* HttpRouter.HttpRouter
      const nats = yield* Nats.use((nats) => nats.pin("services"))
      const context = yield* Effect.context<never>()
      const timeout = yield* positiveMillis("timeout", options.timeout ?? nats.requestTimeout)
      yield* checkCount("maxBodyBytes", maxBodyBytes, 0)
      const unusable = forwardHeaders.find((name) => !/^[\w!#$%&'+.^`|~-]+$/.test(name))
      if (unusable !== undefined) {
        return yield* invalidOption("forwardHeaders", `${JSON.stringify(unusable)} is not the name of one header`)
      }

      for (const [name, written] of Object.entries(options.expose as Record<string, string>)) {
        const refuse = (problem: string): Effect.Effect<never, MicroError> =>
          invalidSetup(service.name, `"${name}" cannot be exposed: ${problem}`)
        const route = routes.find((each) => each.path === name)
        if (route === undefined) return yield* refuse("no endpoint has this path")
        const [, verb, path] = /^(\w+) (\/\S*)$/.exec(written) ?? []
        const method = methods.find((each) => each === verb)
        if (method === undefined || path === undefined) return yield* refuse(`write its route as "POST /orders"`)
        const problem = routeProblem(route, method, path)
        if (problem !== undefined) return yield* refuse(problem)

        const handler = forward({ nats, route, context, forwardHeaders, maxBodyBytes, timeout })
        // The router throws at a route that it already has, or cannot parse.
        yield* Effect.catchCause(router.add(method, path as HttpRouter.PathInput, handler), (cause) =>
          refuse(String(Cause.squash(cause)))
        )
      }
    })
  )
