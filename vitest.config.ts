import { defineConfig } from "vitest/config"

const source = "@effect-nats/source"

export default defineConfig({
  ssr: { resolve: { conditions: [source, "node", "import", "default"] } },
  test: {
    include: ["{packages/*,examples,faults,scripts}/test/**/*.test.ts"],
    // Programs that tests start resolve the packages to their source too.
    env: { NODE_OPTIONS: `--conditions=${source}` },
    // Tests mostly wait on servers, so more workers than cores pay off.
    maxWorkers: 6,
    isolate: false,
    testTimeout: 60_000,
    hookTimeout: 60_000
  }
})
