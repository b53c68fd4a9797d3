import { Codec, Nats, Workers } from "@effect-nats/core"
import * as NodeNats from "@effect-nats/core/NodeNats"
import { Client, Discovery, Endpoint, Service } from "@effect-nats/micro"
import { FaultProxy, TestServer } from "@effect-nats/testing"
import { describe, expect, it } from "@effect/vitest"
import { Deferred, Effect, Exit, Fiber, Latch, Layer, Scope, Stream } from "effect"
import { rejection, sharedServer, until } from "./support.ts"

const { run, url } = sharedServer()
const text = { request: Codec.text, response: Codec.text }

/** Starts an instance on a connection of its own, and gives the Effect that stops both. */
const start = Effect.fnUntraced(function* <E>(
  layer: Layer.Layer<never, E, Nats.Nats | Workers.Workers>,
  servers: string = url()
) {
  const scope = yield* Scope.fork(yield* Effect.scope)
  yield* Layer.buildWithScope(Layer.provide(layer, NodeNats.layer({ servers })), scope)
  return Scope.close(scope, Exit.void)
})

const outcome = <A, E>(call: Effect.Effect<A, E>) =>
  Effect.forkChild(Effect.match(call, { onSuccess: () => "ok", onFailure: rejection }), { startImmediately: true })

describe.concurrent("faults", () => {
  it.live(
    "answers all fifty requests to a slow endpoint that stops midway",
    run(() =>
      Effect.gen(function* () {
        const Slow = Service.make("fifty", "1.0.0", { work: Endpoint.make("fifty.work", text) })
        const midway = yield* Deferred.make<void>()
        const work = (input: string) =>
          Effect.as(Effect.delay(input === "20" ? Deferred.succeed(midway, undefined) : Effect.void, 30), input)
        const stop = yield* start(Service.layer(Slow, { work }, { concurrency: 5 }))
        const client = yield* Client.make(Slow)
        const calls = yield* Effect.forEach(Array.from({ length: 50 }).keys(), (i) => outcome(client.work(String(i))))
        yield* Deferred.await(midway)
        yield* stop
        expect(yield* Fiber.joinAll(calls)).toEqual(Array(50).fill("ok"))
        expect((yield* Effect.flip(client.work(""))).reason._tag).toBe("NoResponders")
        expect(yield* Stream.runCollect(Discovery.ping({ name: "fifty" }))).toEqual([])
      })
    )
  )

  it.live(
    "tells what never started from what was cut short, when shutdown runs out of time",
    run(() =>
      Effect.gen(function* () {
        const Stuck = Service.make("stuck", "1.0.0", { work: Endpoint.make("stuck.work") })
        const handlers = { work: () => Effect.never }
        const stop = yield* start(Service.layer(Stuck, handlers, { concurrency: 1, shutdownTimeout: "1 second" }))
        const client = yield* Client.make(Stuck)
        const calls = [yield* outcome(client.work()), yield* outcome(client.work())]
        yield* Nats.Nats.use((nats) => nats.flush)
        yield* stop
        expect(yield* Fiber.joinAll(calls)).toEqual([
          [500, expect.stringContaining("outcome is unknown")],
          [503, "Shutting down"]
        ])
      })
    )
  )

  it.live(
    "stops intake on every endpoint, while one is still finishing",
    run(() =>
      Effect.gen(function* () {
        const Trio = Service.make("trio", "1.0.0", {
          before: Endpoint.make("trio.before"),
          slow: Endpoint.make("trio.slow"),
          after: Endpoint.make("trio.after")
        })
        const gate = yield* Latch.make()
        const stop = yield* start(
          Service.layer(Trio, { before: () => Effect.void, slow: () => gate.await, after: () => Effect.void })
        )
        const client = yield* Client.make(Trio)
        const slow = yield* outcome(client.slow())
        yield* client.before()
        const stopping = yield* Effect.forkChild(stop)
        for (const call of [client.before(), client.after()]) yield* until(Effect.isFailure(call), Boolean)
        yield* gate.open
        expect(yield* Fiber.join(slow)).toBe("ok")
        yield* Fiber.join(stopping)
      })
    )
  )

  it.live(
    "loses no request in a rolling restart of two instances under load",
    run(() =>
      Effect.gen(function* () {
        const Pair = Service.make("pair", "1.0.0", { who: Endpoint.make("pair.who", { response: Codec.text }) })
        const instance = (name: string) =>
          start(Service.layer(Pair, { who: () => Effect.delay(Effect.succeed(name), 5) }))
        const stops = [yield* instance("0"), yield* instance("1")]
        const client = yield* Client.make(Pair)
        const seen = new Set<string>()
        let done = false
        const caller = Effect.repeat(
          Effect.map(client.who(), (name) => seen.add(name)),
          { until: () => done }
        )
        const restart = Effect.gen(function* () {
          for (let next = 2; next < 8; next++) {
            yield* until(Effect.void, () => seen.has(String(next - 1)))
            yield* stops.shift()!
            stops.push(yield* instance(String(next)))
          }
          yield* until(Effect.void, () => seen.has("7"))
          done = true
        })
        yield* Effect.all([restart, ...Array.from({ length: 64 }, () => caller)], { concurrency: "unbounded" })
        expect(seen.size).toBe(8)
      })
    )
  )

  it.live(
    "exits within its deadlines while the link is held, and dials no more",
    run(() =>
      Effect.gen(function* () {
        const Held = Service.make("held", "1.0.0", { a: Endpoint.make("held.a"), b: Endpoint.make("held.b") })
        const proxy = yield* FaultProxy.make(url())
        const started = yield* Latch.make()
        const hang = () => Effect.andThen(started.open, Effect.never)
        const stop = yield* start(
          Service.layer(Held, { a: hang, b: hang }, { shutdownTimeout: "200 millis" }),
          proxy.url
        )
        yield* outcome((yield* Client.make(Held)).a())
        yield* started.await
        yield* proxy.hold()
        yield* Effect.timeout(Fiber.join(yield* Effect.forkDetach(stop)), "20 seconds")
        yield* proxy.heal
        expect(yield* until(proxy.stats, ({ open }) => open === 0)).toMatchObject({ connections: 1 })
      })
    )
  )

  it.live(
    "fails a call promptly when its link drops, and serves again after its own has",
    run(() =>
      Effect.gen(function* () {
        const Cut = Service.make("cut", "1.0.0", { hang: Endpoint.make("cut.hang"), ping: Endpoint.make("cut.ping") })
        const proxy = yield* FaultProxy.make(url())
        const started = yield* Latch.make()
        const context = yield* Service.layer(
          Cut,
          { hang: () => Effect.andThen(started.open, Effect.never), ping: () => Effect.void },
          { shutdownTimeout: 1 }
        ).pipe(Layer.provideMerge(NodeNats.layer({ servers: proxy.url })), Layer.build)
        const client = yield* Effect.provide(Client.make(Cut, { timeout: "30 seconds" }), context)
        const call = yield* Effect.forkChild(Effect.flip(client.hang()))
        yield* started.await
        yield* proxy.cut
        expect((yield* Fiber.join(call)).reason._tag).toBe("Disconnected")
        yield* client.ping()
        expect(yield* Stream.runCollect(Discovery.ping({ name: "cut", stopAfter: 1, timeout: 20_000 }))).toHaveLength(1)
      })
    )
  )

  it.live(
    "names the subject that a restricted user may not serve or call",
    run(() =>
      Effect.gen(function* () {
        const config = `authorization { users = [{ user: a, password: b, permissions: {
          publish: { deny: "secret.>" }, subscribe: { deny: "secret.>" } } }] }`
        const server = yield* TestServer.make({ jetstream: false, config })
        const Secret = Service.make("secret", "1.0.0", {
          open: Endpoint.make("open"),
          read: Endpoint.make("secret.read")
        })
        const denied = (operation: string) => ({
          reason: { _tag: "PermissionDenied", operation, subject: "secret.read" }
        })
        yield* Effect.gen(function* () {
          expect(
            yield* Effect.flip(Service.serve(Secret, { open: () => Effect.void, read: () => Effect.void }))
          ).toMatchObject(denied("subscribe"))
          expect(yield* Effect.flip((yield* Client.make(Secret)).read())).toMatchObject(denied("publish"))
          expect((yield* Effect.flip((yield* Client.make(Secret)).open())).reason._tag).toBe("NoResponders")
        }).pipe(Effect.scoped, Effect.provide(NodeNats.layer({ servers: server.url.replace("//", "//a:b@") })))
      })
    )
  )
})
