/** Turns an HTTP request into a NATS request, and its reply into an HTTP response. */
import * as Headers from "@effect-nats/core/Headers"
import type { Message } from "@effect-nats/core/Message"
import type * as Nats from "@effect-nats/core/Nats"
import type { NatsError } from "@effect-nats/core/NatsError"
import * as Rejection from "@effect-nats/core/Rejection"
import * as Tracing from "@effect-nats/core/Tracing"
import type * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import * as HttpRouter from "effect/http/HttpRouter"
import { HttpServerRequest } from "effect/http/HttpServerRequest"
import * as HttpServerResponse from "effect/http/HttpServerResponse"
import * as Option from "effect/Option"
import * as Stream from "effect/Stream"
import type { Erased, Route } from "./contract.ts"
import { timeoutHeaders } from "./deadlines.ts"
import { nothing } from "./nothing.ts"
import { declaredError } from "./replies.ts"

type Response = HttpServerResponse.HttpServerResponse

/** One exposed endpoint. */
export interface Target {
  readonly nats: Nats.Service
  readonly route: Route
  /** What the endpoint's error codec requires. */
  readonly context: Context.Context<never>
  readonly forwardHeaders: ReadonlyArray<string>
  readonly maxBodyBytes: number
  readonly timeout: number
}

const headers = { "x-content-type-options": "nosniff" }

const problem = (code: number, message: string): Response =>
  HttpServerResponse.jsonUnsafe({ code, message }, { status: code, headers })

const passOn = (status: number, codec: Erased, { data }: Message): Response => {
  const contentType = codec.contentType === "text/plain" ? "text/plain; charset=utf-8" : codec.contentType
  return HttpServerResponse.uint8Array(data, { status, contentType, headers })
}

const concat = (chunks: ReadonlyArray<Uint8Array>, size: number): Uint8Array => {
  const whole = new Uint8Array(size)
  let offset = 0
  for (const chunk of chunks) {
    whole.set(chunk, offset)
    offset += chunk.length
  }
  return whole
}

const readBody = Effect.fnUntraced(function* (request: HttpServerRequest, { maxBodyBytes, route }: Target) {
  if (route.request === nothing) return undefined
  // A browser sends other types across sites without asking first.
  const type = request.headers["content-type"]?.split(";")[0]!.trim().toLowerCase()
  if (route.request.contentType === "application/json" && type !== "application/json") {
    return yield* Effect.fail(problem(415, "Send the body with Content-Type: application/json"))
  }
  const tooLarge = (): Effect.Effect<never, Response> =>
    Effect.fail(problem(413, `The body is over the limit of ${maxBodyBytes} bytes`))
  const announced = Number(request.headers["content-length"])
  if (announced > maxBodyBytes) return yield* tooLarge()
  if (announced === 0) return undefined

  const chunks: Array<Uint8Array> = []
  let size = 0
  yield* request.stream.pipe(
    Stream.mapError(() => problem(400, "The body could not be read")),
    Stream.runForEach((chunk) => {
      size += chunk.length
      return size > maxBodyBytes ? tooLarge() : Effect.sync(() => chunks.push(chunk))
    })
  )
  return concat(chunks, size)
})

// Subjects and the words of a failing service are for the log, and not for whoever is outside.
const failureResponse = ({ reason }: NatsError): Response => {
  switch (reason._tag) {
    case "RequestRejected":
      if (reason.code >= 400 && reason.code < 500) return problem(reason.code, reason.description)
      return problem(statusOf(reason.code, 502), "The service could not handle the request")
    case "Timeout":
      return problem(504, "The service did not answer in time")
    case "NoResponders":
    case "NotConnected":
    case "BufferFull":
    case "Closed":
      return problem(503, "The service is unavailable")
    case "LimitExceeded":
      return problem({ payload: 413, subject: 414, headers: 431 }[reason.limit], "The request is too large")
    case "InvalidHeader":
    case "InvalidSubject":
      return problem(400, "A header or a path parameter cannot be passed on")
    default:
      return problem(502, "The service could not be reached, and the outcome is unknown")
  }
}

const statusOf = (code: number, otherwise: number): number =>
  Number.isInteger(code) && code >= 400 && code < 600 ? code : otherwise

const respond = Effect.fnUntraced(function* ({ context, route }: Target, subject: string, reply: Message) {
  const rejected = Rejection.fromReply(subject, reply)
  if (Option.isNone(rejected)) {
    return route.response === nothing ? HttpServerResponse.empty() : passOn(200, route.response, reply)
  }
  const { reason } = rejected.value
  const declared = yield* Effect.provideContext(declaredError(route, subject, reply), context)
  if (Option.isNone(declared) || reason._tag !== "RequestRejected") return yield* rejected.value
  return passOn(statusOf(reason.code, 422), route.error!, reply)
})

/** The HTTP handler of an exposed endpoint. */
export const forward = (target: Target): Effect.Effect<Response, never, HttpServerRequest | HttpRouter.RouteContext> =>
  Effect.gen(function* () {
    const { forwardHeaders, nats, route, timeout } = target
    const request = yield* HttpServerRequest
    const subject = yield* route.pattern.format((yield* HttpRouter.params) as Record<string, string>)
    // Escaping keeps a parameter in its token. In the first token, it could still name the server's own subjects.
    if (route.pattern.text.startsWith("{") && /^[$_]/.test(subject)) {
      return problem(400, `The parameter "${route.pattern.names[0]}" cannot begin with $ or _`)
    }
    const body = yield* readBody(request, target)
    const allowed = forwardHeaders.flatMap((name): Headers.Headers => {
      const value = request.headers[name.toLowerCase()]
      return typeof value === "string" ? [[name, value]] : []
    })
    const reply = yield* Tracing.send(
      { name: "request", kind: "client", pattern: route.pattern.text },
      subject,
      Headers.merge(allowed, timeoutHeaders(timeout)),
      (all) => nats.request(subject, body, { headers: all, timeout })
    )
    return yield* respond(target, subject, reply)
  }).pipe(
    Effect.catch((error) => {
      if (HttpServerResponse.isHttpServerResponse(error)) return Effect.succeed(error)
      const response = failureResponse(error)
      return response.status < 500 ? Effect.succeed(response) : Effect.as(Effect.logWarning(error.message), response)
    })
  )
