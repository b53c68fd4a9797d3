// Writes api/<package>.md from the build's declarations. With --check, compares instead.
import { spawnSync } from "node:child_process"
import { mkdirSync, writeFileSync } from "node:fs"
import { join } from "node:path"
import { parseArgs } from "node:util"
import { format } from "oxfmt"
import { publicDeclarations } from "./lib/apiReport.ts"
import { build } from "./lib/build.ts"
import { conclude, packages, root } from "./lib/workspace.ts"

const { check } = parseArgs({ options: { check: { type: "boolean" } } }).values

const section = async ([module, declarations]: readonly [string, string]): Promise<string> => {
  const { code, errors } = await format("module.d.ts", declarations.replace(/^export declare /gm, "export "), {
    printWidth: 120,
    semi: false,
    trailingComma: "none"
  })
  if (errors.length > 0) throw new Error(`The declarations of ${module} do not parse: ${errors[0]?.message}`)
  return `## ${module}\n\n\`\`\`ts\n${code}\`\`\`\n`
}

const report = async (name: string): Promise<string> =>
  [
    `# API of @effect-nats/${name}\n`,
    "Written by `pnpm api`. An `internal/` module cannot be imported; it appears where public types mention it.\n",
    ...(await Promise.all(publicDeclarations(join(root, "packages", name, "dist")).map(section)))
  ].join("\n")

build()
const problems: Array<string> = []
for (const name of packages) {
  const file = `api/${name}.md`
  const input = await report(name)
  if (!check) {
    mkdirSync(join(root, "api"), { recursive: true })
    writeFileSync(join(root, file), input)
  } else {
    const { status, stdout, stderr } = spawnSync("diff", ["-u", file, "-"], { cwd: root, input, encoding: "utf8" })
    if (status !== 0) problems.push(`${stdout}${stderr}${file} differs from the build. If that is meant, run: pnpm api`)
  }
}
conclude(problems, check ? "The API reports match the build" : "Wrote the API reports to api/")
