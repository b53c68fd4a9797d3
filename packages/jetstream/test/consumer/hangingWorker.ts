// Takes one message for each of two consumers, says so, and never finishes them.
import * as NodeNats from "@effect-nats/core/NodeNats"
import * as Topic from "@effect-nats/core/Topic"
import * as Workers from "@effect-nats/core/Workers"
import * as Consumer from "@effect-nats/jetstream/Consumer"
import * as JetStream from "@effect-nats/jetstream/JetStream"
import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import * as Schema from "effect/Schema"

let running = 0
const hang = () => Effect.andThen(++running === 2 ? Effect.log("running") : Effect.void, Effect.never)
const worker = (name: string) =>
  Consumer.layer(Topic.make("killed.{key}", Schema.Int), hang, { stream: "killed", name, ackWait: 2000 })

await Layer.merge(worker("again"), worker("last")).pipe(
  Layer.provide(JetStream.layer()),
  Layer.provide(NodeNats.layer({ servers: process.argv[2]! })),
  Workers.launch,
  Effect.timeout("1 minute"),
  Effect.runPromise
)
