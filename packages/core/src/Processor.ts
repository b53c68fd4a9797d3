/**
 * A processor is a function from a decoded value and its message to an Effect. Any such function will do;
 * this module composes them.
 */
import * as Effect from "effect/Effect"
import { type Pipeable, pipeArguments } from "effect/Pipeable"
import * as Semaphore from "effect/Semaphore"
import { checkCounts } from "./internal/errors.ts"
import type { Message } from "./Message.ts"
import type { NatsError } from "./NatsError.ts"

/** Handles one message. */
export type Processor<in In, out Out, out E = never, out R = never, in M = Message> = (
  input: In,
  message: M
) => Effect.Effect<Out, E, R>

/** A processor with a `pipe` method. */
export interface Piped<in In, out Out, out E = never, out R = never, in M = Message> extends Pipeable {
  (input: In, message: M): Effect.Effect<Out, E, R>
}

/** Gives a function a `pipe` method, for middleware and the combinators here. */
export const make = <In, Out, E = never, R = never, M = Message>(
  handle: Processor<In, Out, E, R, M>
): Piped<In, Out, E, R, M> =>
  Object.assign((input: In, message: M) => handle(input, message), {
    pipe(this: unknown) {
      return pipeArguments(this, arguments)
    }
  }) as Piped<In, Out, E, R, M>

/** Adapts a processor to another input. */
export const mapInput =
  <In2, In>(f: (input: In2, message: Message) => In) =>
  <Out, E, R, M extends Message = Message>(self: Processor<In, Out, E, R, M>): Piped<In2, Out, E, R, M> =>
    make((input, message) => self(f(input, message), message))

/** Changes a processor's output. */
export const map =
  <Out, Out2>(f: (output: Out) => Out2) =>
  <In, E, R, M = Message>(self: Processor<In, Out, E, R, M>): Piped<In, Out2, E, R, M> =>
    make((input, message) => Effect.map(self(input, message), f))

/** Hands a processor's output to the next one, with the same message. */
export const andThen =
  <Out, Out2, E2, R2, M2 = Message>(next: Processor<Out, Out2, E2, R2, M2>) =>
  <In, E, R, M = Message>(self: Processor<In, Out, E, R, M>): Piped<In, Out2, E | E2, R | R2, M & M2> =>
    make((input, message) => Effect.flatMap(self(input, message), (output) => next(output, message)))

/**
 * Lets at most this many calls run at once, across every worker that uses the result. Unless `permits` is a whole
 * number above zero, each call fails with `InvalidOption`.
 */
export const withConcurrency =
  (permits: number) =>
  <In, Out, E, R, M = Message>(self: Processor<In, Out, E, R, M>): Piped<In, Out, E | NatsError, R, M> => {
    const checked = checkCounts({ concurrency: permits })
    if (checked._tag === "Failure") return make(() => Effect.failCause(checked.cause))
    const semaphore = Semaphore.makeUnsafe(permits)
    return make((input, message) => semaphore.withPermit(Effect.suspend(() => self(input, message))))
  }

/**
 * Runs calls with the same key one at a time, in the order they began. A waiting call takes up one of its worker's
 * slots; a worker's own `orderBy` option does not.
 */
export const orderBy =
  <In>(key: (input: In, message: Message) => string) =>
  <Out, E, R, M extends Message = Message>(self: Processor<In, Out, E, R, M>): Piped<In, Out, E, R, M> => {
    // The first of each line is running. A Set keeps order, and lets an interrupted call leave from the middle.
    const lines = new Map<string, Set<{ wake?: () => void }>>()
    return make((input, message) =>
      Effect.acquireUseRelease(
        Effect.sync(() => {
          const name = key(input, message)
          const place: { wake?: () => void } = {}
          const line = (lines.get(name) ?? new Set()).add(place)
          lines.set(name, line)
          return { name, line, place }
        }),
        ({ line, place }) =>
          Effect.callback<void>((resume) => {
            if (line.values().next().value === place) resume(Effect.void)
            // Yielding keeps a long line from unwinding on one stack.
            else place.wake = () => resume(Effect.yieldNow)
          }).pipe(Effect.flatMap(() => self(input, message))),
        ({ line, name, place }) =>
          Effect.sync(() => {
            line.delete(place)
            if (line.size === 0) lines.delete(name)
            else line.values().next().value?.wake?.()
          })
      )
    )
  }
