// The workloads, and what the server is given before each round and asked after it.
import { jetstreamManager } from "@nats-io/jetstream"
import { Kvm } from "@nats-io/kv"
import { Objm } from "@nats-io/obj"
import type { NatsConnection } from "@nats-io/transport-node"
import { setTimeout } from "node:timers/promises"
import { distinctOrders, names, objectPart, orderAt } from "./orders.ts"
import { flood, sink } from "./rawSocket.ts"

/** Sets the server up for a round. The function that it gives checks the round's result there. */
type Stage = (admin: NatsConnection, url: string, count: number) => Promise<() => Promise<void>>

/** One row of the benchmark. */
export interface Workload {
  /** Operations in a round. */
  readonly count: number
  /** The least ratios to `documented` and to `tuned` that the toolkit is to reach. */
  readonly floors?: readonly [number, number]
  /** Without one, the contender checks each answer itself. */
  readonly stage?: Stage
}

const expectEqual = (what: string, actual: number, expected: number): void => {
  if (actual !== expected) throw new Error(`The server has ${actual} ${what}, not ${expected}`)
}

const flooding: Stage = async (admin, url, count) => {
  const trigger = admin.subscribe(names.flood, { max: 1, callback: () => void flood(url, count) })
  await admin.flush()
  return async () => trigger.unsubscribe()
}

const emptyStream =
  (flags: { allow_atomic?: true; allow_batched?: true } = {}): Stage =>
  async (admin, _, count) => {
    const { streams } = await jetstreamManager(admin)
    await streams.add({ name: names.stream, subjects: [names.subject], ...flags })
    return async () => expectEqual("messages", (await streams.info(names.stream)).state.messages, count)
  }

const eventually = async (check: () => Promise<void>, tries = 200): Promise<void> =>
  tries === 0 ? check() : check().catch(() => setTimeout(25).then(() => eventually(check, tries - 1)))

const backlog: Stage = async (admin, url, count) => {
  const isFull = await emptyStream()(admin, url, count)
  // In steps, as the server drops what it cannot store fast enough.
  for (let stored = 0; stored < count; stored += 8192) {
    await flood(url, Math.min(8192, count - stored))
    await admin.request(`$JS.API.STREAM.INFO.${names.stream}`)
  }
  await eventually(isFull)
  const { consumers } = await jetstreamManager(admin)
  return () =>
    eventually(async () => {
      const info = await consumers.info(names.stream, "bench")
      expectEqual("acknowledged messages", info.ack_floor.stream_seq, count)
      expectEqual("deliveries", info.delivered.consumer_seq, count)
    })
}

const bucket =
  (keys: number, isWritten: boolean): Stage =>
  async (admin, _, count) => {
    const kv = await new Kvm(admin).create(names.bucket)
    const orders = Array.from({ length: keys }, (_, index) => orderAt(index))
    await Promise.all(orders.map((order) => kv.put(order.id, JSON.stringify(order))))
    return async () => expectEqual("writes", (await kv.status()).streamInfo.state.last_seq, isWritten ? count : keys)
  }

const objects =
  (isFilled: boolean): Stage =>
  async (admin, _, count) => {
    const store = await new Objm(admin).create(names.bucket)
    if (isFilled) await store.putBlob({ name: "object" }, Buffer.concat(Array(count).fill(objectPart)))
    return async () => expectEqual("bytes", (await store.info("object"))?.size ?? 0, count * objectPart.length)
  }

/** Every workload, in the order of the table. */
export const workloads = {
  publish: { count: 150_000, floors: [1, 1], stage: (_, url, count) => sink(url, count) },
  subscribe: { count: 200_000, floors: [1, 0.8], stage: flooding },
  request: { count: 30_000, floors: [2.5, 1.5] },
  "request-sequential": { count: 4000, floors: [0.95, 0.95] },
  service: { count: 30_000, floors: [2.5, 1.5] },
  "jetstream-publish": { count: 30_000, floors: [2.5, 1.5], stage: emptyStream() },
  consume: { count: 120_000, floors: [3, 0.9], stage: backlog },
  "kv-get": { count: 15_000, floors: [2.5, 1.5], stage: bucket(distinctOrders, false) },
  "kv-put": { count: 30_000, floors: [2.5, 1.5], stage: bucket(0, true) },
  "lock-handoff": { count: 9, floors: [20, 2] },
  "subscriber-layer": { count: 100_000, stage: flooding },
  "kv-get-replica": { count: 15_000, stage: bucket(distinctOrders, false) },
  "fast-ingest": { count: 25_000, stage: emptyStream({ allow_batched: true }) },
  "atomic-batch": { count: 15_000, stage: emptyStream({ allow_atomic: true }) },
  "object-put-mib": { count: 16, stage: objects(false) },
  "object-get-mib": { count: 16, stage: objects(true) }
} satisfies Record<string, Workload>

/** The name of a workload. */
export type Name = keyof typeof workloads

/** Deletes what a round left on the server. */
export const clear = async (admin: NatsConnection): Promise<void> => {
  const { streams } = await jetstreamManager(admin)
  for (const name of await streams.names().next()) await streams.delete(name)
}
