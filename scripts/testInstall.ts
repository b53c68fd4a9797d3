// Installs the packages outside the checkout, then type-checks and runs the README's first program there.
// Usage: pnpm test:install [--git]
import { existsSync, readFileSync, readdirSync, writeFileSync } from "node:fs"
import { join } from "node:path"
import { parseArgs } from "node:util"
import { packAll } from "./lib/build.ts"
import { parsePage } from "./lib/markdown.ts"
import { asInWorkspace, gitInstall, newProject, npmInstall } from "./lib/userProject.ts"
import { conclude, packages, root, run } from "./lib/workspace.ts"

const { git } = parseArgs({ options: { git: { type: "boolean" } } }).values
const [firstProgram] = parsePage(readFileSync(join(root, "README.md"), "utf8")).blocks
if (firstProgram === undefined) throw new Error("README.md has no TypeScript block")

const project = newProject()
const installed = join(project, "node_modules/@effect-nats")

const entryPoints = (name: string): Array<string> =>
  readdirSync(join(installed, name, "src"))
    .filter((file) => file.endsWith(".ts"))
    .map((file) => (file === "index.ts" ? "" : `/${file.slice(0, -".ts".length)}`))

const lintTarballs = (tarballs: ReadonlyArray<string>): void => {
  const linters = newProject()
  npmInstall(linters, ["publint@0.3.25", "@arethetypeswrong/cli@0.18.5"])
  for (const [index, tarball] of tarballs.entries()) {
    run(linters, "node_modules/.bin/publint", "run", tarball, "--strict")
    // attw skips wildcard exports unless they are spelled out.
    const named = entryPoints(packages[index]!).map((path) => `.${path}`)
    const options = [
      "--profile",
      "esm-only",
      "--no-definitely-typed",
      "--format",
      "table-flipped",
      "--no-emoji",
      "--no-color"
    ]
    run(linters, "node_modules/.bin/attw", tarball, ...options, "--entrypoints", ...named)
  }
}

const others = asInWorkspace("effect", "@effect/platform-node", "@msgpack/msgpack", "typescript", "@types/node")
if (git) {
  gitInstall(project, others)
} else {
  const tarballs = packAll(join(project, "tarballs"))
  npmInstall(project, [...tarballs, ...others])
  lintTarballs(tarballs)
}

const imports = packages.flatMap((name) =>
  entryPoints(name).map((path, index) => `export * as ${name}${index} from "@effect-nats/${name}${path}"\n`)
)
writeFileSync(join(project, "everyModule.ts"), imports.join(""))
writeFileSync(join(project, "main.ts"), firstProgram.code)
// Without `skipLibCheck`, a declaration that does not resolve is an error instead of `any`.
const compilerOptions = { module: "nodenext", target: "esnext", strict: true, noEmit: true, types: ["node"] }
writeFileSync(join(project, "tsconfig.json"), JSON.stringify({ compilerOptions }))

run(project, "node_modules/.bin/tsc")
run(project, process.execPath, "everyModule.ts")
run(project, process.execPath, "main.ts")

conclude(
  packages
    .flatMap((name) => [`${name}/README.md`, `${name}/LICENSE`])
    .filter((file) => !existsSync(join(installed, file)))
    .map((file) => `@effect-nats/${file} was not installed`),
  `Installed ${git ? "from git with pnpm" : "from tarballs with npm"}: the README's first program type-checks and runs`
)
