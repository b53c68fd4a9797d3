import { Codec, Headers, Nats, Subject } from "@effect-nats/core"
import { AsyncApi, Discovery, Endpoint, Service } from "@effect-nats/micro"
import * as HttpGateway from "@effect-nats/micro/HttpGateway"
import * as NodeHttpServer from "@effect/platform-node/NodeHttpServer"
import { describe, expect, it } from "@effect/vitest"
import { Context, Effect, Fiber, Layer, Option, Schema, Stream } from "effect"
import { HttpRouter, HttpServer } from "effect/http"
import * as Http from "node:http"
import { floods, mutations, nestedJson } from "../../core/test/mutations.ts"
import { sharedServer } from "./support.ts"

const { run } = sharedServer({ maxPayload: 1024 * 1024 })

type Tree = ReadonlyArray<Tree>
const Tree: Schema.Codec<Tree> = Schema.Array(Schema.suspend(() => Tree))

const Forest = Service.make("forest", "1.0.0", {
  count: Endpoint.make("forest.count", { request: Tree, response: Schema.Int }),
  find: Endpoint.make("forest.find.{id}", { response: Codec.text })
})
const Foreign = Service.make("foreign", "1.0.0", { fail: Endpoint.make("foreign.fail", { request: Codec.text }) })

/** Sends a path as it is written, which `fetch` would tidy. */
const gateway = Effect.fnUntraced(function* <E>(routes: Layer.Layer<never, E, HttpRouter.HttpRouter | Nats.Nats>) {
  const context = yield* HttpRouter.serve(routes, { disableLogger: true, disableListenLog: true }).pipe(
    Layer.provideMerge(NodeHttpServer.layer(Http.createServer, { port: 0, host: "127.0.0.1" })),
    Layer.build
  )
  const { port } = new URL(HttpServer.formatAddress(Context.get(context, HttpServer.HttpServer).address))
  return (path: string, body = "") =>
    Effect.callback<readonly [status: number, body: string]>((resume) => {
      const headers = { "content-type": "application/json" }
      Http.request({ host: "127.0.0.1", port, path, method: "POST", headers }, async (response) =>
        resume(Effect.succeed([response.statusCode!, Buffer.concat(await response.toArray()).toString()]))
      )
        .on("error", (error) => resume(Effect.die(error)))
        .end(body)
    })
})

describe.concurrent("generated input", () => {
  it.live(
    "a gateway answers any path, and a service any depth",
    run(() =>
      Effect.gen(function* () {
        yield* Service.serve(Forest, {
          count: (tree) => Effect.succeed(tree.length),
          find: (_, { subject }) => Effect.succeed(subject)
        })
        const http = yield* gateway(HttpGateway.layer(Forest, { expose: { count: "POST /n", find: "POST /t/:id" } }))
        expect((yield* http("/n", nestedJson))[0]).toBe(400)
        expect(yield* http("/n", "[[],[]]")).toEqual([200, "2"])

        for (const text of [...mutations(["oak", "a%2Eb%2F%3E", "../n"], 60), ...floods(["%", "/", "%25"], 9000)]) {
          const [status, subject] = yield* http(`/t/${text.toWellFormed().replace(/[^!-~]+/g, encodeURIComponent)}`)
          expect([200, 400, 404, 414], text).toContain(status)
          if (status === 200) expect(Subject.matches("forest.find.*", yield* Subject.validate(subject))).toBe(true)
        }
      })
    )
  )

  it.live(
    "an error code from another service is a whole number",
    run(() =>
      Effect.gen(function* () {
        const requests = yield* Nats.Nats.use((nats) => nats.subscribe("foreign.fail"))
        yield* Stream.runForEach(requests.stream, (request) =>
          Nats.respond(request, "", { headers: { "Nats-Service-Error-Code": Buffer.from(request.data).toString() } })
        ).pipe(Effect.forkScoped)
        const http = yield* gateway(HttpGateway.layer(Foreign, { expose: { fail: "POST /fail" } }))
        expect((yield* http("/fail", "404"))[0]).toBe(404)
        for (const code of ["404.5", "0x194", "Infinity", "4e2", "", "9".repeat(400)]) {
          expect(JSON.parse((yield* http("/fail", code))[1]).code, code).toBe(500)
        }
      })
    )
  )

  it.live(
    "discovery replies are read or logged, and hide no good one",
    run((logs) =>
      Effect.gen(function* () {
        const counts = { num_requests: 1, num_errors: 0, processing_time: 15, average_processing_time: 1.5 }
        const endpoints = [{ name: "e", subject: "s", queue_group: "q", metadata: { a: "b" }, ...counts, data: [0] }]
        const good = JSON.stringify({ name: "n", id: "good", version: "1", started: "2020-01-01T00:00:00Z", endpoints })
        const odd = ["1e308", "-1e308", "null"].map((time) => good.replace("1.5", time))
        const replies = [...mutations([good], 60), ...odd, "", nestedJson, good.replace("[0]", nestedJson), good]
        const requests = yield* Nats.Nats.use((nats) => nats.subscribe("FUZZ.>"))
        yield* Stream.runForEach(requests.stream, (request) =>
          Effect.forEach(replies, (reply) => Nats.respond(request, reply))
        ).pipe(Effect.forkScoped)
        const options = { discoveryPrefix: "FUZZ", stopAfter: replies.length, timeout: "50 seconds" } as const
        for (const ask of [Discovery.ping, Discovery.info, Discovery.stats]) {
          const before = logs.length
          const found = yield* Stream.runCollect<Discovery.Identity, unknown, Nats.Nats>(ask(options))
          expect(found.at(-1)?.id).toBe("good")
          expect(found.length + logs.length - before).toBe(replies.length)
        }
      })
    )
  )

  it.live(
    "headers count towards an endpoint's backlog",
    run(() =>
      Effect.gen(function* () {
        const nats = yield* Nats.Nats
        const Slow = Service.make("slow", "1.0.0", { wait: Endpoint.make("slow.wait") })
        const limits = { concurrency: 1, backlog: { maxBytes: 1000 }, shutdownTimeout: 0 }
        yield* Service.serve(Slow, { wait: () => Effect.never }, limits)
        yield* nats.publish("slow.wait")
        const heavy = yield* Effect.forkChild(nats.request("slow.wait", "", { headers: { pad: "x".repeat(2000) } }))
        expect(Headers.get((yield* Fiber.join(heavy)).headers, "Nats-Service-Error-Code")).toEqual(Option.some("503"))
      })
    )
  )

  it.live("no server URL puts its login into an AsyncAPI document", () =>
    Effect.gen(function* () {
      const logins = [
        "a:1/hush",
        "hush/a",
        "hush#a",
        "hush?a",
        "a:hush@h,nats://a:hush",
        ...mutations(["hush:hush"], 200)
      ]
      for (const login of logins) {
        const made = yield* Effect.result(
          AsyncApi.make({ title: "t", version: "1", servers: { s: `nats://${login}@h` } })
        )
        expect(made._tag === "Success" ? JSON.stringify(made.success) : made.failure.message).not.toContain("hush")
      }
    })
  )
})
