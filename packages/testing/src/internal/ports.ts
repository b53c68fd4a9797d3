import * as Effect from "effect/Effect"
import type * as Scope from "effect/Scope"
import { randomInt } from "node:crypto"
import * as Net from "node:net"
import type { TestingError } from "../TestingError.ts"
import { setupError } from "./errors.ts"

/** The only address that this package listens on. */
export const host = "127.0.0.1"

/** Starts listening on loopback. */
export const listen = (server: Net.Server, port: number): Effect.Effect<Net.Server, TestingError> =>
  Effect.callback((resume) => {
    server.on("error", (cause) => resume(Effect.fail(setupError("listen on a loopback port")(cause))))
    server.listen({ host, port, exclusive: true }, () => resume(Effect.succeed(server)))
  })

/** Stops listening, and waits until the open connections are gone. */
export const close = (server: Net.Server): Effect.Effect<void> =>
  Effect.callback((resume) => void server.close(() => resume(Effect.void)))

const occupy = (port: number) => listen(Net.createServer((socket) => socket.destroy()).unref(), port)

const claim = Effect.suspend(() => {
  const port = 2 * randomInt(6_000, 13_000)
  return Effect.flatMap(occupy(port + 1), (guard) =>
    occupy(port).pipe(
      Effect.flatMap(close),
      Effect.as({ port, guard }),
      Effect.onError(() => close(guard))
    )
  )
})

/**
 * Reserves a port for the scope, also while no server listens on it. The port is even and below the range that
 * systems hand out by themselves. Listening on the odd port above it is the lock that other processes respect, and
 * the system frees that lock however its owner ends.
 */
export const reservePort: Effect.Effect<number, TestingError, Scope.Scope> = Effect.acquireRelease(
  Effect.retry(claim, { times: 100 }),
  ({ guard }) => close(guard)
).pipe(Effect.map(({ port }) => port))
