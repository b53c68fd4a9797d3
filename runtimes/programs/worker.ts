import { WebSocketNats } from "@effect-nats/core"
import { smoke } from "./smoke.ts"

export default {
  // workerd ties a socket to the request that opened it, so each request has a connection of its own.
  async fetch(request: Request, env: { readonly NATS_URL: string }): Promise<Response> {
    const name = new URL(request.url).pathname.slice(1)
    return new Response(await smoke(name, WebSocketNats.layer({ servers: env.NATS_URL })).catch(String))
  }
}
