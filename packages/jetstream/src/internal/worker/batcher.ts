import type { NonEmptyReadonlyArray } from "effect/Array"
import * as Deferred from "effect/Deferred"
import * as Effect from "effect/Effect"
import * as FiberSet from "effect/FiberSet"
import * as Latch from "effect/Latch"
import type * as Scope from "effect/Scope"
import * as Semaphore from "effect/Semaphore"

interface Batch<Item, E> {
  readonly items: Set<Item>
  readonly full: Latch.Latch
  readonly deserted: Latch.Latch
  readonly result: Deferred.Deferred<unknown, E>
}

/** Gathers messages into batches. Each still takes the worker's one road: middleware, deadline and settling. */
export interface Batcher<Item, E> {
  /** Adds an item to the next batch, and ends as that batch does. */
  readonly join: (item: Item) => Effect.Effect<unknown, E>
  /** From now on, no batch waits to fill. */
  readonly hurry: Effect.Effect<void>
}

/** Makes a batcher, whose batches run until the scope closes. */
export const make = Effect.fnUntraced(function* <Item, E, R>(
  handle: (items: NonEmptyReadonlyArray<Item>) => Effect.Effect<unknown, E, R>,
  options: { readonly size: number; readonly withinMillis: number; readonly concurrency: number }
): Effect.fn.Return<Batcher<Item, E>, never, Exclude<R, Scope.Scope> | Scope.Scope> {
  const fork = yield* FiberSet.makeRuntime<Exclude<R, Scope.Scope>>()
  const slots = Semaphore.makeUnsafe(options.concurrency)
  let withinMillis = options.withinMillis
  let filling: Batch<Item, E> | undefined

  const open = (): Batch<Item, E> => {
    const batch: Batch<Item, E> = {
      items: new Set(),
      full: Latch.makeUnsafe(),
      deserted: Latch.makeUnsafe(),
      result: Deferred.makeUnsafe()
    }
    // It goes on filling while it waits for a slot.
    const run = Effect.suspend(() => {
      if (filling === batch) filling = undefined
      return batch.items.size === 0 ? Effect.void : Effect.scoped(handle([...batch.items] as [Item]))
    })
    fork(
      Effect.timeoutOption(batch.full.await, withinMillis).pipe(
        Effect.andThen(slots.withPermit(run)),
        Effect.raceFirst(batch.deserted.await),
        Deferred.into(batch.result)
      )
    )
    return batch
  }

  const hurry = Effect.sync(() => {
    withinMillis = 0
    filling?.full.openUnsafe()
  })

  const join = (item: Item): Effect.Effect<unknown, E> =>
    Effect.suspend(() => {
      const batch = (filling ??= open())
      batch.items.add(item)
      if (batch.items.size >= options.size) {
        filling = undefined
        batch.full.openUnsafe()
      }
      // A batch that no message waits for any more is interrupted.
      const leave = Effect.sync(() => {
        batch.items.delete(item)
        if (batch.items.size > 0) return
        if (filling === batch) filling = undefined
        batch.deserted.openUnsafe()
      })
      return Effect.onInterrupt(Deferred.await(batch.result), () => leave)
    })
  return { join, hurry }
})
