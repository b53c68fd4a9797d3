/**
 * Reads what a server sends.
 *
 * nats.js's parser makes several objects for each message, which shows in the cost of receiving it. So a message
 * that lies whole in one read, in the form that servers write, is cut out here. All else is left to nats.js.
 */
import type { Subscription } from "@nats-io/nats-core"
import { type ProtocolHandler, State } from "@nats-io/nats-core/internal"
import { Received } from "./received.ts"

/** A subscription of nats.js whose messages may bypass its parser. */
export interface Direct extends Subscription {
  receive?: (message: Received) => void
}

const space = 32
const carriageReturn = 13
const lineFeed = 10

const wordEnd = (bytes: Uint8Array, start: number): number => {
  let end = start
  while (end < bytes.length && bytes[end]! > space) end++
  return end
}

// -1 unless it is a number that stays a small integer.
const numberAt = (bytes: Uint8Array, start: number, end: number): number => {
  if (end === start || end - start > 9) return -1
  let value = 0
  for (let i = start; i < end; i++) {
    const digit = bytes[i]! - 48
    if (digit < 0 || digit > 9) return -1
    value = value * 10 + digit
  }
  return value
}

const wordStart = (bytes: Uint8Array, end: number): number => {
  let start = end
  while (bytes[start - 1] !== space) start--
  return start
}

const isMsgAt = (bytes: Uint8Array, at: number): boolean =>
  bytes[at] === 77 && bytes[at + 1] === 83 && bytes[at + 2] === 71 && bytes[at + 3] === space

/** Delivers the messages from `start` on, and gives the position of the first thing that is left to nats.js. */
const deliverWhole = (handler: ProtocolHandler, bytes: Uint8Array, start: number): number => {
  const { buffer, byteOffset } = bytes
  let at = start
  // [H]MSG <subject> <sid> [<reply>] [<header size>] <size>
  while (at < bytes.length) {
    const hasHeaders = bytes[at] === 72
    const subjectStart = at + (hasHeaders ? 5 : 4)
    if (!isMsgAt(bytes, subjectStart - 4)) break
    const subjectEnd = wordEnd(bytes, subjectStart)
    const sidEnd = wordEnd(bytes, subjectEnd + 1)
    if (subjectEnd === subjectStart || bytes[subjectEnd] !== space || bytes[sidEnd] !== space) break
    const thirdEnd = wordEnd(bytes, sidEnd + 1)
    let lineEnd = thirdEnd
    while (bytes[lineEnd] === space) lineEnd = wordEnd(bytes, lineEnd + 1)
    if (bytes[lineEnd] !== carriageReturn || bytes[lineEnd + 1] !== lineFeed) break

    const sizeStart = wordStart(bytes, lineEnd)
    const sizesStart = hasHeaders ? wordStart(bytes, sizeStart - 1) : sizeStart
    const size = numberAt(bytes, sizeStart, lineEnd)
    const headerSize = hasHeaders ? numberAt(bytes, sizesStart, sizeStart - 1) : 0
    const hasReply = sizesStart === thirdEnd + 1
    if (headerSize < 0 || headerSize > size || !(hasReply || sizesStart === sidEnd + 1)) break
    const body = lineEnd + 2
    if (bytes[body + size] !== carriageReturn || bytes[body + size + 1] !== lineFeed) break
    const subscription = handler.subscriptions.get(numberAt(bytes, subjectEnd + 1, sidEnd))
    const receive = (subscription as Direct | undefined)?.receive
    if (subscription === undefined || receive === undefined) break

    const block = headerSize === 0 ? undefined : new Uint8Array(buffer, byteOffset + body, headerSize)
    const data = new Uint8Array(buffer, byteOffset + body + headerSize, size - headerSize)
    handler.inMsgs++
    handler.inBytes += size
    subscription.received++
    receive(new Received(bytes, subjectStart, subjectEnd, sidEnd + 1, hasReply ? thirdEnd : sidEnd + 1, block, data))
    at = body + size + 2
  }
  return at
}

/** Handles the bytes of one read. */
export const read = (handler: ProtocolHandler, bytes: Uint8Array): void => {
  const { parser } = handler
  for (let at = 0; at < bytes.length;) {
    if (parser.state === State.OP_START) at = deliverWhole(handler, bytes, at)
    if (at === bytes.length) return
    // nats.js is given one line at a time, and a payload whole, so that the next message can go the short way again.
    const owed = parser.state === State.MSG_PAYLOAD ? parser.ma.size - (parser.msgBuf?.length ?? 0) : 0
    const end = bytes.indexOf(lineFeed, at + owed) + 1 || bytes.length
    parser.parse(bytes.subarray(at, end))
    at = end
  }
}
