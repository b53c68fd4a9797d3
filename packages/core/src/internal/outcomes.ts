/**
 * How code inside the middleware tells the engine of an outcome that is neither success nor failure.
 */
import type * as Cause from "effect/Cause"
import { NatsError } from "../NatsError.ts"

/** The output of a handler that a filter passed over. It is a success, so no middleware retries it. */
export const skipped: unique symbol = Symbol("@effect-nats/core/skipped")

const undecodable = new WeakSet<NatsError>()

/** Marks an error as being about the handled message itself, and not about a reply that its handler read. */
export const markUndecodable = (error: NatsError): NatsError => {
  undecodable.add(error)
  return error
}

/** Whether an error has that mark. */
export const isUndecodable = (error: unknown): error is NatsError =>
  error instanceof NatsError && undecodable.has(error)

/** The marked error, if that is all that a handler failed with. */
export const undecodableIn = ({ reasons }: Cause.Cause<unknown>): NatsError | undefined => {
  const error = reasons.length === 1 && reasons[0]!._tag === "Fail" ? reasons[0]!.error : undefined
  return isUndecodable(error) ? error : undefined
}
