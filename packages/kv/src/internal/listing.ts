import * as Stream from "effect/Stream"
import type { Change, Entry, Event } from "../Entry.ts"
import { type Failure, Unavailable } from "../KvError.ts"
import { failWith } from "./errors.ts"
import { KeySet } from "./keySet.ts"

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
    const seen = new KeySet()
    return Stream.filter(changes, (change): change is Entry => change._tag === "Put" && seen.add(change.key))
  })
