import { TestServer } from "@effect-nats/testing"
import { Effect } from "effect"
import { expectTypeOf } from "vitest"

Effect.gen(function* () {
  const asked = yield* TestServer.make({ websocket: true, monitoring: true })
  expectTypeOf(asked.websocketUrl).toEqualTypeOf<string>()
  expectTypeOf(asked.monitoringUrl).toEqualTypeOf<string>()
  expectTypeOf((yield* TestServer.make()).websocketUrl).toEqualTypeOf<string | undefined>()
  // @ts-expect-error server settings belong in `config`
  yield* TestServer.make({ websocket: true, max_payload: 1 })
})
