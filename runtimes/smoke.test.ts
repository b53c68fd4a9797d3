import assert from "node:assert/strict"
import { execFile } from "node:child_process"
import { cpSync } from "node:fs"
import { join } from "node:path"
import { test } from "node:test"
import { promisify } from "node:util"
import { packAll } from "../scripts/lib/build.ts"
import { asInWorkspace, newProject, npmInstall } from "../scripts/lib/userProject.ts"
import { tool } from "../scripts/lib/workspace.ts"
import { bundle } from "./support/bundle.ts"
import { openPage, serveFiles } from "./support/chromium.ts"
import { startServer } from "./support/natsServer.ts"
import { serveWorker } from "./support/workerd.ts"

// Each runtime resolves modules in its own way, so all of them get the packages as a user installs them.
const project = newProject()
npmInstall(project, [...packAll(join(project, "tarballs")), ...asInWorkspace("effect")])
cpSync(join(import.meta.dirname, "programs"), project, { recursive: true })

const server = await startServer()
const expected = JSON.stringify({ publish: "grüße 🌍", request: 42, consume: [1, 2, 3], kv: 10, lock: 13 })

const installed = (name: string): string => join(import.meta.dirname, "node_modules/.bin", name)

for (const [name, command, ...args] of [
  ["node-22", installed("node")],
  ["node-24", tool("node")],
  ["bun", installed("bun"), "run", "--no-install"],
  ["deno", installed("deno"), "run", "--no-prompt", "--allow-net=127.0.0.1", "--allow-env"]
] as const) {
  test(`${name} over TCP`, async () => {
    const options = { cwd: project, env: { ...process.env, DENO_NO_UPDATE_CHECK: "1" }, timeout: 60_000 }
    const output = await promisify(execFile)(command, [...args, "tcp.ts", name, server.url], options)
    assert.equal(output.stdout.trim(), expected)
  })
}

test("Chromium over WebSocket", async (context) => {
  const origin = await serveFiles(context, {
    "/": `<!doctype html><body><script type="module" src="/page.js"></script>`,
    "/page.js": await bundle(join(project, "page.ts"))
  })
  const page = await openPage(context, `${origin}/?server=${server.websocketUrl}`)
  assert.equal(await page.locator("output").textContent(), expected)
})

test("workerd over WebSocket", async (context) => {
  const origin = await serveWorker(context, await bundle(join(project, "worker.ts")), server.websocketUrl)
  const run = async (name: string) => assert.equal(await (await fetch(`${origin}/${name}`)).text(), expected)
  await run("workerd-1")
  // State that a module shares between requests shows only in later ones, and in those that overlap.
  await Promise.all([run("workerd-2"), run("workerd-3")])
})
