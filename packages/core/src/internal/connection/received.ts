import type { Msg } from "@nats-io/nats-core"
import type { MsgArg } from "@nats-io/nats-core/internal"
import * as Option from "effect/Option"
import * as Headers from "../../Headers.ts"
import type { Message, Status } from "../../Message.ts"
import * as HeaderBlock from "../headerBlock.ts"
import { textAt } from "../utf8.ts"

const noParams = Object.freeze({})

/**
 * A message as positions in the bytes that were read, of which only what is asked for becomes text. nats.js's own
 * `headers` getter throws on a bad name and regroups repeated ones, so the block is read here.
 */
export class Received implements Message {
  /** Holds the subject and the reply subject. */
  readonly line: Uint8Array
  readonly subjectStart: number
  readonly subjectEnd: number
  readonly data: Uint8Array
  readonly #replyStart: number
  readonly #replyEnd: number
  readonly #block: Uint8Array | undefined
  #subject: string | undefined
  #replyTo: Option.Option<string> | undefined
  #headers: Headers.Headers | undefined

  constructor(
    line: Uint8Array,
    subjectStart: number,
    subjectEnd: number,
    replyStart: number,
    replyEnd: number,
    block: Uint8Array | undefined,
    data: Uint8Array
  ) {
    this.line = line
    this.subjectStart = subjectStart
    this.subjectEnd = subjectEnd
    this.#replyStart = replyStart
    this.#replyEnd = replyEnd
    this.#block = block
    this.data = data
  }

  /** A message that nats.js parsed. */
  static from(source: Msg): Received {
    const { _msg, _rdata } = source as unknown as { readonly _msg: MsgArg; readonly _rdata: Uint8Array }
    const { hdr, reply = new Uint8Array(), subject } = _msg
    const line = new Uint8Array(subject.length + reply.length)
    line.set(subject)
    line.set(reply, subject.length)
    const block = hdr > 0 ? _rdata.subarray(0, hdr) : undefined
    const dataStart = block?.length ?? 0
    const data = new Uint8Array(_rdata.buffer, _rdata.byteOffset + dataStart, _rdata.length - dataStart)
    return new Received(line, 0, subject.length, subject.length, line.length, block, data)
  }

  /** The bytes of headers and payload. */
  get size(): number {
    return this.data.length + (this.#block?.length ?? 0)
  }
  get subject(): string {
    return (this.#subject ??= textAt(this.line, this.subjectStart, this.subjectEnd))
  }
  get params(): unknown {
    return noParams
  }
  get replyTo(): Option.Option<string> {
    return (this.#replyTo ??=
      this.#replyStart === this.#replyEnd
        ? Option.none()
        : Option.some(textAt(this.line, this.#replyStart, this.#replyEnd)))
  }
  get headers(): Headers.Headers {
    const block = this.#block
    return block === undefined ? Headers.empty : (this.#headers ??= HeaderBlock.parse(textAt(block, 0, block.length)))
  }
  get status(): Option.Option<Status> {
    const block = this.#block
    // A status follows "NATS/1.0" after a space.
    return block?.[8] === 32 ? HeaderBlock.parseStatus(textAt(block, 0, block.length)) : Option.none()
  }
}
