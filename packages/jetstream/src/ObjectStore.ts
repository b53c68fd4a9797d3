/**
 * Objects of any size, stored in chunks, in the format that all NATS clients share. `ObjectFile` adds files.
 */
import * as Codec from "@effect-nats/core/Codec"
import type * as Headers from "@effect-nats/core/Headers"
import type { NatsError } from "@effect-nats/core/NatsError"
import type * as DateTime from "effect/DateTime"
import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import * as Option from "effect/Option"
import * as Stream from "effect/Stream"
import type { Delivery } from "./Delivery.ts"
import { type Failure, failWith, invalidOption } from "./internal/errors.ts"
import { download, resolve } from "./internal/objectDownload.ts"
import * as Format from "./internal/objectFormat.ts"
import * as Records from "./internal/objectRecords.ts"
import { upload } from "./internal/objectUpload.ts"
import { randomId } from "./internal/randomId.ts"
import type { JetStream } from "./JetStream.ts"
import { type JetStreamError, ObjectNotFound } from "./JetStreamError.ts"
import * as OrderedReader from "./OrderedReader.ts"
import type { StreamConfig } from "./StreamConfig.ts"
import * as Streams from "./Streams.ts"

/** What a bucket is declared with. Each means what it does for a stream. */
export interface Options
  extends
    Pick<
      StreamConfig,
      "description" | "maxAge" | "maxBytes" | "storage" | "replicas" | "placement" | "compression" | "metadata"
    >,
    Streams.EnsureOptions {}

/** A declared bucket. A plain value, safe to import anywhere. */
export interface Declaration {
  readonly name: string
  readonly options: Options
}

/** A bucket, by its declaration or its name. */
export type Ref = string | Declaration

/** A bucket as the server reports it. */
export interface Status {
  readonly name: string
  readonly description: string
  /** All that it stores, with the server's overhead. */
  readonly bytes: number
  readonly sealed: boolean
  /** The stream behind it, with its other settings. */
  readonly stream: Streams.Info
}

/** What describes an object. */
export interface Attributes {
  readonly description?: string | undefined
  readonly headers?: Headers.Input | undefined
  readonly metadata?: Readonly<Record<string, string>> | undefined
}

/** An object, without its content. */
export interface Info {
  readonly bucket: string
  readonly name: string
  readonly size: number
  readonly chunks: number
  /** `SHA-256=` and the hash in base64url. Empty for a link. */
  readonly digest: string
  readonly description: string
  readonly headers: Headers.Headers
  readonly metadata: Readonly<Record<string, string>>
  /** What it points to, if it is a link. A link to a whole bucket has no `name`. */
  readonly link: Option.Option<{ readonly bucket: string; readonly name: Option.Option<string> }>
  /** Rises with each change. */
  readonly revision: number
  /** When it last changed. A write gives the client's time, and a read the server's. */
  readonly time: DateTime.Utc
}

/** Options for a change. */
export interface ChangeOptions {
  /** Fails with `ObjectConflict` unless the object is at this revision, or absent if it is 0. */
  readonly expect?: { readonly revision: number } | undefined
}

/** Options for reading an object. */
export interface GetOptions {
  /** Runs with the number of bytes so far. The transfer waits for it. */
  readonly onProgress?: ((bytes: number) => Effect.Effect<void>) | undefined
}

/** Options for storing an object. */
export interface PutOptions extends Attributes, ChangeOptions, GetOptions {
  /** Default: 128 KiB, or the server's `max_payload` if that is less. */
  readonly chunkSize?: number | undefined
}

/** Options for a watch. */
export interface WatchOptions {
  /** What comes before `CaughtUp`: the `latest` state of each object (the default), or nothing (`updates` only). */
  readonly from?: "latest" | "updates" | undefined
}

/** What a watch gives. `CaughtUp` comes once, after what was already stored. */
export type Event =
  | { readonly _tag: "Put"; readonly info: Info }
  | { readonly _tag: "Deleted"; readonly name: string; readonly revision: number }
  | { readonly _tag: "CaughtUp" }

/** Declares a bucket. A malformed declaration is still a value: using it fails. */
export const make = (name: string, options: Options = {}): Declaration => ({ name, options })

const streamOf = (store: Ref): Effect.Effect<string, JetStreamError> =>
  Effect.map(Records.bucketName(store), Format.streamOf)

const toStatus = (stream: Streams.Info): Status => ({
  name: stream.name.slice(Format.streamPrefix.length),
  description: stream.config.description ?? "",
  bytes: stream.state.bytes,
  sealed: stream.config.sealed,
  stream
})

/** A bucket's size and settings. Like every operation, it fails with `StreamNotFound` if the bucket is absent. */
export const status = (store: Ref): Effect.Effect<Status, JetStreamError | NatsError, JetStream> =>
  Effect.map(Effect.flatMap(streamOf(store), Streams.info), toStatus)

/** Creates the bucket or updates it, as `Streams.ensure` does. A sealed bucket is left as it is. */
export const ensure = (
  store: Declaration,
  options?: Streams.EnsureOptions
): Effect.Effect<Status, JetStreamError | NatsError, JetStream> =>
  Effect.gen(function* () {
    const current = yield* Effect.catchReason(status(store), "JetStreamError", "StreamNotFound", () => Effect.undefined)
    if (current?.sealed) return current
    const stream = Streams.make(Format.streamOf(store.name), {
      ...store.options,
      subjects: [Format.chunkSubject(store.name, ">"), Format.allRecords(store.name)],
      discard: "new",
      allowRollup: true,
      // Not needed here, but other clients count on it in a new bucket. An old one stays as it is.
      allowDirect: current === undefined ? true : undefined
    })
    return toStatus(yield* Streams.ensure(stream, options))
  })

/** Runs `ensure` when it is built. The bucket outlives the Layer. */
export const layer = (
  store: Declaration,
  options?: Streams.EnsureOptions
): Layer.Layer<never, JetStreamError | NatsError, JetStream> => Layer.effectDiscard(ensure(store, options))

/** The account's buckets. */
export const buckets: Stream.Stream<Status, JetStreamError | NatsError, JetStream> = Stream.suspend(() =>
  Streams.list({ subject: Format.allRecords("*") }).pipe(
    Stream.filter((stream) => stream.name.startsWith(Format.streamPrefix)),
    Stream.map(toStatus)
  )
)

/** Makes a bucket read-only for good, and ends the expiry of its objects. */
export const seal = (store: Ref): Effect.Effect<Status, JetStreamError | NatsError, JetStream> =>
  Effect.flatMap(streamOf(store), (name) => Effect.map(Streams.update(Streams.make(name, { sealed: true })), toStatus))

/** Deletes a bucket with all its objects. */
export const deleteBucket = (store: Ref): Effect.Effect<void, JetStreamError | NatsError, JetStream> =>
  Effect.flatMap(streamOf(store), Streams.delete)

/**
 * Stores an object, in place of any of that name. Text is stored as UTF-8, and a Stream is read at the server's pace.
 * Until the put succeeds, readers get the old object; if it fails or is interrupted, its chunks are removed.
 */
export const put = <E = never, R = never>(
  store: Ref,
  name: string,
  content: string | Uint8Array | Stream.Stream<Uint8Array, E, R>,
  options: PutOptions = {}
): Effect.Effect<Info, E | JetStreamError | NatsError, JetStream | R> =>
  Effect.flatMap(Records.locate(store, name), (ref) => {
    const bytes = typeof content === "string" ? new TextEncoder().encode(content) : content
    return upload(
      ref,
      Stream.isStream(bytes) ? (bytes as Stream.Stream<Uint8Array, E, R>) : Stream.succeed(bytes as Uint8Array),
      options
    )
  })

/** An object's info, from the leader. It does not follow a link. */
export const info = (
  store: Ref,
  name: string
): Effect.Effect<Option.Option<Info>, JetStreamError | NatsError, JetStream> =>
  Effect.flatMap(Records.locate(store, name), (ref) =>
    Effect.map(Records.readLive(ref), (stored) => Option.fromUndefinedOr(stored && Format.toInfo(ref.bucket, stored)))
  )

/** An object's info, after any link, and the content of that very revision. Fails with `ObjectNotFound`. */
export const open = (
  store: Ref,
  name: string,
  options?: GetOptions
): Effect.Effect<
  { readonly info: Info; readonly content: Stream.Stream<Uint8Array, JetStreamError | NatsError, JetStream> },
  JetStreamError | NatsError,
  JetStream
> =>
  Effect.map(Effect.flatMap(Records.locate(store, name), resolve), ({ ref, stored }) => ({
    info: Format.toInfo(ref.bucket, stored),
    content: download(ref, stored.record, options)
  }))

/** An object's content, at the reader's pace. The Stream ends only if size and digest are right. */
export const get = (
  store: Ref,
  name: string,
  options?: GetOptions
): Stream.Stream<Uint8Array, JetStreamError | NatsError, JetStream> =>
  Stream.unwrap(Effect.map(open(store, name, options), ({ content }) => content))

/** A whole object, in memory. */
export const getBytes = (
  store: Ref,
  name: string,
  options?: GetOptions
): Effect.Effect<Uint8Array, JetStreamError | NatsError, JetStream> => Stream.mkUint8Array(get(store, name, options))

/** A whole object as text. Fails with `DecodeFailed` if it is not UTF-8. */
export const getText = (
  store: Ref,
  name: string,
  options?: GetOptions
): Effect.Effect<string, JetStreamError | NatsError, JetStream> =>
  Effect.flatMap(getBytes(store, name, options), (bytes) => Codec.text.decode(bytes, name))

/** Replaces the attributes that are given, and keeps the others and the content. */
export const update = (
  store: Ref,
  name: string,
  attributes: Attributes,
  options?: ChangeOptions
): Effect.Effect<Info, JetStreamError | NatsError, JetStream> =>
  Effect.flatMap(Records.locate(store, name), (ref) =>
    Records.changeSlot(ref, (slot) =>
      Effect.gen(function* () {
        if (Records.isUnreadable(slot)) return yield* Records.unreadable(ref)
        const current = Records.live(slot)
        if (current === undefined) return yield* failWith(new ObjectNotFound(ref))
        yield* Records.checkRevision(slot, options?.expect)
        const stored = yield* Records.writeSlot(slot, { ...current.record, ...Format.attributeFields(attributes) })
        return Format.toInfo(ref.bucket, stored)
      })
    )
  )

/** Makes a name point to an object or, without `name`, to a bucket. It replaces a link, and never an object. */
export const link = (
  store: Ref,
  name: string,
  target:
    | { readonly bucket: Ref; readonly name?: string | undefined }
    | { readonly bucket?: never; readonly name: string }
): Effect.Effect<Info, JetStreamError | NatsError, JetStream> =>
  Effect.gen(function* () {
    const ref = yield* Records.locate(store, name)
    const bucket = yield* Records.bucketName(target.bucket ?? store)
    if (target.name === undefined) yield* status(bucket)
    else {
      const to = yield* Records.locate(bucket, target.name)
      const found = yield* Records.readLive(to)
      if (found === undefined) return yield* failWith(new ObjectNotFound(to))
      if (found.record.options?.link) return yield* Records.conflict(to, "is itself a link. Link to its target")
    }
    const record = { name, nuid: randomId(), size: 0, chunks: 0, options: { link: { bucket, name: target.name } } }
    const stored = yield* Records.changeSlot(ref, (slot) => {
      const current = Records.live(slot)
      return current === undefined || current.record.options?.link
        ? Records.writeSlot(slot, record)
        : Records.conflict(ref, "exists, and a link does not replace an object. Delete it first")
    })
    return Format.toInfo(ref.bucket, stored)
  })

const delete_ = (
  store: Ref,
  name: string,
  options?: ChangeOptions
): Effect.Effect<boolean, JetStreamError | NatsError, JetStream> =>
  Effect.flatMap(Records.locate(store, name), (ref) =>
    Records.changeSlot(ref, (slot) =>
      Effect.gen(function* () {
        yield* Records.checkRevision(slot, options?.expect)
        const existed = Records.live(slot) !== undefined || Records.isUnreadable(slot)
        const nuid = slot.stored?.record.nuid ?? ""
        const removeChunks = Records.removeChunks(ref.bucket, nuid)
        if (existed) {
          const mark = Records.writeSlot(slot, { name, nuid, size: 0, chunks: 0, digest: "", deleted: true })
          // A full bucket has no room even for the mark.
          yield* Effect.catchReason(mark, "JetStreamError", "LimitReached", () => Effect.andThen(removeChunks, mark))
        }
        yield* removeChunks
        return existed
      }).pipe(Effect.uninterruptible)
    )
  )

export {
  /** Deletes an object or a link, and tells whether there was one. */
  delete_ as delete
}

const toEvent = (
  bucket: string,
  { data, sequence: revision, subject, time }: Delivery
): Effect.Effect<Event, Failure> =>
  Option.match(Format.parseRecord(data), {
    onNone: () => Records.unreadable({ bucket, object: Format.nameInSubject(subject) }),
    onSome: (record) =>
      Effect.succeed<Event>(
        record.deleted
          ? { _tag: "Deleted", name: record.name, revision }
          : { _tag: "Put", info: Format.toInfo(bucket, { record, revision, time }) }
      )
  })

/** The stored objects, one `CaughtUp`, then every later change. */
export const watch = (
  store: Ref,
  options?: WatchOptions
): Stream.Stream<Event, JetStreamError | NatsError, JetStream> =>
  Effect.gen(function* () {
    const bucket = yield* Records.bucketName(store)
    const from = options?.from ?? "latest"
    if (from !== "latest" && from !== "updates") return yield* invalidOption("from", `it must be "latest" or "updates"`)
    const reader = yield* OrderedReader.make(Format.streamOf(bucket), {
      subjects: [Format.allRecords(bucket)],
      start: from === "updates" ? "new" : "lastPerSubject"
    })
    return Stream.flattenIterable(
      Stream.mapEffect(reader.events, (event): Effect.Effect<ReadonlyArray<Event>, Failure> =>
        event._tag === "CaughtUp"
          ? Effect.succeed([event])
          : Effect.forEach(event.messages, (each) => toEvent(bucket, each))
      )
    )
  }).pipe(Stream.unwrap)

/** A bucket's objects and links, each once, the least recently changed first. */
export const list = (store: Ref): Stream.Stream<Info, JetStreamError | NatsError, JetStream> =>
  Stream.suspend(() => {
    // An object that is replaced during the listing comes twice.
    const seen = new Set<string>()
    return watch(store).pipe(
      Stream.takeWhile((event) => event._tag !== "CaughtUp"),
      Stream.filter((event) => event._tag === "Put"),
      Stream.map((event) => event.info),
      Stream.filter(({ name }) => seen.size < seen.add(name).size)
    )
  })
