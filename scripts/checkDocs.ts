// Compiles every TypeScript block of the manual as a module of its own, and follows every relative link.
// Usage: node scripts/checkDocs.ts [page.md ...]
import { spawnSync } from "node:child_process"
import { existsSync, readFileSync, readdirSync, writeFileSync } from "node:fs"
import { dirname, join, relative, resolve } from "node:path"
import { type Page, parsePage } from "./lib/markdown.ts"
import { conclude, packages, root, temporaryFolder, tool } from "./lib/workspace.ts"

const wholeManual = (): Array<string> =>
  [
    "README.md",
    "CONTRIBUTING.md",
    ...readdirSync(join(root, "docs")).map((name) => `docs/${name}`),
    ...packages.map((name) => `packages/${name}/README.md`),
    ...["examples", "bench", "faults", "runtimes"].map((name) => `${name}/README.md`)
  ]
    .map((path) => join(root, path))
    .filter((path) => path.endsWith(".md") && existsSync(path))

const read = (file: string): Page => parsePage(readFileSync(file, "utf8"))
const place = (file: string, line: number): string => `${relative(process.cwd(), file)}:${line}`

const brokenLinks = (file: string, page: Page): Array<string> =>
  page.links.flatMap(({ line, target }) => {
    if (/^[a-z][a-z\d+.-]*:/i.test(target)) return []
    const [path = "", anchor] = target.split("#")
    const linked = path === "" ? file : resolve(dirname(file), decodeURI(path))
    if (!existsSync(linked)) return [`${place(file, line)}: the link ${target} leads to no file`]
    return anchor !== undefined && linked.endsWith(".md") && !read(linked).anchors.has(anchor)
      ? [`${place(file, line)}: the link ${target} leads to no heading`]
      : []
  })

const compileErrors = (blocks: ReadonlyArray<{ file: string; line: number; code: string }>): Array<string> => {
  if (blocks.length === 0) return []
  // Inside the checkout, so that imports resolve; new for each run, so that runs may overlap.
  const folder = temporaryFolder(join(root, ".cache"), "docs")
  for (const [index, { code }] of blocks.entries()) writeFileSync(join(folder, `block${index}.ts`), code)
  const config = { extends: "../../tsconfig.json", compilerOptions: { moduleDetection: "force" }, include: ["*.ts"] }
  writeFileSync(join(folder, "tsconfig.json"), JSON.stringify(config))

  const result = spawnSync(tool("tsc"), ["--pretty", "false"], { cwd: folder, encoding: "utf8" })
  if (result.status === 0) return []
  if (result.error !== undefined) throw result.error
  return [
    `${result.stdout}${result.stderr}`
      .trimEnd()
      .replace(/^block(\d+)\.ts\((\d+),(\d+)\)/gm, (_, index, row, column) => {
        const { file, line } = blocks[Number(index)]!
        return `${place(file, line + Number(row))}:${column}`
      })
  ]
}

const named = process.argv.slice(2).map((path) => resolve(path))
const pages = (named.length > 0 ? named : wholeManual()).map((file) => ({ file, page: read(file) }))
const blocks = pages.flatMap(({ file, page }) => page.blocks.map((block) => ({ file, ...block })))

conclude(
  [
    ...pages.flatMap(({ file, page }) =>
      page.unclosedFence === undefined ? [] : [`${place(file, page.unclosedFence)}: this code block never ends`]
    ),
    ...pages.flatMap(({ file, page }) => brokenLinks(file, page)),
    ...compileErrors(blocks)
  ],
  `${blocks.length} code blocks compile and all links resolve in ${pages.length} pages`
)
