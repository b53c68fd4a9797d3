import * as Effect from "effect/Effect"
import * as Redacted from "effect/Redacted"
import * as Credentials from "../../Credentials.ts"
import type { NatsError } from "../../NatsError.ts"
import { invalidOption } from "../errors.ts"

/** One server to dial. */
export interface Address {
  /** Safe to show: it has no credentials, path or query. */
  readonly url: string
  readonly scheme: string
  /** Without brackets, for IPv6. */
  readonly hostname: string
  readonly port: number
  /** A WebSocket's path and query. */
  readonly path: string
  /** The name that the server's certificate must have. */
  readonly tlsName: string
  readonly credentials: Credentials.Credentials | undefined
}

/** What a transport makes of URLs. */
export interface Schemes {
  /** For a bare host. */
  readonly fallback: string
  /** Each accepted scheme, with the one it is read as and its default port. */
  readonly accepted: Readonly<Record<string, readonly [scheme: string, port: number]>>
  /** What to say about any other. */
  readonly advice: string
}

const decodeLeniently = (text: string): string => {
  try {
    return decodeURIComponent(text)
  } catch {
    return text
  }
}

const credentialsIn = (userInfo: string): Credentials.Credentials => {
  const colon = userInfo.indexOf(":")
  return colon < 0
    ? Credentials.token(Redacted.make(decodeLeniently(userInfo)))
    : Credentials.userPassword(
        decodeLeniently(userInfo.slice(0, colon)),
        Redacted.make(decodeLeniently(userInfo.slice(colon + 1)))
      )
}

/** The longest name in DNS, with a final dot and a port. */
const maxAuthorityLength = 260
const hostAndPort = /^(?:\[([0-9a-f:.]+(?:%[\w.-]+)?)\]|([\p{L}\p{N}_.-]+))(?::(\d{1,5}))?$/iu
const bareIpv6 = /^[0-9a-f]*:[0-9a-f]*:[0-9a-f:.]*$/i

/** Parses one URL, or says what is wrong with it without quoting it: a malformed URL may hold a password anywhere. */
export const parseAddress = (text: string, schemes: Schemes): Address | string => {
  const written = /^([a-z][a-z0-9+]*):\/\//i.exec(text)?.[1]
  const key = written?.toLowerCase() ?? schemes.fallback
  if (!Object.hasOwn(schemes.accepted, key)) return `its scheme is not supported. ${schemes.advice}`
  const [scheme, defaultPort] = schemes.accepted[key]!
  const rest = written === undefined ? text : text.slice(written.length + 3)
  // People paste passwords unescaped, so the host begins after the last "@".
  const at = rest.lastIndexOf("@")
  // In a WebSocket URL that "@" could as well be part of the path, and a guess could send a secret to another host.
  if (scheme.startsWith("ws") && /[/?]/.test(rest.slice(0, at + 1))) {
    return `it has an "@" after a "/" or "?". In a path write %40, and in a password %2F or %3F`
  }
  const location = rest.slice(at + 1)
  const pathStart = location.search(/[/?]/)
  const authority = pathStart < 0 ? location : location.slice(0, pathStart)
  if (authority.length > maxAuthorityLength) return "its host name is too long"
  const match = hostAndPort.exec(bareIpv6.test(authority) ? `[${authority}]` : authority)
  if (match === null) return "it is not of the form host, host:port or scheme://user:password@host:port"
  const hostname = (match[1] ?? match[2]!).toLowerCase()
  const port = match[3] === undefined ? defaultPort : Number(match[3])
  if (port < 1 || port > 65_535) return "its port is not between 1 and 65535"
  return {
    url: `${scheme}://${match[1] === undefined ? hostname : `[${hostname}]`}:${port}`,
    scheme,
    hostname,
    port,
    path: pathStart < 0 ? "" : location.slice(pathStart),
    tlsName: hostname,
    credentials: at > 0 ? credentialsIn(rest.slice(0, at)) : undefined
  }
}

/** Parses the `servers` option. */
export const parseAddresses = (
  servers: string | ReadonlyArray<string>,
  schemes: Schemes
): Effect.Effect<ReadonlyArray<Address>, NatsError> => {
  const texts = (typeof servers === "string" ? [servers] : servers)
    .flatMap((list) => list.split(/[,\s]+/))
    .map((text) => text.replace(/^["']|["']$/g, ""))
    .filter((text) => text !== "")
  if (texts.length === 0) return invalidOption("servers", "the list is empty")
  // Dialling the first half of a password as a host would send it to a name server, and show it in an error.
  const firstHalf = texts.findIndex((text) => text.includes("://") && !text.includes("@"))
  if (firstHalf >= 0 && texts.slice(firstHalf).some((text) => text.includes("@") && !text.includes("://"))) {
    return invalidOption("servers", "a password or token seems to hold a comma or a space. Write it as %2C or %20")
  }
  return Effect.forEach(texts, (text, index) => {
    const address = parseAddress(text, schemes)
    return typeof address === "string"
      ? invalidOption("servers", `URL number ${index + 1} cannot be used: ${address}`)
      : Effect.succeed(address)
  })
}
