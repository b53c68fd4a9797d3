import { copyFileSync, existsSync, readFileSync } from "node:fs"
import { join } from "node:path"
import { root, run } from "./workspace.ts"

/** Installs the tools of `runtimes/`, unless they are there from the same lockfile. */
export const installRuntimes = (): void => {
  const folder = join(root, "runtimes")
  const wanted = join(folder, "package-lock.json")
  const installed = join(folder, "node_modules", ".installed-lock.json")
  if (existsSync(installed) && readFileSync(installed).equals(readFileSync(wanted))) return
  run(folder, "npm", "ci", "--no-audit", "--no-fund")
  copyFileSync(wanted, installed)
}
