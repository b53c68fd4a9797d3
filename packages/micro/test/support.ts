import type { Nats, NatsError } from "@effect-nats/core"
import { Workers } from "@effect-nats/core"
import * as NodeNats from "@effect-nats/core/NodeNats"
import { TestServer } from "@effect-nats/testing"
import { afterAll, beforeAll } from "@effect/vitest"
import { Cause, Effect, Exit, Layer, Logger, Schedule, Schema, Scope } from "effect"
import { connect, type NatsConnection } from "nats"

export const Order = Schema.Struct({ id: Schema.String, quantity: Schema.Int })
export const Receipt = Schema.Struct({ id: Schema.String, at: Schema.Date })

export class OutOfStock extends Schema.TaggedError<OutOfStock>()("OutOfStock", { left: Schema.Int }) {}
export class Banned extends Schema.TaggedError<Banned>()("Banned", { message: Schema.String }) {}

export interface Shared {
  readonly url: () => string
  /** Runs a test on its own connection. It is given what was logged. */
  readonly run: <A, E>(
    test: (logs: ReadonlyArray<string>) => Effect.Effect<A, E, Nats.Nats | Workers.Workers | Scope.Scope>
  ) => () => Effect.Effect<A, unknown>
  /** A connection of the `nats` 2.29.3 client. */
  readonly foreign: Effect.Effect<NatsConnection, never, Scope.Scope>
}

/** One server for the file that calls this. */
export const sharedServer = ({ maxPayload = 65_536 } = {}): Shared => {
  const scope = Scope.makeUnsafe()
  let url = ""
  beforeAll(async () => {
    const server = TestServer.make({ jetstream: false, config: { max_payload: maxPayload } })
    url = (await Effect.runPromise(Scope.provide(server, scope))).url
  })
  afterAll(() => Effect.runPromise(Scope.close(scope, Exit.void)))
  return {
    url: () => url,
    run: (test) => () => {
      const logs: Array<string> = []
      const logger = Logger.make(({ cause, message }) => logs.push(`${String(message)} ${Cause.pretty(cause)}`))
      return Effect.scoped(Workers.supervise(test(logs))).pipe(
        Effect.provide(Layer.mergeAll(NodeNats.layer({ servers: url, requestTimeout: "20 seconds" }), Workers.layer)),
        Effect.provide(Logger.layer([logger]))
      )
    },
    foreign: Effect.acquireRelease(
      Effect.promise(() => connect({ servers: url })),
      (connection) => Effect.promise(() => connection.close())
    )
  }
}

/** The code and description of an error reply, or the error itself if it is something else. */
export const rejection = (error: unknown): unknown => {
  const reason = (error as Partial<NatsError.NatsError>).reason
  return reason?._tag === "RequestRejected" ? [reason.code, reason.description] : error
}

/** What a call was rejected with. */
export const rejectionOf = <A, E, R>(call: Effect.Effect<A, E, R>): Effect.Effect<unknown, A, R> =>
  Effect.map(Effect.flip(call), rejection)

/** Reads until a condition holds, for state that has no event. */
export const until = <A, E, R>(read: Effect.Effect<A, E, R>, holds: (value: A) => boolean): Effect.Effect<A, E, R> =>
  Effect.repeat(read, { until: holds, schedule: Schedule.passthrough(Schedule.spaced("10 millis")) }) as never
