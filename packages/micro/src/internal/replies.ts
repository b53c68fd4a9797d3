import type { Message } from "@effect-nats/core/Message"
import * as Effect from "effect/Effect"
import type * as Option from "effect/Option"
import type { Route } from "./contract.ts"

/** The declared error in an error reply. Other errors have no body, or one that does not fit the declaration. */
export const declaredError = (route: Route, subject: string, reply: Message): Effect.Effect<Option.Option<unknown>> =>
  route.error === undefined || reply.data.length === 0
    ? Effect.succeedNone
    : Effect.option(route.error.decode(reply.data, subject))
