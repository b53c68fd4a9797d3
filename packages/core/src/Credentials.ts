/**
 * Ways to log in. Credentials are resolved anew for every dial, and never appear in a log or an error.
 */
import { nkeyAuthenticator } from "@nats-io/nats-core"
import * as Effect from "effect/Effect"
import * as Base64Url from "effect/encoding/Base64Url"
import * as Redacted from "effect/Redacted"
import { type Login, LoginId, type LoginFields } from "./internal/connection/login.ts"
import { encoder } from "./internal/utf8.ts"

/** A way to log in, which may require the services `R`. */
export interface Credentials<out R = never> {
  readonly [LoginId]: Login<R>
}

const make = <R = never>(login: Login<R>): Credentials<R> => ({ [LoginId]: login })

/** A user name and password. */
export const userPassword = (user: string, password: Redacted.Redacted<string>): Credentials =>
  make(() => Effect.sync(() => ({ user, pass: Redacted.value(password) })))

/** A token. */
export const token = (secret: Redacted.Redacted<string>): Credentials =>
  make(() => Effect.sync(() => ({ auth_token: Redacted.value(secret) })))

const words = (text: string): ReadonlyArray<string> => text.split(/[\s"']+|\\[rn]/)
const findSeed = (text: string): string | undefined => words(text).find((word) => /^SU[A-Z2-7]{56}$/.test(word))
const findJwt = (text: string): string | undefined =>
  words(text).find((word) => /^ey[\w-]+\.[\w-]+\.[\w-]+$/.test(word))

const signWith = (text: string, nonce: string): Effect.Effect<LoginFields, string> => {
  const seed = findSeed(text)
  if (seed === undefined) return Effect.fail(`there is no user seed in them: 58 characters that begin with "SU"`)
  return Effect.try({
    try: () => nkeyAuthenticator(encoder.encode(seed))(nonce) as unknown as LoginFields,
    catch: () => "the seed is damaged: its checksum is wrong"
  })
}

/** An NKey seed: bare, or as the text of a file that holds one. */
export const nkey = (seed: Redacted.Redacted<string>): Credentials =>
  make((nonce) => signWith(Redacted.value(seed), nonce))

/** A user JWT and its seed. A bearer JWT needs no seed. */
export const jwt = (userJwt: Redacted.Redacted<string>, seed?: Redacted.Redacted<string>): Credentials =>
  make((nonce) => {
    const found = findJwt(Redacted.value(userJwt))
    if (found === undefined) return Effect.fail("there is no JWT in them")
    if (seed === undefined) return Effect.succeed({ jwt: found })
    return Effect.map(signWith(Redacted.value(seed), nonce), (signed) => ({ ...signed, jwt: found }))
  })

/** The text of a `.creds` file, whatever its line ends. `NodeNats.credsFile` reads one from disk. */
export const creds = (text: Redacted.Redacted<string>): Credentials => jwt(text, text)

// What user code fails with may hold a secret, so only its kind is told.
const hide = (what: string) => (error: unknown) =>
  `${what} failed${error instanceof Error ? ` with ${error.name}` : ""}. Log its error where it arises`

/** A user JWT or public NKey whose seed is elsewhere, as in a key vault. `sign` gives the nonce's Ed25519 signature. */
export const signer = <R = never>(
  identity: { readonly jwt: Redacted.Redacted<string> } | { readonly publicKey: string },
  sign: (nonce: Uint8Array) => Effect.Effect<Uint8Array, unknown, R>
): Credentials<R> =>
  make((nonce) =>
    Effect.mapBoth(sign(encoder.encode(nonce)), {
      onFailure: hide("the signing callback"),
      onSuccess: (signature) => ({
        ...("jwt" in identity ? { jwt: Redacted.value(identity.jwt).trim() } : { nkey: identity.publicKey }),
        sig: Base64Url.encode(signature)
      })
    })
  )

/** Runs an Effect for fresh credentials at every dial, so that they can rotate. */
export const fromEffect = <R = never, R2 = never>(
  provider: Effect.Effect<Credentials<R2>, unknown, R>
): Credentials<R | R2> =>
  make((nonce) =>
    Effect.flatMap(Effect.mapError(provider, hide("the credentials provider")), (fresh) => fresh[LoginId](nonce))
  )
