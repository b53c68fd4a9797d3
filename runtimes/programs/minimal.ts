// The smallest useful browser program, which `pnpm size` measures.
import * as Topic from "@effect-nats/core/Topic"
import * as WebSocketNats from "@effect-nats/core/WebSocketNats"
import * as Effect from "effect/Effect"
import * as Schema from "effect/Schema"

const Chat = Topic.make("chat.{room}", Schema.Struct({ text: Schema.String }))

Effect.gen(function* () {
  const chat = yield* Topic.subscribe(Chat)
  yield* Topic.publish(Chat, { text: "Hello" }, { params: { room: "lobby" } })
  console.log(yield* chat.next)
}).pipe(Effect.scoped, Effect.provide(WebSocketNats.layer({ servers: "ws://127.0.0.1:8080" })), Effect.runFork)
