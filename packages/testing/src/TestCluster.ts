/** Three real servers with clustered JetStream, gone with the scope. */
import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import type * as Scope from "effect/Scope"
import { randomUUID } from "node:crypto"
import { apiRequest, type Credentials } from "./internal/apiRequest.ts"
import { fail } from "./internal/errors.ts"
import { host, reservePort } from "./internal/ports.ts"
import { poll, within } from "./internal/realTime.ts"
import { prepareServer } from "./internal/server.ts"
import { InvalidOption, RequestFailed, type TestingError, Timeout } from "./TestingError.ts"
import type * as TestServer from "./TestServer.ts"

/** How to run a cluster. `config`, `websocket` and `binary` apply to every node. */
export interface Options extends Pick<TestServer.Options, "config" | "websocket" | "binary"> {
  /** Keeps the nodes from telling clients about each other, so that a client behind a proxy stays behind it. */
  readonly noAdvertise?: boolean | undefined
  /** How `leader`, `stepDown` and the readiness check log in, if `config` demands it. */
  readonly credentials?: Credentials | undefined
}

/** A stream, or one of its consumers. The stream of a KV bucket is `KV_<bucket>`. */
export interface Target {
  readonly stream: string
  readonly consumer?: string | undefined
}

/** A running cluster. */
export interface Cluster {
  /** The nodes `n1`, `n2` and `n3`, each with monitoring on. */
  readonly servers: readonly [TestServer.Server, TestServer.Server, TestServer.Server]
  /** Their client URLs, in the same order. */
  readonly urls: readonly [string, string, string]
  /** Waits until all three nodes are current and a three-replica stream can be placed, as after a restart. */
  readonly ready: Effect.Effect<void, TestingError>
  /** The node that leads the cluster's metadata. Waits out an election. */
  readonly metaLeader: Effect.Effect<TestServer.Server, TestingError>
  /** The node that leads a stream or consumer. Waits out an election. */
  readonly leader: (target: Target) => Effect.Effect<TestServer.Server, TestingError>
  /** Makes the leader of a stream or consumer step down, and gives the other node that took over. */
  readonly stepDown: (target: Target) => Effect.Effect<TestServer.Server, TestingError>
}

/** The cluster that `layer` started. */
export class TestCluster extends Context.Service<TestCluster, Cluster>()("@effect-nats/testing/TestCluster") {}

interface MetaGroup {
  readonly leader?: string
  readonly replicas?: ReadonlyArray<{ readonly current: boolean; readonly offline?: boolean }>
}

const metaGroupOf = (server: TestServer.Server): Effect.Effect<MetaGroup | undefined> =>
  Effect.tryPromise(async (signal) => {
    const response = await fetch(`${server.monitoringUrl}/jsz`, { signal })
    return ((await response.json()) as { readonly meta_cluster?: MetaGroup }).meta_cluster
  }).pipe(
    Effect.orElseSucceed(() => undefined),
    within(1_000, () => Effect.succeed(undefined))
  )

const inTime = (what: string) =>
  within(45_000, () =>
    fail(new Timeout({ message: `Waited 45 seconds for ${what}. Check that the nodes run, and read their logs.` }))
  )

const describe = ({ consumer, stream }: Target) =>
  consumer === undefined ? `stream "${stream}"` : `consumer "${consumer}" of stream "${stream}"`

const streamNotFound = 10059
const accountWithoutJetStream = 10039

const control = (servers: Cluster["servers"], credentials: Credentials): Cluster => {
  const [first, second, third] = servers

  // Moves on to the next node whenever one is stopped, paused or without an answer.
  let turn = 0
  const request = (subject: string, body = "", millis = 1_000) =>
    Effect.suspend(() => apiRequest((servers[turn % 3] ?? first).port, credentials, subject, body, millis)).pipe(
      Effect.tap((reply) => Effect.sync(() => (turn += reply === undefined || reply.error ? 1 : 0)))
    )

  const metaLeadership = Effect.forEach(servers, metaGroupOf, { concurrency: 3 }).pipe(
    Effect.map((groups) => {
      const votes = (server: TestServer.Server) => groups.filter((group) => group?.leader === server.name).length
      const index = servers.findIndex((server, i) => groups[i]?.leader === server.name && votes(server) >= 2)
      const server = servers[index]
      const followers = groups[index]?.replicas?.filter((replica) => replica.current && !replica.offline)
      return server && { server, complete: votes(server) === 3 && followers?.length === 2 }
    })
  )

  // An elected leader may not know its peers' resources yet: only placing a stream proves that it does.
  const ready = Effect.gen(function* () {
    yield* poll(Effect.map(metaLeadership, (meta) => meta?.complete || undefined))
    const name = `READY_${randomUUID()}`
    const create = request(`STREAM.CREATE.${name}`, JSON.stringify({ name, num_replicas: 3, storage: "memory" }))
    const placed = yield* poll(
      Effect.map(create, (reply) => {
        if (reply?.denied !== undefined || reply?.error?.err_code === accountWithoutJetStream) return false
        return reply === undefined || reply.error ? undefined : true
      })
    )
    if (!placed) return
    yield* poll(
      Effect.map(
        request(`STREAM.DELETE.${name}`),
        (reply) => (reply && (!reply.error || reply.error.err_code === streamNotFound)) || undefined
      )
    )
  }).pipe(inTime("the cluster to be ready"))

  const ask = Effect.fnUntraced(function* (operation: string, target: Target) {
    const names = target.consumer === undefined ? [target.stream] : [target.stream, target.consumer]
    if (!names.every((name) => /^[^\s.*>]+$/.test(name))) {
      return yield* fail(
        new InvalidOption({ message: `Cannot address ${describe(target)}: a name has no space, ".", "*" or ">".` })
      )
    }
    const reply = yield* request(`${names.length === 1 ? "STREAM" : "CONSUMER"}.${operation}.${names.join(".")}`)
    if (reply?.denied !== undefined) {
      return yield* fail(
        new RequestFailed({
          message: `Cannot reach ${describe(target)}: ${reply.denied}. The cluster's helpers use plain TCP and the credentials option.`
        })
      )
    }
    if (reply?.error !== undefined && reply.error.code < 500) {
      return yield* fail(new RequestFailed({ message: `Asking for ${describe(target)}: ${reply.error.description}.` }))
    }
    return reply
  })

  const leadership = (target: Target) =>
    poll(
      Effect.map(ask("INFO", target), (reply) => {
        const server = servers.find(({ name }) => name === reply?.cluster?.leader)
        return server && { server, followers: reply?.cluster?.replicas?.length ?? 0 }
      })
    )

  const stepDown = Effect.fnUntraced(function* (target: Target) {
    const before = yield* leadership(target)
    if (before.followers === 0) {
      return yield* fail(
        new InvalidOption({ message: `No node can take over ${describe(target)}: give it more than one replica.` })
      )
    }
    // The same node may win again, so ask until another does.
    return yield* poll(
      ask("LEADER.STEPDOWN", target).pipe(
        Effect.andThen(leadership(target)),
        Effect.map(({ server }) => (server === before.server ? undefined : server))
      )
    )
  })

  return {
    servers,
    urls: [first.url, second.url, third.url],
    ready,
    metaLeader: poll(Effect.map(metaLeadership, (meta) => meta?.server)).pipe(inTime("a meta leader")),
    leader: (target) =>
      Effect.map(leadership(target), ({ server }) => server).pipe(inTime(`a leader of ${describe(target)}`)),
    stepDown: (target) => stepDown(target).pipe(inTime(`a new leader of ${describe(target)}`))
  }
}

/** Starts a cluster, and returns when it has a meta leader and can place a three-replica stream. */
export const make: (options?: Options) => Effect.Effect<Cluster, TestingError, Scope.Scope> = Effect.fnUntraced(
  function* (options: Options = {}) {
    const ports = yield* Effect.all([reservePort, reservePort, reservePort])
    const node = (index: 0 | 1 | 2) =>
      prepareServer(
        { ...options, monitoring: true },
        {
          name: `n${index + 1}`,
          config: `cluster {
            name: "test-${ports[0]}"
            listen: "${host}:${ports[index]}"
            no_advertise: ${options.noAdvertise ?? false}
            routes: ${JSON.stringify(ports.map((port) => `nats://${host}:${port}`))}
          }`
        }
      )
    const servers = yield* Effect.all([node(0), node(1), node(2)])
    yield* Effect.forEach(servers, (server) => server.start, { concurrency: 3 })
    const cluster = control(servers, options.credentials ?? {})
    yield* cluster.ready
    return cluster
  }
)

/** A cluster that is ready when the Layer is built. */
export const layer = (options?: Options): Layer.Layer<TestCluster, TestingError> =>
  Layer.effect(TestCluster, make(options))
