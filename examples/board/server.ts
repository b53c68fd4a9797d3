// All that the board needs: a NATS server with a WebSocket port, the shop, and an HTTP server for the page's files.
// Orders and stock never pass through that HTTP server. The page talks to NATS itself.
import { Workers } from "@effect-nats/core"
import * as NodeNats from "@effect-nats/core/NodeNats"
import { JetStream } from "@effect-nats/jetstream"
import { Kv } from "@effect-nats/kv"
import { TestServer } from "@effect-nats/testing"
import * as NodeHttpServer from "@effect/platform-node/NodeHttpServer"
import { Console, Context, Effect, Layer } from "effect"
import { HttpRouter, HttpServer, HttpServerResponse } from "effect/http"
import { createServer } from "node:http"
import { join } from "node:path"
import { build } from "rolldown"
import { stockShelves } from "../orders/ledger.ts"
import { ShopLive } from "../orders/shop.ts"

const beside = (file: string) => join(import.meta.dirname, file)

const bundle = (websocketUrl: string) =>
  Effect.tryPromise(() =>
    build({
      input: beside("page.ts"),
      platform: "browser",
      // Only in this repository, where the packages are not built.
      resolve: { conditionNames: ["@effect-nats/source", "browser", "import", "default"] },
      transform: { define: { NATS_WEBSOCKET_URL: JSON.stringify(websocketUrl) } },
      output: { minify: true, codeSplitting: false },
      write: false
    })
  ).pipe(Effect.map(({ output }) => output[0].code))

/** Runs the board until the scope closes. Gives the page's address, and the NATS server. */
export const start = Effect.gen(function* () {
  const http = yield* Layer.build(NodeHttpServer.layer(createServer, { host: "127.0.0.1", port: 0 }))
  const url = HttpServer.formatAddress(Context.get(http, HttpServer.HttpServer).address)

  // This server asks for no login, so pages of other sites are kept out by their origin.
  const origins = [url, url.replace("127.0.0.1", "localhost")]
  const server = yield* TestServer.make({ websocket: { allowed_origins: origins } })
  yield* Layer.effectDiscard(stockShelves).pipe(
    Layer.provide(ShopLive),
    Layer.provide(Kv.layer()),
    Layer.provide(JetStream.layer()),
    Layer.provide(NodeNats.layer({ servers: server.url })),
    Layer.build
  )

  const script = HttpServerResponse.text(yield* bundle(server.websocketUrl), { contentType: "text/javascript" })
  const Routes = Layer.mergeAll(
    HttpRouter.add("GET", "/", HttpServerResponse.file(beside("index.html"))),
    HttpRouter.add("GET", "/style.css", HttpServerResponse.file(beside("style.css"))),
    HttpRouter.add("GET", "/page.js", script)
  )
  yield* Effect.provide(Layer.build(HttpRouter.serve(Routes, { disableLogger: true, disableListenLog: true })), http)
  return { url, server }
})

/** Runs the board until it is interrupted, or the shop fails. */
export const serve = Effect.tap(start, ({ server, url }) =>
  Console.log(`The board is at ${url}\nOther clients can join at ${server.url}\nCtrl-C ends it.`)
).pipe(Layer.effectDiscard, Workers.launch)
