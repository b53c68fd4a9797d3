import { spawnSync } from "node:child_process"
import { mkdirSync, mkdtempSync, readFileSync, rmSync } from "node:fs"
import { join } from "node:path"

/** The checkout. */
export const root: string = join(import.meta.dirname, "..", "..")

/** The folders under `packages/`, each after those that it imports. */
export const packages: ReadonlyArray<string> = ["core", "jetstream", "kv", "micro", "testing"]

/** Makes a new folder under `parent`, and removes it when this process exits. */
export const temporaryFolder = (parent: string, prefix: string): string => {
  mkdirSync(parent, { recursive: true })
  const folder = mkdtempSync(join(parent, `${prefix}-`))
  process.once("exit", () => rmSync(folder, { recursive: true, force: true }))
  return folder
}

/** The path of a tool that the workspace installs. */
export const tool = (name: string): string => join(root, "node_modules", ".bin", name)

/** Runs a command on this terminal, and throws unless it succeeds within ten minutes. */
export const run = (cwd: string, command: string, ...args: ReadonlyArray<string>): void => {
  const { error, signal, status } = spawnSync(command, args, { cwd, stdio: "inherit", timeout: 600_000 })
  if (status !== 0) {
    throw new Error(`${[command, ...args].join(" ")} failed in ${cwd}: ${error?.message ?? signal ?? `exit ${status}`}`)
  }
}

/** The workspace's `package.json`. */
export const manifest: {
  readonly packageManager: string
  readonly devDependencies: Readonly<Record<string, string>>
} = JSON.parse(readFileSync(join(root, "package.json"), "utf8"))

/** Runs the workspace's version of pnpm, whether or not one is installed. */
export const pnpm = (cwd: string, ...args: ReadonlyArray<string>): void =>
  run(cwd, "npx", "--yes", manifest.packageManager, ...args)

/** Prints each problem and fails the process, or prints `success` if there is none. */
export const conclude = (problems: ReadonlyArray<string>, success: string): void => {
  if (problems.length === 0) return console.log(success)
  console.error(problems.join("\n"))
  process.exitCode = 1
}
