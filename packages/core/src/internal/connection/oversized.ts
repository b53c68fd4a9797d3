import { LimitExceeded } from "../../NatsError.ts"
import { lenientDecoder } from "../utf8.ts"

/**
 * A chunk of frames without those over `max`, each of which is handed to `onDrop`. A frame is checked against the last
 * known limit, and the server that it ends up at may have a lower one. That server would hang up on the whole buffer.
 */
export const withoutOversized = (chunk: Uint8Array, max: number, onDrop: (why: LimitExceeded) => void): Uint8Array => {
  let kept = 0
  for (let start = 0; start < chunk.length;) {
    const lineEnd = chunk.indexOf(13, start)
    const words = lenientDecoder.decode(chunk.subarray(start, lineEnd)).split(" ")
    const size = Number(words.at(-1))
    const end = lineEnd + 2 + size + 2
    if (size > max) onDrop(new LimitExceeded({ subject: words[1]!, limit: "payload", size, max }))
    else {
      chunk.copyWithin(kept, start, end)
      kept += end - start
    }
    start = end
  }
  // Not a view: nats.js's WebSocket transport, which an adopted connection may have, sends the whole buffer of one.
  return chunk.slice(0, kept)
}
