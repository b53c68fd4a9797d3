/**
 * The faults. They come in rounds: up to three at once, then their repair, then a wait until work has resumed.
 */
import type { FaultProxy, TestCluster, TestingError, TestServer } from "@effect-nats/testing"
import { Effect, Random } from "effect"
import { resumeWithin, resumptions } from "./checker/liveness.ts"
import type { Client, Clients } from "./clients.ts"
import { Counter, Jobs, lockBucket, Register, workerName } from "./contract.ts"
import { now } from "./history.ts"
import type { Observer } from "./observer.ts"

type Step = Effect.Effect<unknown, TestingError.TestingError | Error>

interface Fault {
  readonly begin: Step
  readonly repair: Step
}

/** Each kind of fault, by name, for a victim of type `A`. */
type Kinds<A> = Readonly<Record<string, (victim: A) => Fault>>

interface Leader {
  readonly server: TestServer.Server
  readonly stepDown: Step
}

const streams = [Jobs.name, ...[lockBucket, Counter.bucket.name, Register.bucket.name].map((bucket) => `KV_${bucket}`)]

const groups: ReadonlyArray<TestCluster.Target> = [
  { stream: Jobs.name, consumer: workerName },
  ...streams.map((stream) => ({ stream }))
]

const serverFaults: Kinds<Leader> = {
  "kill server": ({ server }) => ({ begin: server.kill, repair: server.start }),
  "freeze server": ({ server }) => ({ begin: server.pause, repair: server.resume }),
  "lame duck": ({ server }) => ({ begin: server.lameDuck, repair: server.start }),
  "step down": ({ stepDown }) => ({ begin: stepDown, repair: Effect.void })
}

const clientFaults: Kinds<Client> = {
  "kill client": (client) => ({ begin: client.kill, repair: client.start }),
  "freeze client": (client) => ({ begin: client.signal("SIGSTOP"), repair: client.signal("SIGCONT") })
}

const onLinks =
  (harm: (link: FaultProxy.FaultProxy) => Step) =>
  ({ links }: Client): Fault => ({
    begin: Effect.forEach(links, harm),
    repair: Effect.forEach(links, (link) => link.heal)
  })

const linkFaults: Kinds<Client> = {
  "cut links": onLinks((link) => Effect.andThen(link.refuse, link.cut)),
  "cut at acknowledgements": onLinks((link) =>
    Effect.forEach(streams, (stream) => link.cutOn({ direction: "toClient", sees: `{"stream":"${stream}"` }))
  ),
  "hold links": onLinks((link) => link.hold("both")),
  "hold replies": onLinks((link) => link.hold("toClient")),
  "hold requests": onLinks((link) => link.hold("toServer")),
  "delay links": onLinks((link) => link.delay("300 millis"))
}

/** Deals each card once, in random order, before any comes again. So even a short run has variety. */
const deck = <A>(cards: ReadonlyArray<A>): Effect.Effect<A> => {
  let left: Array<A> = []
  return Effect.gen(function* () {
    if (left.length === 0) left = [...(yield* Random.shuffle(cards))]
    return left.pop()!
  })
}

/** Waits until every kind of work has been done since that time, or for so many milliseconds. */
export const awaitWork = (observer: Observer, since: number, millis: number): Effect.Effect<void> =>
  observer.until(millis, () => {
    const facts = observer.facts(({ at, type }) => at >= since || type === "started" || type === "killed")
    return Math.max(...resumptions(facts, since).values()) < Infinity
  })

/** Begins rounds until `endAt`, and at least one. The seed of `Random` decides the faults, their order and length. */
export const runNemesis: (
  observer: Observer,
  cluster: TestCluster.Cluster,
  clients: Clients,
  endAt: number
) => Effect.Effect<void, TestingError.TestingError | Error> = Effect.fnUntraced(
  function* (observer, cluster, clients, endAt) {
    const nextGroup = deck(groups)
    const nextClient = deck(clients.all)
    const nextServerFault = deck(Object.entries(serverFaults))
    const nextClientFault = deck([...Object.entries(clientFaults), undefined])
    const nextLinkFault = deck(Object.entries(linkFaults))
    // Those above 3 seconds outlast a lease, an ack wait and the pings.
    const nextMillis = deck([500, 1500, 3500, 4500, 6000])

    const onServer = Effect.gen(function* () {
      const [kind, make] = yield* nextServerFault
      const group = yield* nextGroup
      const server = yield* cluster.leader(group)
      const target = `${server.name}, the leader of ${group.consumer ?? group.stream}`
      return [{ kind, target, ...make({ server, stepDown: cluster.stepDown(group) }) }]
    })

    const onClient = Effect.fnUntraced(function* (card: readonly [string, Kinds<Client>[string]] | undefined) {
      if (card === undefined) return []
      const [drawn, aimsAtHolder] = [yield* nextClient, yield* Random.nextBoolean]
      const client = (aimsAtHolder ? clients.holder() : undefined) ?? drawn
      return [{ kind: card[0], target: client.name(), ...card[1](client) }]
    })

    do {
      const faults = [
        ...(yield* onServer),
        ...(yield* onClient(yield* nextClientFault)),
        ...(yield* onClient(yield* nextLinkFault))
      ]
      for (const { kind, target } of faults) observer.record({ type: "fault", kind, target })
      yield* Effect.all([Effect.sleep(yield* nextMillis), ...faults.map(({ begin }) => begin)], {
        concurrency: "unbounded"
      })
      yield* Effect.forEach(faults, ({ repair }) => repair, { concurrency: "unbounded" })
      observer.record({ type: "repaired" })
      // Waiting on shows how late the work is, where the next round would hide it.
      yield* awaitWork(observer, now(), 2 * resumeWithin)
      yield* Effect.sleep("1 second")
    } while (now() < endAt)
  }
)
