import { spawn } from "node:child_process"
import { writeFileSync } from "node:fs"
import { tmpdir } from "node:os"
import { join } from "node:path"
import { createInterface } from "node:readline"
import type { Readable } from "node:stream"
import type { TestContext } from "node:test"
import { temporaryFolder } from "../../scripts/lib/workspace.ts"

// No Node compatibility, which newer dates would turn on. The worker can reach loopback only.
const config = (natsUrl: string): string => `
using Workerd = import "/workerd/workerd.capnp";
const config :Workerd.Config = (
  services = [
    (name = "main", worker = (
      modules = [(name = "worker.js", esModule = embed "worker.js")],
      compatibilityDate = "2026-01-01",
      bindings = [(name = "NATS_URL", text = "${natsUrl}")]
    )),
    (name = "internet", network = (allow = ["127.0.0.1/32"]))
  ],
  sockets = [(name = "http", address = "127.0.0.1:0", http = (), service = "main")]
);`

/** Serves a bundled worker in workerd until the test ends, and returns its origin. */
export const serveWorker = async (test: TestContext, script: string, natsUrl: string): Promise<string> => {
  const folder = temporaryFolder(tmpdir(), "workerd")
  writeFileSync(join(folder, "worker.js"), script)
  writeFileSync(join(folder, "config.capnp"), config(natsUrl))
  const workerd = spawn(
    join(import.meta.dirname, "../node_modules/.bin/workerd"),
    ["serve", "config.capnp", "--control-fd=3"],
    { cwd: folder, stdio: ["ignore", "inherit", "inherit", "pipe"] }
  )
  test.after(() => void workerd.kill())
  for await (const line of createInterface(workerd.stdio[3] as Readable)) {
    const { event, port } = JSON.parse(line)
    if (event === "listen") return `http://127.0.0.1:${port}`
  }
  throw new Error("workerd exited before it listened")
}
