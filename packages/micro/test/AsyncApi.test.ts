import { Codec, Topic } from "@effect-nats/core"
import { AsyncApi, Endpoint, Service } from "@effect-nats/micro"
import { expect, it } from "@effect/vitest"
import { Effect, Schema } from "effect"
import { execFile } from "node:child_process"
import { Banned, Order, OutOfStock, Receipt } from "./support.ts"

interface Parsed {
  readonly problems: ReadonlyArray<unknown>
  readonly operations: ReadonlyArray<{ readonly does: string }>
}

const parse = (document: AsyncApi.Document) =>
  Effect.callback<Parsed>((resume, signal) => {
    execFile(process.execPath, [`${import.meta.dirname}/parseAsyncApi.ts`], { signal }, (error, output) =>
      resume(error ? Effect.die(error) : Effect.sync(() => JSON.parse(output)))
    ).stdin!.end(JSON.stringify(document))
  })

interface Tree {
  readonly children: ReadonlyArray<Tree>
}
const Tree: Schema.Codec<Tree> = Schema.Struct({
  children: Schema.Array(Schema.suspend((): Schema.Codec<Tree> => Tree))
}).annotate({ identifier: "A tree/of ~things" })

const item = (field: Schema.Top) => Schema.Struct({ field }).annotate({ identifier: "Item" })

const Shop = Service.make("orders", "1.0.0", {
  place: Endpoint.make("orders.place", {
    request: Order,
    response: Receipt,
    error: Schema.Union([OutOfStock, Banned]),
    description: "Places an order"
  }),
  files: Endpoint.group(
    "files.{id}",
    { read: Endpoint.make("read", { response: Codec.bytes }) },
    { queueGroup: false }
  ),
  tree: Endpoint.make("tree", { request: Tree, response: Schema.Tuple([Tree, Schema.Option(Schema.BigInt)]) }),
  items: Endpoint.make("items", { request: item(Schema.String), response: item(Schema.Boolean) })
})
const Placed = Topic.make("events.{region}.placed", Order)

it.live("makes a document that the official parser accepts", () =>
  Effect.gen(function* () {
    const made = yield* AsyncApi.make({
      title: "Shop",
      version: "1.0.0",
      servers: {
        "eu.prod": "tls://user:hunter2@nats.example.com:4222",
        browser: "wss://example.com/nats",
        local: "localhost:4222"
      },
      services: [Shop],
      publishes: [Placed, Topic.make("time", Schema.Void, { response: Codec.text })],
      subscribes: [Placed, Topic.make("logs.>", Codec.text), Topic.make("logs.*", Codec.text)]
    })
    expect(JSON.stringify(made)).not.toContain("hunter2")

    const { operations, problems } = yield* parse(made)
    expect(problems).toEqual([])
    expect(operations.map(({ does }) => does)).toEqual([
      "receive orders.place",
      "receive files.{id}.read",
      "receive tree",
      "receive items",
      "send events.{region}.placed",
      "send time",
      "receive events.{region}.placed",
      "receive logs.>",
      "receive logs.*"
    ])

    expect(operations[0]).toMatchObject({
      id: "orders.place",
      queue: "q",
      messages: [
        { id: "request", fields: ["id: string", "quantity: integer"] },
        { id: "response" },
        { id: "error" },
        { id: "rejection" }
      ]
    })
    expect(operations[3]).toMatchObject({
      messages: [{ fields: ["field: string"] }, { fields: ["field: boolean"] }, {}]
    })
    expect(Object.keys(made.components.schemas).filter((key) => key.includes("tree"))).toHaveLength(1)
  })
)

it.live("fails on a malformed topic or server", () =>
  Effect.gen(function* () {
    const app = { title: "Shop", version: "1" }
    const topic = yield* Effect.flip(AsyncApi.make({ ...app, publishes: [Topic.make("a..b" as string, Order)] }))
    expect(topic.reason._tag).toBe("InvalidContract")
    const server = yield* Effect.flip(AsyncApi.make({ ...app, servers: { a: "nats://user:hunter2@a b" } }))
    expect(server.reason._tag).toBe("InvalidSetup")
    expect(server.message).not.toContain("hunter2")
  })
)
