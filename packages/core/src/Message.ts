/**
 * Messages as they arrive and as they are sent.
 */
import * as Option from "effect/Option"
import * as Headers from "./Headers.ts"
import { encoder, lenientDecoder } from "./internal/utf8.ts"
import type * as Subject from "./Subject.ts"

/** A body to send. Text goes out as UTF-8. */
export type Payload = string | Uint8Array

/** The status of a message that the server itself sent, such as 503 for "no responders". */
export interface Status {
  readonly code: number
  readonly description: string
}

/** A received message. Its fields are read from the wire bytes on first use, so do not copy it by spreading. */
export interface Message<out Params = unknown> {
  readonly subject: string
  /** The parameters of the topic's pattern, unescaped. */
  readonly params: Params
  readonly replyTo: Option.Option<string>
  readonly headers: Headers.Headers
  readonly status: Option.Option<Status>
  /** The payload: a view into a larger read buffer. Copy it to keep it for long. */
  readonly data: Uint8Array
}

/** A decoded value, with the message that carried it. */
export interface Decoded<out A, out Params = unknown> {
  readonly value: A
  readonly message: Message<Params>
}

/** A message to send. */
export interface Outgoing {
  readonly subject: string
  readonly payload?: Payload | undefined
  readonly headers?: Headers.Input | undefined
  readonly replyTo?: string | undefined
}

/** Makes a message by hand, as a unit test of a handler needs. */
export const make = <const Params = {}>(fields: Outgoing & { readonly params?: Params }): Message<Params> => ({
  subject: fields.subject,
  params: fields.params ?? ({} as Params),
  replyTo: Option.fromUndefinedOr(fields.replyTo),
  headers: Headers.make(fields.headers),
  status: Option.none(),
  data: typeof fields.payload === "string" ? encoder.encode(fields.payload) : (fields.payload ?? new Uint8Array())
})

/** The payload as text. Bytes that are not UTF-8 become U+FFFD; `Codec.text` refuses them instead. */
export const text = (self: Message): string => lenientDecoder.decode(self.data)

/** A message seen through a pattern, which gives it `params`. A package with a richer message extends this. */
export class Matched<Text extends string> implements Message<Subject.Params<Text>> {
  readonly #source: Message
  readonly #pattern: Subject.Pattern<Text>
  #params: Subject.Params<Text> | undefined

  constructor(source: Message, pattern: Subject.Pattern<Text>) {
    this.#source = source
    this.#pattern = pattern
  }

  get subject(): string {
    return this.#source.subject
  }
  get params(): Subject.Params<Text> {
    return (this.#params ??= Option.getOrElse(this.#pattern.match(this.subject), () => ({}) as Subject.Params<Text>))
  }
  get replyTo(): Option.Option<string> {
    return this.#source.replyTo
  }
  get headers(): Headers.Headers {
    return this.#source.headers
  }
  get status(): Option.Option<Status> {
    return this.#source.status
  }
  get data(): Uint8Array {
    return this.#source.data
  }
}
