/**
 * The stored form of a dead letter, version 1. docs/dead-letters.md describes it.
 */
import * as Headers from "@effect-nats/core/Headers"
import type { Message } from "@effect-nats/core/Message"
import * as DateTime from "effect/DateTime"
import * as Effect from "effect/Effect"
import * as Option from "effect/Option"
import * as Schema from "effect/Schema"
import type { Reason } from "../DeadLetter.ts"
import type { Service } from "../JetStream.ts"
import type { Failure } from "./errors.ts"
import type { Received } from "./received.ts"

const header = "Dead-Letter"

const Envelope = Schema.Struct({
  subject: Schema.String,
  headers: Schema.Array(Schema.Tuple([Schema.String, Schema.String]))
})

const Record = Schema.Struct({
  version: Schema.Literal(1),
  stream: Schema.String,
  consumer: Schema.String,
  sequence: Schema.Int,
  time: Schema.DateTimeUtcFromString,
  attempts: Schema.Int,
  reason: Schema.Literals(["exhausted", "refused", "undecodable", "abandoned"]),
  cause: Schema.String,
  original: Schema.optionalKey(Envelope),
  // A part that is named again and again would take more memory than the stream holds.
  parts: Schema.optionalKey(
    Schema.Array(Schema.Int.check(Schema.isGreaterThan(0))).check(
      Schema.makeFilter((parts) => new Set(parts).size === parts.length)
    )
  )
}).check(Schema.makeFilter((record) => (record.original === undefined) !== (record.parts === undefined)))

/** What a dead letter's header says. */
export type Record = typeof Record.Type

/** The original's subject and headers. */
export type Envelope = typeof Envelope.Type

/** Why a message is given up. */
export interface Verdict {
  readonly reason: Reason
  readonly cause: string
  readonly attempts: number
}

/** The default name of a stream's dead-letter stream. */
export const defaultName = (stream: string): string => `${stream}_DLQ`

/** What the subjects of a dead-letter stream begin with. */
export const prefixOf = (deadLetterStream: string): string => `_DLQ.${deadLetterStream}`

// Servers look for their own headers anywhere in the block, so not even a value may spell one. JSON's escapes hide them.
const toJson = (value: unknown): string =>
  JSON.stringify(value).replace(/[^ -~]|N(?=ats-)/g, (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, "0")}`)

const maxCauseLength = 2000
const maxHeaderBytes = 32 * 1024
// For the message id, whose names can take 255 bytes each, and the rest of the header block.
const reserveFor = (messageId: string): number => new TextEncoder().encode(messageId).length + 128

/** Stores a dead letter, and returns once the stream has it. Storing the same message again adds nothing. */
export const store = Effect.fnUntraced(function* (
  js: Service,
  deadLetterStream: string,
  message: Received,
  verdict: Verdict
): Effect.fn.Return<void, Failure> {
  const { consumer, data, sequence, stream } = message
  const { maxPayload } = yield* js.nats.serverInfo
  const prefix = prefixOf(deadLetterStream)
  // The time tells this message from one with its sequence in an earlier stream of the same name.
  const messageId = `${stream}.${consumer}.${sequence}.${message.timestamp}`.replaceAll("Nats-", "Nats.")
  const room = maxPayload - reserveFor(messageId)
  const original: Envelope = { subject: message.subject, headers: message.headers }
  const record = {
    version: 1,
    stream,
    consumer,
    sequence,
    time: DateTime.formatIso(message.time),
    attempts: verdict.attempts,
    reason: verdict.reason,
    // An escaped character takes six bytes.
    cause: verdict.cause.slice(0, Math.min(maxCauseLength, Math.floor(room / 12)))
  }
  const put = (text: string, payload?: Uint8Array) =>
    Effect.asVoid(js.publish(`${prefix}.${stream}.${consumer}`, payload, { messageId, headers: [[header, text]] }))

  const whole = toJson({ ...record, original })
  if (whole.length <= maxHeaderBytes && whole.length + data.length <= room) return yield* put(whole, data)

  // Parts hold only what is the same on every delivery, so those of an earlier try can stand in for these.
  const line = new TextEncoder().encode(`${toJson(original)}\n`)
  const bytes = new Uint8Array(line.length + data.length)
  bytes.set(line)
  bytes.set(data, line.length)
  const parts: Array<number> = []
  for (let offset = 0; offset < bytes.length; offset += room) {
    const part = bytes.subarray(offset, offset + room)
    parts.push((yield* js.publish(`${prefix}.part`, part, { messageId: `${messageId}.${offset}.${room}` })).sequence)
  }
  yield* put(toJson({ ...record, parts }))
})

const decodeRecord = Schema.decodeUnknownOption(Schema.fromJsonString(Record))
const decodeEnvelope = Schema.decodeUnknownOption(Schema.fromJsonString(Envelope))

/** The record of a stored dead letter, if it is one of this version. */
export const recordOf = (stored: Message): Option.Option<Record> =>
  Option.flatMap(Headers.get(stored.headers, header), decodeRecord)

/** The original that was stored in these parts. */
export const join = (parts: ReadonlyArray<Uint8Array>): Option.Option<Envelope & { readonly data: Uint8Array }> => {
  const bytes = new Uint8Array(parts.reduce((sum, part) => sum + part.length, 0))
  let offset = 0
  for (const part of parts) {
    bytes.set(part, offset)
    offset += part.length
  }
  const end = bytes.indexOf(10)
  const envelope = decodeEnvelope(new TextDecoder().decode(bytes.subarray(0, Math.max(end, 0))))
  return Option.map(envelope, (each) => ({ ...each, data: bytes.subarray(end + 1) }))
}
