import type { Msg } from "@nats-io/nats-core"
import type { MsgArg } from "@nats-io/nats-core/internal"
import * as Option from "effect/Option"
import * as Headers from "../../Headers.ts"
import type { Message, Status } from "../../Message.ts"
import * as HeaderBlock from "../headerBlock.ts"
import { lenientDecoder } from "../utf8.ts"

const noParams = Object.freeze({})

/**
 * A message over the bytes that nats.js parsed. Its own `headers` getter throws on a bad name and regroups
 * repeated ones, so the block is read here.
 */
export class Received implements Message {
  /** The protocol line's arguments. */
  readonly line: MsgArg
  readonly data: Uint8Array
  readonly #body: Uint8Array
  #subject: string | undefined
  #block: string | undefined
  #headers: Headers.Headers | undefined

  constructor(source: Msg) {
    const { _msg, _rdata } = source as unknown as { readonly _msg: MsgArg; readonly _rdata: Uint8Array }
    this.line = _msg
    this.#body = _rdata
    this.data = _msg.hdr > 0 ? _rdata.subarray(_msg.hdr) : _rdata
  }

  /** The bytes of headers and payload. */
  get size(): number {
    return this.#body.length
  }
  get subject(): string {
    return (this.#subject ??= lenientDecoder.decode(this.line.subject))
  }
  get params(): unknown {
    return noParams
  }
  get replyTo(): Option.Option<string> {
    const { reply } = this.line
    return reply === undefined || reply.length === 0 ? Option.none() : Option.some(lenientDecoder.decode(reply))
  }
  get headers(): Headers.Headers {
    return this.line.hdr > 0 ? (this.#headers ??= HeaderBlock.parse(this.#headerBlock())) : Headers.empty
  }
  get status(): Option.Option<Status> {
    // A status follows "NATS/1.0" after a space.
    return this.line.hdr > 0 && this.#body[8] === 32 ? HeaderBlock.parseStatus(this.#headerBlock()) : Option.none()
  }

  #headerBlock(): string {
    return (this.#block ??= lenientDecoder.decode(this.#body.subarray(0, this.line.hdr)))
  }
}
