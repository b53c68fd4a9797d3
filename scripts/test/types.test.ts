import { execFile } from "node:child_process"
import { expect, it } from "vitest"
import { root, tool } from "../lib/workspace.ts"

it("the type tests (*.test-d.ts) hold", { timeout: 180_000 }, async () => {
  const errors = await new Promise<string>((resolve) =>
    execFile(tool("tsc"), ["-p", "tsconfig.types.json", "--pretty", "false"], { cwd: root }, (error, stdout) =>
      resolve(error === null ? "" : stdout || error.message)
    )
  )
  expect(errors).toBe("")
})
