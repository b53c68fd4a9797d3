/**
 * A client's work with keys.
 */
import { Workers } from "@effect-nats/core"
import { Key, View } from "@effect-nats/kv"
import { Effect, Option, Random, Stream } from "effect"
import { Counter, Register } from "../contract.ts"
import type { Journal } from "./journal.ts"
import { jetStreamDeadline } from "./messages.ts"

const modifyOptions = { timeout: 2000, maxAttempts: 3 }
const inDoubt = (reason: string): boolean => reason === "UnknownOutcome"

const increment = (journal: Journal) =>
  journal.call(
    // Each attempt is a read and a write.
    { operation: "increment", deadline: modifyOptions.maxAttempts * 2 * modifyOptions.timeout },
    inDoubt,
    () => Key.modify(Counter, (count) => Option.getOrElse(count, () => 0) + 1, modifyOptions)
  )

const put = Effect.fnUntraced(function* (journal: Journal) {
  // One key outgrows its history, so that watches also meet revisions that are gone.
  const name = (yield* Random.next) < 0.3 ? "busy" : `k${yield* Random.nextIntBetween(0, 40)}`
  const removes = (yield* Random.next) < 0.1
  yield* journal.call({ operation: "put", deadline: jetStreamDeadline, key: name, removes }, inDoubt, (call) =>
    removes ? Key.delete(Register, { name }) : Key.put(Register, { name }, call)
  )
})

/** Writes and increments until the client is to rest. */
export const keyCalls = (journal: Journal) =>
  Effect.all([journal.repeat(2, 600, increment(journal)), journal.repeat(3, 900, put(journal))], {
    concurrency: "unbounded"
  })

/** Starts the watch and the view. Gives an Effect that records what the view holds. */
export const followKeys = Effect.fnUntraced(function* ({ record }: Journal) {
  yield* Workers.fork(
    "watch",
    Stream.runForEach(Key.watch(Register, { from: "history" }), (event) => {
      if (event._tag === "Undecodable") return Effect.fail(event.error)
      if (event._tag === "CaughtUp") record({ type: "caughtUp" })
      else record({ type: "watched", change: [event.revision, event.key, event._tag === "Put" ? event.value : null] })
      return Effect.void
    })
  )
  const view = yield* View.make(Register)
  return Effect.map(view.getAll, (entries) =>
    record({ type: "view", entries: entries.map(({ key, revision, value }) => [revision, key, value]) })
  )
})
