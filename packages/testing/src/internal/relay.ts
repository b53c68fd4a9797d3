import type * as Net from "node:net"

/** A fault that waits for its moment: a byte sequence, or a number of bytes still to pass. */
export interface Tripwire {
  readonly pattern: Buffer | undefined
  remaining: number
  readonly fire: () => void
}

/** The faults and the count of one direction, shared by all connections. */
export interface Lane {
  held: boolean
  delayMillis: number
  bytes: number
  readonly tripwires: Set<Tripwire>
  /** One for each connection. Call them when a fault has changed. */
  readonly pumps: Set<() => void>
}

/** A direction without faults. */
export const makeLane = (): Lane => ({ held: false, delayMillis: 0, bytes: 0, tripwires: new Set(), pumps: new Set() })

/** The longest byte sequence that is recognised across reads. */
export const maxPatternBytes = 1024
const maxQueuedBytes = 4 * 1024 * 1024
const maxTimerMillis = 2 ** 31 - 1
const nothing: Buffer = Buffer.alloc(0)

/** How many bytes of `chunk` pass before the wire trips, or infinity. */
const tripOffset = (wire: Tripwire, passed: Buffer, chunk: Buffer): number => {
  if (wire.pattern === undefined) return wire.remaining <= chunk.length ? wire.remaining : Infinity
  const overlap = passed.subarray(Math.max(0, passed.length - wire.pattern.length + 1))
  const index = Buffer.concat([overlap, chunk]).indexOf(wire.pattern)
  return index < 0 ? Infinity : Math.max(0, index - overlap.length)
}

/** Copies one direction of one connection, under the faults of its lane. A close travels behind the data. */
export const relay = (source: Net.Socket, sink: Net.Socket, lane: Lane): void => {
  const queue: Array<{ chunk: Buffer; readonly readAt: number }> = []
  let queuedBytes = 0
  let passed = nothing
  let ended = false
  let timer: NodeJS.Timeout | undefined

  const forward = (head: { chunk: Buffer }) => {
    let length = head.chunk.length
    let tripped: Tripwire | undefined
    for (const wire of lane.tripwires) {
      const offset = tripOffset(wire, passed, head.chunk)
      if (offset > length) continue
      length = offset
      tripped = wire
    }
    const part = head.chunk.subarray(0, length)
    head.chunk = head.chunk.subarray(length)
    if (head.chunk.length === 0) queue.shift()
    queuedBytes -= length
    lane.bytes += length
    for (const wire of lane.tripwires) wire.remaining -= length
    passed = lane.tripwires.size === 0 ? nothing : Buffer.concat([passed, part]).subarray(-maxPatternBytes)
    if (length > 0) sink.write(part)
    if (tripped === undefined) return
    lane.tripwires.delete(tripped)
    tripped.fire()
  }

  const pump = () => {
    clearTimeout(timer)
    for (let head = queue[0]; head && !lane.held && sink.writable && !sink.writableNeedDrain; head = queue[0]) {
      const wait = head.readAt + lane.delayMillis - performance.now()
      if (wait > 0) {
        timer = setTimeout(pump, Math.min(wait, maxTimerMillis))
        break
      }
      forward(head)
    }
    if (ended && !lane.held && queue.length === 0 && sink.writable) sink.destroySoon()
    if (lane.held || sink.writableNeedDrain || queuedBytes >= maxQueuedBytes) source.pause()
    else source.resume()
  }

  const onEnd = () => {
    ended = true
    pump()
  }
  source.on("data", (chunk: Buffer) => {
    if (!sink.writable) return
    queue.push({ chunk, readAt: performance.now() })
    queuedBytes += chunk.length
    pump()
  })
  source.on("end", onEnd).on("close", onEnd)
  sink.on("drain", pump).on("close", () => {
    clearTimeout(timer)
    lane.pumps.delete(pump)
  })
  lane.pumps.add(pump)
  pump()
}
