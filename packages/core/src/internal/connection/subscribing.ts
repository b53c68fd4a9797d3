import * as Effect from "effect/Effect"
import * as Stream from "effect/Stream"
import type { Service } from "../../Nats.ts"
import { InvalidSubject, type NatsError } from "../../NatsError.ts"
import type { Options } from "../../Subscription.ts"
import { checkChoice, checkCounts, natsError } from "../errors.ts"
import { subjectProblem } from "../subjectRules.ts"
import { checkLength } from "./frame.ts"
import { MessageBuffer } from "./messageBuffer.ts"
import type { Interest, Session } from "./session.ts"

const announceEveryMillis = 1000

const check = (subject: string, queueGroup: string | undefined): NatsError | undefined => {
  const problem = subjectProblem(subject, true)
  if (problem !== undefined) return natsError(new InvalidSubject({ subject, problem }))
  const groupProblem = queueGroup === undefined ? undefined : subjectProblem(queueGroup, false)
  if (groupProblem === undefined) return checkLength(subject, queueGroup)
  return natsError(new InvalidSubject({ subject: queueGroup!, problem: `as a queue group, ${groupProblem}` }))
}

/** A buffer whose drops are counted and announced. */
export const reportingBuffer = (session: Session, subject: string, options: Options["buffer"]): MessageBuffer => {
  let announcedAt = -Infinity
  return new MessageBuffer(subject, options, (dropped) => {
    session.countDropped(1)
    const now = performance.now()
    if (now - announcedAt < announceEveryMillis) return
    announcedAt = now
    session.emit({ _tag: "SlowConsumer", subject, dropped })
  })
}

/** A connection's `subscribe`, and the number of its open subscriptions. */
export const makeSubscribing = (session: Session): Pick<Service, "subscribe"> & { readonly count: () => number } => {
  const open = new Set<Interest>()
  const { requestTimeout } = session.settings

  const subscribe: Service["subscribe"] = Effect.fnUntraced(function* (subject, options = {}) {
    const { queueGroup, stopAfter = Infinity } = options
    const refused = session.closedError ?? check(subject, queueGroup)
    if (refused !== undefined) return yield* refused
    yield* checkCounts({
      stopAfter,
      "buffer.maxMessages": options.buffer?.maxMessages,
      "buffer.maxBytes": options.buffer?.maxBytes
    })
    yield* checkChoice("buffer.overflow", options.buffer?.overflow, ["dropNewest", "dropOldest", "fail"])

    const buffer = reportingBuffer(session, subject, options.buffer)
    const end = (error?: NatsError): void => {
      buffer.end(error)
      if (open.delete(interest)) session.removeInterest(interest)
    }
    const interest: Interest = {
      subject,
      queueGroup,
      remaining: stopAfter === Infinity ? undefined : () => stopAfter - buffer.received,
      deliver: (message) => {
        buffer.push(message)
        if (buffer.ended || buffer.received >= stopAfter) end()
      },
      end
    }
    const close = Effect.sync(() => end())

    yield* Effect.acquireRelease(
      Effect.sync(() => {
        if (session.closedError !== undefined) return buffer.end(session.closedError)
        open.add(interest)
        session.addInterest(interest)
        session.wanted.openUnsafe()
      }),
      () => close
    )
    if (session.link !== undefined) {
      // The server answers a ping only after it has accepted or refused the subscription. A break meanwhile is
      // an outage like any other.
      yield* session.roundTrip("subscribe", requestTimeout, false).pipe(
        Effect.catchReason("NatsError", "Disconnected", () => Effect.void),
        Effect.catchReason("NatsError", "NotConnected", () => Effect.void),
        Effect.onError(() => close)
      )
    }
    if (buffer.error !== undefined && buffer.error.reason._tag !== "SlowConsumer") return yield* buffer.error

    const drain = Effect.suspend(() => {
      if (!open.has(interest) || session.link === undefined) return Effect.void
      session.removeInterest(interest, true)
      return Effect.ignore(session.roundTrip("drain", requestTimeout, false))
    }).pipe(Effect.ensuring(close))

    return {
      stream: Stream.fromPull(Effect.succeed(buffer.pull)),
      next: buffer.next,
      pull: buffer.pull,
      drain,
      stats: Effect.sync(() => buffer.stats)
    }
  })

  return { subscribe, count: () => open.size }
}
