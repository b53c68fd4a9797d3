/** X.509 certificates for the tests of every package, made in memory so that no tool or committed key is needed. */
import * as Crypto from "node:crypto"

const der = (tag: number, ...parts: Array<Uint8Array>): Buffer => {
  const body = Buffer.concat(parts)
  const { length } = body
  const size = length < 128 ? [length] : length < 256 ? [0x81, length] : [0x82, length >> 8, length & 255]
  return Buffer.concat([Buffer.from([tag, ...size]), body])
}
const sequence = (...parts: Array<Uint8Array>) => der(0x30, ...parts)
const oid = (hex: string) => der(0x06, Buffer.from(hex, "hex"))
const ecdsaWithSha256 = sequence(oid("2a8648ce3d040302"))
const commonName = (name: string) => sequence(der(0x31, sequence(oid("550403"), der(0x0c, Buffer.from(name)))))
const isAuthority = sequence(oid("551d13"), der(0x04, sequence(der(0x01, Buffer.from([255])))))
const altName = (host: string) =>
  /^[\d.]+$/.test(host) ? der(0x87, Buffer.from(host.split(".").map(Number))) : der(0x82, Buffer.from(host))

export interface Certificate {
  readonly name: string
  readonly cert: string
  readonly key: string
}

/** Without an issuer, an authority. */
export const certificate = (name: string, issuer?: Certificate): Certificate => {
  const { privateKey, publicKey } = Crypto.generateKeyPairSync("ec", { namedCurve: "P-256" })
  const key = privateKey.export({ type: "pkcs8", format: "pem" }).toString()
  const body = sequence(
    der(0xa0, der(0x02, Buffer.from([2]))),
    der(0x02, Buffer.from([1]), Crypto.randomBytes(8)),
    ecdsaWithSha256,
    commonName(issuer?.name ?? name),
    sequence(der(0x17, Buffer.from("200101000000Z")), der(0x18, Buffer.from("21000101000000Z"))),
    commonName(name),
    publicKey.export({ type: "spki", format: "der" }),
    der(0xa3, sequence(issuer ? sequence(oid("551d11"), der(0x04, sequence(altName(name)))) : isAuthority))
  )
  const signature = der(0x03, Buffer.from([0]), Crypto.sign("sha256", body, issuer?.key ?? key))
  return { name, key, cert: new Crypto.X509Certificate(sequence(body, ecdsaWithSha256, signature)).toString() }
}
