import type { NonEmptyReadonlyArray } from "effect/Array"
import * as Cause from "effect/Cause"
import * as Effect from "effect/Effect"
import * as Option from "effect/Option"
import type * as Pull from "effect/Pull"
import { type NatsError, SlowConsumer } from "../../NatsError.ts"
import type { BufferOptions, Stats } from "../../Subscription.ts"
import { natsError } from "../errors.ts"
import { Fifo } from "../fifo.ts"
import type { Received } from "./received.ts"

/** What a subscription holds for its readers. Effect's Queue cannot be bounded by bytes, nor tell what it drops. */
export class MessageBuffer {
  readonly #subject: string
  readonly #maxMessages: number
  readonly #maxBytes: number
  readonly #overflow: NonNullable<BufferOptions["overflow"]>
  readonly #onDrop: (total: number) => void
  readonly #messages = new Fifo<Received>()
  readonly #readers = new Set<(ready: Effect.Effect<void>) => void>()
  #bytes = 0
  #dropped = 0
  #wakeScheduled = false
  #end: { readonly error: NatsError | undefined } | undefined
  received = 0

  constructor(subject: string, options: BufferOptions | undefined, onDrop: (total: number) => void) {
    this.#subject = subject
    this.#maxMessages = options?.maxMessages ?? 65_536
    this.#maxBytes = options?.maxBytes ?? 64 * 1024 * 1024
    this.#overflow = options?.overflow ?? "dropNewest"
    this.#onDrop = onDrop
  }

  get ended(): boolean {
    return this.#end !== undefined
  }

  get error(): NatsError | undefined {
    return this.#end?.error
  }

  get stats(): Stats {
    return { pending: this.#messages.size, pendingBytes: this.#bytes, received: this.received, dropped: this.#dropped }
  }

  push(message: Received): void {
    if (this.#end !== undefined) return
    this.received++
    // An empty buffer takes any one message, or a large one could never be read.
    while (
      this.#messages.size > 0 &&
      (this.#messages.size >= this.#maxMessages || this.#bytes + message.size > this.#maxBytes)
    ) {
      this.#onDrop(++this.#dropped)
      if (this.#overflow === "fail") return this.end(natsError(new SlowConsumer({ subject: this.#subject })))
      if (this.#overflow === "dropNewest") return
      this.#bytes -= this.#messages.shift()!.size
    }
    this.#messages.push(message)
    this.#bytes += message.size
    this.#wakeSoon()
  }

  /** Readers get what is buffered, and then the end or the error. */
  end(error?: NatsError): void {
    this.#end ??= { error }
    this.#wakeSoon()
  }

  readonly pull: Pull.Pull<NonEmptyReadonlyArray<Received>, NatsError> = Effect.suspend(() => {
    if (this.#messages.size > 0) {
      this.#bytes = 0
      return Effect.succeed(this.#messages.takeAll() as unknown as NonEmptyReadonlyArray<Received>)
    }
    if (this.#end === undefined) return Effect.andThen(this.#changed, this.pull)
    return this.#end.error === undefined ? Cause.done() : Effect.fail(this.#end.error)
  })

  readonly next: Effect.Effect<Option.Option<Received>, NatsError> = Effect.suspend(() => {
    const message = this.#messages.shift()
    if (message !== undefined) {
      this.#bytes -= message.size
      return Effect.succeedSome(message)
    }
    if (this.#end === undefined) return Effect.andThen(this.#changed, this.next)
    return this.#end.error === undefined ? Effect.succeedNone : Effect.fail(this.#end.error)
  })

  readonly #changed = Effect.callback<void>((resume) => {
    // The fiber may have yielded since it found the buffer empty.
    if (this.#messages.size > 0 || this.#end !== undefined) return resume(Effect.void)
    this.#readers.add(resume)
    return Effect.sync(() => this.#readers.delete(resume))
  })

  // A microtask runs once the parser is through with this read, so readers get all its messages as one chunk.
  #wakeSoon(): void {
    if (this.#wakeScheduled || this.#readers.size === 0) return
    this.#wakeScheduled = true
    void Promise.resolve().then(() => {
      this.#wakeScheduled = false
      const readers = Array.from(this.#readers)
      this.#readers.clear()
      for (const resume of readers) resume(Effect.void)
    })
  }
}
