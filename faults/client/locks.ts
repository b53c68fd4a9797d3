/**
 * A client's work under locks.
 */
import { Lock } from "@effect-nats/kv"
import { Effect, Random } from "effect"
import { type FencedWrite, longLock } from "../contract.ts"
import { now } from "../history.ts"
import type { Journal } from "./journal.ts"

const options = { lease: 3000, wait: 4000 }
const releaseDeadline = 3000
const stepMillis = 100

const work = Effect.fnUntraced(function* ({ record }: Journal, call: string, millis: number) {
  const { check, mode, name: lock, token } = yield* Lock.CurrentLease
  const write = Effect.sync(() => mode === "write" && process.send?.({ call, lock, token } satisfies FencedWrite))
  const recordCheck = Effect.suspend(() => {
    const since = now()
    return Effect.ignore(Effect.map(check, () => record({ type: "held", call, since })))
  })
  // It never stops by itself for a failed check: interrupting it is the toolkit's job.
  const steps = Effect.gen(function* () {
    for (let left = millis; left > 0; left -= stepMillis) {
      yield* recordCheck
      if (left === millis) yield* write
      yield* Effect.sleep(Math.min(left, stepMillis))
    }
    yield* recordCheck
  })
  record({ type: "granted", call, lock, mode, token })
  // The last write stands for one that was on its way when the lease was lost. Only its token can stop it.
  yield* Effect.ensuring(
    steps,
    Effect.map(write, () => record({ type: "left", call }))
  )
})

const hold = Effect.fnUntraced(function* (journal: Journal, lock: string, millis: number, readShare: number) {
  const wrap = (yield* Random.next) < readShare ? Lock.withRead : Lock.withWrite
  yield* journal.call(
    { operation: "lock", deadline: options.wait + millis + releaseDeadline },
    () => false,
    (call) => work(journal, call, millis).pipe(wrap(lock, options), Effect.as(undefined))
  )
})

/** Takes locks until the client is to rest: two briefly and often, and one for longer than its lease. */
export const lockCalls = (journal: Journal) => {
  const brief = Effect.gen(function* () {
    yield* hold(journal, (yield* Random.nextBoolean) ? "a" : "b", yield* Random.nextIntBetween(5, 60), 0.4)
  })
  const long = Effect.flatMap(Random.nextIntBetween(1000, 5000), (millis) => hold(journal, longLock, millis, 0.15))
  return Effect.all([journal.repeat(4, 350, brief), journal.repeat(1, 200, long)], { concurrency: "unbounded" })
}
