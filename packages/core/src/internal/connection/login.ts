import type * as Effect from "effect/Effect"

/** Where a `Credentials` value keeps its function. */
export const LoginId = "~@effect-nats/core/Credentials"

/** The fields of the protocol's CONNECT line that identify a user. */
export type LoginFields = Readonly<Record<string, string>>

/** Answers a server's nonce. It fails with a description that holds no secret. */
export type Login<R> = (nonce: string) => Effect.Effect<LoginFields, string, R>
