/**
 * A live subscription: a bounded buffer of messages, read as a Stream or one at a time.
 */
import type { NonEmptyReadonlyArray } from "effect/Array"
import type * as Effect from "effect/Effect"
import type * as Option from "effect/Option"
import type * as Pull from "effect/Pull"
import type * as Stream from "effect/Stream"
import type { NatsError } from "./NatsError.ts"

/** How much a subscription holds for a reader that is behind, and what happens beyond that. */
export interface BufferOptions {
  /** Default: 65,536. */
  readonly maxMessages?: number | undefined
  /** Default: 64 MiB. */
  readonly maxBytes?: number | undefined
  /**
   * Default: `dropNewest`. Drops are counted, logged, and announced as a `SlowConsumer` event.
   * `fail` delivers what is buffered, then fails with `SlowConsumer`.
   */
  readonly overflow?: "dropNewest" | "dropOldest" | "fail" | undefined
}

/** Options for subscribing. */
export interface Options {
  /** Members of one queue group share its messages. */
  readonly queueGroup?: string | undefined
  /** Ends the subscription after this many messages. */
  readonly stopAfter?: number | undefined
  readonly buffer?: BufferOptions | undefined
}

/** A subscription's counts. */
export interface Stats {
  /** Messages in the buffer. */
  readonly pending: number
  readonly pendingBytes: number
  /** Messages that arrived, the dropped ones included. */
  readonly received: number
  readonly dropped: number
}

/** Its readers share the messages: each goes to one of them. It survives reconnects, and ends with its scope. */
export interface Subscription<out A> {
  /** The messages, until the subscription ends. */
  readonly stream: Stream.Stream<A, NatsError>
  /** Waits for one message. `None` once the subscription has ended. */
  readonly next: Effect.Effect<Option.Option<A>, NatsError>
  /** Waits for a message, then takes all that are buffered. */
  readonly pull: Pull.Pull<NonEmptyReadonlyArray<A>, NatsError>
  /** Stops new messages. Those buffered or on their way can still be read; then the subscription ends. */
  readonly drain: Effect.Effect<void>
  readonly stats: Effect.Effect<Stats>
}
