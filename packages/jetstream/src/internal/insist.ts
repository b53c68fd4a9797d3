import type * as Nats from "@effect-nats/core/Nats"
import * as Effect from "effect/Effect"
import * as Option from "effect/Option"
import * as Semaphore from "effect/Semaphore"
import { sleep } from "./realTime.ts"

const patience = sleep(1000)

/** How many calls of a connection send copies at a time, so that an overloaded server gets no multiple of its load. */
const maxInsisting = 64
const permits = new WeakMap<Nats.Service, Semaphore.Semaphore>()

const permitsOf = (nats: Nats.Service): Semaphore.Semaphore => {
  if (!permits.has(nats)) permits.set(nats, Semaphore.makeUnsafe(maxInsisting))
  return permits.get(nats)!
}

/**
 * Runs a request, and a copy of it each second that it waits, until a moment of `performance.now()`: a cluster drops
 * requests silently, as in an election. Any success counts, so a slow answer is not lost. Only the original can fail.
 */
export const insist = <A, E>(
  { apiPrefix, nats }: { readonly nats: Nats.Service; readonly apiPrefix: string },
  deadline: number,
  original: Effect.Effect<A, E>,
  copy: Effect.Effect<A, E> = original
): Effect.Effect<A, E> =>
  Effect.suspend(() => {
    if (performance.now() >= deadline) return original
    const answer = Effect.catch(copy, () => Effect.never)
    // The round trip queues behind an answer that is only held up on the link, which a copy would fill further.
    const copies: Effect.Effect<A> = Effect.flatMap(Effect.ignore(nats.flush), () =>
      performance.now() < deadline ? Effect.raceFirst(answer, Effect.andThen(patience, copies)) : Effect.never
    )
    // A lone server that answers for itself holds no elections: it is only slow.
    const isAlone = Effect.match(nats.serverInfo, {
      onSuccess: (server) => apiPrefix === "$JS.API" && server.jetStream && Option.isNone(server.cluster),
      onFailure: () => false
    })
    return Effect.raceFirst(
      original,
      Effect.flatMap(Effect.andThen(patience, isAlone), (alone) =>
        alone ? Effect.never : permitsOf(nats).withPermit(copies)
      )
    )
  })
