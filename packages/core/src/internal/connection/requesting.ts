import * as Effect from "effect/Effect"
import * as Stream from "effect/Stream"
import type { Message } from "../../Message.ts"
import type { Service } from "../../Nats.ts"
import { NatsError } from "../../NatsError.ts"
import { checkCounts } from "../errors.ts"
import type { Inbox, Pending } from "./inbox.ts"
import type { Session } from "./session.ts"
import { timerMillis, toMillis } from "./settings.ts"
import { reportingBuffer } from "./subscribing.ts"

const isEmpty = (message: Message): boolean => message.data.length === 0

/** A connection's `request` and `requestMany`. */
export const makeRequesting = (session: Session, inbox: Inbox): Pick<Service, "request" | "requestMany"> => {
  const { requestTimeout } = session.settings

  const request: Service["request"] = (subject, payload, options) =>
    Effect.callback<Message, NatsError>((resume) => {
      const timeout = options?.timeout === undefined ? requestTimeout : toMillis(options.timeout)
      if (!(timeout > 0)) return resume(timerMillis("timeout", timeout) as Effect.Effect<never, NatsError>)
      const pending = inbox.open(subject, payload, options?.headers, timeout, false, (result) =>
        resume(result instanceof NatsError ? Effect.fail(result) : Effect.succeed(result))
      )
      if (pending instanceof NatsError) return resume(Effect.fail(pending))
      return Effect.sync(() => inbox.close(pending))
    })

  const requestMany: Service["requestMany"] = (subject, payload, options = {}) =>
    Stream.unwrap(
      Effect.gen(function* () {
        const { sentinel = false, stopAfter = Infinity } = options
        const timeout = yield* timerMillis("timeout", options.timeout ?? requestTimeout)
        const stall = options.stall === undefined ? Infinity : yield* timerMillis("stall", options.stall)
        yield* checkCounts({ stopAfter })
        const buffer = reportingBuffer(session, subject, { overflow: "fail" })
        const lastMoment = performance.now() + timeout

        yield* Effect.acquireRelease(
          Effect.suspend(() => {
            const opened: Pending | NatsError = inbox.open(
              subject,
              payload,
              options.headers,
              timeout,
              true,
              (result) => {
                if (result instanceof NatsError)
                  return buffer.end(result.reason._tag === "Timeout" ? undefined : result)
                buffer.push(result)
                if (buffer.received >= stopAfter) buffer.end()
                inbox.reschedule(opened as Pending, Math.min(lastMoment, performance.now() + stall))
              }
            )
            return opened instanceof NatsError ? Effect.fail(opened) : Effect.succeed(opened)
          }),
          (opened) => Effect.sync(() => inbox.close(opened))
        )
        const replies = Stream.fromPull(Effect.succeed(buffer.pull))
        if (sentinel === false) return replies
        const isSentinel = sentinel === true ? isEmpty : sentinel
        return Stream.takeWhile(replies, (reply) => !isSentinel(reply))
      })
    )

  return { request, requestMany }
}
