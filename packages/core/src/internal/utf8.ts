/** Shared by everything that writes text. */
export const encoder: TextEncoder = new TextEncoder()

/** Never throws: for subjects and headers, which must stay readable when a peer sends bad bytes. */
export const lenientDecoder: TextDecoder = new TextDecoder("utf-8", { ignoreBOM: true })

/** Some of these bytes as text, as `lenientDecoder` reads them. A `Buffer` does that without a view in between. */
export const textAt = (bytes: Uint8Array, start: number, end: number): string =>
  typeof Buffer === "function" && bytes instanceof Buffer
    ? bytes.toString(undefined, start, end)
    : lenientDecoder.decode(bytes.subarray(start, end))

const nonAscii = /[\u0080-\uffff]/

/** The size of text in UTF-8. Where the runtime has `Buffer`, it counts without encoding. */
export const byteLength: (text: string) => number =
  typeof Buffer === "function"
    ? (text) => Buffer.byteLength(text)
    : (text) => (nonAscii.test(text) ? encoder.encode(text).length : text.length)

/** The size of a payload on the wire. */
export const payloadSize = (payload: string | Uint8Array): number =>
  typeof payload === "string" ? byteLength(payload) : payload.length
