import { Nats, Workers } from "@effect-nats/core"
import * as NodeNats from "@effect-nats/core/NodeNats"
import { afterAll, it } from "@effect/vitest"
import { Effect, Exit, Layer, Scope } from "effect"
import { connect } from "nats"
import { eventually, logged, sharedServer } from "../connection/support.ts"

/** What a test is handed. */
export interface Given {
  readonly nats: Nats.Service
  readonly url: string
  readonly log: ReadonlyArray<string>
}

type Step = Effect.Effect<unknown, unknown, Nats.Nats | Workers.Workers | Scope.Scope>

/** Declares tests that share one server. Each has its own connection, supervisor and log. */
export const onOneServer = () => {
  const server = sharedServer(afterAll)
  return (name: string, body: (given: Given) => Generator<Step, void, never>) =>
    it.live(name, () =>
      logged((log) =>
        Effect.gen(function* () {
          const { url } = yield* server
          const nats = yield* NodeNats.make({ servers: url, requestTimeout: "30 seconds" })
          yield* Effect.gen(() => body({ nats, url, log })).pipe(
            Effect.provideService(Nats.Nats, nats),
            Effect.provide(Workers.layer)
          )
        })
      )
    )
}

/** A client that shares no code with ours. */
export const foreignClient = (url: string) =>
  Effect.acquireRelease(
    Effect.promise(() => connect({ servers: url })),
    (client) => Effect.promise(() => client.close())
  )

/** Starts workers, and gives the Effect that shuts them down. */
export const start = Effect.fnUntraced(function* <E>(layer: Layer.Layer<never, E, Nats.Nats | Workers.Workers>) {
  const scope = yield* Scope.fork(yield* Effect.scope)
  yield* Layer.buildWithScope(layer, scope)
  return Scope.close(scope, Exit.void)
})

export const until = (condition: () => boolean) => eventually(Effect.sync(condition), (holds) => holds)

/** Repeatable choices for property tests. */
export const seeded = (seed: number) => {
  const below = (bound: number) =>
    Math.floor(((seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0) / 2 ** 32) * bound)
  const list = <A>(from: ReadonlyArray<A>, min: number, max: number) =>
    Array.from({ length: min + below(max - min + 1) }, () => from[below(from.length)]!)
  return { below, list }
}
