import * as Effect from "effect/Effect"
import * as Option from "effect/Option"
import * as Stream from "effect/Stream"
import type { JetStream } from "../JetStream.ts"
import { ObjectNotFound, type ObjectRef } from "../JetStreamError.ts"
import type { GetOptions } from "../ObjectStore.ts"
import * as OrderedReader from "../OrderedReader.ts"
import * as Streams from "../Streams.ts"
import { type Failure, failWith } from "./errors.ts"
import * as Format from "./objectFormat.ts"
import * as Records from "./objectRecords.ts"
import { makeHasher } from "./sha256.ts"

type Chunk = Pick<Streams.StoredMessage, "data" | "sequence">

const maxLinks = 8
const windowBytes = 4 * 1024 * 1024
// Up to this size, one request to the leader is cheaper than making a consumer.
const smallObjectBytes = 64 * 1024

/** The object that a name stands for, after any links. */
export const resolve = Effect.fnUntraced(function* (start: ObjectRef) {
  let ref = start
  for (let followed = 0; followed <= maxLinks; followed++) {
    const stored = yield* Records.readLive(ref)
    if (stored === undefined) return yield* failWith(new ObjectNotFound(ref))
    const link = stored.record.options?.link
    if (!link) return { ref, stored }
    if (!link.name)
      return yield* Records.conflict(ref, "is a link to a bucket, and has no content. Its info names the bucket")
    ref = yield* Records.locate(link.bucket, link.name)
  }
  return yield* Records.conflict(start, "is a link that leads round in a circle. Link it to an object")
})

/** The content that a record describes. The last chunk is held back until the digest has been checked. */
export const download = (
  ref: ObjectRef,
  record: Format.ObjectRecord,
  options: GetOptions | undefined
): Stream.Stream<Uint8Array, Failure, JetStream> =>
  Stream.suspend(() => {
    const stream = Format.streamOf(ref.bucket)
    const subject = Format.chunkSubject(ref.bucket, record.nuid ?? "")
    const size = record.size ?? 0
    const digest = record.digest ?? ""
    const hasher = makeHasher()
    let received = 0
    let next = 1

    const verify = Effect.suspend(() => {
      if (received !== size) return Records.corrupt(ref, `it has ${received} bytes instead of ${size}`)
      return Format.sameDigest(digest, Format.formatDigest(hasher.digest()))
        ? Effect.void
        : Records.corrupt(ref, "its content does not have its SHA-256 digest")
    })
    if (size === 0) return digest === "" ? Stream.empty : Stream.drain(Stream.fromEffect(verify))
    if (!record.nuid) return Stream.fromEffect(Records.unreadable(ref))

    const explainShortage = Effect.flatMap(Records.readLive(ref), (now) =>
      now?.record.nuid === record.nuid
        ? Records.corrupt(ref, `only ${received} of its ${size} bytes are stored`)
        : Records.conflict(ref, "was replaced or deleted while it was read. Discard what was read, and get it again")
    )

    const fromReader: Stream.Stream<Chunk, Failure, JetStream> = Stream.unwrap(
      Effect.suspend(() =>
        OrderedReader.make(stream, {
          subjects: [subject],
          start: { sequence: next },
          buffer: { maxBytes: windowBytes }
        })
      ).pipe(Effect.map((reader) => reader.stored))
    )
    // A reader that ends early may be on a replica that lags. Only the leader can say that a chunk is missing.
    const fromLeader: Stream.Stream<Chunk, Failure, JetStream> = Stream.fromEffect(
      Effect.suspend(() => Streams.getMessage(stream, { nextBySubject: subject, sequence: next })).pipe(
        Effect.flatMap(Option.match({ onNone: () => explainShortage, onSome: Effect.succeed }))
      )
    )
    const isSmall = size <= smallObjectBytes && record.chunks === 1

    return Stream.forever(isSmall ? fromLeader : Stream.concat(fromReader, fromLeader)).pipe(
      Stream.rechunk(1),
      Stream.mapEffect(({ data, sequence }) => {
        hasher.update(data)
        received += data.length
        next = sequence + 1
        const checked = received >= size ? verify : Effect.void
        return Effect.as(options?.onProgress ? Effect.andThen(checked, options.onProgress(received)) : checked, data)
      }),
      Stream.takeUntil(() => received >= size)
    )
  })
