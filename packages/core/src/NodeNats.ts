/**
 * Connections over TCP, for Node, Bun and Deno.
 */
import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import type * as Redacted from "effect/Redacted"
import type * as Scope from "effect/Scope"
import type { ConnectionOptions } from "./ConnectionOptions.ts"
import * as Credentials from "./Credentials.ts"
import { makeConnection } from "./internal/connection/connection.ts"
import type { Platform } from "./internal/connection/dial.ts"
import { fromFile } from "./internal/node/NodeCredentials.ts"
import { withEnvironment } from "./internal/node/NodeEnvironment.ts"
import { makeSocket } from "./internal/node/NodeSocket.ts"
import { loadTls } from "./internal/node/NodeTls.ts"
import { Nats, type Service } from "./Nats.ts"
import type { NatsError } from "./NatsError.ts"

/** Certificates and keys in PEM format, each as text or as a file. Files are read at every dial, so they can rotate. */
export interface TlsOptions {
  /** The authorities to trust, instead of the runtime's own. */
  readonly ca?: string | undefined
  readonly caFile?: string | undefined
  /** The client's certificate, followed by any intermediates. */
  readonly cert?: string | undefined
  readonly certFile?: string | undefined
  /** The client certificate's key. */
  readonly key?: Redacted.Redacted<string> | undefined
  readonly keyFile?: string | undefined
  /** Starts TLS before the server's greeting, for a server with `handshake_first`. */
  readonly handshakeFirst?: boolean | undefined
  /** The name that the server's certificate must have. Default: the host that is dialled. */
  readonly serverName?: string | undefined
}

/** Options for a TCP connection. */
export interface Options<out R = never> extends ConnectionOptions<R> {
  /** Demands TLS of every server, as a `tls://` URL does of one. */
  readonly tls?: TlsOptions | undefined
}

const platform = (tls: TlsOptions | undefined): Platform => ({
  defaultServer: "127.0.0.1",
  schemes: {
    fallback: "nats",
    accepted: { nats: ["nats", 4222], tls: ["tls", 4222] },
    advice: "Use nats:// or tls://, or WebSocketNats for ws:// and wss://"
  },
  socket: (address) =>
    tls === undefined
      ? Effect.sync(() => makeSocket(address, address.scheme === "tls" ? {} : undefined))
      : Effect.map(loadTls(tls), (material) => makeSocket(address, material))
})

/** Connects until the scope closes. */
export const make = <R = never>(options: Options<R> = {}): Effect.Effect<Service, NatsError, R | Scope.Scope> =>
  makeConnection(platform(options.tls), options)

/** A connection as a Layer. */
export const layer = <R = never>(options?: Options<R>): Layer.Layer<Nats, NatsError, Exclude<R, Scope.Scope>> =>
  Layer.effect(Nats, make(options))

/**
 * A connection set up like the `nats` CLI: by `NATS_URL` and its sibling variables, read through Effect's `Config`,
 * and by a context file. Variables win over the context, and both over `options`.
 */
export const layerConfig = <R = never>(
  options: Options<R> = {}
): Layer.Layer<Nats, NatsError, Exclude<R, Scope.Scope>> =>
  Layer.effect(
    Nats,
    Effect.flatMap(withEnvironment(options), (resolved) => make(resolved))
  )

/** A `.creds` file, read at every dial. */
export const credsFile = (path: string): Credentials.Credentials => fromFile(path, Credentials.creds)

/** A file with an NKey seed, read at every dial. */
export const nkeyFile = (path: string): Credentials.Credentials => fromFile(path, Credentials.nkey)
