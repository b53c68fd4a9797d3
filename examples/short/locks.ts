// Three instances of a program share a lock, and then take turns to lead.
import { JetStream } from "@effect-nats/jetstream"
import { Bucket, Key, Kv, Leader, Lock } from "@effect-nats/kv"
import { Console, Effect, Layer, Option, Schema } from "effect"

const Visits = Key.make(Bucket.make("example-visits"), "total", Schema.Int)
const total = Effect.map(
  Key.get(Visits),
  Option.getOrElse(() => 0)
)

// A read and then a write: without the lock, the instances would overwrite each other's counts.
// For one key, `Key.modify` does this with no lock at all.
const countVisit = Effect.flatMap(total, (count) => Key.put(Visits, count + 1)).pipe(Lock.withWrite("example.visits"))

// When a leader returns or dies, the next in line takes over, with a higher fencing token.
const lead = (name: string) =>
  Effect.gen(function* () {
    const { token } = yield* Lock.CurrentLease
    yield* Console.log(`${name} leads, with the token ${token}`)
    yield* Effect.sleep("100 millis")
    yield* Console.log(`${name} steps down`)
  }).pipe(Leader.run("example.leader"))

const KvLive = Layer.provide(Kv.layer(), JetStream.layer())

// Each has a Kv service of its own, as it would in a process of its own.
const onEachInstance = <A, E>(work: (name: string) => Effect.Effect<A, E, Kv.Kv>) =>
  Effect.forEach(["Ada", "Bo", "Cy"], (name) => Effect.provide(work(name), Layer.fresh(KvLive)), { concurrency: 3 })

export default Effect.gen(function* () {
  yield* onEachInstance(() => Effect.replicateEffect(countVisit, 10))
  yield* Console.log(`3 instances counted 10 visits each: ${yield* total}`)
  yield* onEachInstance(lead)
}).pipe(Effect.ensuring(Effect.ignore(Bucket.delete(Visits.bucket), { log: true })), Effect.provide(KvLive))
