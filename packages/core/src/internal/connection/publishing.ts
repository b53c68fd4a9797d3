import * as Effect from "effect/Effect"
import type { Outgoing, Payload } from "../../Message.ts"
import type { PublishOptions, Service } from "../../Nats.ts"
import { BufferFull, type NatsError } from "../../NatsError.ts"
import { failWith } from "../errors.ts"
import { checkSubject, type Frame, isRefused, makeFrame } from "./frame.ts"
import type { Waiter } from "./outbox.ts"
import type { Session } from "./session.ts"

/** A connection's `publish` and `publishAll`. */
export const makePublishing = (session: Session): Pick<Service, "publish" | "publishAll"> => {
  const { outbox, settings } = session

  const frameOf = (subject: string, payload: Payload | undefined, options?: PublishOptions): Frame | NatsError => {
    if (session.link === undefined) session.wanted.openUnsafe()
    const replyTo = options?.replyTo
    return (
      session.closedError ??
      (replyTo === undefined ? undefined : checkSubject(replyTo)) ??
      makeFrame(subject, payload ?? "", options?.headers, replyTo, session.maxPayload)
    )
  }

  const refusesWaiting = (): boolean => settings.failWhenFull && session.link === undefined
  const full = (subject: string): Effect.Effect<never, NatsError> =>
    failWith(new BufferFull({ subject, maxBytes: settings.maxBufferedBytes }))

  const awaitRoom = (subject: string, frame: Frame): Effect.Effect<void, NatsError> =>
    Effect.callback((resume) => {
      if (session.closedError !== undefined) return resume(Effect.fail(session.closedError))
      if (refusesWaiting()) return resume(full(subject))
      const leave = (): void => {
        session.watchers.delete(watcher)
        outbox.cancel(waiter)
      }
      const finish = (result: Effect.Effect<void, NatsError>): void => {
        leave()
        resume(result)
      }
      const waiter: Waiter = { frame, done: (error) => finish(error === undefined ? Effect.void : Effect.fail(error)) }
      const watcher = (): void => (refusesWaiting() ? finish(full(subject)) : undefined)
      session.watchers.add(watcher)
      outbox.wait(waiter)
      return Effect.sync(leave)
    })

  const sendFrom = (
    messages: ReadonlyArray<Outgoing>,
    frames: ReadonlyArray<Frame>,
    start: number
  ): Effect.Effect<void, NatsError> => {
    for (let i = start; i < frames.length; i++) {
      if (!outbox.offer(frames[i]!)) {
        return Effect.flatMap(awaitRoom(messages[i]!.subject, frames[i]!), () =>
          session.closedError === undefined ? sendFrom(messages, frames, i + 1) : Effect.fail(session.closedError)
        )
      }
    }
    return Effect.void
  }

  return {
    publish: (subject, payload, options) =>
      Effect.suspend(() => {
        const frame = frameOf(subject, payload, options)
        if (isRefused(frame)) return Effect.fail(frame)
        return outbox.offer(frame) ? Effect.void : awaitRoom(subject, frame)
      }),

    publishAll: (outgoing) =>
      Effect.suspend(() => {
        const messages = Array.from(outgoing)
        const frames: Array<Frame> = []
        for (const message of messages) {
          const frame = frameOf(message.subject, message.payload, message)
          if (isRefused(frame)) return Effect.fail(frame)
          frames.push(frame)
        }
        if (frames.length > 0 && refusesWaiting() && !outbox.hasRoomFor(frames)) return full(messages[0]!.subject)
        return sendFrom(messages, frames, 0)
      })
  }
}
