import { readFileSync, readdirSync } from "node:fs"
import { join } from "node:path"
import { expect, it } from "vitest"
import { packages, root } from "../lib/workspace.ts"

const sections = readFileSync(join(root, "docs/errors.md"), "utf8").split(/^## /m)

const captures = (text: string, pattern: RegExp): Array<string> =>
  [...text.matchAll(pattern)].map((match) => match[1]!).toSorted()

it.each(packages)("docs/errors.md has exactly the reasons of %s, and marks the retryable ones", (name) => {
  const folder = join(root, "packages", name, "src")
  const file = readdirSync(folder).find((path) => path.endsWith("Error.ts"))!
  const error = file.replace(".ts", "")
  const source = readFileSync(join(folder, file), "utf8")
  const reasons = captures(source, /TaggedError\(\s*"(\w+)"/g).filter((tag) => tag !== error)
  const retryable = captures(/const passing\b.*?new Set\((.*?)\)/s.exec(source)?.[1] ?? "", /"(\w+)"/g)
  const section = sections.find((text) => text.startsWith(`${error}\n`)) ?? ""

  expect(reasons).not.toEqual([])
  expect(captures(section, /^\| `(\w+)`/gm)).toEqual(reasons)
  expect(captures(section, /^\| `(\w+)` ↻/gm)).toEqual(retryable)
})
