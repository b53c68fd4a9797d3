/**
 * What a start at `lastPerSubject` needs. The server then works through a list of sequences, its snapshot. It skips
 * for good one that does not fit a pull's bytes, falls idle at one that was removed, and miscounts what is pending.
 */
import type { Message } from "@effect-nats/core/Message"
import type { ConsumerInfo } from "@nats-io/jetstream"
import * as Effect from "effect/Effect"
import type { RequestOptions, Service } from "../JetStream.ts"
import type { Failure } from "./errors.ts"
import type { Request } from "./pullSession.ts"
import type { WireMessage } from "./streamInfo.ts"

const firstBatch = 8
const longestBatch = 512

/** Whether a consumer begins with a snapshot. Its info does not tell whether that is over. */
export const hasSnapshot = ({ config }: ConsumerInfo): boolean => config.deliver_policy === "last_per_subject"

/** Keeps pulls near their bytes by their count alone, judging by the largest message so far. */
export class SizeEstimate {
  #largest: number | undefined

  note(messages: ReadonlyArray<Message>): void {
    for (const { data } of messages) this.#largest = Math.max(this.#largest ?? 1, data.length)
  }

  byCount({ batch, expiresMillis, maxBytes }: Request): Request {
    const fitting = this.#largest === undefined ? firstBatch : Math.ceil(maxBytes / this.#largest)
    return { batch: Math.min(batch, fitting, longestBatch), maxBytes: Infinity, expiresMillis }
  }
}

/** The sequence that a snapshot of these filters would end with now, or 0 if it would be empty. */
export const endOfSnapshot = (
  js: Service,
  stream: string,
  filters: ReadonlyArray<string>,
  options?: RequestOptions
): Effect.Effect<number, Failure> => {
  const lastOf = (filter: string) =>
    js.request<{ readonly message: WireMessage }>(`STREAM.MSG.GET.${stream}`, { last_by_subj: filter }, options).pipe(
      Effect.map((reply) => reply.message.seq),
      Effect.catchReason("JetStreamError", "MessageNotFound", () => Effect.succeed(0))
    )
  return Effect.map(Effect.forEach(filters, lastOf, { concurrency: 8 }), (all) => Math.max(...all))
}
