/**
 * Carries out a lock machine's commands on the `Kv` service.
 */
import { JetStreamError } from "@effect-nats/jetstream/JetStreamError"
import * as DateTime from "effect/DateTime"
import * as Effect from "effect/Effect"
import * as Option from "effect/Option"
import * as Result from "effect/Result"
import type { Change } from "../../Entry.ts"
import type * as Kv from "../../Kv.ts"
import { type Failure, KvError, LockUnreadable } from "../../KvError.ts"
import { escaping } from "../keySyntax.ts"
import type { Command, Outcome, View } from "./protocol.ts"
import * as Record from "./record.ts"

/** Selects the keys of all locks. */
export const lockKeys = "lock.*"

/** All knocks share one key, so that they leave nothing growing. */
export const knockKey = "knock"

/** The key of a lock. */
export const keyOf = (name: string): string => `lock.${escaping.escape(name)}`

/** A stored change as a view, or what is wrong with it. */
export const toView = (change: Change, wallTime: number): Result.Result<View, string> =>
  change._tag === "Removed"
    ? Result.succeed({ revision: change.revision, queue: [] })
    : Result.map(Record.decode(change.value), (queue) => ({
        revision: change.revision,
        queue,
        age: wallTime - DateTime.toEpochMillis(change.time)
      }))

const passing: ReadonlySet<Failure["reason"]["_tag"]> = new Set([
  "BucketFailed",
  // A bucket that is electing its leader can look like one that is gone.
  "BucketNotFound",
  "BufferFull",
  "Disconnected",
  "NoResponders",
  "NotConnected",
  "UnknownOutcome",
  "Timeout",
  "Unavailable"
])

const replicasNeedCluster = 10_074

const isWrongSetUp = ({ reason }: Failure): boolean =>
  reason._tag === "BucketFailed" &&
  reason.cause instanceof JetStreamError &&
  (reason.cause.reason._tag === "VersionRequired" || reason.cause.errorCode === replicasNeedCluster)

/** Whether a failure comes from an outage, and may be over at the next attempt. */
export const isPassing = (error: Failure): boolean => passing.has(error.reason._tag) && !isWrongSetUp(error)

const failed = (error: Failure): Outcome<Failure> =>
  error.reason._tag === "Conflict"
    ? { _tag: "Conflict" }
    : {
        _tag: "Failed",
        error,
        kind: error.reason._tag === "UnknownOutcome" ? "unknown" : isPassing(error) ? "passing" : "lasting"
      }

/** Where a command is carried out. */
export interface Target {
  readonly kv: Kv.Service
  readonly owner: string
  readonly wallTime: () => number
}

/** Carries out one command. It waits for a part of the lease only, so that there is time to read back and retry. */
export const execute = (
  { kv, owner, wallTime }: Target,
  key: string,
  command: Command<Failure>,
  lease: number
): Effect.Effect<Outcome<Failure>> => {
  const bucket = kv.lockBucket
  const timeout = Math.min(Math.max(Math.ceil(lease / 4), 500), 2000)
  switch (command._tag) {
    case "Write": {
      const options = { revision: command.expected, timeout }
      const { queue } = command
      return Effect.match(
        queue.length === 0 ? kv.delete(bucket, key, options) : kv.update(bucket, key, Record.encode(queue), options),
        { onFailure: failed, onSuccess: (revision) => ({ _tag: "Seen", view: { revision, queue } }) }
      )
    }
    case "Read":
      return Effect.match(kv.getChange(bucket, key, { timeout }), {
        onFailure: failed,
        onSuccess: (change) =>
          Option.isNone(change)
            ? { _tag: "Seen", view: { revision: 0, queue: [] } }
            : Result.match(toView(change.value, wallTime()), {
                onFailure: (problem) =>
                  failed(new KvError({ reason: new LockUnreadable({ bucket: bucket.name, key, problem }) })),
                onSuccess: (view) => ({ _tag: "Seen", view })
              })
      })
    case "Knock":
      return kv
        .put(bucket, knockKey, Record.encodeKnock({ key, owner, pause: command.pause }), { timeout })
        .pipe(Effect.ignore, Effect.as({ _tag: "Knocked" }))
  }
}
