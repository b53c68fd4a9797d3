import * as Headers from "@effect-nats/core/Headers"
import type { Message } from "@effect-nats/core/Message"
import type * as Subscription from "@effect-nats/core/Subscription"
import type { ConsumerInfo } from "@nats-io/jetstream"
import * as Effect from "effect/Effect"
import * as Option from "effect/Option"
import * as Stream from "effect/Stream"
import type { Service } from "../JetStream.ts"
import * as Api from "./consumerApi.ts"
import type { Failure } from "./errors.ts"
import { Recovery } from "./recovery.ts"

const checkMillis = 3000

/** The messages of a push consumer. Flow control is answered as it is read, so a slow reader holds the server back. */
export const pushStream = (
  js: Service,
  info: ConsumerInfo,
  buffer: Subscription.BufferOptions | undefined
): Stream.Stream<Message, Failure> =>
  Stream.unwrap(
    Effect.gen(function* () {
      const { config, name, stream_name: stream } = info
      const subscription = yield* js.nats.subscribe(config.deliver_subject!, {
        queueGroup: config.deliver_group,
        buffer: { ...buffer, overflow: "fail" }
      })
      const isDelivery = (message: Message): boolean =>
        Option.exists(message.replyTo, (subject) => subject.startsWith("$JS.ACK."))
      const answer = (message: Message): Effect.Effect<void, Failure> => {
        const asked = Option.orElse(message.replyTo, () => Headers.get(message.headers, "Nats-Consumer-Stalled"))
        return Option.isSome(message.status) && Option.isSome(asked) ? js.nats.publish(asked.value) : Effect.void
      }

      // Nothing tells a push consumer's reader that it is gone, so a quiet one is asked after.
      const recovery = new Recovery(`The consumer "${name}" of the stream "${stream}"`)
      const exists = Api.info(js, stream, name, Api.probe)
      const watch = Effect.gen(function* () {
        const before = (yield* subscription.stats).received
        yield* Effect.sleep(checkMillis)
        if ((yield* subscription.stats).received > before) return
        yield* Effect.catch(exists, (error) => recovery.after(error.message, exists))
        yield* recovery.succeeded()
      })

      return subscription.stream.pipe(
        Stream.mapArrayEffect((messages) =>
          Effect.as(
            Effect.forEach(
              messages.filter((message) => !isDelivery(message)),
              answer,
              { discard: true }
            ),
            messages
          )
        ),
        Stream.filter(isDelivery),
        Stream.interruptWhen(Effect.forever(watch))
      )
    })
  )
