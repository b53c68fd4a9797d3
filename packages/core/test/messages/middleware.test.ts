import { Codec, Decorator, Message, Middleware, Nats, Processor, Rejection, Subscriber, Topic } from "@effect-nats/core"
import { describe, expect, it } from "@effect/vitest"
import { Clock, Config, ConfigProvider, Context, Effect, Fiber, Layer, Schedule, type Types } from "effect"
import { TestClock } from "effect/testing"
import { numbers, reasonOf } from "../connection/support.ts"
import { onOneServer, start } from "./support.ts"

const test = onOneServer()
const message = Message.make({ subject: "unit" })
const flags = ConfigProvider.layer(ConfigProvider.fromUnknown({ ON: "true", OFF: "false" }))
const never = (): never => {
  throw new Error("It was made")
}

class User extends Middleware.Service<User, string>()("test/User") {}
class Realm extends Context.Service<Realm, string>()("test/Realm") {}
const Trail = Context.Reference<string>("test/Trail", { defaultValue: () => "" })

const append = (text: string) => Effect.updateService(Trail, (trail) => trail + text)
const mark = (text: string) => Middleware.make((handler) => append(text)(handler))
const login = (name: string) => Middleware.provide(User, () => Effect.succeed(name))
const Greet = Middleware.make((handler) => User.use((user) => append(`hi ${user};`)(handler)), { requires: [User] })

const topicOf = (subject: string) => Topic.make(subject, Codec.text, { response: Codec.text })
const ask = (subject: string, text = "") => Topic.request(topicOf(subject), text)
const answering = <E, R>(subject: string, answer: Effect.Effect<string, E, R>) =>
  Subscriber.layerResponder(topicOf(subject), () => answer)
const trail = Effect.service(Trail)
const trailAndUser = Effect.zipWith(trail, Effect.service(User), (marks, user) => marks + user)

describe.concurrent("middleware as a Layer", () => {
  test("is outermost when last, around what was piped", function* () {
    const piped = Processor.make(() => trail).pipe(mark("6"), mark("5"))
    yield* start(
      Subscriber.layerResponder(topicOf("order"), piped).pipe(
        Layer.provide(mark("4").layer),
        Layer.provide([mark("2").layer, mark("3").layer]),
        Layer.provide(mark("1").layer)
      )
    )
    expect(yield* ask("order")).toBe("123456")
  })

  test("keeps its order in a deep stack", function* () {
    const marks = numbers(40).map((n) => `${n};`)
    const worker = answering("deep", trail)
    yield* start(marks.reduceRight((layer, text) => Layer.provide(layer, mark(text).layer), worker))
    expect(yield* ask("deep")).toBe(marks.join(""))
  })

  test("shared by two workers, leaks neither's stack into the other", function* () {
    const shared = mark("s").layer
    const group = Layer.merge(mark("g").layer, mark("h").layer)
    yield* start(
      Layer.mergeAll(
        answering("leak.a", trail).pipe(Layer.provide(shared), Layer.provide(mark("a").layer), Layer.provide(group)),
        answering("leak.b", trail).pipe(Layer.provide(group), Layer.provide(mark("b").layer), Layer.provide(shared)),
        answering("leak.c", trail)
      ).pipe(Layer.provide(mark("*").layer))
    )
    expect(yield* Effect.forEach(["leak.a", "leak.b", "leak.c"], (each) => ask(each))).toEqual(["*ghas", "*sbgh", "*"])
  })

  test("gives per-message services to handlers and to middleware, however it is composed", function* () {
    const group = Layer.merge(Greet.layer, mark("").layer)
    yield* start(
      Layer.mergeAll(
        answering("user.a", trailAndUser).pipe(Layer.provide(Greet.layer), Layer.provide(login("a").layer)),
        answering("user.b", trail).pipe(Layer.provide(Layer.provide(Greet.layer, login("b").layer))),
        answering("user.c", trailAndUser).pipe(Layer.provide(Layer.provideMerge(Greet.layer, login("c").layer))),
        answering("user.d", trailAndUser).pipe(Layer.provide(group), Layer.provide(login("d").layer)),
        answering("user.e", trailAndUser).pipe(Layer.provide(group), Layer.provide(login("e").layer))
      )
    )
    expect(yield* Effect.forEach("abcde", (name) => ask(`user.${name}`))).toEqual([
      "hi a;a",
      "hi b;",
      "hi c;c",
      "hi d;d",
      "hi e;e"
    ])
  })

  test("has the services that its Layer was given, and keeps them from the handler", function* () {
    const Stamp = Middleware.make((handler) => Realm.use((realm) => append(realm)(handler)))
    const worker = (name: string) =>
      answering(
        `realm.${name}`,
        Effect.zipWith(trail, Effect.service(Realm), (marks, realm) => `${marks} ${realm}`)
      ).pipe(Layer.provide(Layer.provide(Stamp.layer, Layer.succeed(Realm, name))))
    yield* start(Layer.provide(Layer.merge(worker("a"), worker("b")), Layer.succeed(Realm, "outer")))
    expect([yield* ask("realm.a"), yield* ask("realm.b")]).toEqual(["a outer", "b outer"])
  })

  test("short-circuits by failing or filtering, times out, and logs", function* ({ log }) {
    const seen: Array<string> = []
    const Guard = Middleware.make((handler, _, input) => (input === "bad" ? Rejection.make(401, "No") : handler))
    yield* start(
      Subscriber.layerResponder(topicOf("guarded"), (text) =>
        Effect.andThen(
          Effect.sync(() => seen.push(text)),
          Effect.never
        )
      ).pipe(
        Layer.provide(Middleware.timeout(5).layer),
        Layer.provide(Middleware.filter((_, input) => input !== "skip").layer),
        Layer.provide(Guard.layer),
        Layer.provide(Middleware.logging().layer)
      )
    )
    const reasons = yield* Effect.forEach(["bad", "skip", "slow"], (text) => reasonOf(ask("guarded", text)))
    expect([reasons, seen]).toMatchObject([[{ code: 401 }, { code: 403 }, { code: 500 }], ["slow"]])
    expect(log.filter((line) => line.startsWith("Info")).map((line) => line.split(" ")[1])).toEqual([
      "Failed",
      "Handled",
      "Failed"
    ])
    expect(log.filter((line) => line.startsWith("Warn"))).toEqual([expect.stringContaining("TimeoutError")])
  })

  test("is made only if its flag or Config says so", function* () {
    const worker = answering("flags", trail).pipe(
      Layer.provide(Middleware.when(false, never).layer),
      Layer.provide(Middleware.when(Config.Boolean("OFF"), never).layer),
      Layer.provide(Middleware.when(Config.Boolean("ON"), () => mark("2")).layer),
      Layer.provide(Middleware.when(true, () => mark("1")).layer)
    )
    expect((yield* Effect.flip(start(worker)))._tag).toBe("ConfigError")
    yield* start(Layer.provide(worker, flags))
    expect(yield* ask("flags")).toBe("12")
  })
})

describe("middleware on a processor", () => {
  it.effect("changes input and output, or answers by itself", () =>
    Effect.gen(function* () {
      const AsText = Middleware.around((text: string, _, next: (n: number) => Effect.Effect<number, Types.unhandled>) =>
        text === "" ? Effect.succeed("none") : Effect.map(next(Number(text)), String)
      )
      const processor = Processor.make((n: number) => Effect.succeed(n * 2)).pipe(
        AsText,
        Middleware.filter((_, input) => input !== "skip")
      )
      expect(yield* Effect.forEach(["4", "", "skip"], (text) => processor(text, message))).toEqual([
        "8",
        "none",
        undefined
      ])
    })
  )

  it.effect("retries while allowed, releasing what each failed attempt held", () =>
    Effect.gen(function* () {
      const steps: Array<string> = []
      const errors = ["again", "again", "fatal"]
      const attempt = Effect.acquireRelease(
        Effect.sync(() => steps.push("+")),
        () => Effect.sync(() => steps.push("-"))
      ).pipe(Effect.andThen(() => Effect.fail(errors.shift())))
      const retrying = Middleware.retry(Schedule.recurs(9), { while: (error) => error === "again" })(() => attempt)
      expect([yield* Effect.flip(retrying(0, message)), steps.join("")]).toEqual(["fatal", "+-+-+-"])
    })
  )

  it.effect("spaces starts evenly after a burst, and spends no turn on a call that gave up", () =>
    Effect.gen(function* () {
      const limited = Middleware.rateLimit({ limit: 10, per: "1 second", burst: 2 })(() => Clock.currentTimeMillis)
      const calls = yield* Effect.forEach(numbers(6), (n) =>
        Effect.forkChild(limited(n, message), { startImmediately: true })
      )
      yield* Fiber.interrupt(calls.splice(3, 1)[0]!)
      yield* TestClock.adjust("1 second")
      expect(yield* Fiber.joinAll(calls)).toEqual([0, 0, 100, 200, 300])
      for (const options of [{ limit: 0 }, { per: 0 }, { burst: 0 }]) {
        const { layer } = Middleware.rateLimit({ limit: 1, per: 1, ...options })
        expect(yield* reasonOf(Layer.build(layer))).toMatchObject({ option: Object.keys(options)[0] })
      }
    })
  )
})

describe.concurrent("a decorator", () => {
  class Counter {
    #count = 0
    get count() {
      return this.#count
    }
    add() {
      this.#count++
    }
    label(text: string) {
      return text
    }
  }
  class Counting extends Context.Service<Counting, Counter>()("test/Counting") {}
  const suffix = (end: string) => Decorator.layer(Counting, (next) => ({ label: (text) => next.label(text + end) }))

  test("stacks nearest first, may be conditional, and lets the rest fall through", function* () {
    const fromRealm = Decorator.layer(
      Counting,
      Realm.useSync((realm) => (next: Counter) => ({ label: (text: string) => next.label(text + realm) }))
    )
    const base = new Counter()
    const layer = suffix("1").pipe(
      Layer.provide(Decorator.when(Counting, Config.Boolean("OFF"), never)),
      Layer.provide(Decorator.when(Counting, Config.Boolean("ON"), () => suffix("2"))),
      Layer.provide(fromRealm),
      Layer.provide([Layer.succeed(Counting, base), Layer.succeed(Realm, "3"), flags])
    )
    const counter = yield* Effect.provide(Effect.service(Counting), layer)
    counter.add()
    expect([counter.label(""), counter.count, base.count, base.label("")]).toEqual(["123", 1, 1, ""])
  })

  test("wraps two implementations apart", function* () {
    const decorator = suffix("!")
    const seen: Array<Counter> = []
    const user = () =>
      Layer.effectDiscard(Counting.useSync((counter) => seen.push(counter))).pipe(
        Layer.provide(decorator),
        Layer.provide(Layer.succeed(Counting, new Counter()))
      )
    yield* start(Layer.merge(user(), user()))
    seen[0]!.add()
    expect(seen.map(({ count }) => count)).toEqual([1, 0])
  })

  test("on Nats is used by topics, and by pinned connections", function* ({ nats }) {
    const Tenant = Decorator.layer(Nats.Nats, (next) => ({
      publish: (subject, ...rest) => next.publish(`tenant.${subject}`, ...rest)
    }))
    const received = yield* nats.subscribe("tenant.*")
    yield* Effect.gen(function* () {
      yield* Topic.publish(Topic.make("a", Codec.text), "")
      yield* (yield* (yield* Nats.Nats).pin("a test")).publish("b")
    }).pipe(Effect.provide(Tenant))
    expect(yield* Effect.replicateEffect(received.next, 2)).toMatchObject([
      { value: { subject: "tenant.a" } },
      { value: { subject: "tenant.b" } }
    ])
  })
})
