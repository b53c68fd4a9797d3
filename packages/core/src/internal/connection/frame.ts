import * as Headers from "../../Headers.ts"
import type { Payload } from "../../Message.ts"
import { EncodeFailed, InvalidSubject, LimitExceeded, NatsError } from "../../NatsError.ts"
import { natsError } from "../errors.ts"
import * as HeaderBlock from "../headerBlock.ts"
import { maxSubjectBytes, subjectProblem } from "../subjectRules.ts"
import { byteLength, payloadSize } from "../utf8.ts"

/** JetStream cannot store more, and a header block that large is a mistake anywhere. */
const maxHeaderBytes = 65_535

/** One checked message, ready for the wire. */
export interface Frame {
  /** The protocol line and the header block. */
  readonly head: string
  readonly payload: Payload
  /** The bytes of headers and payload. */
  readonly size: number
  /** Whether it has a reply subject. */
  readonly isRequest: boolean
}

/** What is wrong with a subject to publish on, if anything. */
export const checkSubject = (subject: string): NatsError | undefined => {
  const problem = subjectProblem(subject, false)
  return problem === undefined ? undefined : natsError(new InvalidSubject({ subject, problem }))
}

/** Refuses a subject that, with its reply subject or queue group, would make the server drop the connection. */
export const checkLength = (subject: string, companion: string | undefined): NatsError | undefined => {
  // A UTF-16 unit takes at most three bytes, so ordinary subjects need no counting.
  if ((subject.length + (companion?.length ?? 0)) * 3 <= maxSubjectBytes) return undefined
  const size = byteLength(subject) + byteLength(companion ?? "")
  return size > maxSubjectBytes
    ? natsError(new LimitExceeded({ subject, limit: "subject", size, max: maxSubjectBytes }))
    : undefined
}

let lastValidSubject: string | undefined

/** Checks a message and renders its head. The caller vouches for `replyTo`. */
export const makeFrame = (
  subject: string,
  payload: Payload,
  headerInput: Headers.Input | undefined,
  replyTo: string | undefined,
  maxPayload: number
): Frame | NatsError => {
  const invalid = (subject === lastValidSubject ? undefined : checkSubject(subject)) ?? checkLength(subject, replyTo)
  if (invalid !== undefined) return invalid
  lastValidSubject = subject
  // Anything else would corrupt the chunk that it shares with other messages.
  if (typeof payload !== "string" && payload.BYTES_PER_ELEMENT !== 1) {
    return natsError(new EncodeFailed({ subject, problem: "a payload is a string or a Uint8Array" }))
  }

  const target = replyTo === undefined ? subject : `${subject} ${replyTo}`
  const headers = Headers.make(headerInput)
  let size = payloadSize(payload)
  let head: string
  if (headers.length === 0) {
    head = `PUB ${target} ${size}\r\n`
  } else {
    const block = HeaderBlock.render(subject, headers)
    if (typeof block !== "string") return natsError(block)
    const headerSize = byteLength(block)
    if (headerSize > maxHeaderBytes) {
      return natsError(new LimitExceeded({ subject, limit: "headers", size: headerSize, max: maxHeaderBytes }))
    }
    size += headerSize
    head = `HPUB ${target} ${headerSize} ${size}\r\n${block}`
  }
  return size > maxPayload
    ? natsError(new LimitExceeded({ subject, limit: "payload", size, max: maxPayload }))
    : { head, payload, size, isRequest: replyTo !== undefined }
}

/** Tells the two results of `makeFrame` apart. */
export const isRefused = (frame: Frame | NatsError): frame is NatsError => frame instanceof NatsError
