/**
 * Error replies, in the two headers that every NATS services client reads.
 */
import * as Data from "effect/Data"
import * as Option from "effect/Option"
import * as Headers from "./Headers.ts"
import { natsError } from "./internal/errors.ts"
import type { Message } from "./Message.ts"
import { type NatsError, RequestRejected } from "./NatsError.ts"

const codeHeader = "Nats-Service-Error-Code"
const descriptionHeader = "Nats-Service-Error"
const maxDescriptionLength = 1200

/**
 * Fail with this in a handler or its middleware to answer a request with a chosen code, such as 401. The caller sees
 * `RequestRejected`, a different type, so that a refusal from further down is never passed on by accident.
 */
export class Rejection extends Data.TaggedError("Rejection")<{
  readonly code: number
  /** The caller reads this. */
  readonly description: string
}> {
  override get message(): string {
    return `Rejected with error ${this.code}: ${this.description}`
  }
}

/** Makes a rejection, to be yielded or given to `Effect.fail`. */
export const make = (code: number, description: string): Rejection => new Rejection({ code, description })

/** The headers of an error reply. The description becomes one short line, and a code that is no whole number 500. */
export const toHeaders = (code: number, description: string): Headers.Headers => {
  const line = description
    .slice(0, maxDescriptionLength)
    .replace(/[\s\p{Control}]+/gu, " ")
    .trim()
  return [
    [descriptionHeader, line === "" ? "Error" : line],
    [codeHeader, String(Number.isSafeInteger(code) && code > 0 ? code : 500)]
  ]
}

/** The `RequestRejected` error that a reply stands for, if it is an error reply. A malformed code reads as 500. */
export const fromReply = (subject: string, reply: Message): Option.Option<NatsError> => {
  const code = Headers.get(reply.headers, codeHeader)
  const description = Headers.get(reply.headers, descriptionHeader)
  if (Option.isNone(code) && Option.isNone(description)) return Option.none()
  return Option.some(
    natsError(
      new RequestRejected({
        subject,
        code: (Option.isSome(code) && /^\d{1,15}$/.test(code.value) && Number(code.value)) || 500,
        description: Option.getOrElse(description, () => "")
      })
    )
  )
}
