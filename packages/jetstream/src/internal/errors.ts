import type { NatsError } from "@effect-nats/core/NatsError"
import * as Effect from "effect/Effect"
import * as Option from "effect/Option"
import * as Errors from "../JetStreamError.ts"

/** What any JetStream operation can fail with. */
export type Failure = Errors.JetStreamError | NatsError

/** The `error` of an API reply or a publish acknowledgement. */
export interface WireError {
  readonly code?: number
  readonly err_code?: number
  readonly description?: string
}

/** Fails with a `JetStreamError` of this reason. */
export const failWith = (reason: Errors.Reason): Effect.Effect<never, Errors.JetStreamError> =>
  Effect.fail(new Errors.JetStreamError({ reason }))

/** Fails with `InvalidOption`. */
export const invalidOption = (option: string, problem: string): Effect.Effect<never, Errors.JetStreamError> =>
  failWith(new Errors.InvalidOption({ option, problem }))

const namesInPath =
  /^(?:STREAM\.(?:MSG\.|LEADER\.|PEER\.)?|CONSUMER\.(?:DURABLE\.|LEADER\.|MSG\.)?)[A-Z]+\.([^.]+)(?:\.([^.]+))?/

/** The reason for a server's error. `path` is the API subject without its prefix, which names the stream and consumer. */
export const reasonOf = (error: WireError, subject: string, path = ""): Errors.Reason => {
  const refusal = {
    subject,
    errorCode: typeof error.err_code === "number" ? error.err_code : 0,
    description: typeof error.description === "string" ? error.description : "no reason given"
  }
  const [, stream = "", consumer = ""] = namesInPath.exec(path) ?? []
  switch (refusal.errorCode) {
    case 10059:
      return new Errors.StreamNotFound({ ...refusal, stream })
    case 10058:
      return new Errors.StreamExists({ ...refusal, stream })
    case 10014:
      return new Errors.ConsumerNotFound({ ...refusal, stream, consumer })
    case 10037: // no message found
    case 10043: // sequence not found
      return new Errors.MessageNotFound({ ...refusal, stream })
    case 10071:
    case 10164: {
      const current = Option.fromUndefinedOr(/: (\d+)$/.exec(refusal.description)?.[1])
      return new Errors.WrongLastSequence({ ...refusal, currentSequence: Option.map(current, Number) })
    }
    case 10070:
      return new Errors.WrongLastMessageId(refusal)
    case 10060:
      return new Errors.WrongStream(refusal)
    case 10002: // the account's resources
    case 10023: // the server's resources
    case 10026: // consumers
    case 10027: // streams
    case 10028: // memory
    case 10047: // storage
    case 10054: // message size
    case 10097: // header size
      return new Errors.LimitReached(refusal)
    case 10077: // The store failed: neither a full stream nor a stopping server has a code of its own.
      if (/maximum|too large/.test(refusal.description)) return new Errors.LimitReached(refusal)
      if (/store is closed/.test(refusal.description)) return new Errors.Unavailable(refusal)
      break
    case 10166:
      return new Errors.SettingRequired({ subject, errorCode: 10166, setting: "allowMessageTtl" })
    case 10174:
      return new Errors.SettingRequired({ subject, errorCode: 10174, setting: "allowAtomic" })
    case 10188:
      return new Errors.SettingRequired({ subject, errorCode: 10188, setting: "allowMessageSchedules" })
    case 10205:
      return new Errors.SettingRequired({ subject, errorCode: 10205, setting: "allowBatched" })
    case 10039:
    case 10076:
      return new Errors.NotEnabled({ subject, errorCode: refusal.errorCode })
    case 10008: // no leader
    case 10009: // not the leader
    case 10118: // the stream is offline
    case 10119: // the consumer is offline
    case 10163: // the subject's last sequence is not known yet
    case 10167: // too many requests
    case 10210: // too many open atomic batches
    case 10211: // too many open ingests
      return new Errors.Unavailable(refusal)
  }
  return new Errors.ApiError({ ...refusal, status: error.code ?? 0 })
}

/** Whether a request was sent and got no answer. */
export const isUnanswered = (error: Failure): boolean =>
  error.reason._tag === "Timeout" || error.reason._tag === "Disconnected"
