/**
 * The settings of the `nats` CLI: its variables, and its context files as ADR-21 lays them out.
 */
import * as Path from "node:path"
import * as Config from "effect/Config"
import * as Effect from "effect/Effect"
import * as Base64 from "effect/encoding/Base64"
import * as Option from "effect/Option"
import * as Predicate from "effect/Predicate"
import * as Redacted from "effect/Redacted"
import * as Result from "effect/Result"
import * as Credentials from "../../Credentials.ts"
import type { NatsError } from "../../NatsError.ts"
import type { Options, TlsOptions } from "../../NodeNats.ts"
import { invalidOption } from "../errors.ts"
import { fromFile } from "./NodeCredentials.ts"
import { expandHome, isKeyMaterial, readText, unquote } from "./NodeFiles.ts"

const variables = ["url", "user", "password", "token", "creds", "nkey", "ca", "cert", "key"] as const
const contextFields = [...variables, "user_jwt", "user_seed", "inbox_prefix"] as const
const unsupportedFields = ["nsc", "socks_proxy", "windows_cert_store"] as const

/** One source of settings, under the names of a context file. */
type Profile = { [Field in (typeof contextFields)[number]]?: string | undefined } & { tls_first?: boolean }

const variable = (name: string): Effect.Effect<string | undefined, NatsError> =>
  Effect.catch(
    // An env file from Windows leaves a carriage return on each value. A blank value counts as none.
    Effect.map(Config.option(Config.String(name)), (value) => {
      const text = Option.getOrElse(value, () => "").replace(/(?<![\r\n])[\r\n]+$/, "")
      return unquote(text) === "" ? undefined : text
    }),
    () => invalidOption(name, "the ConfigProvider could not read it")
  )

const parseContext = (text: string, file: string): Effect.Effect<Profile, NatsError> => {
  const invalid = (problem: string) => invalidOption("context", `the file "${file}" ${problem}`)
  let json: unknown
  try {
    json = JSON.parse(text)
  } catch {
    // The parser's message quotes the text, which may hold a password.
    return invalid("is not valid JSON")
  }
  if (!Predicate.isObject(json)) return invalid("is not a JSON object")
  const unsupported = unsupportedFields.find((field) => Boolean(json[field]))
  if (unsupported !== undefined) return invalid(`sets "${unsupported}", which is not supported`)
  const tlsFirst = json["tls_first"] ?? false
  if (!Predicate.isBoolean(tlsFirst)) return invalid(`has a "tls_first" that is neither true nor false`)
  const profile: Profile = { tls_first: tlsFirst }
  for (const field of contextFields) {
    const value = json[field] ?? ""
    if (!Predicate.isString(value)) return invalid(`has a "${field}" that is not a string`)
    if (value.includes("\ufffd")) return invalid(`has a "${field}" that is not UTF-8. Save the file as UTF-8`)
    if (value !== "") profile[field] = value
  }
  return Effect.succeed(profile)
}

const readContext: (named: string | undefined) => Effect.Effect<Profile, NatsError> = Effect.fnUntraced(
  function* (named) {
    const folder = Path.join(expandHome((yield* variable("XDG_CONFIG_HOME")) ?? "~/.config"), "nats")
    const name = unquote(
      named ??
        (yield* Effect.catch(readText(Path.join(folder, "context.txt")), ({ description, missing }) =>
          missing ? Effect.succeed("") : invalidOption("context", description)
        ))
    )
    if (name === "") return {}
    const file = /[/\\]/.test(name) ? name : Path.join(folder, "context", `${name.replace(/\.json$/, "")}.json`)
    const text = yield* Effect.catch(readText(file), ({ description }) => invalidOption("context", description))
    return yield* parseContext(text, file)
  }
)

/** Credentials from their text, their path, or a URI. No error quotes a URI, as `data:` holds the secret itself. */
const locate: (
  field: string,
  value: string,
  parse: (text: Redacted.Redacted<string>) => Credentials.Credentials
) => Effect.Effect<Credentials.Credentials, NatsError> = Effect.fnUntraced(function* (field, value, parse) {
  const typed = unquote(value)
  const scheme = /^(?:data:|[a-z]{2,8}:\/\/)/i.exec(typed)?.[0].toLowerCase()
  if (scheme === undefined) return isKeyMaterial(value) ? parse(Redacted.make(value)) : fromFile(value, parse)
  const rest = typed.slice(scheme.length)
  if (scheme === "file://") return fromFile(rest, parse)
  if (scheme !== "env://" && scheme !== "data:") {
    return yield* invalidOption(field, `${scheme} is not supported. Use a path, file://, env:// or data:`)
  }
  const text =
    scheme === "env://"
      ? /^\w{1,255}$/.test(rest) && (yield* variable(rest))
      : Result.getOrUndefined(Base64.decodeString(rest.slice(rest.indexOf(",") + 1)))
  return text ? parse(Redacted.make(text)) : yield* invalidOption(field, `its ${scheme} URI holds no credentials`)
})

const loginOf: (profile: Profile) => Effect.Effect<Credentials.Credentials | undefined, NatsError> = Effect.fnUntraced(
  function* ({ creds, nkey, password, token, user, user_jwt, user_seed }) {
    if (user !== undefined && password !== undefined) return Credentials.userPassword(user, Redacted.make(password))
    if (creds !== undefined) return yield* locate("creds", creds, Credentials.creds)
    if (user_jwt !== undefined) {
      const jwt = (seed?: Redacted.Redacted<string>) => Credentials.jwt(Redacted.make(user_jwt), seed)
      const seed = user_seed ?? nkey
      return seed === undefined ? jwt() : yield* locate("nkey", seed, jwt)
    }
    if (nkey !== undefined) return yield* locate("nkey", nkey, Credentials.nkey)
    // The CLI takes a user without a password as a token.
    const secret = token ?? user
    return secret === undefined ? undefined : Credentials.token(Redacted.make(secret))
  }
)

const tlsOf = ({ ca, cert, key, tls_first }: Profile, given: TlsOptions | undefined): TlsOptions | undefined => {
  if ((ca ?? cert ?? key) === undefined && tls_first !== true) return given
  const tls = { ...given }
  if (tls_first === true) tls.handshakeFirst = true
  if (ca !== undefined) [tls.ca, tls.caFile] = isKeyMaterial(ca) ? [ca] : [undefined, ca]
  if (cert !== undefined) [tls.cert, tls.certFile] = isKeyMaterial(cert) ? [cert] : [undefined, cert]
  if (key !== undefined) [tls.key, tls.keyFile] = isKeyMaterial(key) ? [Redacted.make(key)] : [undefined, key]
  return tls
}

/** Lays the variables over a context, and both over the given options. */
export const withEnvironment: <R>(options: Options<R>) => Effect.Effect<Options<R>, NatsError> = Effect.fnUntraced(
  function* <R>(options: Options<R>) {
    const environment: Profile = {}
    for (const field of variables) {
      const value = yield* variable(`NATS_${field.toUpperCase()}`)
      if (value !== undefined) environment[field] = value
    }
    const named = yield* variable("NATS_CONTEXT")
    // The context that happens to be selected must not send its login to a server that was named elsewhere.
    const context = named === undefined && (environment.url ?? options.servers) ? {} : yield* readContext(named)
    const merged = { ...context, ...environment }
    if (environment.password !== undefined && merged.user === undefined) {
      return yield* invalidOption("NATS_PASSWORD", "it is set, and NATS_USER is not")
    }
    // A variable may give one half of a context's login. Otherwise it replaces that login.
    const completed: Profile = {
      ...environment,
      ...((environment.user ?? environment.password) !== undefined && { user: merged.user, password: merged.password }),
      ...(environment.nkey !== undefined && { user_jwt: context.user_jwt })
    }
    return {
      ...options,
      servers: merged.url ?? options.servers,
      inboxPrefix: merged.inbox_prefix ?? options.inboxPrefix,
      credentials: (yield* loginOf(completed)) ?? (yield* loginOf(context)) ?? options.credentials,
      tls: tlsOf(merged, options.tls)
    }
  }
)
