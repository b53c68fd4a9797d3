// Usage: pnpm test:runtimes [runtimes/some.test.ts ...]
import { installRuntimes } from "./lib/runtimes.ts"
import { root, run, tool } from "./lib/workspace.ts"

const files = process.argv.length > 2 ? process.argv.slice(2) : ["runtimes/*.test.ts"]
const options = ["--conditions=@effect-nats/source", "--test", "--test-concurrency=1", "--test-reporter=spec"]

installRuntimes()
run(root, tool("tsc"), "-p", "runtimes")
run(root, process.execPath, ...options, ...files)
