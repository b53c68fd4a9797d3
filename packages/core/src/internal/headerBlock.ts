import * as Option from "effect/Option"
import type * as Headers from "../Headers.ts"
import type { Status } from "../Message.ts"
import { InvalidHeader } from "../NatsError.ts"

const validName = /^[!-9;-~]+$/
const lineBreak = /[\r\n]/

/** The wire form of headers, or what is wrong with them. Values stay out of the error, as they may be secret. */
export const render = (subject: string, headers: Headers.Headers): string | InvalidHeader => {
  let block = "NATS/1.0\r\n"
  for (const [header, value] of headers) {
    if (!validName.test(header)) {
      return new InvalidHeader({ subject, header, problem: "a name is printable ASCII, without spaces or colons" })
    }
    if (lineBreak.test(value)) {
      return new InvalidHeader({ subject, header, problem: "its value holds a line break. Escape it first" })
    }
    block += `${header}: ${value}\r\n`
  }
  return `${block}\r\n`
}

const isBlank = (code: number): boolean => code === 32 || code === 9

/** The headers of a block. A line without a colon is not a header, and is passed over. */
export const parse = (block: string): Headers.Headers => {
  const entries: Array<Headers.Entry> = []
  const lines = block.split("\r\n")
  for (let i = 1; i < lines.length; i++) {
    const line = lines[i]!
    const colon = line.indexOf(":")
    if (colon <= 0) continue
    let start = colon + 1
    let end = line.length
    while (start < end && isBlank(line.charCodeAt(start))) start++
    while (end > start && isBlank(line.charCodeAt(end - 1))) end--
    entries.push([line.slice(0, colon), line.slice(start, end)])
  }
  return entries
}

const statusLine = /^NATS\/1\.0 +(\d{3})([^\r\n]*)/

/** The status on a block's first line. */
export const parseStatus = (block: string): Option.Option<Status> => {
  const match = statusLine.exec(block)
  return match === null ? Option.none() : Option.some({ code: Number(match[1]), description: match[2]!.trim() })
}
