import * as Net from "node:net"
import * as Tls from "node:tls"
import { NodeTransport } from "@nats-io/transport-node/lib/node_transport.js"
import type { Address } from "../connection/address.ts"
import type { Socket } from "../connection/dial.ts"
import type { TlsMaterial } from "./NodeTls.ts"

// nats.js keeps no handle on a socket that is still connecting, so it could not be abandoned. And when a server
// that was dialled by IP address demands TLS, it checks the certificate against "localhost".
class AbandonableTransport extends NodeTransport {
  readonly #address: Address
  readonly #tls: TlsMaterial | undefined
  #plain: Net.Socket | undefined
  #secure: Tls.TLSSocket | undefined

  constructor(address: Address, tls: TlsMaterial | undefined) {
    super()
    this.#address = address
    this.#tls = tls
  }

  override dial(): Promise<Net.Socket> {
    return new Promise((resolve, reject) => {
      const { hostname: host, port } = this.#address
      const socket = Net.createConnection({ host, port, noDelay: true }, () => resolve(socket))
      // Dialling a name with several addresses fails with an AggregateError that has no message.
      this.#plain = socket.on("error", (error) => reject(error instanceof AggregateError ? error.errors[0] : error))
    })
  }

  override async tlsFirst(): Promise<Tls.TLSSocket> {
    this.socket = await this.dial()
    return this.startTLS()
  }

  override startTLS(): Promise<Tls.TLSSocket> {
    return new Promise((resolve, reject) => {
      const host = this.#tls?.serverName ?? this.#address.tlsName
      const options = {
        socket: this.#plain,
        host,
        // The name that is sent may not be an IP address.
        servername: Net.isIP(host) === 0 ? host : undefined,
        secureContext: this.#tls?.secureContext,
        rejectUnauthorized: true
      }
      const socket = Tls.connect(options, () => resolve(socket))
      this.#secure = socket.on("error", (error) => reject(new Error(`the TLS handshake failed (${reasonOf(error)})`)))
    })
  }

  override async peekInfo(): ReturnType<NodeTransport["peekInfo"]> {
    const info = await super.peekInfo().catch((error: unknown) => {
      throw error ?? new Error("the server closed the connection before its greeting")
    })
    if (this.#tls !== undefined && !this.isEncrypted() && !info.tls_required && !info.tls_available) {
      throw new Error("TLS is required, and the server does not offer it")
    }
    return info
  }

  destroy(): void {
    this.#secure?.destroy()
    this.#plain?.destroy()
  }
}

// OpenSSL's own message is mostly codes and source paths.
const reasonOf = (error: Error & { readonly reason?: string }): string => (error.reason ?? error.message).trim()

/** A TCP socket for one dial. Given `tls`, it refuses a server that offers none, before any credential is sent. */
export const makeSocket = (address: Address, tls: TlsMaterial | undefined): Socket => {
  const transport = new AbandonableTransport(address, tls)
  return {
    transport,
    options: tls === undefined ? {} : { tls: { handshakeFirst: tls.handshakeFirst ?? false } },
    unsent: () => transport.socket?.writableLength ?? 0,
    onDrain: (callback) => void transport.socket?.once("drain", callback),
    destroy: () => transport.destroy()
  }
}
