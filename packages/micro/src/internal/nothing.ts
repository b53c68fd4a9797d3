import * as Codec from "@effect-nats/core/Codec"
import * as Effect from "effect/Effect"

const empty = Effect.succeed("")

/** The codec of a request or response that was left out of a declaration. */
export const nothing: Codec.Codec<void> = Codec.make<void>({ encode: () => empty, decode: () => Effect.void })
