import { Codec, Headers, Middleware, Nats, Processor, Rejection, Subscriber, Topic } from "@effect-nats/core"
import { Client, Endpoint, Service } from "@effect-nats/micro"
import { describe, expect, it } from "@effect/vitest"
import { Deferred, Duration, Effect, Fiber, Latch, Layer, Option, Result, Schema, Stream, Tracer } from "effect"
import { Banned, Order, OutOfStock, Receipt, rejection, rejectionOf, sharedServer, until } from "./support.ts"

const { run } = sharedServer()
const text = { request: Codec.text, response: Codec.text }

describe.concurrent("serving and calling", () => {
  it.live(
    "gives four replies, two errors and the whole handler time for a success, an error, a defect and a slow call",
    run((logs) =>
      Effect.gen(function* () {
        const Shop = Service.make("orders", "1.0.0", {
          place: Endpoint.make("orders.place", { request: Order, response: Receipt, error: OutOfStock })
        })
        const instance = yield* Service.serve(Shop, {
          place: Effect.fnUntraced(function* ({ id }) {
            if (id === "none") return yield* new OutOfStock({ left: 3 })
            if (id === "bug") throw new Error("password=hunter2")
            if (id === "slow") yield* Effect.sleep("200 millis")
            return { id, at: new Date(0) }
          })
        })
        const shop = yield* Client.make(Shop)

        expect(yield* shop.place({ id: "ok", quantity: 1 })).toEqual({ id: "ok", at: new Date(0) })
        const declared = yield* Effect.flip(shop.place({ id: "none", quantity: 1 }))
        expect(declared).toBeInstanceOf(OutOfStock)
        expect(declared).toMatchObject({ left: 3 })
        expect(yield* rejectionOf(shop.place({ id: "bug", quantity: 1 }))).toEqual([500, "Internal error"])
        yield* shop.place({ id: "slow", quantity: 1 })

        const stats = (yield* instance.stats).endpoints[0]!
        expect(stats).toMatchObject({ requests: 4, errors: 2, lastError: Option.some("500:Internal error") })
        expect(Duration.toMillis(stats.processingTime)).toBeGreaterThan(190)
        expect(Duration.toMillis(stats.averageProcessingTime)).toBeCloseTo(Duration.toMillis(stats.processingTime) / 4)
        expect(logs).toEqual([expect.stringContaining("hunter2")])

        yield* instance.resetStats
        expect((yield* instance.stats).endpoints[0]).toMatchObject({ requests: 0, errors: 0, lastError: Option.none() })
      })
    )
  )

  it.live(
    "keeps each parameter in one token, through nested groups",
    run(() =>
      Effect.gen(function* () {
        const Blog = Service.make("blog", "1.0.0", {
          v1: Endpoint.group("blog.{tenant}", {
            posts: Endpoint.group("posts", { get: Endpoint.make("{id}", { response: Schema.Array(Schema.String) }) }),
            bare: Endpoint.group("", { ping: Endpoint.make("ping") })
          })
        })
        yield* Service.serve(Blog, {
          v1: {
            posts: { get: (_, { params }) => Effect.succeed([params.tenant, params.id]) },
            bare: { ping: () => Effect.void }
          }
        })
        const blog = yield* Client.make(Blog)
        for (const id of ["7", "a.b", "*", ">", "", "two words\r\n", "50%", "日本"]) {
          expect(yield* blog.v1.posts.get(undefined, { params: { tenant: id, id } })).toEqual([id, id])
        }
        expect(yield* blog.v1.bare.ping(undefined, { params: { tenant: "t" } })).toBeUndefined()
      })
    )
  )

  it.live(
    "answers whatever goes wrong",
    run((logs) =>
      Effect.gen(function* () {
        const Odd = Service.make("odd", "1.0.0", {
          order: Endpoint.make("odd.order", { request: Order, response: Schema.Int }),
          act: Endpoint.make("odd.act", {
            ...text,
            error: Schema.Union([OutOfStock, Banned]),
            errorCode: (error) => (error._tag === "Banned" ? 403 : 409)
          }),
          absent: Endpoint.make("odd.absent")
        })
        const nats = yield* Nats.Nats
        const acts: Record<string, Effect.Effect<string, Banned | Service.HandlerError>> = {
          huge: Effect.succeed("x".repeat(100_000)),
          interrupt: Effect.interrupt,
          reject: Rejection.make(401, "Log in\r\nfirst"),
          timeout: Effect.timeout(Effect.never, 1),
          toolkit: Effect.as(nats.request("odd.nobody"), ""),
          undeclared: Effect.fail("secret" as never),
          banned: new Banned({ message: "Go\naway" })
        }
        const instance = yield* Service.serve(Odd, {
          order: () => Effect.succeed(1.5),
          act: (name) => acts[name]!,
          absent: () => Effect.asVoid(odd.act("reject")).pipe(Effect.catchTag(["Banned", "OutOfStock"], Effect.die))
        })
        const odd: Client.Client<typeof Odd> = yield* Client.make(Odd)

        const invalid = yield* nats.request("odd.order", `{"id":"a","quantity":"many"}`)
        expect(rejection(Option.getOrThrow(Rejection.fromReply("", invalid)))).toEqual([
          400,
          expect.stringContaining("quantity")
        ])
        expect(yield* rejectionOf(odd.order({ id: "a", quantity: 1 }))).toEqual([500, "Internal error"])
        for (const name of ["huge", "interrupt", "toolkit", "undeclared"]) {
          expect(yield* rejectionOf(odd.act(name))).toEqual([500, "Internal error"])
        }
        expect(yield* rejectionOf(odd.act("reject"))).toEqual([401, "Log in first"])
        expect(yield* rejectionOf(odd.act("timeout"))).toEqual([504, "The handler timed out"])
        expect(yield* Effect.flip(odd.act("banned"))).toBeInstanceOf(Banned)
        expect((yield* nats.request("odd.act", "banned")).headers).toEqual([
          ["Nats-Service-Error", "Go away"],
          ["Nats-Service-Error-Code", "403"]
        ])
        expect((yield* instance.stats).endpoints[1]).toMatchObject({ requests: 8, errors: 8 })
        // A refusal from further down is this service's failure, and not its caller's.
        expect(yield* rejectionOf(odd.absent())).toEqual([500, "Internal error"])
        expect(logs.join()).toContain("over the limit")
      })
    )
  )

  it.live(
    "answers 503 at once when the backlog is full, by count or by size",
    run(() =>
      Effect.gen(function* () {
        const Busy = Service.make("busy", "1.0.0", {
          count: Endpoint.make("busy.count", text),
          size: Endpoint.make("busy.size", text)
        })
        const gate = yield* Latch.make()
        const wait = (input: string) => Effect.as(gate.await, input)
        yield* Service.serve(
          Busy,
          { count: wait, size: wait },
          { concurrency: 1, backlog: { maxMessages: 2 }, at: { size: { backlog: { maxBytes: 1000 } } } }
        )
        const busy = yield* Client.make(Busy)
        const large = "5".repeat(900)
        const accepted = yield* Effect.forEach(
          [busy.count("a"), busy.count("b"), busy.count("c"), busy.size("running"), busy.size(large)],
          (call) => Effect.forkChild(call, { startImmediately: true })
        )
        expect(yield* rejectionOf(busy.count("d"))).toEqual([503, "Too many requests are waiting"])
        expect(yield* rejectionOf(busy.size("6".repeat(100)))).toEqual([503, "Too many requests are waiting"])
        yield* gate.open
        expect(yield* Fiber.joinAll(accepted)).toEqual(["a", "b", "c", "running", large])
        expect(yield* busy.size("again")).toBe("again")
      })
    )
  )

  it.live(
    "interrupts work that its caller gave up on, and skips what waited too long",
    run(() =>
      Effect.gen(function* () {
        const Slow = Service.make("slow", "1.0.0", { work: Endpoint.make("slow.work", text) })
        const started: Array<string> = []
        const interrupted = yield* Deferred.make<void>()
        const gate = yield* Latch.make()
        const instance = yield* Service.serve(
          Slow,
          {
            work: (input) => {
              started.push(input)
              return input === "endless"
                ? Effect.onInterrupt(Effect.never, () => Deferred.succeed(interrupted, undefined))
                : Effect.as(gate.await, input)
            }
          },
          { concurrency: 1 }
        )
        const { work } = yield* Client.make(Slow)
        expect((yield* Effect.flip(work("endless", { timeout: "1 second" }))).reason._tag).toMatch(/Timeout|Rejected/)
        yield* Deferred.await(interrupted)

        // This caller sends no deadline, so it holds the only slot for as long as the test likes.
        const nats = yield* Nats.Nats
        const first = yield* Effect.forkChild(nats.request("slow.work", "first"), { startImmediately: true })
        const headers = { "Request-Timeout-Ms": "20" }
        const skipped = yield* Effect.forkChild(nats.request("slow.work", "skipped", { headers }), {
          startImmediately: true
        })
        yield* nats.flush
        yield* Effect.sleep("100 millis")
        yield* gate.open
        yield* Fiber.join(first)
        expect(Headers.get((yield* Fiber.join(skipped)).headers, "Nats-Service-Error-Code")).toEqual(Option.some("504"))
        expect(started).toEqual(["endless", "first"])
        expect((yield* instance.stats).endpoints[0]).toMatchObject({ requests: 3, errors: 2 })
      })
    )
  )

  it.live(
    "ignores a deadline header that is no number of milliseconds, and handles a request without a reply subject",
    run(() =>
      Effect.gen(function* () {
        const Lax = Service.make("lax", "1.0.0", { work: Endpoint.make("lax.work", text) })
        const instance = yield* Service.serve(Lax, { work: (input) => Effect.delay(Effect.succeed(input), 50) })
        const nats = yield* Nats.Nats
        yield* nats.publish("lax.work", "x")
        for (const value of ["", "-1", "soon", "9".repeat(400)]) {
          const reply = yield* nats.request("lax.work", "x", { headers: { "Request-Timeout-Ms": value } })
          expect(reply.headers).toEqual([])
        }
        yield* until(instance.stats, (stats) => stats.endpoints[0]!.requests === 5)
      })
    )
  )
})

describe.concurrent("middleware", () => {
  class User extends Middleware.Service<User, string>()("test/User") {}
  const Authenticate = Middleware.provide(User, (message) =>
    Effect.mapError(Effect.fromOption(Headers.get(message.headers, "User")), () => Rejection.make(401, "Who are you?"))
  )

  it.live(
    "runs from the Layer inwards: service, group, endpoint",
    run(() =>
      Effect.gen(function* () {
        const Nested = Service.make("nested", "1.0.0", {
          open: Endpoint.make("nested.open"),
          admin: Endpoint.group("nested.admin", { who: Endpoint.make("who", { response: Codec.text }) })
        })
        const order: Array<string> = []
        const mark = (name: string) =>
          Middleware.make((handler) =>
            Effect.andThen(
              Effect.sync(() => order.push(name)),
              handler
            )
          )
        yield* Service.layer(
          Nested,
          {
            open: () => Effect.void,
            admin: { who: Processor.make(() => User.use(Effect.succeed)).pipe(mark("piped")) }
          },
          {
            middleware: [mark("service 2"), mark("service 1")],
            at: {
              admin: { middleware: [Authenticate, mark("group")] },
              "admin.who": { middleware: [mark("endpoint")] }
            }
          }
        ).pipe(Layer.provide(mark("layer").layer), Layer.build)

        const client = yield* Client.make(Nested)
        expect(yield* client.admin.who(undefined, { headers: { User: "ada" } })).toBe("ada")
        expect(order.splice(0)).toEqual(["layer", "service 1", "service 2", "group", "endpoint", "piped"])
        yield* client.open()
        expect(order.splice(0)).toEqual(["layer", "service 1", "service 2"])
        expect(yield* rejectionOf(client.admin.who())).toEqual([401, "Who are you?"])
      })
    )
  )

  it.live(
    "rejects with its code when given as a Layer, for a service and a plain responder alike",
    run((logs) =>
      Effect.gen(function* () {
        const Guarded = Service.make("guarded", "1.0.0", { who: Endpoint.make("guarded.who", text) })
        const Plain = Topic.make("guarded.plain", Codec.text, { response: Codec.text })
        const who = () => User.use(Effect.succeed)
        yield* Layer.mergeAll(Service.layer(Guarded, { who }), Subscriber.layerResponder(Plain, who)).pipe(
          Layer.provide(Authenticate.layer),
          Layer.build
        )
        const client = yield* Client.make(Guarded)
        expect(yield* Client.withHeaders(client.who(""), { User: "ada" })).toBe("ada")
        expect(yield* rejectionOf(client.who(""))).toEqual([401, "Who are you?"])
        expect(yield* rejectionOf(Topic.request(Plain, ""))).toEqual([401, "Who are you?"])
        expect(logs).toEqual([])
      })
    )
  )

  it.live(
    "answers a request that a filter passes over",
    run(() =>
      Effect.gen(function* () {
        const Picky = Service.make("picky", "1.0.0", { a: Endpoint.make("picky.a") })
        yield* Layer.build(
          Layer.provide(Service.layer(Picky, { a: () => Effect.void }), Middleware.filter(() => false).layer)
        )
        expect(yield* rejectionOf((yield* Client.make(Picky)).a())).toEqual([403, expect.any(String)])
      })
    )
  )

  it.live(
    "wraps a client's calls, and the nearest header wins",
    run(() =>
      Effect.gen(function* () {
        const Flaky = Service.make("flaky", "1.0.0", {
          headers: Endpoint.make("flaky.headers", { response: Schema.Record(Schema.String, Schema.String) })
        })
        let calls = 0
        yield* Service.serve(Flaky, {
          headers: (_, message) =>
            ++calls < 3 ? Rejection.make(503, "Later") : Effect.succeed(Object.fromEntries(message.headers))
        })
        const client = yield* Client.make(Flaky, {
          headers: { A: "client", B: "client", C: "client" },
          middleware: [
            Middleware.make((call, { subject }) => Client.withHeaders(call, { B: subject, C: subject })),
            Middleware.make((call) => Effect.retry(call, { times: 2 }))
          ]
        })
        expect(yield* client.headers(undefined, { headers: { C: "call" } })).toEqual({
          A: "client",
          B: "flaky.headers",
          C: "call",
          "Request-Timeout-Ms": "20000"
        })
        expect(yield* client.headers(undefined, { timeout: "1 minute" })).toMatchObject({
          "Request-Timeout-Ms": "60000"
        })
      })
    )
  )

  it.live(
    "continues the caller's trace",
    run(() =>
      Effect.gen(function* () {
        const Traced = Service.make("traced", "1.0.0", { id: Endpoint.make("traced.id", { response: Codec.text }) })
        yield* Service.serve(Traced, { id: () => Effect.map(Effect.orDie(Effect.currentSpan), (span) => span.traceId) })
        const client = yield* Client.make(Traced)
        yield* Effect.useSpan("caller", (span) =>
          Effect.map(Effect.withParentSpan(client.id(), span), (id) => expect(id).toBe(span.traceId))
        )
      }).pipe(Effect.withTracer(Tracer.make({ span: (options) => new Tracer.NativeSpan(options) })))
    )
  )
})

describe.concurrent("a client", () => {
  it.live(
    "asks every instance, and refuses to where a queue group would hide some",
    run(() =>
      Effect.gen(function* () {
        const Fleet = Service.make("fleet", "1.0.0", {
          name: Endpoint.make("fleet.name", { response: Codec.text, error: Banned, queueGroup: false }),
          shared: Endpoint.make("fleet.shared")
        })
        for (const name of [Effect.succeed("a"), Effect.succeed("b"), new Banned({ message: "c" })]) {
          yield* Service.serve(Fleet, { name: () => name, shared: () => Effect.void })
        }
        const fleet = yield* Client.make(Fleet)
        const answers = yield* Stream.runCollect(fleet.name.all(undefined, { stopAfter: 3 }))
        expect(
          answers
            .filter(Result.isSuccess)
            .map((each) => each.success)
            .sort()
        ).toEqual(["a", "b"])
        expect(answers.find(Result.isFailure)?.failure).toBeInstanceOf(Banned)
        expect((yield* Effect.flip(Stream.runDrain(fleet.shared.all()))).message).toContain("queueGroup: false")
      })
    )
  )

  it.live(
    "tells transport errors apart",
    run(() =>
      Effect.gen(function* () {
        const Gone = Service.make("gone", "1.0.0", { place: Endpoint.make("gone.place", { request: Order }) })
        const { place } = yield* Client.make(Gone)
        const order = { id: "a", quantity: 1 }
        expect((yield* Effect.flip(place(order))).reason._tag).toBe("NoResponders")
        expect((yield* Effect.flip(place({ id: "a", quantity: 0.5 }))).reason._tag).toBe("EncodeFailed")
        expect((yield* Effect.flip(place(order, { headers: { A: "a\nb" } }))).reason._tag).toBe("InvalidHeader")
        expect((yield* Effect.flip(place(order, { timeout: "2s" as never }))).reason._tag).toBe("InvalidOption")
      })
    )
  )
})

describe.concurrent("what the compiler cannot see", () => {
  const loose = (value: string): string => value
  const one = { a: Endpoint.make("bad.a") }
  const schemaless = Codec.make<number>({ encode: () => Effect.succeed(""), decode: () => Effect.succeed(0) })
  const contracts: ReadonlyArray<readonly [string, Service.Service]> = [
    ["only letters", Service.make(loose("a b"), "1.0.0", one)],
    ["not SemVer", Service.make("bad", loose("v1.0.0junk"), one)],
    ["not SemVer", Service.make("bad", "1.0.0-01", one)],
    ["empty token", Service.make("bad", "1.0.0", { a: Endpoint.make(loose("a..b")) })],
    ["twice", Service.make("bad", "1.0.0", { g: Endpoint.group("g.{id}", { a: Endpoint.make("{id}") }) })],
    ["overlaps", Service.make("bad", "1.0.0", { ...one, b: Endpoint.make(loose("bad.{id}")) })],
    ["queue group", Service.make("bad", "1.0.0", one, { queueGroup: "a b" })],
    ["only letters", Service.make("bad", "1.0.0", { "a.b": one.a })],
    ["shares the name", Service.make("bad", "1.0.0", { "g-a": one.a, g: Endpoint.group("g", one) })],
    ["needs a schema", Service.make("bad", "1.0.0", { a: Endpoint.make("a", { error: schemaless }) })],
    ["errorCode", Service.make("bad", "1.0.0", { a: Endpoint.make("a", { errorCode: 0.5 }) })]
  ]

  it.live(
    "fails the first use of a malformed contract",
    run(() =>
      Effect.gen(function* () {
        for (const [problem, contract] of contracts) {
          const expected = { reason: { _tag: "InvalidContract", problem: expect.stringContaining(problem) } }
          expect(yield* Effect.flip(Client.make(contract))).toMatchObject(expected)
          expect(yield* Effect.flip(Service.serve(contract, {}))).toMatchObject(expected)
        }
      })
    )
  )

  it.live(
    "fails a set-up that does not fit",
    run(() =>
      Effect.gen(function* () {
        const Fine = Service.make("fine", "1.0.0-rc.1+build.5", one)
        const Greedy = Service.make("greedy", "1.0.0", { a: Endpoint.make("{a}.{b}") })
        const handlers = { a: () => Effect.void }
        for (const [problem, start] of [
          ["has no handler", Service.serve(Fine, {} as typeof handlers)],
          ["no endpoint or group", Service.serve(Fine, handlers, { at: { b: {} } as {} })],
          ["concurrency", Service.serve(Fine, handlers, { concurrency: 0 })],
          ["backlog.maxMessages", Service.serve(Fine, handlers, { backlog: { maxMessages: Number.NaN } })],
          ["Invalid id", Service.serve(Fine, handlers, { id: "*" })],
          ["$SRV.PING", Service.serve(Greedy, handlers)]
        ] as const) {
          expect((yield* Effect.flip(start)).message).toContain(problem)
        }
      })
    )
  )
})

// On its own, as it would starve the tests that have deadlines.
it.live(
  "takes 10,000 requests at once with the default limits",
  run(() =>
    Effect.gen(function* () {
      const Echo = Service.make("many", "1.0.0", { echo: Endpoint.make("many.echo", text) })
      yield* Service.serve(Echo, { echo: (input) => Effect.as(Effect.yieldNow, input) })
      const { echo } = yield* Client.make(Echo)
      const inputs = Array.from({ length: 10_000 }, (_, i) => String(i))
      expect(yield* Effect.forEach(inputs, (input) => echo(input), { concurrency: "unbounded" })).toEqual(inputs)
    })
  )
)
