// A handler is a function, so a test can call it: no server, buckets in memory, and a clock that the test moves.
// With @effect/vitest, each case is an `it.effect`, which brings the TestClock.
import { Message, Rejection } from "@effect-nats/core"
import { Bucket, Key, Kv } from "@effect-nats/kv"
import { Console, Effect, Layer, Option, Schema } from "effect"
import { TestClock } from "effect/testing"
import assert from "node:assert/strict"

const Code = Key.make(Bucket.make("codes", { ttl: "10 minutes" }), "{user}", Schema.String)

// What `Subscriber.layerResponder` would run for a topic `login.{user}`.
const logIn = Effect.fn(function* (code: string, { params }: Message.Message<{ readonly user: string }>) {
  const stored = yield* Key.getEntry(Code, params)
  if (Option.isNone(stored) || stored.value.value !== code) return yield* Rejection.make(401, "Wrong or expired code")
  yield* Key.delete(Code, params, { revision: stored.value.revision })
  return `Welcome, ${params.user}`
})

const fromAnn = Message.make({ subject: "login.ann", params: { user: "ann" } })
const attempt = (code: string) =>
  Effect.catchTag(logIn(code, fromAnn), "Rejection", (rejection) => Effect.succeed(rejection.code))

const test = <E>(name: string, body: Effect.Effect<void, E, Kv.Kv>) =>
  Key.put(Code, { user: "ann" }, "1234").pipe(
    Effect.andThen(body),
    Effect.provide(Layer.provideMerge(Kv.layerMemory, TestClock.layer())),
    Effect.andThen(Console.log(`ok: ${name}`))
  )

export default Effect.all([
  test(
    "a wrong code is refused",
    Effect.map(attempt("0000"), (answer) => assert.equal(answer, 401))
  ),
  test(
    "a code works once",
    Effect.gen(function* () {
      assert.equal(yield* attempt("1234"), "Welcome, ann")
      assert.equal(yield* attempt("1234"), 401)
    })
  ),
  test(
    "a code expires after 10 minutes",
    Effect.gen(function* () {
      yield* TestClock.adjust("10 minutes")
      assert.equal(yield* attempt("1234"), 401)
    })
  )
])
