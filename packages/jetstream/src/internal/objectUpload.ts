import * as Effect from "effect/Effect"
import * as Exit from "effect/Exit"
import * as Stream from "effect/Stream"
import { JetStream } from "../JetStream.ts"
import { type ObjectRef, Unavailable } from "../JetStreamError.ts"
import type { Info, PutOptions } from "../ObjectStore.ts"
import { Chunker } from "./chunker.ts"
import { type Failure, failWith, invalidOption } from "./errors.ts"
import * as Format from "./objectFormat.ts"
import * as Records from "./objectRecords.ts"
import { parseAck } from "./publishAck.ts"
import { randomId } from "./randomId.ts"
import { isNoResponders, openReplyChannel, within } from "./replyChannel.ts"
import { makeHasher } from "./sha256.ts"
import { isCount } from "./values.ts"

const defaultChunkSize = 128 * 1024
const windowBytes = 4 * 1024 * 1024
const windowChunks = 256

// Chunks carry no position, so none is ever sent twice: one that is lost fails the put.
const openUpload = Effect.fnUntraced(function* (
  bucket: string,
  chunkSize: number,
  onProgress: PutOptions["onProgress"]
) {
  const { nats, timeout } = yield* JetStream
  const id = randomId()
  const subject = Format.chunkSubject(bucket, id)
  const channel = yield* openReplyChannel(nats)
  const hasher = makeHasher()
  const window = Math.max(2, Math.min(windowChunks, Math.floor(windowBytes / chunkSize)))
  const unanswered = new Map<string, number>()
  const counts = { chunks: 0, size: 0, refused: 0, storedBytes: 0 }
  let refusal: Effect.Effect<unknown, Failure> | undefined

  const unavailable = (description: string) => failWith(new Unavailable({ subject, description }))
  const bounded = <A>(wait: Effect.Effect<A, Failure>) =>
    Effect.catchReason(within(timeout, "put", subject)(wait), "NatsError", "Timeout", () =>
      unavailable("a chunk was not acknowledged, so the put was given up")
    )

  const receive = Effect.map(bounded(channel.take), (replies) => {
    for (const reply of replies) {
      const size = unanswered.get(reply.subject)
      if (size === undefined) continue
      unanswered.delete(reply.subject)
      const ack = isNoResponders(reply) ? undefined : parseAck(subject, reply)
      if (ack !== undefined && Exit.isSuccess(ack)) counts.storedBytes += size
      else {
        counts.refused++
        refusal ??= ack ?? unavailable("the bucket has no leader, or is gone")
      }
    }
  })

  const awaitUntil = Effect.fnUntraced(function* (open: number) {
    while (unanswered.size > open) {
      yield* receive
      if (refusal !== undefined) return yield* refusal
      if (onProgress !== undefined) yield* onProgress(counts.storedBytes)
    }
  })

  const send = Effect.fnUntraced(function* (chunk: Uint8Array) {
    yield* awaitUntil(window - 1)
    const replyTo = `${channel.inbox}.${++counts.chunks}`
    hasher.update(chunk)
    counts.size += chunk.length
    unanswered.set(replyTo, chunk.length)
    yield* bounded(nats.publish(subject, chunk, { replyTo }))
  })

  const settle = Effect.ignore(Effect.whileLoop({ while: () => unanswered.size > 0, body: () => receive, step() {} }))

  // A purge can overtake chunks that still wait in the stream's queue, so their answers are awaited first.
  const discard = Effect.gen(function* () {
    yield* Effect.timeoutOption(settle, timeout)
    if (counts.refused === counts.chunks) return
    yield* Records.removeChunks(bucket, id)
    if (unanswered.size > 0 && (yield* Effect.isSuccess(nats.ping))) {
      yield* Effect.timeoutOption(settle, 500)
      yield* Records.removeChunks(bucket, id)
    }
  })

  const finish = Effect.map(awaitUntil(0), () => ({
    nuid: id,
    size: counts.size,
    chunks: counts.chunks,
    digest: Format.formatDigest(hasher.digest())
  }))

  return { send, finish, discard }
})

/** Stores the chunks, then swaps the record, then removes the chunks of the object that was there. */
export const upload = Effect.fnUntraced(function* <E, R>(
  ref: ObjectRef,
  source: Stream.Stream<Uint8Array, E, R>,
  options: PutOptions
) {
  const { nats } = yield* JetStream
  const { maxPayload } = yield* nats.serverInfo
  const chunkSize = options.chunkSize ?? Math.min(defaultChunkSize, maxPayload)
  if (!isCount(chunkSize) || chunkSize < 1 || chunkSize > maxPayload) {
    return yield* invalidOption("chunkSize", `it must be from 1 to the server's max_payload, ${maxPayload}`)
  }
  // Before the source is touched, so that a missing bucket or a stale revision costs no transfer.
  yield* Records.checkRevision(yield* Records.readSlot(ref), options.expect)

  const { discard, finish, send } = yield* openUpload(ref.bucket, chunkSize, options.onProgress)
  let mayBeInUse = false

  const transfer = Effect.gen(function* () {
    const chunker = new Chunker(chunkSize)
    yield* Stream.runForEach(source, (piece) =>
      piece instanceof Uint8Array
        ? Effect.gen(function* () {
            for (const chunk of chunker.push(piece)) yield* send(chunk)
          })
        : invalidOption("content", "a Stream must give Uint8Array values")
    )
    const rest = chunker.rest()
    if (rest !== undefined) yield* send(rest)
    return yield* finish
  })

  const commit = (content: Effect.Success<typeof finish>): Effect.Effect<Info, Failure, JetStream> =>
    Records.changeSlot(ref, (slot) =>
      Effect.gen(function* () {
        yield* Records.checkRevision(slot, options.expect)
        const record = { ...content, ...Format.attributeFields(options), options: { max_chunk_size: chunkSize } }
        const stored = yield* Effect.tapError(Records.writeSlot(slot, { name: ref.object, ...record }), (error) =>
          Effect.sync(() => {
            mayBeInUse =
              error.reason._tag === "UnknownOutcome" ||
              error.reason._tag === "InvalidResponse" ||
              error.reason._tag === "Closed"
          })
        )
        mayBeInUse = true
        yield* Records.removeChunks(ref.bucket, slot.stored?.record.nuid)
        return Format.toInfo(ref.bucket, stored)
      }).pipe(Effect.uninterruptible)
    )

  return yield* Effect.onError(Effect.flatMap(transfer, commit), () => (mayBeInUse ? Effect.void : discard))
}, Effect.scoped)
