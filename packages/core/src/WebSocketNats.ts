/**
 * Connections over WebSocket, for browsers and any other runtime that has one.
 */
import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import type * as Scope from "effect/Scope"
import type { ConnectionOptions } from "./ConnectionOptions.ts"
import { makeConnection } from "./internal/connection/connection.ts"
import type { Platform } from "./internal/connection/dial.ts"
import { fromWebSocket } from "./internal/connection/webSocket.ts"
import { invalidOption, natsError } from "./internal/errors.ts"
import { Nats, type Service } from "./Nats.ts"
import { ConnectFailed, type NatsError } from "./NatsError.ts"

/** What a connection needs of a WebSocket. The standard one has it, and so has that of the `ws` package. */
export interface WebSocketLike {
  binaryType: string
  readonly bufferedAmount: number
  addEventListener(type: "message" | "error" | "close", listener: (event: unknown) => void): void
  send(data: Uint8Array<ArrayBuffer>): void
  close(): void
  /** Ends the socket without a closing handshake. Preferred to `close`, which a dead link never completes. */
  terminate?(): void
}

/** Options for a WebSocket connection. */
export interface Options<out R = never> extends ConnectionOptions<R> {
  /** Makes a new socket for each dial, from a URL without credentials. Default: the global `WebSocket`. */
  readonly makeSocket?: ((url: string) => WebSocketLike) | undefined
}

const plain = ["ws", 80] as const
const secure = ["wss", 443] as const

const platform = (makeSocket: (url: string) => WebSocketLike): Platform => ({
  defaultServer: "ws://127.0.0.1:8080",
  schemes: {
    fallback: "wss",
    accepted: { ws: plain, nats: plain, http: plain, wss: secure, tls: secure, https: secure },
    advice: "Use ws:// or wss://"
  },
  socket: ({ path, scheme, url }) =>
    Effect.try({
      try: () => fromWebSocket(makeSocket(url + path), scheme === "wss"),
      // Its message may quote the URL's query, and with it a token.
      catch: (thrown) => {
        const problem = `making the WebSocket threw ${thrown instanceof Error ? thrown.name : "a value"}`
        return natsError(new ConnectFailed({ server: url, problem }))
      }
    })
})

/** Connects until the scope closes. */
export const make = <R = never>(options: Options<R> = {}): Effect.Effect<Service, NatsError, R | Scope.Scope> =>
  Effect.suspend(() =>
    options.makeSocket === undefined && typeof WebSocket === "undefined"
      ? invalidOption("makeSocket", "this runtime has no global WebSocket, so the option is needed")
      : makeConnection(platform(options.makeSocket ?? ((url) => new WebSocket(url))), options)
  )

/** A connection as a Layer. */
export const layer = <R = never>(options?: Options<R>): Layer.Layer<Nats, NatsError, Exclude<R, Scope.Scope>> =>
  Layer.effect(Nats, make(options))
