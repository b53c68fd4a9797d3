import type * as Nats from "@effect-nats/core/Nats"
import * as Effect from "effect/Effect"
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
export const insist = <A, E>(nats: Nats.Service, send: Effect.Effect<A, E>, deadline: number): Effect.Effect<A, E> =>
  Effect.suspend(() => {
    if (performance.now() >= deadline) return send
    const copy = Effect.catch(send, () => Effect.never)
    // The round trip queues behind an answer that is only held up on the link, which a copy would fill further.
    const copies: Effect.Effect<A> = Effect.flatMap(Effect.ignore(nats.flush), () =>
      performance.now() < deadline ? Effect.raceFirst(copy, Effect.andThen(patience, copies)) : Effect.never
    )
    return Effect.raceFirst(
      send,
      Effect.flatMap(patience, () => permitsOf(nats).withPermit(copies))
    )
  })
