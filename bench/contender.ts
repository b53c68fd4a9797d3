// One contender in a process of its own, so that none inherits another's heap or compiled code.
import type { Round } from "./stopwatch.ts"
import type { Name } from "./workloads.ts"

/** Who runs a workload. `raw` is a bare socket, and runs only some. */
export type Contender = "toolkit" | "documented" | "tuned" | "raw"

const [contender, name, url] = process.argv.slice(2) as [Contender, Name, string]

const round: Round =
  contender === "raw"
    ? (await import("./rawSocket.ts")).rounds[name]!
    : contender === "toolkit"
      ? (await import("./toolkit.ts")).rounds[name]
      : (await import("./natsJs.ts")).rounds(contender === "tuned")[name]

process.on("message", async (count: number) => process.send!(await round(url, count)))
process.on("disconnect", () => process.exit())
process.send!("ready")
