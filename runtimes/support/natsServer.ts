import { TestServer } from "@effect-nats/testing"
import { Effect, Exit, Scope } from "effect"
import { after } from "node:test"

/** Starts a server with a WebSocket port, for all tests of the calling file. */
export const startServer = (): Promise<TestServer.ServerFor<{ websocket: true }>> => {
  const scope = Scope.makeUnsafe()
  after(() => Effect.runPromise(Scope.close(scope, Exit.void)))
  return TestServer.make({ websocket: true }).pipe(Scope.provide(scope), Effect.runPromise)
}
