import * as Nats from "@effect-nats/core/Nats"
import type { NatsError } from "@effect-nats/core/NatsError"
import * as NodeNats from "@effect-nats/core/NodeNats"
import { JetStream } from "@effect-nats/jetstream"
import { Bucket, type Entry, Kv, type KvError } from "@effect-nats/kv"
import { jetstreamManager } from "@nats-io/jetstream"
import { Kvm } from "@nats-io/kv"
import { connect } from "@nats-io/transport-node"
import { Context, Effect, Layer, Queue, Stream } from "effect"

/** `Kv` on a connection of its own. */
export const layerKv = (servers: string | ReadonlyArray<string>, options?: JetStream.Options) =>
  Kv.layer().pipe(
    Layer.provide(JetStream.layer(options)),
    Layer.provide(NodeNats.layer({ servers, discoverServers: false }))
  )

/** Another client, until the scope closes. */
export const connectKv = (servers: string | ReadonlyArray<string>, options?: JetStream.Options) =>
  Effect.map(Layer.build(layerKv(servers, options)), Context.get(Kv.Kv))

/** A client that takes its server for version 2.9.10. */
export const connectAsOld = Effect.fnUntraced(function* (servers: string | ReadonlyArray<string>) {
  const nats = Context.get(yield* Layer.build(NodeNats.layer({ servers })), Nats.Nats)
  const serverInfo = Effect.map(nats.serverInfo, (info) => ({ ...info, version: "2.9.10" }))
  const old: Nats.Service = { ...nats, serverInfo, pin: () => Effect.succeed(old) }
  const layer = Kv.layer().pipe(Layer.provide(JetStream.layer()), Layer.provide(Layer.succeed(Nats.Nats, old)))
  return Context.get(yield* Layer.build(layer), Kv.Kv)
})

/** The official client, until the scope closes. */
export const official = Effect.fnUntraced(function* (servers: string | ReadonlyArray<string>) {
  const connection = yield* Effect.acquireRelease(
    Effect.promise(() => connect({ servers: [servers].flat() })),
    (opened) => Effect.promise(() => opened.close())
  )
  return { kvm: new Kvm(connection), manager: yield* Effect.promise(() => jetstreamManager(connection)) }
})

let buckets = 0

/** A bucket that no other test uses. */
export const newBucket = (options?: Bucket.Options): Bucket.Bucket => Bucket.make(`b${++buckets}`, options)

/** The reason that an Effect fails with. */
export const reasonOf = <A, R>(effect: Effect.Effect<A, KvError.Failure, R>) =>
  Effect.map(Effect.flip(effect), (error): KvError.Reason | NatsError["reason"] => error.reason)

export const text = (data: Uint8Array): string => new TextDecoder().decode(data)

/** An event in brief: `a=1`, `a Delete` or `CaughtUp`. */
export const brief = (event: Entry.Event<unknown> | Entry.Undecodable): string => {
  if (event._tag === "CaughtUp") return "CaughtUp"
  if (event._tag !== "Put") return `${event.key} ${event._tag === "Removed" ? event.cause : event._tag}`
  return `${event.key}=${event.value instanceof Uint8Array ? text(event.value) : JSON.stringify(event.value)}`
}

/** Runs a watch in the background. `take` waits for its next events, in brief. */
export const observe = <E, R>(watch: Stream.Stream<Entry.Event<unknown> | Entry.Undecodable, E, R>) =>
  Effect.map(Stream.toQueue(Stream.map(watch, brief), { capacity: "unbounded" }), (queue) => ({
    take: (count: number) => Effect.replicateEffect(Queue.take(queue), count)
  }))

/** Waits for a state that sends no event. */
export const until = <E, R>(condition: Effect.Effect<boolean, E, R>) =>
  Effect.sleep(25).pipe(Effect.andThen(condition), Effect.repeat({ until: (met) => met }), Effect.timeout("30 seconds"))

export const range = (count: number): Array<number> => Array.from({ length: count }, (_, index) => index)
