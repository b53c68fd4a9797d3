import { X509Certificate } from "node:crypto"
import * as Tls from "node:tls"
import * as Effect from "effect/Effect"
import * as Redacted from "effect/Redacted"
import type { NatsError } from "../../NatsError.ts"
import type { TlsOptions } from "../../NodeNats.ts"
import { describe, invalidOption } from "../errors.ts"
import { readText } from "./NodeFiles.ts"

/** TLS settings with their files read and checked. */
export interface TlsMaterial {
  readonly secureContext?: Tls.SecureContext | undefined
  readonly handshakeFirst?: boolean | undefined
  readonly serverName?: string | undefined
}

// A body ends at the next dashes. Searching on from each BEGIN that has no END would take quadratic time.
const pemBlock = /-----BEGIN\s([A-Z0-9\s]+)-----([^-]*)-----END\s\1-----/g

// OpenSSL passes over a block that is indented or on one line, as in YAML or a variable, so each is written anew.
const blocksIn = (text: string, kind: string): ReadonlyArray<string> =>
  Array.from(text.replace(/\\[rn]/g, "\n").matchAll(pemBlock)).flatMap(([, name, body]) => {
    const label = name!.replace(/\s/g, " ")
    const lines = body!.replace(/\s/g, "").replace(/.{1,64}/g, "$&\n")
    return label.endsWith(kind) ? [`-----BEGIN ${label}-----\n${lines}-----END ${label}-----\n`] : []
  })

const load: (
  name: "ca" | "cert" | "key",
  text: string | undefined,
  file: string | undefined
) => Effect.Effect<string | undefined, NatsError> = Effect.fnUntraced(function* (name, text, file) {
  if (text !== undefined && file !== undefined) return yield* invalidOption("tls", `give ${name} or ${name}File`)
  const option = file === undefined ? `tls.${name}` : `tls.${name}File`
  const pem =
    file === undefined
      ? text
      : yield* Effect.catch(readText(file), ({ description }) => invalidOption(option, description))
  if (pem === undefined) return undefined
  if (name === "key" && /BEGIN ENCRYPTED|4,ENCRYPTED/.test(pem)) {
    return yield* invalidOption(option, "the key has a passphrase. Decrypt it first")
  }
  const kind = name === "key" ? "PRIVATE KEY" : "CERTIFICATE"
  const blocks = blocksIn(pem, kind)
  if (blocks.length === 0) return yield* invalidOption(option, `it holds no ${kind} block in PEM format`)
  // Node ignores a damaged authority, and then blames the server.
  if (name !== "key" && (blocks.length < pem.split(/BEGIN\sCERTIFICATE-/).length - 1 || !blocks.every(isCertificate))) {
    return yield* invalidOption(option, "a certificate is damaged")
  }
  return blocks.join("")
})

const isCertificate = (pem: string): boolean => {
  try {
    return new X509Certificate(pem).raw.length > 0
  } catch {
    return false
  }
}

/** Reads and checks certificates and keys. */
export const loadTls: (options: TlsOptions) => Effect.Effect<TlsMaterial, NatsError> = Effect.fnUntraced(
  function* (options) {
    const ca = yield* load("ca", options.ca, options.caFile)
    const cert = yield* load("cert", options.cert, options.certFile)
    const key = yield* load("key", options.key && Redacted.value(options.key), options.keyFile)
    if ((cert === undefined) !== (key === undefined)) {
      return yield* invalidOption("tls", "a client certificate and its key must be given together")
    }
    const secureContext = yield* Effect.catch(
      Effect.try({ try: () => Tls.createSecureContext({ ca, cert, key }), catch: describe }),
      (problem) => invalidOption("tls", `the key is damaged, or is not the certificate's (${problem})`)
    )
    return { secureContext, handshakeFirst: options.handshakeFirst, serverName: options.serverName }
  }
)
