import { WebSocketNats } from "@effect-nats/core"
import { smoke } from "./smoke.ts"

const servers = new URLSearchParams(location.search).get("server") ?? undefined
const output = document.createElement("output")
output.textContent = await smoke("chromium", WebSocketNats.layer({ servers })).catch(String)
document.body.append(output)
