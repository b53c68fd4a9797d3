import { Effect, Queue } from "effect"
import { spawn } from "node:child_process"
import { resolve } from "node:path"

/** Runs an example as its own process until the scope closes. */
export const start = Effect.fnUntraced(function* (file: string, args: Array<string> = [], env: NodeJS.ProcessEnv = {}) {
  const inherited = Object.entries(process.env).filter(([name]) => !/^NATS_(?!SERVER_BIN)/.test(name))
  const changes = yield* Queue.sliding<void>(1)
  const seen = { stdout: "", stderr: "", ended: false, code: null as number | null }
  const until = (condition: () => boolean) =>
    Effect.whileLoop({ while: () => !condition() && !seen.ended, body: () => Queue.take(changes), step: () => {} })
  const ended = Effect.as(
    until(() => false),
    seen
  )

  const child = yield* Effect.acquireRelease(
    Effect.sync(() =>
      spawn(process.execPath, [resolve(import.meta.dirname, "..", file), ...args], {
        env: { ...Object.fromEntries(inherited), ...env }
      })
    ),
    (started) => Effect.sync(() => started.kill("SIGKILL"))
  )
  for (const name of ["stdout", "stderr"] as const) {
    child[name].setEncoding("utf8").on("data", (text) => {
      seen[name] += text
      Queue.offerUnsafe(changes, undefined)
    })
  }
  child.on("close", (code) => {
    Object.assign(seen, { ended: true, code })
    Queue.offerUnsafe(changes, undefined)
  })

  const printed = (pattern: RegExp) =>
    Effect.andThen(
      until(() => pattern.test(seen.stdout)),
      () => (pattern.test(seen.stdout) ? Effect.void : Effect.die(`It ended early:\n${seen.stdout}${seen.stderr}`))
    )
  const stop = (signal: NodeJS.Signals) =>
    Effect.andThen(
      Effect.sync(() => child.kill(signal)),
      ended
    )
  return { ended, printed, stop }
})

/** Runs an example to its end. */
export const run = (...args: Parameters<typeof start>) =>
  Effect.scoped(Effect.flatMap(start(...args), (started) => started.ended))
