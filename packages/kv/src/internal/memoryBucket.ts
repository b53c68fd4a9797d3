import * as Subject from "@effect-nats/core/Subject"
import * as Arr from "effect/Array"
import type * as Clock from "effect/Clock"
import * as DateTime from "effect/DateTime"
import * as Duration from "effect/Duration"
import * as Effect from "effect/Effect"
import type * as Fiber from "effect/Fiber"
import * as Latch from "effect/Latch"
import * as Option from "effect/Option"
import * as Stream from "effect/Stream"
import type { Status } from "../Bucket.ts"
import type { Change, Event, Removed } from "../Entry.ts"
import { BucketNotFound, Conflict, type Failure, LimitReached } from "../KvError.ts"
import type { Store } from "./backend.ts"
import { failWith } from "./errors.ts"

/** What a bucket is declared with, once its defaults are filled in. */
export type Settings = Omit<Status, "entries" | "bytes" | "revision">

/** A bucket in memory, which behaves as a stream on the server does. */
export interface MemoryBucket extends Store {
  /** The setting by which these would discard stored revisions, if any. */
  readonly discardedBy: (settings: Settings) => string | undefined
  readonly configure: (settings: Settings) => void
  /** Stops its timers and fails its watches. */
  readonly close: () => void
}

interface Watcher {
  readonly filter: string
  readonly changed: Latch.Latch
  pending: Array<Event>
  /** Set when `pending` is full: the revision from which it goes on with what is still stored, as on a server. */
  resumeFrom: number | undefined
}

const maxPending = 10_000
const encoder = new TextEncoder()
const noBytes = new Uint8Array()

const sizeOf = (change: Change): number => change.key.length + (change._tag === "Put" ? change.value.length : 0)

// Each reader gets bytes of its own, as it would from a server.
const copyOf = <E extends Event>(event: E, metadataOnly = false): E =>
  event._tag === "Put" ? { ...event, value: metadataOnly ? noBytes : event.value.slice() } : event

/** Makes an empty bucket whose times and TTLs follow `clock`. */
export const makeMemoryBucket = (initial: Settings, clock: Clock.Clock): MemoryBucket => {
  const bucket = initial.name
  const log = new Map<number, Change>()
  const byKey = new Map<string, Array<Change>>()
  const timers = new Map<number, Fiber.Fiber<void>>()
  const ownTtls = new Map<number, number>()
  const watchers = new Set<Watcher>()
  let settings = initial
  let lastRevision = 0
  let bytes = 0
  let closed = false

  const stopTimer = (revision: number): void => {
    timers.get(revision)?.interruptUnsafe()
    timers.delete(revision)
  }

  const removeWhere = (key: string, test: (change: Change, newer: number) => boolean): void => {
    const changes = byKey.get(key) ?? []
    const kept = changes.filter((change, index) => {
      if (!test(change, changes.length - 1 - index)) return true
      log.delete(change.revision)
      ownTtls.delete(change.revision)
      stopTimer(change.revision)
      bytes -= sizeOf(change)
      return false
    })
    if (kept.length === 0) byKey.delete(key)
    else byKey.set(key, kept)
  }

  const expire = (change: Change): void => {
    timers.delete(change.revision)
    removeWhere(change.key, (other) => other === change)
    const isFinalMarker = change._tag === "Removed" && change.cause !== "Delete"
    if (!byKey.has(change.key) && !isFinalMarker && Option.isSome(settings.markerTtl)) {
      append(change.key, "Expiry", Duration.toMillis(settings.markerTtl.value))
    }
  }

  const startTimer = (change: Change): void => {
    const bucketTtl = Option.match(settings.ttl, { onNone: () => Infinity, onSome: Duration.toMillis })
    const ttl = Math.min(ownTtls.get(change.revision) ?? Infinity, bucketTtl)
    if (ttl === Infinity) return
    const left = DateTime.toEpochMillis(change.time) + ttl - clock.currentTimeMillisUnsafe()
    const timer = Effect.map(clock.sleep(Duration.millis(Math.max(left, 0))), () => expire(change))
    timers.set(change.revision, Effect.runFork(timer))
  }

  const append = (key: string, content: Uint8Array | Removed["cause"], ttl: number | undefined): number => {
    const metadata = { key, revision: ++lastRevision, time: DateTime.makeUnsafe(clock.currentTimeMillisUnsafe()) }
    const change: Change =
      typeof content === "string"
        ? { _tag: "Removed", ...metadata, cause: content }
        : { _tag: "Put", ...metadata, value: content }
    removeWhere(key, (_, newer) => content === "Purge" || newer >= settings.history - 1)
    byKey.set(key, [...(byKey.get(key) ?? []), change])
    log.set(change.revision, change)
    bytes += sizeOf(change)
    if (ttl !== undefined) ownTtls.set(change.revision, ttl)
    startTimer(change)
    for (const watcher of watchers) {
      if (watcher.resumeFrom !== undefined || !Subject.matches(watcher.filter, key)) continue
      if (watcher.pending.length < maxPending) watcher.pending.push(change)
      else watcher.resumeFrom = change.revision
    }
    // A watcher that wakes may write at once, so all must have this change first, or some would get them out of order.
    for (const watcher of watchers) if (watcher.pending.length > 0) watcher.changed.openUnsafe()
    return change.revision
  }

  const storedFrom = (filter: string, revision: number): Array<Change> =>
    [...log.values()].filter((change) => change.revision >= revision && Subject.matches(filter, change.key))

  const follow: Store["follow"] = (filter, { from = "latest", metadataOnly }) => {
    const first = typeof from === "object" ? from.revision : 0
    const start = (): Watcher => {
      const changes = from === "updates" ? [] : storedFrom(filter, first)
      const pending = from === "latest" ? changes.filter((change) => byKey.get(change.key)?.at(-1) === change) : changes
      const watcher: Watcher = {
        filter,
        changed: Latch.makeUnsafe(false),
        pending: [...pending, { _tag: "CaughtUp" }],
        resumeFrom: undefined
      }
      watchers.add(watcher)
      return watcher
    }
    const pull = (watcher: Watcher): Effect.Effect<Arr.NonEmptyReadonlyArray<Event>, Failure> =>
      Effect.suspend(() => {
        if (watcher.pending.length === 0 && watcher.resumeFrom !== undefined) {
          watcher.pending = storedFrom(filter, watcher.resumeFrom)
          watcher.resumeFrom = undefined
        }
        const events = watcher.pending
          .filter((event) => event._tag === "CaughtUp" || event.revision >= first)
          .map((event) => copyOf(event, metadataOnly))
        watcher.pending = []
        if (Arr.isArrayNonEmpty(events)) return Effect.succeed(events)
        if (closed) return failWith(new BucketNotFound({ bucket }))
        if (watcher.resumeFrom === undefined) watcher.changed.closeUnsafe()
        return Effect.andThen(watcher.changed.await, pull(watcher))
      })
    const acquire = Effect.acquireRelease(Effect.sync(start), (watcher) => Effect.sync(() => watchers.delete(watcher)))
    return Stream.unwrap(Effect.map(acquire, (watcher) => Stream.fromPull(Effect.succeed(pull(watcher)))))
  }

  return {
    get status(): Status {
      return { ...settings, entries: log.size, bytes, revision: lastRevision }
    },
    follow,
    read: (key, options) =>
      Effect.sync(() => {
        const change = options?.revision === undefined ? byKey.get(key)?.at(-1) : log.get(options.revision)
        return change?.key === key ? Option.some(copyOf(change)) : Option.none()
      }),
    write: (key, { expected, operation, ttlSeconds, value }) =>
      Effect.suspend(() => {
        const changes = byKey.get(key) ?? []
        if (expected !== undefined && expected !== (changes.at(-1)?.revision ?? 0)) {
          return failWith(new Conflict({ bucket, key, expected }))
        }
        const data = typeof value === "string" ? encoder.encode(value) : new Uint8Array(value)
        if (Option.exists(settings.maxValueSize, (max) => data.length > max)) {
          return failWith(new LimitReached({ bucket, key, limit: "maxValueSize" }))
        }
        const displaced = changes.length >= settings.history ? sizeOf(changes[0]!) : 0
        if (Option.exists(settings.maxBytes, (max) => bytes - displaced + key.length + data.length > max)) {
          return failWith(new LimitReached({ bucket, key, limit: "maxBytes" }))
        }
        const ttl = ttlSeconds === undefined ? undefined : ttlSeconds * 1000
        return Effect.succeed(append(key, operation === "Put" ? data : operation, ttl))
      }),
    drop: (key, revision) => Effect.sync(() => removeWhere(key, (change) => change.revision <= revision)),
    discardedBy(next) {
      if ([...byKey.values()].some((changes) => changes.length > next.history)) return "history"
      if (Option.exists(next.maxBytes, (max) => bytes > max)) return "maxBytes"
      const oldest = log.values().next().value
      const age = oldest === undefined ? 0 : clock.currentTimeMillisUnsafe() - DateTime.toEpochMillis(oldest.time)
      return Option.exists(next.ttl, (ttl) => age > Duration.toMillis(ttl)) ? "ttl" : undefined
    },
    configure(next) {
      const previous = settings
      settings = next
      if (next.history < previous.history) {
        for (const key of byKey.keys()) removeWhere(key, (_, newer) => newer >= next.history)
      }
      for (const oldest of log.values()) {
        if (!Option.exists(next.maxBytes, (max) => bytes > max)) break
        removeWhere(oldest.key, (change) => change === oldest)
      }
      if (next.ttl === previous.ttl) return
      for (const change of log.values()) {
        stopTimer(change.revision)
        startTimer(change)
      }
    },
    close() {
      closed = true
      for (const revision of timers.keys()) stopTimer(revision)
      for (const watcher of watchers) watcher.changed.openUnsafe()
    }
  }
}
