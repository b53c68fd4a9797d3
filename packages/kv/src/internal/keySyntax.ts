import type * as Subject from "@effect-nats/core/Subject"

// Leaves room for the bucket's name, the API prefix and a reply subject within the server's 4,096-byte control line.
const maxKeyLength = 2048

const validKey = /^[\w/=-]+(?:\.[\w/=-]+)*$/
const validFilter = /^(?:(?:[\w/=-]+|\*)\.)*(?:[\w/=-]+|\*|>)$/

/** Why a key, or with `wildcards` a filter, cannot be used. */
export const keyProblem = (key: string, wildcards: boolean): string | undefined => {
  if (typeof key !== "string" || key === "") return "a key is a text that is not empty"
  if (key.length > maxKeyLength) return `it has ${key.length} characters, over the limit of ${maxKeyLength}`
  if ((wildcards ? validFilter : validKey).test(key)) return undefined
  if (validFilter.test(key)) return "wildcards only work for watching and listing"
  return "a key is made of letters, digits and _ - / =, with single dots between its parts. A typed key escapes its parameters"
}

const ordinary = /^(?!_kv)[\w/-]+$/
// `=` is escaped only where it would read as an escape, so that another client's `a=b` or base64 stays reachable.
const needsEscape = /[^\w/=-]|=(?=[0-9A-F]{2}|u[0-9A-F]{4})|^=$|^_(?=kv)/gu
const escapes = /=u([0-9A-F]{4})|(?:=[0-9A-F]{2})+/g

const escapeCharacter = (character: string): string => {
  const code = character.codePointAt(0)!
  const hex = code.toString(16).toUpperCase()
  if (code < 0x80) return `=${hex.padStart(2, "0")}`
  return code >= 0xd800 && code <= 0xdfff ? `=u${hex}` : encodeURIComponent(character).replaceAll("%", "=")
}

const escape = (text: string): string => {
  if (ordinary.test(text)) return text
  return text === "" ? "=" : text.replace(needsEscape, escapeCharacter)
}

const unescape = (token: string): string => {
  if (!token.includes("=")) return token
  if (token === "=") return ""
  try {
    const text = token.replace(escapes, (bytes, surrogate?: string) =>
      surrogate === undefined
        ? decodeURIComponent(bytes.replaceAll("=", "%"))
        : String.fromCharCode(Number.parseInt(surrogate, 16))
    )
    return escape(text) === token ? text : token
  } catch {
    // Not UTF-8, so another client wrote it.
    return token
  }
}

/** Version 1 of the key escaping, a stored format: see docs/kv.md. */
export const escaping: Subject.Escaping = { escape, unescape }
