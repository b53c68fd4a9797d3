// Projects outside the checkout, which get the packages as a user does (see docs/installation.md).
import { appendFileSync, writeFileSync } from "node:fs"
import { tmpdir } from "node:os"
import { join } from "node:path"
import { pathToFileURL } from "node:url"
import { manifest, packages, pnpm, root, run, temporaryFolder } from "./workspace.ts"

/** An empty project, removed when this process exits. */
export const newProject = (): string => {
  const project = temporaryFolder(tmpdir(), "effect-nats")
  writeFileSync(join(project, "package.json"), JSON.stringify({ private: true, type: "module" }))
  return project
}

/** These packages, each with the range that the workspace uses. */
export const asInWorkspace = (...names: ReadonlyArray<string>): Array<string> =>
  names.map((name) => `${name}@${manifest.devDependencies[name]}`)

/** Installs tarballs and registry packages with npm. */
export const npmInstall = (project: string, specifiers: ReadonlyArray<string>): void =>
  run(project, "npm", "install", "--no-audit", "--no-fund", ...specifiers)

/** Installs the packages from the checkout's last commit with pnpm, and `others` beside them. */
export const gitInstall = (project: string, others: ReadonlyArray<string>): void => {
  const repository = `git+${pathToFileURL(root).href}`
  const settings = join(project, "pnpm-workspace.yaml")
  writeFileSync(settings, "allowBuilds:\n")
  for (const name of packages) appendFileSync(settings, `  "@effect-nats/${name}@${repository}": true\n`)
  pnpm(project, "add", ...packages.map((name) => `${repository}#path:/packages/${name}`), ...others)
}
