import * as Net from "node:net"
import type { ConnectionOptions } from "@nats-io/nats-core"
import { NodeTransport } from "@nats-io/transport-node/lib/node_transport.js"
import type { Address } from "./connection/address.ts"
import type { Socket } from "./connection/dial.ts"

/** TLS settings with their files read. */
export interface TlsMaterial {
  readonly ca?: string | undefined
  readonly cert?: string | undefined
  readonly key?: string | undefined
  readonly handshakeFirst?: boolean | undefined
  readonly serverName?: string | undefined
}

// nats.js keeps no handle on a socket that is still connecting, so it could not be abandoned.
class AbandonableTransport extends NodeTransport {
  readonly #address: Address
  #plain: Net.Socket | undefined

  constructor(address: Address) {
    super()
    this.#address = address
  }

  override dial(): Promise<Net.Socket> {
    return new Promise((resolve, reject) => {
      const { hostname: host, port } = this.#address
      const socket = Net.createConnection({ host, port, noDelay: true }, () => resolve(socket))
      // Dialling a name with several addresses fails with an AggregateError that has no message.
      this.#plain = socket.on("error", (error) => reject(error instanceof AggregateError ? error.errors[0] : error))
    })
  }

  override async tlsFirst(): ReturnType<NodeTransport["startTLS"]> {
    this.socket = await this.dial()
    return this.startTLS()
  }

  override connect(_: unknown, options: Parameters<NodeTransport["connect"]>[1]): Promise<void> {
    const { hostname, port, tlsName } = this.#address
    // A server name may not be an IP address.
    return super.connect({ hostname, port, tlsName: Net.isIP(tlsName) === 0 ? tlsName : "" }, options)
  }

  destroy(): void {
    this.socket?.destroy()
    this.#plain?.destroy()
  }
}

/** A TCP socket for one dial. Given `tls`, it refuses a server that offers none, before any credential is sent. */
export const makeSocket = (address: Address, tls: TlsMaterial | undefined): Socket => {
  const tlsName = tls?.serverName ?? address.tlsName
  const transport = new AbandonableTransport({ ...address, tlsName })
  return {
    transport,
    options: tls === undefined ? {} : { tls: { ...tls, host: tlsName } as NonNullable<ConnectionOptions["tls"]> },
    unsent: () => transport.socket?.writableLength ?? 0,
    onDrain: (callback) => void transport.socket?.once("drain", callback),
    destroy: () => transport.destroy()
  }
}
