// Usage: pnpm pack:all [folder]
import { join, resolve } from "node:path"
import { packAll } from "./lib/build.ts"
import { root } from "./lib/workspace.ts"

console.log(packAll(resolve(process.argv[2] ?? join(root, "tarballs"))).join("\n"))
