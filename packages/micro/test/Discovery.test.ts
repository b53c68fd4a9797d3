import { Nats, Subscriber, Topic, Codec } from "@effect-nats/core"
import { Client, Discovery, Endpoint, Service } from "@effect-nats/micro"
import { describe, expect, it } from "@effect/vitest"
import { DateTime, Effect, Layer, Option, Schema, Stream } from "effect"
import { type QueuedIterator, RequestStrategy, ServiceError } from "nats"
import { Order, OutOfStock, rejectionOf, sharedServer } from "./support.ts"

const { foreign, run } = sharedServer()
const patient = { timeout: "20 seconds", stopAfter: 1 } as const

const collect = <A>(replies: () => Promise<QueuedIterator<A>>) =>
  Effect.promise(async () => {
    const all: Array<A> = []
    for await (const reply of await replies()) all.push(reply)
    return all
  })

describe("with the nats 2.29.3 client", () => {
  it.live(
    "it discovers and calls our service",
    run(() =>
      Effect.gen(function* () {
        const Shop = Service.make(
          "ours",
          "1.2.3",
          {
            v1: Endpoint.group(
              "ours.{region}",
              {
                place: Endpoint.make("place", {
                  request: Order,
                  response: Schema.Int,
                  error: OutOfStock,
                  metadata: { b: "2" }
                })
              },
              { queueGroup: "shop", metadata: { a: "1", b: "1" } }
            )
          },
          { description: "Takes orders", metadata: { team: "x" } }
        )
        const { info } = yield* Service.serve(
          Shop,
          { v1: { place: ({ quantity }) => (quantity > 5 ? new OutOfStock({ left: 5 }) : Effect.succeed(quantity)) } },
          { metadata: { zone: "1" }, statsData: (endpoint) => Effect.succeed({ endpoint }) }
        )
        const nc = yield* foreign
        const call = (body: string) => Effect.promise(() => nc.request("ours.eu.place", body, { timeout: 20_000 }))
        expect((yield* call(`{"id":"a","quantity":2}`)).json()).toBe(2)
        const refused = yield* call(`{"id":"a","quantity":9}`)
        expect(ServiceError.toServiceError(refused)).toMatchObject({ code: 422, message: "OutOfStock" })
        expect(refused.json()).toEqual({ _tag: "OutOfStock", left: 5 })
        expect(ServiceError.toServiceError(yield* call("{"))).toMatchObject({ code: 400 })

        const services = nc.services.client({ strategy: RequestStrategy.Count, maxMessages: 1, maxWait: 20_000 })
        const identity = { name: "ours", id: info.id, version: "1.2.3", metadata: { team: "x", zone: "1" } }
        const address = { name: "v1-place", subject: "ours.*.place", queue_group: "shop" }
        for (const [name, id] of [[], ["ours"], ["ours", info.id]]) {
          expect(yield* collect(() => services.ping(name, id))).toEqual([
            { type: "io.nats.micro.v1.ping_response", ...identity }
          ])

          const [described] = yield* collect(() => services.info(name, id))
          expect(described).toMatchObject({
            type: "io.nats.micro.v1.info_response",
            ...identity,
            description: "Takes orders",
            endpoints: [{ ...address, metadata: { a: "1", b: "2", subject_pattern: "ours.{region}.place" } }]
          })
          const metadata = described!.endpoints[0]!.metadata!
          expect(JSON.parse(metadata["request_schema"]!)).toMatchObject({ required: ["id", "quantity"] })
          expect(JSON.parse(metadata["response_schema"]!)).toMatchObject({ type: "integer" })
          expect(metadata["error_schema"]).toContain("left")

          const [stats] = yield* collect(() => services.stats(name, id))
          expect(stats).toMatchObject({
            type: "io.nats.micro.v1.stats_response",
            started: expect.stringMatching(/^\d{4}-.*Z$/),
            endpoints: [{ ...address, num_requests: 3, num_errors: 2, data: { endpoint: "v1.place" } }]
          })
          expect(stats!.endpoints![0]!.average_processing_time).toSatisfy(Number.isInteger)
        }
      })
    )
  )

  it.live(
    "we discover and call its service",
    run(() =>
      Effect.gen(function* () {
        const nc = yield* foreign
        const theirs = yield* Effect.promise(() => nc.services.add({ name: "theirs", version: "2.0.0" }))
        theirs.addGroup("theirs").addEndpoint("place", (_, message) => {
          const { quantity } = message.json<typeof Order.Type>()
          if (quantity === 1) message.respond("1")
          else if (quantity === 2)
            message.respondError(409, "Sold out", JSON.stringify({ _tag: "OutOfStock", left: 0 }) as never)
          else if (quantity === 3) message.respondError(418, "Teapot", "not the declared error" as never)
          else if (quantity === 4) message.respond(`"four"`)
          else throw new Error("Broken")
        })
        yield* Effect.promise(() => nc.flush())

        const { place } = yield* Client.make(
          Service.make("theirs", "2.0.0", {
            place: Endpoint.make("theirs.place", { request: Order, response: Schema.Int, error: OutOfStock })
          })
        )
        expect(yield* place({ id: "a", quantity: 1 })).toBe(1)
        expect(yield* Effect.flip(place({ id: "a", quantity: 2 }))).toBeInstanceOf(OutOfStock)
        expect(yield* rejectionOf(place({ id: "a", quantity: 3 }))).toEqual([418, "Teapot"])
        expect(yield* Effect.flip(place({ id: "a", quantity: 4 }))).toMatchObject({ reason: { _tag: "DecodeFailed" } })
        expect(yield* rejectionOf(place({ id: "a", quantity: 5 }))).toEqual([500, "Broken"])

        const { id } = theirs.info()
        expect(yield* Stream.runCollect(Discovery.ping(patient))).toEqual([
          { name: "theirs", id, version: "2.0.0", metadata: {} }
        ])
        expect(yield* Stream.runCollect(Discovery.info({ name: "theirs", ...patient }))).toMatchObject([
          { endpoints: [{ name: "place", subject: "theirs.place", queueGroup: Option.some("q"), metadata: {} }] }
        ])
        const [stats] = yield* Stream.runCollect(Discovery.stats({ name: "theirs", id, timeout: "20 seconds" }))
        expect(stats!.endpoints).toMatchObject([{ requests: 5, errors: 1 }])
        expect(DateTime.isDateTime(stats!.started)).toBe(true)
      })
    )
  )
})

describe.concurrent("discovery", () => {
  it.live(
    "lists every instance under a prefix of its own, past a responder that talks nonsense",
    run((logs) =>
      Effect.gen(function* () {
        const Twin = Service.make("twin", "1.0.0", { a: Endpoint.make("twin.a") })
        const discoveryPrefix = "my.srv"
        const Nonsense = Topic.make("my.srv.INFO.twin", Codec.text, { response: Codec.text })
        yield* Layer.build(Subscriber.layerResponder(Nonsense, () => Effect.succeed("[]")))
        const infos = yield* Effect.forEach(["one", "two"], (id) =>
          Effect.map(Service.serve(Twin, { a: () => Effect.void }, { id, discoveryPrefix }), ({ info }) => info)
        )
        const found = yield* Stream.runCollect(
          Discovery.info({ name: "twin", discoveryPrefix, ...patient, stopAfter: 3 })
        )
        expect(found.sort((a, b) => a.id.localeCompare(b.id))).toEqual(infos)
        expect(logs).toEqual([expect.stringContaining("Could not decode")])
        expect(yield* Stream.runCollect(Discovery.ping({ name: "twin" }))).toEqual([])
      })
    )
  )

  it.live(
    "keeps the counts when custom statistics fail, hang or are no JSON",
    run((logs) =>
      Effect.gen(function* () {
        const members = { a: Endpoint.make("data.a"), b: Endpoint.make("data.b"), c: Endpoint.make("data.c") }
        const data = { a: Effect.die("broken"), b: Effect.never, c: Effect.succeed(1n as never) }
        const idle = () => Effect.void
        yield* Service.serve(
          Service.make("data", "1.0.0", members),
          { a: idle, b: idle, c: idle },
          { statsData: (path) => data[path] }
        )
        const [stats] = yield* Stream.runCollect(Discovery.stats({ name: "data", ...patient }))
        expect(stats!.endpoints).toMatchObject(Array(3).fill({ requests: 0, data: Option.none() }))
        expect(logs).toHaveLength(3)
      })
    )
  )

  it.live(
    "answers an INFO that is too large for the server with an error",
    run(() =>
      Effect.gen(function* () {
        yield* Service.serve(Service.make("large", "1.0.0", {}, { description: "x".repeat(70_000) }), {})
        const reply = yield* Nats.Nats.use((nats) => nats.request("$SRV.INFO.large"))
        expect(reply.headers[0]![1]).toContain("max_payload")
      })
    )
  )

  it.live(
    "refuses a name or id that is not one token",
    run(() =>
      Effect.gen(function* () {
        for (const options of [{ name: "a.b" }, { name: "*" }, { id: "x" }, { name: "a", id: "x.y" }]) {
          expect((yield* Effect.flip(Stream.runDrain(Discovery.ping(options)))).reason._tag).toBe("InvalidOption")
        }
      })
    )
  )
})
