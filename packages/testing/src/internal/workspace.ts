import * as Effect from "effect/Effect"
import type * as Scope from "effect/Scope"
import { spawn } from "node:child_process"
import * as Fs from "node:fs"
import * as Os from "node:os"
import * as Path from "node:path"
import type { TestingError } from "../TestingError.ts"
import { setupError } from "./errors.ts"

/** A server's temporary folder, and the watchdog that cleans up if this process dies. */
export interface Workspace {
  readonly directory: string
  /** Names the process to kill, or none once it has ended and its id may be reused. */
  readonly watch: (pid: number | undefined) => void
}

// Its input ends when this process does, even by SIGKILL.
const watchdogScript = `
trap '' INT TERM HUP
PATH="$PATH:/bin:/usr/bin"
pid=
while read -r line; do pid=$line; done
if [ -n "$pid" ]; then kill -9 "$pid"; fi
rm -rf -- "$1" || { sleep 1; rm -rf -- "$1"; }
`

const open = () => {
  const directory = Fs.mkdtempSync(Path.join(Os.tmpdir(), "effect-nats-"))
  // Windows has no shell for this, but ends child processes with their parent.
  const watchdog =
    process.platform === "win32"
      ? undefined
      : spawn("/bin/sh", ["-c", watchdogScript, "nats-watchdog", directory], {
          detached: true,
          stdio: ["pipe", "ignore", "ignore"]
        })
  // Without a watchdog the scope still cleans up.
  watchdog?.on("error", () => {})
  watchdog?.stdin.on("error", () => {})
  return { directory, watchdog }
}

/** Makes a workspace that is removed with the scope. */
export const makeWorkspace: Effect.Effect<Workspace, TestingError, Scope.Scope> = Effect.acquireRelease(
  Effect.try({ try: open, catch: setupError("make a temporary folder for nats-server") }),
  ({ directory, watchdog }) =>
    Effect.tryPromise(() => Fs.promises.rm(directory, { recursive: true, force: true, maxRetries: 5 })).pipe(
      Effect.catch((error) => Effect.logWarning(`Could not remove ${directory}`, error.cause)),
      Effect.ensuring(Effect.sync(() => watchdog?.kill("SIGKILL")))
    )
).pipe(
  Effect.map(({ directory, watchdog }) => ({
    directory,
    watch: (pid) => void watchdog?.stdin.write(`${pid ?? ""}\n`)
  }))
)
