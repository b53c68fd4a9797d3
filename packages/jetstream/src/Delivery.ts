/**
 * Messages as a consumer delivers them.
 */
import * as Message from "@effect-nats/core/Message"
import type { NatsError } from "@effect-nats/core/NatsError"
import * as DateTime from "effect/DateTime"
import type * as Duration from "effect/Duration"
import type * as Effect from "effect/Effect"

/** A stored message, with its place in its stream. Its fields are read on first use, so do not copy it by spreading. */
export interface Delivery<out Params = unknown> extends Message.Message<Params> {
  readonly stream: string
  readonly consumer: string
  /** Its sequence in the stream. */
  readonly sequence: number
  /** When the stream stored it. */
  readonly time: DateTime.Utc
  /** How many messages the consumer had yet to deliver when it sent this one. */
  readonly pending: number
  /** How often it has been delivered, this time included. */
  readonly attempt: number
}

/** A delivery that its receiver settles. Unless it does so within the consumer's `ackWait`, it is delivered again. */
export interface Unsettled<out Params = unknown> extends Delivery<Params> {
  /** Marks it as done, without waiting for the server. */
  readonly ack: Effect.Effect<void, NatsError>
  /** Marks it as done, and waits until the server has recorded that. */
  readonly ackConfirmed: Effect.Effect<void, NatsError>
  /** Asks for it to be delivered again, at once or after a delay. */
  nak(delay?: Duration.Input): Effect.Effect<void, NatsError>
  /** Asks for it never to be delivered again. From server 2.10.4 on, the reason appears in the advisory. */
  term(reason?: string): Effect.Effect<void, NatsError>
  /** Starts its `ackWait` anew. */
  readonly progress: Effect.Effect<void, NatsError>
}

/** Where a consumer or a reader starts. `lastPerSubject` gives each subject's newest message, then all later ones. */
export type Start =
  | "all"
  | "new"
  | "last"
  | "lastPerSubject"
  | { readonly sequence: number }
  | { readonly time: DateTime.DateTime.Input }

/** Makes a delivery by hand, as a unit test of a handler needs. By default it is the first attempt at sequence 1. */
export const make = <const Params = {}>(
  fields: Message.Outgoing & { readonly params?: Params } & Partial<Omit<Delivery, keyof Message.Message>>
): Delivery<Params> => ({
  ...Message.make(fields),
  stream: fields.stream ?? "",
  consumer: fields.consumer ?? "",
  sequence: fields.sequence ?? 1,
  time: fields.time ?? DateTime.makeUnsafe(0),
  pending: fields.pending ?? 0,
  attempt: fields.attempt ?? 1
})
