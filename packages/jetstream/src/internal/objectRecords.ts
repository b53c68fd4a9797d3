import type { NatsError } from "@effect-nats/core/NatsError"
import * as Subject from "@effect-nats/core/Subject"
import * as DateTime from "effect/DateTime"
import * as Effect from "effect/Effect"
import * as Option from "effect/Option"
import * as Schedule from "effect/Schedule"
import { JetStream } from "../JetStream.ts"
import { type JetStreamError, ObjectConflict, ObjectCorrupt, type ObjectRef } from "../JetStreamError.ts"
import type { ChangeOptions, Ref } from "../ObjectStore.ts"
import * as Streams from "../Streams.ts"
import { type Failure, failWith, invalidOption } from "./errors.ts"
import * as Format from "./objectFormat.ts"
import { isCount } from "./values.ts"

/** What the stream has under an object's name. */
export interface Slot extends ObjectRef {
  readonly subject: string
  /** Zero if the subject is empty. */
  readonly revision: number
  /** The record, be it that of a deletion. Missing if there is none, or it cannot be read. */
  readonly stored: Format.StoredRecord | undefined
}

export const bucketName = (store: Ref): Effect.Effect<string, JetStreamError> => {
  const name = typeof store === "string" ? store : store.name
  return typeof name === "string" && Format.isBucketName(name)
    ? Effect.succeed(name)
    : invalidOption("bucket name", `${JSON.stringify(String(name).slice(0, 100))} must be letters, digits, - and _`)
}

export const locate = (store: Ref, object: string): Effect.Effect<ObjectRef, JetStreamError | NatsError> =>
  Effect.flatMap(bucketName(store), (bucket): Effect.Effect<ObjectRef, Failure> =>
    // UTF-8 cannot tell one unpaired surrogate from another.
    typeof object !== "string" || object === "" || /\p{Surrogate}/u.test(object)
      ? invalidOption("object name", "it must be well-formed text that is not empty")
      : Effect.as(Subject.validate(Format.recordSubject(bucket, object)), { bucket, object })
  )

export const conflict = ({ bucket, object }: ObjectRef, problem: string): Effect.Effect<never, JetStreamError> =>
  failWith(new ObjectConflict({ bucket, object, problem }))

export const corrupt = ({ bucket, object }: ObjectRef, problem: string): Effect.Effect<never, JetStreamError> =>
  failWith(new ObjectCorrupt({ bucket, object, problem }))

export const unreadable = (ref: ObjectRef): Effect.Effect<never, JetStreamError> =>
  corrupt(ref, "its description cannot be read")

const readSubject = ({ bucket, object }: ObjectRef, subject: string): Effect.Effect<Slot, Failure, JetStream> =>
  Effect.map(Streams.getMessage(Format.streamOf(bucket), { lastBySubject: subject }), (found) => {
    if (Option.isNone(found)) return { bucket, object, subject, revision: 0, stored: undefined }
    const { data, sequence: revision, time } = found.value
    const stored = Option.map(Format.parseRecord(data), (record) => ({ record, revision, time }))
    return { bucket, object, subject, revision, stored: Option.getOrUndefined(stored) }
  })

/** Reads from the leader. */
export const readSlot = Effect.fnUntraced(function* (ref: ObjectRef): Effect.fn.Return<Slot, Failure, JetStream> {
  const slot = yield* readSubject(ref, Format.recordSubject(ref.bucket, ref.object))
  const other = live(slot) === undefined ? Format.latin1RecordSubject(ref.bucket, ref.object) : undefined
  if (other === undefined) return slot
  const legacy = yield* readSubject(ref, other)
  return live(legacy)?.record.name === ref.object ? legacy : slot
})

/** The slot's record, unless it is that of a deletion. */
export const live = (slot: Slot): Format.StoredRecord | undefined =>
  slot.stored?.record.deleted ? undefined : slot.stored

export const isUnreadable = (slot: Slot): boolean => slot.revision > 0 && slot.stored === undefined

/** The object's record, if it exists. */
export const readLive = (ref: ObjectRef): Effect.Effect<Format.StoredRecord | undefined, Failure, JetStream> =>
  Effect.flatMap(readSlot(ref), (slot) => (isUnreadable(slot) ? unreadable(ref) : Effect.succeed(live(slot))))

/** Replaces what a slot held when it was read. Fails with `WrongLastSequence` if it has changed since. */
export const writeSlot = Effect.fnUntraced(function* (
  slot: Slot,
  fields: Format.ObjectRecord
): Effect.fn.Return<Format.StoredRecord, Failure, JetStream> {
  const jetStream = yield* JetStream
  const time = DateTime.nowUnsafe()
  const record = { ...fields, name: slot.object, bucket: slot.bucket, mtime: DateTime.formatIso(time) }
  if (!Format.isRecord(record))
    return yield* invalidOption("attributes", "description, headers and metadata hold only text")
  const options = { rollup: "subject", expect: { lastSubjectSequence: slot.revision } } as const
  return yield* jetStream.publish(slot.subject, JSON.stringify(record), options).pipe(
    Effect.map((ack) => ({ record, revision: ack.sequence, time })),
    Effect.catchReason("JetStreamError", "UnknownOutcome", (_, unknown) =>
      Effect.matchEffect(readSubject(slot, slot.subject), {
        onFailure: () => Effect.fail(unknown),
        onSuccess: ({ revision, stored }) =>
          revision > slot.revision && stored?.record.mtime === record.mtime && stored.record.nuid === record.nuid
            ? Effect.succeed(stored)
            : Effect.fail(unknown)
      })
    )
  )
})

const contention = Schedule.jittered(Schedule.min([Schedule.exponential(2), Schedule.spaced(200)]))

/**
 * Reads a slot and runs `change` on it, again if another writer came between. So each record has exactly one
 * successor, which knows whose chunks to remove.
 */
export const changeSlot = <A, R>(
  ref: ObjectRef,
  change: (slot: Slot) => Effect.Effect<A, Failure, R>
): Effect.Effect<A, Failure, R | JetStream> =>
  Effect.flatMap(readSlot(ref), change).pipe(
    Effect.retry({ while: (error) => error.reason._tag === "WrongLastSequence", times: 50, schedule: contention }),
    Effect.catchReason("JetStreamError", "WrongLastSequence", () =>
      conflict(ref, "has too many writers at once. Try again")
    )
  )

/** Fails unless the object is at a revision, where 0 stands for "absent". */
export const checkRevision = (slot: Slot, expect: ChangeOptions["expect"]): Effect.Effect<void, JetStreamError> => {
  if (expect === undefined) return Effect.void
  // A guard that is malformed must not turn into no guard.
  const expected = expect?.revision
  if (!isCount(expected)) return invalidOption("expect.revision", "it must be a whole number from 0 up")
  const actual = slot.stored?.record.deleted ? 0 : slot.revision
  return expected === actual
    ? Effect.void
    : conflict(slot, `is at revision ${actual}, not ${expected}. Read its info and try again`)
}

/** Removes chunks that nothing refers to. A failure costs only space, so it is logged. */
export const removeChunks = (bucket: string, id: string | null | undefined): Effect.Effect<void, never, JetStream> => {
  if (!id) return Effect.void
  const stream = Format.streamOf(bucket)
  const subject = Format.chunkSubject(bucket, id)
  return Streams.purge(stream, { subject }).pipe(
    Effect.retry({
      while: (error) => error.reason._tag === "UnknownOutcome" || error.reason._tag === "Disconnected",
      times: 1
    }),
    Effect.asVoid,
    Effect.catch((error) =>
      Effect.logWarning(`Unused chunks may remain. Purge ${subject} from the stream ${stream}. ${error.message}`)
    )
  )
}
