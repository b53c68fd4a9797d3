// Usage: <runtime> tcp.ts <name> <server>. It must exit by itself, so nothing may outlive the connection.
import * as NodeNats from "@effect-nats/core/NodeNats"
import { argv } from "node:process"
import { smoke } from "./smoke.ts"

const [name = "", servers] = argv.slice(2)
console.log(await smoke(name, NodeNats.layer({ servers })))
