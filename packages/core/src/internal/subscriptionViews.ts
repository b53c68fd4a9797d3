import * as Arr from "effect/Array"
import type * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import * as Exit from "effect/Exit"
import * as Option from "effect/Option"
import type * as Pull from "effect/Pull"
import * as Stream from "effect/Stream"
import type { NatsError } from "../NatsError.ts"
import type { Subscription } from "../Subscription.ts"

/** A subscription whose messages pass through `f`. Those it turns into `undefined` are passed over. */
export const filterMapSubscription = <A, B, R>(
  source: Subscription<A>,
  context: Context.Context<R>,
  f: (item: A) => Effect.Effect<B | undefined, never, R>
): Subscription<B> => {
  // What a reader had taken when it was interrupted. The next one begins with it.
  let returned: Array<A> = []

  // A synchronous codec gives finished Exits, so a whole chunk is decoded in one plain loop.
  const mapFrom = (items: ReadonlyArray<A>, start: number, results: Array<B>): Effect.Effect<Array<B>> => {
    for (let i = start; i < items.length; i++) {
      const mapped = f(items[i]!)
      if (!Exit.isExit(mapped) || mapped._tag !== "Success") {
        const giveBack = (): Effect.Effect<void> => Effect.sync(() => void (returned = items.concat(returned)))
        return Effect.flatMap(Effect.onInterrupt(Effect.provideContext(mapped, context), giveBack), (result) => {
          if (result !== undefined) results.push(result)
          return mapFrom(items, i + 1, results)
        })
      }
      if (mapped.value !== undefined) results.push(mapped.value as B)
    }
    return Effect.succeed(results)
  }

  const takeAll = Effect.suspend((): Pull.Pull<ReadonlyArray<A>, NatsError> =>
    returned.length === 0 ? source.pull : Effect.succeed(returned.splice(0))
  )
  const takeOne = Effect.suspend(() => (returned.length === 0 ? source.next : Effect.succeedSome(returned.shift()!)))

  const pull: Subscription<B>["pull"] = takeAll.pipe(
    Effect.flatMap((items) => mapFrom(items, 0, [])),
    Effect.flatMap((results) => (Arr.isArrayNonEmpty(results) ? Effect.succeed(results) : pull))
  )

  const next: Subscription<B>["next"] = Effect.flatMap(takeOne, (item) =>
    Option.isNone(item)
      ? Effect.succeedNone
      : Effect.flatMap(mapFrom([item.value], 0, []), ([result]) =>
          result === undefined ? next : Effect.succeedSome(result)
        )
  )

  return { stream: Stream.fromPull(Effect.succeed(pull)), next, pull, drain: source.drain, stats: source.stats }
}
