import * as Message from "@effect-nats/core/Message"
import * as Exit from "effect/Exit"
import type { PublishAck } from "../JetStream.ts"
import { InvalidResponse, JetStreamError } from "../JetStreamError.ts"
import { reasonOf, type WireError } from "./errors.ts"
import { isCount } from "./values.ts"

/** An acknowledgement as it is on the wire. */
export interface WireAck {
  readonly stream: string
  readonly seq: number
  readonly duplicate?: boolean
  readonly domain?: string
  readonly batch?: string
  readonly count?: number
  readonly val?: string
}

/** The JSON object of a reply, or the server's error in it. `path` is as for `reasonOf`. */
export const parseReply = <A>(subject: string, reply: Message.Message, path?: string): Exit.Exit<A, JetStreamError> => {
  let body: { readonly error?: WireError } | null = null
  try {
    body = JSON.parse(Message.text(reply))
  } catch {
    // Reported below.
  }
  if (typeof body !== "object" || body === null || Array.isArray(body)) return invalid(subject)
  if (body.error === undefined) return Exit.succeed(body as A)
  return typeof body.error?.code === "number"
    ? Exit.fail(new JetStreamError({ reason: reasonOf(body.error, subject, path) }))
    : invalid(subject)
}

const invalid = (subject: string): Exit.Exit<never, JetStreamError> =>
  Exit.fail(new JetStreamError({ reason: new InvalidResponse({ subject }) }))

/** The acknowledgement in a reply, with all its wire fields. What a core subscriber answers is not one. */
export const parseWireAck = (subject: string, reply: Message.Message): Exit.Exit<WireAck, JetStreamError> => {
  const parsed = parseReply<WireAck>(subject, reply)
  return parsed._tag === "Failure" || (typeof parsed.value.stream === "string" && isCount(parsed.value.seq))
    ? parsed
    : invalid(subject)
}

const plainAck = /^\{"stream":"([\w-]+)", ?"seq":(\d{1,15})\}$/

/** The acknowledgement in a reply. */
export const parseAck = (subject: string, reply: Message.Message): Exit.Exit<PublishAck, JetStreamError> => {
  // Nearly every acknowledgement has this form, and matching it is cheaper than parsing JSON.
  const plain = plainAck.exec(Message.text(reply))
  if (plain !== null) return Exit.succeed({ stream: plain[1]!, sequence: Number(plain[2]), duplicate: false })
  const parsed = parseWireAck(subject, reply)
  if (parsed._tag === "Failure") return parsed as Exit.Exit<never, JetStreamError>
  const { duplicate, seq, stream, val } = parsed.value
  const ack = { stream, sequence: seq, duplicate: duplicate === true }
  if (val === undefined) return Exit.succeed(ack)
  return typeof val === "string" && /^-?\d+$/.test(val)
    ? Exit.succeed({ ...ack, counter: BigInt(val) })
    : invalid(subject)
}
