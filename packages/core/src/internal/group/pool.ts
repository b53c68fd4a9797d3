import * as Effect from "effect/Effect"
import type { Service } from "../../Nats.ts"
import { Disconnected } from "../../NatsError.ts"
import { failWith } from "../errors.ts"
import { combine } from "./members.ts"
import { hashOf } from "./placement.ts"

/** One service over several connections to the same system. */
export const makePool = (members: ReadonlyArray<Service>): Service => {
  const memberFor = (subject: string): Service => members[hashOf(subject) % members.length]!
  let pins = 0

  return {
    ...combine(members),
    publish: (subject, payload, options) => memberFor(subject).publish(subject, payload, options),
    publishAll: (outgoing) =>
      Effect.suspend(() => {
        const messages = Array.from(outgoing)
        const [carrier = members[0]!, ...others] = new Set(messages.map(({ subject }) => memberFor(subject)))
        if (others.length === 0) return carrier.publishAll(messages)
        // Some subjects leave their own connection here. Flushing on both sides keeps them in order.
        return Effect.forEach(others, (member) => member.flush, { concurrency: "unbounded" }).pipe(
          Effect.andThen(carrier.publishAll(messages)),
          Effect.andThen(
            // The batch is queued by now, so "nothing was sent" would be untrue.
            Effect.catchReason(carrier.flush, "NatsError", "NotConnected", () =>
              failWith(new Disconnected({ operation: "batch publish" }))
            )
          )
        )
      }),
    subscribe: (subject, options) => memberFor(subject).subscribe(subject, options),
    request: (subject, payload, options) => memberFor(subject).request(subject, payload, options),
    requestMany: (subject, payload, options) => memberFor(subject).requestMany(subject, payload, options),
    serverInfo: members[0]!.serverInfo,
    pin: (feature) => Effect.suspend(() => members[pins++ % members.length]!.pin(feature)),
    rawConnectionUnsafe: members[0]!.rawConnectionUnsafe
  }
}
