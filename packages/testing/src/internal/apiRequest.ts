// A connection for one request. nats.js would select its TCP transport for the whole process, under the code in test.
import * as Effect from "effect/Effect"
import * as Redacted from "effect/Redacted"
import { randomUUID } from "node:crypto"
import * as Net from "node:net"
import { host } from "./ports.ts"
import { within } from "./realTime.ts"

/** How the cluster's helpers log in. */
export interface Credentials {
  readonly user?: string | undefined
  readonly password?: Redacted.Redacted<string> | undefined
  readonly token?: Redacted.Redacted<string> | undefined
}

/** The parts of a JetStream API reply that are used here. */
export interface ApiReply {
  readonly error?: { readonly code: number; readonly err_code?: number; readonly description: string }
  readonly cluster?: { readonly leader?: string; readonly replicas?: ReadonlyArray<{ readonly current: boolean }> }
  /** Why the server does not let us ask. */
  readonly denied?: string
}

/** Sends one JetStream API request. Gives nothing if the server is away or silent. */
export const apiRequest = (
  port: number,
  credentials: Credentials,
  subject: string,
  body: string,
  millis: number
): Effect.Effect<ApiReply | undefined> =>
  Effect.acquireUseRelease(
    Effect.sync(() => Net.connect({ host, port, noDelay: true }).on("error", () => {})),
    (socket) =>
      Effect.callback<ApiReply | undefined>((resume) => {
        const inbox = `_INBOX.${randomUUID()}`
        const login = JSON.stringify({
          verbose: false,
          user: credentials.user,
          pass: credentials.password && Redacted.value(credentials.password),
          auth_token: credentials.token && Redacted.value(credentials.token)
        })
        const done = (reply: ApiReply | undefined) => resume(Effect.succeed(reply))
        let greeted = false
        let rest = ""
        socket.setEncoding("utf8")
        socket.on("close", () => done(undefined))
        socket.on("data", (text: string) => {
          const lines = (rest + text).split("\r\n")
          rest = lines.pop() ?? ""
          for (const line of lines) {
            if (line.startsWith("{")) return done(JSON.parse(line) as ApiReply)
            if (line.startsWith("-ERR")) return done({ denied: line.slice(5) })
            if (greeted || !line.startsWith("INFO")) continue
            if (line.includes('"tls_required":true')) return done({ denied: "the server requires TLS" })
            greeted = true
            socket.write(
              `CONNECT ${login}\r\nSUB ${inbox} 1\r\nPUB $JS.API.${subject} ${inbox} ${Buffer.byteLength(body)}\r\n${body}\r\n`
            )
          }
        })
      }).pipe(within(millis, () => Effect.succeed(undefined))),
    (socket) => Effect.sync(() => socket.destroy())
  )
