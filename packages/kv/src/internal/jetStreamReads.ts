import * as Message from "@effect-nats/core/Message"
import type * as JetStream from "@effect-nats/jetstream/JetStream"
import * as DateTime from "effect/DateTime"
import * as Effect from "effect/Effect"
import * as Option from "effect/Option"
import type { Change } from "../Entry.ts"
import type { ReadOptions } from "../Kv.ts"
import { type Failure, Unavailable } from "../KvError.ts"
import type { Store } from "./backend.ts"
import { failWith } from "./errors.ts"
import { translate } from "./jetStreamErrors.ts"
import { isWithin } from "./rules.ts"
import { fromStored, prefixOf, type StoredMessage, streamOf, toChange } from "./wire.ts"

type Read = Effect.Effect<Option.Option<Change>, Failure>

interface LeaderReply {
  readonly message?: StoredMessage
  readonly error?: { readonly err_code?: number }
}

const noMessageFound = 10037

/**
 * Reads of one key. A value or its absence comes straight from one request, since building an error for an absent key
 * would cost more than the read. Anything else is asked again through `JetStream.request`, which retries and names it.
 */
export const makeRead = (jetStream: JetStream.Service, bucket: string, allowDirect: boolean): Store["read"] => {
  const { apiPrefix, nats } = jetStream
  const prefix = prefixOf(bucket)
  const leaderPath = `STREAM.MSG.GET.${streamOf(bucket)}`
  const leaderSubject = `${apiPrefix}.${leaderPath}`
  const directSubject = `${apiPrefix}.DIRECT.GET.${streamOf(bucket)}`
  const defaults = { timeout: jetStream.timeout }

  // A checked key holds nothing that JSON would escape.
  const query = (key: string, revision: number | undefined): string =>
    revision === undefined ? `{"last_by_subj":"${prefix}${key}"}` : `{"seq":${revision}}`

  const found = (key: string, message: StoredMessage): Option.Option<Change> =>
    message.subject === prefix + key ? Option.some(fromStored(key, message)) : Option.none()

  const askAgain = (key: string, options: ReadOptions | undefined): Read =>
    jetStream
      .request<{ readonly message: StoredMessage }>(leaderPath, JSON.parse(query(key, options?.revision)), {
        timeout: options?.timeout,
        retry: options?.timeout === undefined
      })
      .pipe(
        Effect.matchEffect({
          onSuccess: (reply) => Effect.succeed(found(key, reply.message)),
          onFailure: (error): Read => {
            if (error.reason._tag === "MessageNotFound") return Effect.succeedNone
            // The bucket was there, so JetStream is on, and its server is starting or stopping.
            if (error.reason._tag === "NotEnabled") return failWith(new Unavailable({ bucket, key }))
            return Effect.fail(translate(error, bucket, key))
          }
        })
      )

  const ask = (
    subject: string,
    payload: string,
    key: string,
    options: ReadOptions | undefined,
    onReply: (reply: Message.Message) => Option.Option<Change> | undefined
  ): Read =>
    Effect.matchEffect(nats.request(subject, payload, options?.timeout === undefined ? defaults : options), {
      onSuccess: (reply) => {
        const result = onReply(reply)
        return result === undefined ? askAgain(key, options) : Effect.succeed(result)
      },
      onFailure: (error) =>
        error.reason._tag === "NoResponders" || (error.isRetryable && options?.timeout === undefined)
          ? askAgain(key, options)
          : Effect.fail(error)
    })

  const fromLeader = (key: string, reply: Message.Message): Option.Option<Change> | undefined => {
    try {
      const { error, message }: LeaderReply = JSON.parse(Message.text(reply))
      if (message === undefined) return error?.err_code === noMessageFound ? Option.none() : undefined
      return isWithin(message.seq, 1) && typeof message.subject === "string" ? found(key, message) : undefined
    } catch {
      return undefined
    }
  }

  const fromReplica = (key: string, reply: Message.Message): Option.Option<Change> | undefined => {
    if (Option.isSome(reply.status)) return reply.status.value.code === 404 ? Option.none() : undefined
    let subject, sequence, time
    // The server's headers follow the stored ones, so the last of a name counts.
    for (const [name, value] of reply.headers) {
      if (name === "Nats-Subject") subject = value
      else if (name === "Nats-Sequence") sequence = value
      else if (name === "Nats-Time-Stamp") time = value
    }
    const millis = Date.parse(time ?? "")
    if (subject === undefined || !isWithin(Number(sequence), 1) || Number.isNaN(millis)) return undefined
    if (subject !== prefix + key) return Option.none()
    const value = new Uint8Array(reply.data)
    return Option.some(toChange(key, Number(sequence), DateTime.makeUnsafe(millis), reply.headers, value))
  }

  return (key, options) => {
    const revision = options?.revision
    if (options?.from !== "replica" || !allowDirect) {
      return ask(leaderSubject, query(key, revision), key, options, (reply) => fromLeader(key, reply))
    }
    return revision === undefined
      ? ask(`${directSubject}.${prefix}${key}`, "", key, options, (reply) => fromReplica(key, reply))
      : ask(directSubject, query(key, revision), key, options, (reply) => fromReplica(key, reply))
  }
}
