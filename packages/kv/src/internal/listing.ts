import * as Arr from "effect/Array"
import * as Stream from "effect/Stream"
import type { Change, Entry, Event } from "../Entry.ts"
import { type Failure, Unavailable } from "../KvError.ts"
import { failWith } from "./errors.ts"

/**
 * The part of a watch before `CaughtUp`. A watch never ends by itself, so this is whole, or it fails.
 * A watch also waits out any outage, which a listing must not.
 */
export const stored = (bucket: string, events: Stream.Stream<Event, Failure>): Stream.Stream<Change, Failure> =>
  events.pipe(
    Stream.takeWhile((event): event is Change => event._tag !== "CaughtUp"),
    Stream.timeoutOrElse({
      duration: "30 seconds",
      orElse: () => Stream.fromEffect(failWith(new Unavailable({ bucket })))
    })
  )

/**
 * The keys that have a value, each once. A key that is written during the listing can arrive a second time,
 * or for the first time if the write displaced its unread revision. Only a record of the keys tells which.
 */
export const distinctEntries = (changes: Stream.Stream<Change, Failure>): Stream.Stream<Entry, Failure> =>
  Stream.suspend(() => {
    // Several sets, since one holds at most 2^24 members, and pauses for longer each time that it grows.
    const seen = Arr.makeBy(64, () => new Set<string>())
    return Stream.filter(changes, (change): change is Entry => {
      if (change._tag !== "Put") return false
      const keys = seen[shardOf(change.key)]!
      const before = keys.size
      return keys.add(change.key).size > before
    })
  })

const shardOf = (key: string): number => {
  let hash = 0
  for (let i = 0; i < key.length; i++) hash = (hash * 31 + key.charCodeAt(i)) & 63
  return hash
}
