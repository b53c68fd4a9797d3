import type * as Headers from "@effect-nats/core/Headers"
import * as DateTime from "effect/DateTime"
import type { Change, Removed } from "../Entry.ts"

/** The stream that stores a bucket. */
export const streamOf = (bucket: string): string => `KV_${bucket}`

/** What the subjects of a bucket's keys begin with. */
export const prefixOf = (bucket: string): string => `$KV.${bucket}.`

/** The headers that make a write a delete or a purge. */
export const operationHeaders = {
  Put: undefined,
  Delete: [["KV-Operation", "DEL"]],
  Purge: [
    ["KV-Operation", "PURGE"],
    ["Nats-Rollup", "sub"]
  ]
} as const

/** Why a stored message is a marker, if it is one. The server's own markers have no `KV-Operation`. */
export const removalOf = (headers: Headers.Headers): Removed["cause"] | undefined => {
  for (const [name, value] of headers) {
    if (name === "KV-Operation" && value === "DEL") return "Delete"
    if (name === "KV-Operation" && value === "PURGE") return "Purge"
    if (name === "Nats-Marker-Reason") return value === "Remove" ? "Delete" : value === "Purge" ? "Purge" : "Expiry"
  }
  return undefined
}

/** A stored message as a change of its key. */
export const toChange = (
  key: string,
  revision: number,
  time: DateTime.Utc,
  headers: Headers.Headers,
  value: Uint8Array
): Change => {
  const cause = removalOf(headers)
  return cause === undefined
    ? { _tag: "Put", key, revision, time, value }
    : { _tag: "Removed", key, revision, time, cause }
}

/** A message in the leader's JSON reply. Its headers and data are in base64. */
export interface StoredMessage {
  readonly subject: string
  readonly seq: number
  readonly time: string
  readonly hdrs?: string
  readonly data?: string
}

// Several times faster than Effect's Base64 on the short values of the hot path, as `atob` is native.
const fromBase64 = (text: string): Uint8Array => {
  const binary = atob(text)
  const bytes = new Uint8Array(binary.length)
  for (let i = 0; i < binary.length; i++) bytes[i] = binary.charCodeAt(i)
  return bytes
}

const markerHeader = /\r\n(KV-Operation|Nats-Marker-Reason): *(\w+)/g

/** The change in the leader's reply. */
export const fromStored = (key: string, message: StoredMessage): Change =>
  toChange(
    key,
    message.seq,
    DateTime.makeUnsafe(Date.parse(message.time)),
    message.hdrs === undefined
      ? []
      : Array.from(atob(message.hdrs).matchAll(markerHeader), (match) => [match[1]!, match[2]!] as const),
    fromBase64(message.data ?? "")
  )
