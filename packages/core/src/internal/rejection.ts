import type * as Exit from "effect/Exit"
import * as Option from "effect/Option"
import * as Headers from "../Headers.ts"
import type { Message } from "../Message.ts"
import { type NatsError, RequestRejected } from "../NatsError.ts"
import { failWith } from "./errors.ts"

const codeHeader = "Nats-Service-Error-Code"
const descriptionHeader = "Nats-Service-Error"

/** The headers of an error reply, as every NATS services client reads them. */
export const rejectionHeaders = (code: number, description: string): Headers.Headers => [
  [descriptionHeader, description.replace(/\s+/g, " ")],
  [codeHeader, String(code)]
]

/** The failure that a reply stands for, if it is an error reply. */
export const rejectionOf = (subject: string, reply: Message): Exit.Exit<never, NatsError> | undefined => {
  const code = Headers.get(reply.headers, codeHeader)
  const description = Headers.get(reply.headers, descriptionHeader)
  if (Option.isNone(code) && Option.isNone(description)) return undefined
  return failWith(
    new RequestRejected({
      subject,
      code: Number(Option.getOrUndefined(code)) || 500,
      description: Option.getOrElse(description, () => "")
    })
  )
}
