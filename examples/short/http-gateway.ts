// HTTP routes for a NATS service. The gateway needs only the contract, so the service could run anywhere.
import { Workers } from "@effect-nats/core"
import { Endpoint, Service } from "@effect-nats/micro"
import * as HttpGateway from "@effect-nats/micro/HttpGateway"
import * as NodeHttpServer from "@effect/platform-node/NodeHttpServer"
import { Console, Effect, Layer, Schema } from "effect"
import { FetchHttpClient, HttpBody, HttpClient, HttpRouter, HttpServer } from "effect/http"
import { createServer } from "node:http"

const Note = Schema.Struct({ text: Schema.NonEmptyString })
class NoSuchNote extends Schema.TaggedError<NoSuchNote>()("NoSuchNote", { id: Schema.String }) {}

const Notes = Service.make("example-notes", "1.0.0", {
  save: Endpoint.make("example.notes.{id}.save", { request: Note }),
  read: Endpoint.make("example.notes.{id}.read", { response: Note, error: NoSuchNote, errorCode: 404 })
})

const NotesLive = Layer.suspend(() => {
  const notes = new Map<string, typeof Note.Type>()
  return Service.layer(Notes, {
    save: (note, { params }) => Effect.sync(() => void notes.set(params.id, note)),
    read: (_, { params: { id } }) => Effect.mapError(Effect.fromNullishOr(notes.get(id)), () => new NoSuchNote({ id }))
  })
})

const Routes = HttpGateway.layer(Notes, { expose: { save: "PUT /notes/:id", read: "GET /notes/:id" } })

const Gateway = HttpRouter.serve(Routes, { disableLogger: true, disableListenLog: true }).pipe(
  Layer.provideMerge(NodeHttpServer.layer(createServer, { host: "127.0.0.1", port: 0 }))
)

const call = Effect.fn(function* (path: string, json?: unknown) {
  const url = HttpServer.formatAddress((yield* HttpServer.HttpServer).address) + path
  const response = yield* json === undefined
    ? HttpClient.get(url)
    : HttpClient.put(url, { body: HttpBody.jsonUnsafe(json) })
  yield* Console.log(`${response.request.method} ${path} → ${response.status} ${yield* response.text}`.trim())
})

export default Effect.gen(function* () {
  yield* call("/notes/1", { text: "Buy tea" })
  yield* call("/notes/1")
  yield* call("/notes/2")
  yield* call("/notes/2", { text: 42 })
}).pipe(Workers.provide(Layer.mergeAll(Gateway, FetchHttpClient.layer, NotesLive)))
