import type { LimitExceeded, NatsError } from "../../NatsError.ts"
import { Fifo } from "../fifo.ts"
import { encoder } from "../utf8.ts"
import type { Frame } from "./frame.ts"
import type { Link } from "./link.ts"
import { withoutOversized } from "./oversized.ts"

/** Frames are written in chunks of up to about this size. */
const chunkBytes = 64 * 1024
/** In a burst of requests they grow from this size, so that the server answers the first while the rest are made. */
const firstChunkBytes = 8 * 1024
const chunkGrowth = 1.125
/** More than this is not handed to a socket that has yet to send it, since a break would lose it. */
const socketHighWater = 256 * 1024

interface Chunk {
  readonly bytes: Uint8Array
  readonly messages: number
  /** The size of its largest message. */
  readonly largest: number
}

/** A frame that waits for room, or without one, a mark that waits for all before it to reach a socket. */
export interface Waiter {
  readonly frame: Frame | undefined
  readonly done: (error?: NatsError) => void
}

/**
 * Everything that a connection publishes, in order and bounded, from the call until a socket takes it.
 *
 * nats.js encodes each protocol line and each payload by itself, which is most of the cost of its publish.
 * Here text is joined, and encoded once for each chunk.
 */
export class Outbox {
  readonly #maxBytes: number
  readonly #onSent: (messages: number, bytes: number) => void
  readonly #onOversized: (why: LimitExceeded) => void
  readonly #chunks = new Fifo<Chunk>()
  readonly #waiters = new Set<Waiter>()
  /** Marks that wait for the chunk with this number to be handed over. */
  readonly #marks = new Map<Waiter, number>()
  #link: Link | undefined
  #sealed = 0
  #handedOver = 0
  #sealAt = firstChunkBytes
  #scheduled = false
  #awaitingDrain = false
  // The open chunk is the first `#used` bytes of `#scratch`, followed by `#text`.
  #scratch = new Uint8Array(firstChunkBytes * 4)
  #used = 0
  #text = ""
  #openBytes = 0
  #openMessages = 0
  #openPayloadBytes = 0
  #openLargest = 0
  #sealedBytes = 0

  constructor(
    maxBytes: number,
    onSent: (messages: number, bytes: number) => void,
    onOversized: (why: LimitExceeded) => void
  ) {
    this.#maxBytes = maxBytes
    this.#onSent = onSent
    this.#onOversized = onOversized
  }

  /** How many bytes are held. */
  get size(): number {
    return this.#sealedBytes + this.#openBytes
  }

  /** Takes a frame if there is room, and no one is waiting ahead of it. */
  offer(frame: Frame): boolean {
    if (this.#waiters.size > 0 || !this.#fits(frame)) return false
    this.#append(frame)
    return true
  }

  /** Whether all these frames would be taken at once. */
  hasRoomFor(frames: ReadonlyArray<Frame>): boolean {
    const bytes = frames.reduce((sum, frame) => sum + frame.head.length + frame.size + 2, 0)
    return this.#waiters.size === 0 && this.size + bytes <= this.#maxBytes
  }

  /** Joins the line. `done` may be called before this returns. */
  wait(waiter: Waiter): void {
    this.#waiters.add(waiter)
    this.pump()
  }

  /** Leaves the line. Tells whether the waiter was still in it, and so its frame was never taken. */
  cancel(waiter: Waiter): boolean {
    this.#marks.delete(waiter)
    const waiting = this.#waiters.delete(waiter)
    if (waiting) this.#schedule()
    return waiting
  }

  attach(link: Link | undefined): void {
    this.#link = link
    this.#awaitingDrain = false
    this.pump()
  }

  /** Fails all waiters and forgets all that is held. Gives the number of messages that this loses. */
  close(error: NatsError): number {
    this.#link = undefined
    this.#seal()
    const lost = this.#chunks.takeAll().reduce((sum, chunk) => sum + chunk.messages, 0)
    this.#sealedBytes = 0
    const waiters = [...this.#marks.keys(), ...this.#waiters]
    this.#marks.clear()
    this.#waiters.clear()
    for (const waiter of waiters) waiter.done(error)
    return lost
  }

  /** Hands the socket what it will take, and admits waiters to the room that this makes. */
  pump(): void {
    const served: Array<Waiter> = []
    do {
      if (this.#link !== undefined && this.#chunks.size === 0) this.#seal()
      this.#send()
    } while (this.#waiters.size > 0 && this.#admit(served))
    if (this.#link !== undefined && this.#chunks.size === 0 && this.#openBytes > 0) this.#schedule()
    if (this.#link !== undefined && this.#marks.size > 0) {
      for (const [mark, chunk] of this.#marks) {
        if (chunk <= this.#handedOver && this.#marks.delete(mark)) served.push(mark)
      }
    }
    // Last, because a resumed fiber may publish again at once.
    for (const waiter of served) waiter.done()
  }

  #admit(served: Array<Waiter>): boolean {
    const before = this.#waiters.size
    for (const waiter of this.#waiters) {
      if (waiter.frame === undefined) {
        this.#seal()
        this.#marks.set(waiter, this.#sealed)
      } else if (this.#fits(waiter.frame)) {
        this.#append(waiter.frame)
        served.push(waiter)
      } else break
      this.#waiters.delete(waiter)
    }
    return this.#waiters.size < before
  }

  #fits(frame: Frame): boolean {
    const size = this.size
    return size === 0 || size + frame.head.length + frame.size <= this.#maxBytes
  }

  #append({ head, isRequest, payload, size }: Frame): void {
    if (typeof payload === "string") {
      this.#text += `${head}${payload}\r\n`
    } else {
      // Copied now, as the caller may reuse its buffer.
      this.#text += head
      this.#encodeText(payload.length)
      this.#scratch.set(payload, this.#used)
      this.#used += payload.length
      this.#text = "\r\n"
    }
    this.#openBytes += head.length + size + 2
    this.#openPayloadBytes += size
    this.#openMessages++
    if (size > this.#openLargest) this.#openLargest = size
    if (this.#openBytes >= (isRequest ? this.#sealAt : chunkBytes)) {
      this.#sealAt = Math.min(this.#sealAt * chunkGrowth, chunkBytes)
      this.#seal()
      this.#send()
    }
    this.#schedule()
  }

  #encodeText(extraRoom: number): void {
    const needed = this.#used + this.#text.length * 3 + extraRoom
    if (needed > this.#scratch.length) {
      const larger = new Uint8Array(needed + chunkBytes)
      larger.set(this.#scratch.subarray(0, this.#used))
      this.#scratch = larger
    }
    const target = this.#used === 0 ? this.#scratch : this.#scratch.subarray(this.#used)
    this.#used += encoder.encodeInto(this.#text, target).written
    this.#text = ""
  }

  #seal(): void {
    if (this.#openMessages === 0) return
    this.#encodeText(0)
    this.#chunks.push({
      bytes: this.#scratch.slice(0, this.#used),
      messages: this.#openMessages,
      largest: this.#openLargest
    })
    this.#onSent(this.#openMessages, this.#openPayloadBytes)
    this.#sealed++
    this.#sealedBytes += this.#used
    this.#used = this.#openBytes = this.#openMessages = this.#openPayloadBytes = this.#openLargest = 0
  }

  #send(): void {
    const link = this.#link
    if (link === undefined || !link.client.protocol.connected) return
    while (this.#chunks.size > 0 && !this.#awaitingDrain) {
      if (link.unsent() > socketHighWater) {
        this.#awaitingDrain = true
        return link.onDrain(() => {
          if (this.#link === link) this.attach(link)
        })
      }
      const { bytes, largest } = this.#chunks.shift()!
      this.#sealedBytes -= bytes.length
      this.#handedOver++
      // Whatever nats.js has queued, such as a SUB, was asked for earlier and goes first.
      const { outbound, transport } = link.client.protocol
      if (outbound.size() > 0) transport.send(outbound.drain())
      const max = link.client.info?.max_payload ?? Infinity
      transport.send(largest > max ? withoutOversized(bytes, max, this.#onOversized) : bytes)
    }
  }

  #schedule(): void {
    if (this.#scheduled) return
    this.#scheduled = true
    void Promise.resolve().then(this.#pumpScheduled)
  }

  readonly #pumpScheduled = (): void => {
    this.#scheduled = false
    this.#sealAt = firstChunkBytes
    this.pump()
  }
}
