import * as Effect from "effect/Effect"
import * as Latch from "effect/Latch"
import { spawn } from "node:child_process"
import * as Fs from "node:fs"
import { createInterface } from "node:readline"
import { poll, within } from "./realTime.ts"
import type { Workspace } from "./workspace.ts"

/** One run of `nats-server`. */
export interface ServerProcess {
  readonly pid: number
  readonly isRunning: () => boolean
  readonly signal: (signal: NodeJS.Signals) => void
  readonly exited: Effect.Effect<void>
  /** Waits until SIGSTOP has reached every thread, where the system shows that. */
  readonly frozen: Effect.Effect<void>
  /** Listens from now on. The effect gives the first log line that matches, or nothing if the process ends first. */
  readonly expect: (pattern: RegExp) => Effect.Effect<string | undefined>
}

const isFrozen = (pid: number | undefined): boolean => {
  try {
    const threads = `/proc/${pid}/task`
    return Fs.readdirSync(threads).every((id) => /\) [Tt] /.test(Fs.readFileSync(`${threads}/${id}/stat`, "utf8")))
  } catch {
    return true
  }
}

/** Starts the server, and hands each line of its log to `onLine`. */
export const spawnServer = (
  binary: string,
  configFile: string,
  workspace: Workspace,
  onLine: (line: string) => void
): ServerProcess => {
  // In a process group of its own, Ctrl-C leaves the server up while its clients shut down.
  const child = spawn(binary, ["-c", configFile], {
    cwd: workspace.directory,
    detached: process.platform !== "win32",
    stdio: ["ignore", "ignore", "pipe"]
  })
  workspace.watch(child.pid)

  let running = true
  const exited = Latch.makeUnsafe()
  const listeners = new Set<(line: string | undefined) => void>()
  createInterface({ input: child.stderr }).on("line", (line) => {
    onLine(line)
    for (const listener of listeners) listener(line)
  })
  child.on("error", (error) => onLine(error.message))
  child.on("exit", () => workspace.watch(undefined))
  child.on("close", () => {
    running = false
    for (const listener of listeners) listener(undefined)
    exited.openUnsafe()
  })

  return {
    pid: child.pid ?? Number.NaN,
    isRunning: () => running,
    signal: (signal) => void (child.pid !== undefined && child.kill(signal)),
    exited: exited.await,
    frozen: poll(Effect.sync(() => isFrozen(child.pid) || undefined)).pipe(
      within(2_000, () => Effect.void),
      Effect.asVoid
    ),
    expect: (pattern) => {
      const seen = Latch.makeUnsafe(!running)
      let match: string | undefined
      const listener = (line: string | undefined) => {
        if (line !== undefined && !pattern.test(line)) return
        match = line
        listeners.delete(listener)
        seen.openUnsafe()
      }
      listeners.add(listener)
      return Effect.map(seen.await, () => match)
    }
  }
}
