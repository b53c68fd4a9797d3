import type * as Headers from "@effect-nats/core/Headers"
import type { Message, Status } from "@effect-nats/core/Message"
import type * as Nats from "@effect-nats/core/Nats"
import { InvalidOption, NatsError } from "@effect-nats/core/NatsError"
import * as DateTime from "effect/DateTime"
import type * as Duration from "effect/Duration"
import * as Effect from "effect/Effect"
import * as Option from "effect/Option"
import type { Delivery, Unsettled } from "../Delivery.ts"
import { isCount, millisOf } from "./values.ts"

/** Finds a subject's parameters. A `Subject.Pattern` is one. */
export interface Matcher<Params> {
  match(subject: string): Option.Option<Params>
}

/** A delivery, which parses its ack subject only when a field of it is read. */
export class Received<Params = unknown> implements Delivery<Params> {
  readonly #source: Message
  readonly #matcher: Matcher<Params> | undefined
  #params: Params | undefined
  #tokens: ReadonlyArray<string> | undefined
  readonly ackSubject: string

  constructor(source: Message, matcher?: Matcher<Params>) {
    this.#source = source
    this.#matcher = matcher
    const replyTo = source.replyTo
    this.ackSubject = replyTo._tag === "Some" ? replyTo.value : ""
  }

  // $JS.ACK.[<domain>.<account>.]<stream>.<consumer>.<attempt>.<sequence>.<consumer sequence>.<time>.<pending>[...]
  #token(index: number): string {
    const tokens = (this.#tokens ??= this.ackSubject.split("."))
    return tokens[index + (tokens.length > 9 ? 4 : 2)] ?? ""
  }

  // Zero if the subject is not the server's, as no getter may throw.
  #count(index: number): number {
    const count = Number(this.#token(index))
    return isCount(count) ? count : 0
  }

  get subject(): string {
    return this.#source.subject
  }
  get params(): Params {
    return (this.#params ??=
      Option.getOrUndefined(this.#matcher?.match(this.subject) ?? Option.none()) ?? ({} as Params))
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
  get stream(): string {
    return this.#token(0)
  }
  get consumer(): string {
    return this.#token(1)
  }
  get attempt(): number {
    return this.#count(2)
  }
  get sequence(): number {
    return this.#count(3)
  }
  get consumerSequence(): number {
    return this.#count(4)
  }
  /** Nanoseconds since the epoch, as text: they do not fit a number. */
  get timestamp(): string {
    return this.#token(5)
  }
  get time(): DateTime.Utc {
    return DateTime.makeUnsafe(/^\d{7,19}$/.test(this.timestamp) ? Number(this.timestamp.slice(0, -6)) : 0)
  }
  get pending(): number {
    return this.#count(6)
  }
}

// The server reads a delay into 64 bits of nanoseconds, and redelivers at once if it does not fit.
const longestDelayMillis = 100 * 365 * 24 * 3600 * 1000

/** The payload that asks for a redelivery. */
export const nakPayload = (delayMillis: number): string =>
  delayMillis >= 1 ? `-NAK {"delay":${Math.round(Math.min(delayMillis, longestDelayMillis))}000000}` : "-NAK"

/** The payload that ends a message's deliveries. Servers before 2.10.4 ignore one that has a reason. */
export const termPayload = (serverVersion: string, reason: string | undefined): string =>
  reason === undefined || /^2\.(\d\.|10\.[0-3]\b)/.test(serverVersion) ? "+TERM" : `+TERM ${reason.slice(0, 200)}`

/** A delivery with the means to settle it. */
export class Settleable<Params = unknown> extends Received<Params> implements Unsettled<Params> {
  readonly #nats: Nats.Service

  constructor(nats: Nats.Service, source: Message, matcher?: Matcher<Params>) {
    super(source, matcher)
    this.#nats = nats
  }

  get ack(): Effect.Effect<void, NatsError> {
    return this.#nats.publish(this.ackSubject, "+ACK")
  }
  get ackConfirmed(): Effect.Effect<void, NatsError> {
    return Effect.asVoid(this.#nats.request(this.ackSubject, "+ACK"))
  }
  get progress(): Effect.Effect<void, NatsError> {
    return this.#nats.publish(this.ackSubject, "+WPI")
  }
  nak(delay?: Duration.Input): Effect.Effect<void, NatsError> {
    const millis = millisOf(delay ?? 0)
    return Number.isNaN(millis)
      ? Effect.fail(new NatsError({ reason: new InvalidOption({ option: "delay", problem: "it must be a duration" }) }))
      : this.#nats.publish(this.ackSubject, nakPayload(millis))
  }
  term(reason?: string): Effect.Effect<void, NatsError> {
    return Effect.flatMap(this.#nats.serverInfo, ({ version }) =>
      this.#nats.publish(this.ackSubject, termPayload(version, reason))
    )
  }
}
