import type * as Headers from "@effect-nats/core/Headers"
import type { Message, Payload } from "@effect-nats/core/Message"
import * as Effect from "effect/Effect"
import type { Ack } from "../Batch.ts"
import type { Service } from "../JetStream.ts"
import { BatchAborted, InvalidResponse, NoStream, UnknownOutcome } from "../JetStreamError.ts"
import { type Failure, failWith, isUnanswered } from "./errors.ts"
import { parseWireAck } from "./publishAck.ts"
import { isNoResponders, openReplyChannel, within } from "./replyChannel.ts"
import { randomId } from "./randomId.ts"

/** A message that waits for its batch's commit. */
export interface Staged {
  readonly subject: string
  readonly payload: Payload
  readonly headers: Headers.Headers
}

// The server drops what overflows a stream's inbound queue, so a large batch goes in parts.
const partBytes = 4 * 1024 * 1024
const partMessages = 1000

const partsOf = (messages: ReadonlyArray<Staged>): Array<Array<Staged>> => {
  const parts: Array<Array<Staged>> = []
  let bytes = Infinity
  for (const message of messages) {
    if (bytes >= partBytes || parts.at(-1)!.length === partMessages) {
      parts.push([])
      bytes = 0
    }
    parts.at(-1)!.push(message)
    bytes += message.payload.length
  }
  return parts
}

// An empty reply means "held". An acknowledgement this early comes from a server that ignores batches.
const checkHeld = (subject: string, reply: Message): Effect.Effect<void, Failure> => {
  if (isNoResponders(reply)) return failWith(new NoStream({ subject }))
  if (reply.data.length === 0) return Effect.void
  return Effect.flatMap(parseWireAck(subject, reply), () => failWith(new InvalidResponse({ subject })))
}

const ask = ({ nats, timeout }: Service, { headers, payload, subject }: Staged): Effect.Effect<Message, Failure> =>
  Effect.catchReason(nats.request(subject, payload, { headers, timeout }), "NatsError", "NoResponders", () =>
    failWith(new NoStream({ subject }))
  )

// Each message asks for a reply. Otherwise the commit would only say "incomplete", and not what was refused.
const stageMiddle = Effect.fnUntraced(function* ({ nats, timeout }: Service, messages: ReadonlyArray<Staged>) {
  const channel = yield* openReplyChannel(nats)
  for (const [number, part] of partsOf(messages).entries()) {
    const open = new Map(part.map((message, i) => [`${channel.inbox}.${number}.${i}`, message]))
    const bounded = within(timeout, "batch", part[0]!.subject)
    yield* bounded(nats.publishAll(Array.from(open, ([replyTo, message]) => ({ ...message, replyTo }))))
    while (open.size > 0) {
      for (const reply of yield* bounded(channel.take)) {
        const message = open.get(reply.subject)
        if (message !== undefined) yield* checkHeld(message.subject, reply)
        open.delete(reply.subject)
      }
    }
  }
}, Effect.scoped)

const abortedBy = (subject: string, error: Failure): Effect.Effect<never, Failure> => {
  if (isUnanswered(error)) {
    return failWith(
      new BatchAborted({ subject, problem: "the server did not answer before the commit. Send it again" })
    )
  }
  return error._tag === "JetStreamError" && error.errorCode === 10176
    ? failWith(
        new BatchAborted({
          subject,
          errorCode: 10176,
          problem: "the stream missed a part of it. Check that all its subjects belong to one stream, and send it again"
        })
      )
    : Effect.fail(error)
}

/** Sends a whole batch and commits it with its last message. */
export const commitBatch = Effect.fnUntraced(function* (
  jetStream: Service,
  staged: ReadonlyArray<Staged>
): Effect.fn.Return<Ack, Failure> {
  const id = randomId()
  const messages = staged.map((message, i): Staged => ({
    ...message,
    headers: [...message.headers, ["Nats-Batch-Id", id], ["Nats-Batch-Sequence", String(i + 1)]]
  }))
  const last = messages.pop()!
  const { subject } = last

  const stage = Effect.gen(function* () {
    const alone = messages.length <= 3 ? messages : messages.slice(0, 1)
    for (const message of alone) yield* checkHeld(message.subject, yield* ask(jetStream, message))
    if (alone.length < messages.length) yield* stageMiddle(jetStream, messages.slice(1))
  })
  yield* Effect.catch(stage, (error) => abortedBy(subject, error))

  // Never repeated: the server refuses a second commit in the same words as an abandoned batch.
  const ack = yield* ask(jetStream, { ...last, headers: [...last.headers, ["Nats-Batch-Commit", "1"]] }).pipe(
    Effect.flatMap((reply) => parseWireAck(subject, reply)),
    Effect.catch((cause) =>
      isUnanswered(cause) ? failWith(new UnknownOutcome({ subject, cause })) : abortedBy(subject, cause)
    ),
    Effect.uninterruptible
  )
  if (ack.batch !== id || ack.count !== staged.length) return yield* failWith(new InvalidResponse({ subject }))
  return { stream: ack.stream, sequence: ack.seq, count: ack.count }
})
