import { Consumer, Consumers } from "@effect-nats/jetstream"
import { assert } from "@effect/vitest"
import { Effect, Layer } from "effect"
import { eventually, numbers, range, sharedServer, until } from "./support.ts"

const { test } = sharedServer()

test("handles and acks each message, in order", function* () {
  const { putAll, stream, topic } = yield* numbers("basic")
  yield* putAll(range(1, 3000))
  const seen: Array<number> = []
  yield* Layer.build(Consumer.layer(topic, (n) => Effect.sync(() => seen.push(n)), { stream, name: "w" }))
  yield* until(() => seen.length >= 3000)
  yield* eventually(Consumers.info({ stream, name: "w" }), (info) => info.ackFloorSequence === 3000)
  assert.deepEqual(seen, range(1, 3000))
})
