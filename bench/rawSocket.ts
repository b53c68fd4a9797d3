// NATS on a bare socket: the limit for any client, and a source and a sink that cost next to nothing.
import { once } from "node:events"
import { createConnection, type Socket } from "node:net"
import { distinctOrders, inFlight, names, orderAt } from "./orders.ts"
import { type Round, Stopwatch } from "./stopwatch.ts"
import type { Name } from "./workloads.ts"

const payloads = Array.from({ length: distinctOrders }, (_, index) => JSON.stringify(orderAt(index)))

const confirm = (socket: Socket, commands: string): Promise<void> =>
  new Promise((resolve, reject) => {
    const onData = (data: Buffer): void => {
      if (!data.includes("PONG")) return
      socket.off("data", onData)
      resolve()
    }
    socket.on("data", onData).once("error", reject).write(`${commands}PING\r\n`)
  })

const open = async (url: string): Promise<Socket> => {
  const { hostname: host, port } = new URL(url)
  const socket = createConnection({ host, port: Number(port), noDelay: true })
  await confirm(socket, `CONNECT {"verbose":false}\r\n`)
  return socket
}

const frames = (count: number): Buffer =>
  Buffer.from(
    payloads
      .slice(0, count)
      .map((payload) => `PUB ${names.subject} ${payload.length}\r\n${payload}\r\n`)
      .join("")
  )

const fullBlock = frames(distinctOrders)

const send = async (socket: Socket, count: number): Promise<void> => {
  for (let left = count; left > 0; left -= distinctOrders) {
    if (!socket.write(left >= distinctOrders ? fullBlock : frames(left))) await once(socket, "drain")
  }
  await confirm(socket, "")
}

/** Publishes orders that were encoded beforehand, and returns when the server has them. */
export const flood = async (url: string, count: number): Promise<void> => {
  const socket = await open(url)
  await send(socket, count)
  socket.destroy()
}

/** Subscribes to the orders. The function that it gives waits until exactly `count` have arrived. */
export const sink = async (url: string, count: number): Promise<() => Promise<void>> => {
  const socket = await open(url)
  await confirm(socket, `SUB ${names.subject} 1\r\n`)
  const [payload = ""] = payloads
  const frameBytes = `MSG ${names.subject} 1 ${payload.length}\r\n${payload}\r\n`.length
  let bytes = 0
  socket.on("data", (data) => (bytes += data.length))
  return async () => {
    await confirm(socket, "")
    socket.destroy()
    // The server's own pings are shorter than a frame.
    const arrived = Math.floor(bytes / frameBytes)
    if (arrived !== count) throw new Error(`${arrived} of ${count} messages arrived`)
  }
}

const round =
  (run: (socket: Socket, count: number) => Promise<void>): Round =>
  async (url, count) => {
    const socket = await open(url)
    await confirm(socket, "SUB reply 1\r\n")
    const stopwatch = new Stopwatch(count)
    await run(socket, count)
    const measurement = stopwatch.stop(count)
    socket.destroy()
    return measurement
  }

const request = (subject: string, payload: string): string => `PUB ${subject} reply ${payload.length}\r\n${payload}\r\n`

// Sends one more request for each reply. A reply is two lines, of which the second ends its JSON.
const requests = (frameAt: (index: number) => string): Round =>
  round(
    (socket, count) =>
      new Promise((resolve) => {
        let sent = 0
        let answered = 0
        let tail = ""
        const topUp = (): void => {
          let text = ""
          while (sent < Math.min(count, answered + inFlight)) text += frameAt(sent++)
          socket.write(text, "latin1")
        }
        socket.setEncoding("latin1").on("data", (data: string) => {
          const text = tail + data
          if (text.includes('"error"')) throw new Error("The server refused a request")
          for (let at = text.indexOf("}\r"); at >= 0; at = text.indexOf("}\r", at + 1)) answered++
          tail = text.slice(-1)
          if (answered === count) resolve()
          else topUp()
        })
        topUp()
      })
  )

const payloadAt = (index: number): string => payloads[index % distinctOrders]!
const keyAt = (index: number): string => `$KV.${names.bucket}.${orderAt(index).id}`

/** Workloads with no client, and nothing encoded or decoded: what the server and the machine allow. */
export const rounds: Partial<Record<Name, Round>> = {
  publish: round(send),
  "jetstream-publish": requests((index) => request(names.subject, payloadAt(index))),
  "kv-get": requests((index) =>
    request(`$JS.API.STREAM.MSG.GET.KV_${names.bucket}`, `{"last_by_subj":"${keyAt(index)}"}`)
  ),
  "kv-put": requests((index) => request(keyAt(index), payloadAt(index)))
}
