// Prints the size of a browser program's bundle. Usage: pnpm size [program.ts]
import { installRuntimes } from "./lib/runtimes.ts"
import { root, run } from "./lib/workspace.ts"

installRuntimes()
run(root, process.execPath, "runtimes/size.ts", ...process.argv.slice(2))
