import { mkdirSync, rmSync } from "node:fs"
import { join } from "node:path"
import { packages, pnpm, root, run, tool } from "./workspace.ts"

/** Compiles every package into an emptied `dist`, so that no deleted module lingers there. */
export const build = (): void => {
  for (const name of packages) rmSync(join(root, "packages", name, "dist"), { recursive: true, force: true })
  run(root, tool("tsc"), "--build", ...packages.map((name) => `packages/${name}/tsconfig.build.json`))
}

/** Builds, and returns the paths of the packages' tarballs in `destination`. */
export const packAll = (destination: string): Array<string> => {
  build()
  mkdirSync(destination, { recursive: true })
  // pnpm, unlike npm, replaces `workspace:` versions.
  pnpm(root, "--silent", "--filter", "./packages/*", "pack", "--out", join(destination, "%s.tgz"))
  return packages.map((name) => join(destination, `effect-nats-${name}.tgz`))
}
