import * as NodeNats from "@effect-nats/core/NodeNats"
import { TestServer } from "@effect-nats/testing"
import { Console, Layer } from "effect"

const Embedded = TestServer.layerNats().pipe(
  Layer.tap(() => TestServer.TestServer.use(({ url }) => Console.error(`Started a NATS server at ${url}`))),
  Layer.provide(TestServer.layer())
)

/** A connection to the server that the environment names, or else to an embedded one. */
export const Connection = process.env.NATS_URL || process.env.NATS_CONTEXT ? NodeNats.layerConfig() : Embedded
