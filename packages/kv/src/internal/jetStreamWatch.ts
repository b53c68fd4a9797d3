import type { Start } from "@effect-nats/jetstream/Delivery"
import * as JetStream from "@effect-nats/jetstream/JetStream"
import * as OrderedReader from "@effect-nats/jetstream/OrderedReader"
import * as Arr from "effect/Array"
import * as Effect from "effect/Effect"
import * as Fiber from "effect/Fiber"
import * as Stream from "effect/Stream"
import type { Event } from "../Entry.ts"
import type { WatchOptions } from "../Kv.ts"
import type { Store } from "./backend.ts"
import { pause } from "./backOff.ts"
import { translate } from "./jetStreamErrors.ts"
import { prefixOf, type StoredMessage, streamOf, toChange } from "./wire.ts"

const recheckMillis = 250
const noBytes = new Uint8Array()

const startOf = (from: NonNullable<WatchOptions["from"]>): Start => {
  if (typeof from === "object") return { sequence: from.revision }
  return from === "updates" ? "new" : from === "history" ? "all" : "lastPerSubject"
}

/**
 * Watches. The reader may sit on a replica that is behind, and would then catch up without the caller's own writes.
 * So `CaughtUp` is held back until the last revision that the leader has for the filter has come.
 */
export const makeFollow = (jetStream: JetStream.Service, bucket: string): Store["follow"] => {
  const stream = streamOf(bucket)
  const prefix = prefixOf(bucket)

  const lastRevision = (filter: string) =>
    jetStream
      .request<{ readonly message: StoredMessage }>(`STREAM.MSG.GET.${stream}`, { last_by_subj: prefix + filter })
      .pipe(
        Effect.map((reply) => reply.message.seq),
        Effect.catchReason("JetStreamError", "MessageNotFound", () => Effect.succeed(0))
      )

  const open = Effect.fnUntraced(function* (filter: string, { from = "latest", metadataOnly }: WatchOptions) {
    const scope = yield* Effect.scope
    const reader = yield* OrderedReader.make(stream, {
      subjects: [prefix + filter],
      start: startOf(from),
      headersOnly: metadataOnly
    })
    const next = yield* Stream.toPull(reader.events)
    let seen = typeof from === "object" ? from.revision - 1 : 0
    /** The revision that `CaughtUp` waits for, while it is held back. */
    let awaited: number | undefined
    let reading: Fiber.Fiber<Effect.Success<typeof next>, Effect.Error<typeof next>> | undefined

    // The awaited revision may expire or be purged before it comes, so the leader is asked again now and then.
    const nextWhileHeld = Effect.gen(function* () {
      reading ??= yield* Effect.forkIn(next, scope)
      const arrived = yield* Effect.raceFirst(Fiber.join(reading), Effect.as(pause(recheckMillis), undefined))
      if (arrived !== undefined) reading = undefined
      else if (awaited !== undefined) awaited = Math.min(awaited, yield* lastRevision(filter))
      return arrived ?? []
    })

    return Effect.gen(function* () {
      const events: Array<Event> = []
      while (!Arr.isArrayNonEmpty(events)) {
        for (const event of yield* awaited === undefined && reading === undefined ? next : nextWhileHeld) {
          if (event._tag === "CaughtUp") {
            awaited = from === "updates" ? 0 : yield* lastRevision(filter)
            continue
          }
          for (const message of event.messages) {
            seen = message.sequence
            // Copied, so that a value that is kept does not keep the whole read buffer.
            const value = metadataOnly === true ? noBytes : new Uint8Array(message.data)
            events.push(toChange(message.subject.slice(prefix.length), seen, message.time, message.headers, value))
          }
        }
        if (awaited !== undefined && seen >= awaited) {
          awaited = undefined
          events.push({ _tag: "CaughtUp" })
        }
      }
      return events
    })
  })

  return (filter, options) =>
    Stream.scoped(Stream.fromPull(Effect.provideService(open(filter, options), JetStream.JetStream, jetStream))).pipe(
      Stream.mapError((error) => translate(error, bucket, filter))
    )
}
