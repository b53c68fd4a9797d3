import { Codec, Nats, Rejection } from "@effect-nats/core"
import { Endpoint, Service } from "@effect-nats/micro"
import * as HttpGateway from "@effect-nats/micro/HttpGateway"
import * as NodeHttpServer from "@effect/platform-node/NodeHttpServer"
import { expect, it } from "@effect/vitest"
import { Context, Effect, Layer, Schema } from "effect"
import { HttpRouter, HttpServer } from "effect/http"
import { createServer } from "node:http"
import { Order, OutOfStock, sharedServer } from "./support.ts"

const { run } = sharedServer()

const Seen = Schema.Struct({ id: Schema.String, headers: Schema.Array(Schema.Array(Schema.String)) })
const Shop = Service.make("shop", "1.0.0", {
  place: Endpoint.make("shop.place", { request: Order, response: Schema.Int, error: OutOfStock, errorCode: 409 }),
  posts: Endpoint.group("shop.posts.{id}", {
    get: Endpoint.make("get", { response: Seen }),
    purge: Endpoint.make("admin.get")
  }),
  act: Endpoint.make("shop.act", { request: Codec.text }),
  tenant: Endpoint.make("{tenant}.shop.tenant.info")
})

const serveShop = Service.serve(Shop, {
  place: ({ quantity }) => (quantity > 5 ? new OutOfStock({ left: 5 }) : Effect.succeed(quantity)),
  posts: {
    get: (_, { headers, params }) => Effect.succeed({ id: params.id, headers }),
    purge: () => Effect.die("reached")
  },
  act: (act) => {
    if (act === "hang") return Effect.never
    return act === "" ? Effect.void : Rejection.make(Number(act), "The service's words")
  },
  tenant: () => Effect.void
})

const listen = Effect.fnUntraced(function* (options?: Omit<HttpGateway.Options<never>, "expose">) {
  const gateway = HttpGateway.layer(Shop, {
    expose: { place: "POST /orders", "posts.get": "GET /posts/:id", act: "PUT /act", tenant: "GET /tenants/:tenant" },
    ...options
  })
  const context = yield* HttpRouter.serve(gateway, { disableLogger: true, disableListenLog: true }).pipe(
    Layer.provideMerge(NodeHttpServer.layer(createServer, { port: 0, host: "127.0.0.1" })),
    Layer.build
  )
  const base = HttpServer.formatAddress(Context.get(context, HttpServer.HttpServer).address)
  return (path: string, init?: RequestInit) =>
    Effect.promise(async () => {
      const response = await fetch(base + path, init)
      const body = await response.text()
      return [response.status, response.headers.get("content-type")?.includes("json") ? JSON.parse(body) : body]
    })
})

const post = (body: BodyInit): RequestInit =>
  ({
    method: "POST",
    body,
    headers: { "content-type": "application/json; charset=utf-8" },
    duplex: "half"
  }) as RequestInit

it.live(
  "turns replies into statuses",
  run(() =>
    Effect.gen(function* () {
      const http = yield* listen()
      const act = (body: string) => http("/act", { method: "PUT", body })
      expect(yield* act("")).toEqual([503, { code: 503, message: "The service is unavailable" }])

      yield* serveShop
      expect(yield* http("/orders", post(`{"id":"a","quantity":2}`))).toEqual([200, 2])
      expect(yield* http("/orders", post(`{"id":"a","quantity":9}`))).toEqual([409, { _tag: "OutOfStock", left: 5 }])
      expect(yield* http("/orders", post(`{"id":"a"}`))).toEqual([
        400,
        { code: 400, message: expect.stringContaining("quantity") }
      ])
      expect((yield* http("/orders", post("")))[0]).toBe(400)
      expect((yield* http("/orders", { method: "POST", body: "{}" }))[0]).toBe(415)
      expect(yield* act("")).toEqual([204, ""])
      expect(yield* act("401")).toEqual([401, { code: 401, message: "The service's words" }])
      for (const [code, status] of [
        [500, 500],
        [503, 503],
        [302, 502],
        [10_071, 502]
      ]) {
        expect(yield* act(String(code))).toEqual([
          status,
          { code: status, message: "The service could not handle the request" }
        ])
      }
      const impatient = yield* listen({ timeout: "100 millis" })
      expect((yield* impatient("/act", { method: "PUT", body: "hang" }))[0]).toBe(504)
    })
  )
)

it.live(
  "reaches only exposed endpoints, with only the allowed headers",
  run(() =>
    Effect.gen(function* () {
      const instance = yield* serveShop
      const http = yield* listen({ forwardHeaders: ["Authorization", "Request-Timeout-Ms", "Absent"] })
      const headers = {
        authorization: "Bearer x",
        cookie: "secret",
        "nats-msg-id": "1",
        "request-timeout-ms": "999999"
      }
      expect(yield* http("/posts/7", { headers })).toEqual([
        200,
        {
          id: "7",
          headers: [
            ["Authorization", "Bearer x"],
            ["Request-Timeout-Ms", "20000"]
          ]
        }
      ])
      for (const id of ["7.admin", "*", ">", "a b\r\n", "a/b", "%2E", "日本"]) {
        expect(yield* http(`/posts/${encodeURIComponent(id)}`)).toMatchObject([200, { id }])
      }
      expect((yield* http("/posts/7/admin"))[0]).toBe(404)
      expect((yield* http("/tenants/acme"))[0]).toBe(204)
      for (const tenant of ["$KV", "%24JS", "_INBOX"]) expect((yield* http(`/tenants/${tenant}`))[0]).toBe(400)
      expect((yield* instance.stats).endpoints.find(({ name }) => name === "posts-purge")!.requests).toBe(0)
    })
  )
)

it.live(
  "limits the body, whether or not its length is announced",
  run(() =>
    Effect.gen(function* () {
      const instance = yield* serveShop
      const http = yield* listen({ maxBodyBytes: 100 })
      const order = (size: number) => `{"id":"a","quantity":1}`.padEnd(size)
      expect(yield* http("/orders", post(order(100)))).toEqual([200, 1])
      expect(yield* http("/orders", post(new Blob([order(100)]).stream()))).toEqual([200, 1])
      expect((yield* http("/orders", post(order(101))))[0]).toBe(413)
      expect((yield* http("/orders", post(new Blob([order(101)]).stream())))[0]).toBe(413)
      const overMaxPayload = yield* (yield* listen())("/orders", post(order(70_000)))
      expect(overMaxPayload[0]).toBe(413)
      expect((yield* instance.stats).endpoints[0]!.requests).toBe(2)
    })
  )
)

it.live(
  "serves Web requests too, with or without a body",
  run(() =>
    Effect.gen(function* () {
      yield* serveShop
      const gateway = Layer.provide(
        HttpGateway.layer(Shop, { expose: { act: "PUT /act" } }),
        Layer.succeed(Nats.Nats, yield* Nats.Nats)
      )
      const { handler } = yield* Effect.acquireRelease(
        Effect.sync(() => HttpRouter.toWebHandler(gateway, { disableLogger: true })),
        ({ dispose }) => Effect.promise(dispose)
      )
      for (const [body, status] of [
        [null, 204],
        ["403", 403]
      ] as const) {
        const response = yield* Effect.promise(() =>
          handler(new Request("http://localhost/act", { method: "PUT", body }))
        )
        expect(response.status).toBe(status)
      }
    })
  )
)

it.live(
  "refuses routes that cannot work",
  run(() =>
    Effect.gen(function* () {
      for (const [problem, expose] of [
        ["no endpoint", { posts: "GET /posts" }],
        ["needs /:id", { "posts.get": "GET /posts/:identity" }],
        ["GET has no body", { place: "GET /orders" }],
        ["write its route", { place: "/orders" }],
        ["already", { place: "POST /a", act: "POST /a" }]
      ] as const) {
        const gateway = Layer.provide(HttpGateway.layer(Shop, { expose: expose as {} }), Layer.fresh(HttpRouter.layer))
        expect((yield* Effect.flip(Layer.build(gateway))).message).toContain(problem)
      }
    })
  )
)
