import * as NodeNats from "@effect-nats/core/NodeNats"
import { JetStream } from "@effect-nats/jetstream"
import { Key, Kv } from "@effect-nats/kv"
import { Context, Effect, Layer, Stream } from "effect"
import { text } from "./helpers.ts"

/** `Kv` on a connection of its own. */
export const layerLocks = (servers: string | ReadonlyArray<string>, options?: Kv.Options) =>
  Kv.layer(options).pipe(
    Layer.provide(JetStream.layer()),
    Layer.provide(NodeNats.layer({ servers, discoverServers: false }))
  )

/** Another owner of locks, until the scope closes. */
export const connectLocks = (servers: string | ReadonlyArray<string>, options?: Kv.Options) =>
  Effect.map(Layer.build(layerLocks(servers, options)), Context.get(Kv.Kv))

/** Runs an Effect as that owner. */
export const as = (kv: Kv.Service) => Effect.provideService(Kv.Kv, kv)

export const keyOf = (name: string): string => `lock.${Key.escape(name)}`

/** Waits until a lock's stored queue has this many places. */
export const queued = (name: string, places: number) =>
  Kv.Kv.use((kv) =>
    kv.watch(kv.lockBucket, keyOf(name)).pipe(
      Stream.filter((event) => event._tag === "Put" && JSON.parse(text(event.value)).queue.length === places),
      Stream.runHead
    )
  )

/** Whether nothing is stored for a lock. */
export const isFree = (name: string) =>
  Kv.Kv.use((kv) => Effect.map(kv.get(kv.lockBucket, keyOf(name)), (entry) => entry._tag === "None"))

/** Stores what a holder and waiters that have died leave behind. */
export const leaveDead = (name: string, count: number, lease: number) =>
  Kv.Kv.use((kv) => {
    const queue = Array.from({ length: count }, (_, index) => [`dead-${index}`, 1, "write", lease, 1])
    return kv.put(kv.lockBucket, keyOf(name), JSON.stringify({ v: 1, queue }))
  })
