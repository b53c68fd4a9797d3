/**
 * What the run and its clients agree on.
 */
import { Topic } from "@effect-nats/core"
import { Streams } from "@effect-nats/jetstream"
import { Bucket, Key } from "@effect-nats/kv"
import { Endpoint, Service } from "@effect-nats/micro"
import { Schema } from "effect"

/** A message says how its handler is to end, so that retries and dead letters happen under faults too. */
export const Job = Topic.make(
  "jobs",
  Schema.Struct({ id: Schema.String, fate: Schema.Literals(["succeeds", "slow", "failsOnce", "fails", "refused"]) })
)

/** Keeps every message, so that a reader has no excuse for a gap. */
export const Jobs = Streams.make("JOBS", { topics: [Job], replicas: 3 })

/** The durable consumer that all clients share. */
export const workerName = "work"

/** How many revisions of a register are kept. */
export const registerHistory = 64

/** Keys that clients write, delete and watch. */
export const Register = Key.make(
  Bucket.make("registers", { history: registerHistory, replicas: 3 }),
  "{name}",
  Schema.String
)

/** The key that all clients increment. */
export const Counter = Key.make(Bucket.make("counters", { replicas: 3 }), "total", Schema.Int)

/** Answers with what it was asked. */
export const Echo = Service.make("echo", "1.0.0", {
  echo: Endpoint.make("echo", { request: Schema.String, response: Schema.String })
})

/** The bucket of the locks. */
export const lockBucket = "locks"

/** The lock that is held for seconds, so that a fault can be aimed at its holder. */
export const longLock = "long"

/** From the run to a client: begin no more calls, record the view, or shut down. */
export type Command = "rest" | "look" | "stop"

/** From a client to the run: a write to the resource that checks tokens. */
export interface FencedWrite {
  readonly call: string
  readonly lock: string
  readonly token: number
}
