import type { Message, Outgoing } from "@effect-nats/core/Message"
import { NatsError, Timeout } from "@effect-nats/core/NatsError"
import type { NonEmptyReadonlyArray } from "effect/Array"
import * as Duration from "effect/Duration"
import * as Effect from "effect/Effect"
import * as Latch from "effect/Latch"
import * as Option from "effect/Option"
import * as Predicate from "effect/Predicate"
import * as Pull from "effect/Pull"
import type { IngestOptions, Ingested } from "../Batch.ts"
import type { Service } from "../JetStream.ts"
import { IngestIncomplete, InvalidResponse, JetStreamError, NoStream, type Reason } from "../JetStreamError.ts"
import { type Failure, invalidOption, reasonOf, type WireError } from "./errors.ts"
import { randomId } from "./randomId.ts"
import { isNoResponders, openReplyChannel } from "./replyChannel.ts"
import { isCount } from "./values.ts"

type Messages = NonEmptyReadonlyArray<Omit<Outgoing, "replyTo">>

type Reply =
  | { readonly type: "ack"; readonly seq: number; readonly msgs: number }
  | { readonly type: "gap"; readonly seq: number; readonly last_seq: number }
  | { readonly type: "err"; readonly seq: number; readonly error: WireError }
  | {
      readonly type?: undefined
      readonly stream?: string
      readonly seq: number
      readonly count?: number
      readonly error?: WireError
    }

const operations = { start: 0, append: 1, finish: 3, ping: 4 } as const
const outstandingAcks = 2
const tickMillis = 250
// The server forgets an ingest after 10 s of silence.
const keepAliveMillis = 3000
const lostAckMillis = 1000
const bytesPerAck = 4 * 1024 * 1024
const utf8 = new TextDecoder()

const errorOf = (reason: Reason): JetStreamError => new JetStreamError({ reason })

const isReply = (reply: Reply): boolean => {
  if (!isCount(reply.seq)) return false
  switch (reply.type) {
    case "ack":
      return isCount(reply.msgs)
    case "gap":
      return isCount(reply.last_seq)
    case "err":
      return Predicate.isObject(reply.error)
    case undefined:
      return reply.error === undefined
        ? typeof reply.stream === "string" && isCount(reply.count ?? 0)
        : Predicate.isObject(reply.error)
    default:
      return false
  }
}

const parse = (message: Message): Reply | undefined => {
  try {
    const reply: Reply | null = JSON.parse(utf8.decode(message.data))
    return reply !== null && isReply(reply) ? reply : undefined
  } catch {
    return undefined
  }
}

/** What has been sent, and what the stream has said of it. */
class Progress {
  sent = 0
  confirmed = 0
  lost = 0
  /** How many messages the server takes per acknowledgement. Zero until it has accepted the ingest. */
  ackEvery = 0
  finishing = false
  /** Whether the server has announced the end, so that only its last count is still to come. */
  stopped = false
  cause: Failure | undefined
  final: { readonly stream: string; readonly seq: number; readonly count: number } | undefined
  readonly subject: string
  readonly allowGaps: boolean

  constructor(subject: string, allowGaps: boolean) {
    this.subject = subject
    this.allowGaps = allowGaps
  }

  /** How many messages may be sent now. */
  get room(): number {
    if (this.stopped) return 0
    return this.sent === 0 ? 1 : this.confirmed + this.ackEvery * outstandingAcks - this.sent
  }

  /** Takes in a reply. Gives a failure if no last count will follow it. */
  apply(message: Message): Failure | undefined {
    const { subject } = this
    const reply = parse(message)
    if (reply === undefined || (reply.type === undefined && reply.error !== undefined)) {
      const cause = errorOf(
        reply?.error
          ? reasonOf(reply.error, subject)
          : isNoResponders(message)
            ? new NoStream({ subject: this.ackEvery === 0 ? subject : `message ${message.subject.split(".").at(-3)}` })
            : new InvalidResponse({ subject })
      )
      if (this.ackEvery === 0 || cause.errorCode === 10208 || message.subject.endsWith(`.${operations.finish}.$FI`)) {
        return this.cause ?? cause
      }
      // One message was turned away before it was counted. The next one, or a ping, shows that as a gap.
      if (!this.allowGaps) this.cause ??= cause
      return undefined
    }
    switch (reply.type) {
      case "ack":
        this.ackEvery = Math.max(1, reply.msgs)
        this.#pass(reply.seq)
        break
      case "gap":
        this.#lose(reply.last_seq, reply.seq - 1)
        break
      case "err":
        this.#lose(reply.seq, reply.seq)
        if (!this.allowGaps) this.cause ??= errorOf(reasonOf(reply.error, subject))
        break
      case undefined:
        this.final = { stream: reply.stream!, seq: reply.seq, count: reply.count ?? 0 }
    }
    return undefined
  }

  #pass(sequence: number): void {
    this.confirmed = Math.max(this.confirmed, sequence)
  }

  #lose(first: number, last: number): void {
    if (!this.allowGaps) this.stopped = true
    else {
      this.lost += last - first + 1
      // No acknowledgement comes for what is lost, and it must not fill the window.
      this.#pass(last)
    }
  }

  incomplete(cause: Failure | undefined): JetStreamError {
    const { final, sent, subject } = this
    const confirmed = final?.count ?? this.confirmed
    return errorOf(new IngestIncomplete({ subject, sent, confirmed, exact: final !== undefined, cause }))
  }
}

// The window counts messages, and the stream's inbound queue is also limited in bytes.
const ackEveryFor = (messages: Messages): number => {
  const largest = messages.reduce((size, message) => Math.max(size, message.payload?.length ?? 0), 1)
  return Math.max(1, Math.min(500, Math.floor(bytesPerAck / largest)))
}

const run = Effect.fnUntraced(function* <R>(
  { nats, timeout }: Service,
  first: Messages,
  upstream: Pull.Pull<Messages, Failure, void, R>,
  options: IngestOptions
) {
  const { subject } = first[0]
  const progress = new Progress(subject, options.gaps === "allow")
  const channel = yield* openReplyChannel(nats)
  const prefix = `${channel.inbox}.${randomId()}.${options.ackEvery ?? ackEveryFor(first)}.${progress.allowGaps ? "ok" : "fail"}`
  const replyTo = (sequence: number, operation: number) => `${prefix}.${sequence}.${operation}.$FI`
  const changed = Latch.makeUnsafe()
  let waitingSince: number | undefined
  let sentAt = performance.now()

  const send = Effect.fnUntraced(function* (messages: Messages) {
    for (let offset = 0; offset < messages.length;) {
      waitingSince = performance.now()
      while (progress.room <= 0) {
        changed.closeUnsafe()
        yield* changed.await
      }
      const { room, sent } = progress
      const part = messages.slice(offset, offset + room).map((message, i) => ({
        subject: message.subject,
        payload: message.payload,
        headers: message.headers,
        replyTo: replyTo(sent + i + 1, sent === 0 ? operations.start : operations.append)
      }))
      yield* nats.publishAll(part)
      progress.sent += part.length
      offset += part.length
      sentAt = performance.now()
    }
    waitingSince = undefined
  })

  const finish = Effect.suspend(() => {
    progress.finishing = true
    waitingSince = performance.now()
    return nats.publish(subject, "", { replyTo: replyTo(progress.sent + 1, operations.finish) })
  })

  const write = send(first).pipe(
    Effect.andThen(Pull.catchDone(Effect.forever(Effect.flatMap(upstream, send)), () => Effect.void)),
    // What came before a message that cannot be sent is still confirmed, so that the caller knows where to go on.
    Effect.catch((cause) =>
      progress.sent === 0 ? Effect.fail(cause) : Effect.sync(() => void (progress.cause ??= cause))
    ),
    Effect.andThen(finish),
    Effect.andThen(Effect.never)
  )

  const read = Effect.gen(function* () {
    while (true) {
      const before = progress.confirmed
      for (const message of yield* channel.take) {
        const failure = progress.apply(message)
        if (failure !== undefined) return yield* Effect.fail(failure)
        if (progress.final !== undefined) return progress.final
      }
      if (waitingSince !== undefined && progress.confirmed > before) waitingSince = performance.now()
      changed.openUnsafe()
    }
  })

  const watch = Effect.suspend((): Effect.Effect<void, Failure> => {
    const waited = waitingSince === undefined ? 0 : performance.now() - waitingSince
    if (waited < Duration.toMillis(timeout)) return Effect.void
    const reason = new Timeout({ operation: "ingest", subject, timeout })
    return Effect.fail(progress.cause ?? new NatsError({ reason }))
  })

  const ping = Effect.suspend(() => {
    const patience = waitingSince === undefined && progress.cause === undefined ? keepAliveMillis : lostAckMillis
    if (progress.ackEvery === 0 || progress.finishing || performance.now() - sentAt < patience) return Effect.void
    sentAt = performance.now()
    return nats.publish(subject, "", { replyTo: replyTo(progress.sent, operations.ping) })
  })

  const tick = (effect: Effect.Effect<void, Failure>) => Effect.forever(Effect.delay(effect, tickMillis))
  const final = yield* Effect.raceAllFirst([read, write, tick(watch), tick(ping)]).pipe(
    Effect.mapError((cause) =>
      progress.sent === 0 || (progress.ackEvery === 0 && cause._tag === "JetStreamError")
        ? cause
        : progress.incomplete(cause)
    )
  )
  if (!progress.finishing || progress.cause !== undefined || final.count !== progress.sent) {
    return yield* progress.incomplete(progress.cause)
  }
  const { lost, sent } = progress
  if (lost > 0)
    yield* Effect.logWarning(`The stream ${final.stream} lost or refused ${lost} of ${sent} ingested messages`)
  return { count: sent - lost, lost, last: Option.some({ stream: final.stream, sequence: final.seq }) }
}, Effect.scoped)

/** Sends all that `upstream` gives as one fast-ingest batch. */
export const ingest = Effect.fnUntraced(function* <R>(
  jetStream: Service,
  upstream: Pull.Pull<Messages, Failure, void, R>,
  options: IngestOptions
): Effect.fn.Return<Ingested, Failure, R> {
  const { ackEvery = 1, gaps = "fail" } = options
  if (!isCount(ackEvery) || ackEvery < 1 || ackEvery > 65_535) {
    return yield* invalidOption("ackEvery", "it must be a whole number from 1 to 65,535")
  }
  if (gaps !== "fail" && gaps !== "allow") return yield* invalidOption("gaps", `it must be "fail" or "allow"`)
  yield* jetStream.requireVersion("fast ingest", "2.14")
  const first = yield* Pull.catchDone(upstream, () => Effect.undefined)
  return first === undefined
    ? { count: 0, lost: 0, last: Option.none() }
    : yield* run(jetStream, first, upstream, options)
})
