import { deferred, type Transport } from "@nats-io/nats-core/internal"
import * as Predicate from "effect/Predicate"
import type { WebSocketLike } from "../../WebSocketNats.ts"
import { encoder } from "../utf8.ts"
import type { Socket } from "./dial.ts"

/** A WebSocket has no event for an emptied buffer, so it is looked at this often while it is full. */
const drainPollMillis = 4

const textOf = (event: unknown, field: string): string =>
  Predicate.hasProperty(event, field) && Predicate.isString(event[field]) ? event[field] : ""

// nats.js's own transport waits without limit for a dead socket to empty, and loses the cause of a failure.
class WebSocketTransport implements Transport {
  readonly lang = "nats.ws"
  readonly version = "3.4.0"
  readonly #socket: WebSocketLike
  readonly #encrypted: boolean
  readonly #closed = deferred<void | Error>()
  #arrived: Array<Uint8Array> = []
  #changed = deferred<void>()
  isClosed = false
  closeError?: Error

  constructor(socket: WebSocketLike, encrypted: boolean) {
    this.#socket = socket
    this.#encrypted = encrypted
    socket.binaryType = "arraybuffer"
    socket.addEventListener("message", (event) => {
      if (this.isClosed) return
      const { data } = event as { readonly data: ArrayBuffer | string }
      this.#arrived.push(typeof data === "string" ? encoder.encode(data) : new Uint8Array(data))
      this.#changed.resolve()
    })
    socket.addEventListener("error", (event) => {
      void this.close(new Error(textOf(event, "message") || "the WebSocket failed, and the runtime does not say why"))
    })
    socket.addEventListener("close", () => void this.close())
  }

  connect(): Promise<void> {
    return Promise.resolve()
  }

  async *[Symbol.asyncIterator](): AsyncIterableIterator<Uint8Array> {
    while (!this.isClosed || this.#arrived.length > 0) {
      if (this.#arrived.length === 0) await (this.#changed = deferred())
      const arrived = this.#arrived
      this.#arrived = []
      yield* arrived
    }
    // Only now, so that the server's last words are read before the link counts as broken.
    this.#closed.resolve(this.closeError)
  }

  isEncrypted(): boolean {
    return this.#encrypted
  }

  send(frame: Uint8Array): void {
    if (this.isClosed) return
    try {
      this.#socket.send(frame as Uint8Array<ArrayBuffer>)
    } catch {
      void this.close(new Error("the WebSocket refused to send"))
    }
  }

  close(error?: Error): Promise<void> {
    if (!this.isClosed) {
      this.isClosed = true
      if (error !== undefined) this.closeError = error
      this.#changed.resolve()
      try {
        if (this.#socket.terminate === undefined) this.#socket.close()
        else this.#socket.terminate()
      } catch {
        // It is being given up either way.
      }
    }
    return Promise.resolve()
  }

  disconnect(): void {
    void this.close()
  }

  discard(): void {
    void this.close()
  }

  closed(): Promise<void | Error> {
    return this.#closed
  }
}

/** One dial's socket, over a WebSocket that has just been made. */
export const fromWebSocket = (socket: WebSocketLike, encrypted: boolean): Socket => {
  const transport = new WebSocketTransport(socket, encrypted)
  return {
    transport,
    options: {},
    unsent: () => socket.bufferedAmount,
    onDrain: (callback) => void setTimeout(callback, drainPollMillis),
    destroy: () => transport.discard()
  }
}
