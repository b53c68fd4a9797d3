import * as Context from "effect/Context"
import * as Duration from "effect/Duration"
import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import * as Scope from "effect/Scope"
import * as Stream from "effect/Stream"
import { Nats, type Service, type State, type Stats } from "../../Nats.ts"

const together = { concurrency: "unbounded" } as const

/** Builds each Layer anew. They open together and close together, so that their deadlines do not add up. */
export const buildMembers = <E, R>(
  layers: ReadonlyArray<Layer.Layer<Nats, E, R>>
): Effect.Effect<ReadonlyArray<Service>, E, R | Scope.Scope> =>
  Effect.gen(function* () {
    const all = yield* Scope.fork(yield* Effect.scope, "parallel")
    const build = (layer: Layer.Layer<Nats, E, R>) =>
      Effect.flatMap(Scope.fork(all), (scope) => Layer.buildWithScope(Layer.fresh(layer), scope))
    return (yield* Effect.forEach(layers, build, together)).map((context) => Context.get(context, Nats))
  })

const worstFirst: ReadonlyArray<State> = ["Closed", "Reconnecting", "Connecting", "Connected"]

const add = (total: Stats, stats: Stats): Stats => {
  const sum = { ...total }
  for (const key of Object.keys(sum) as Array<keyof Stats>) sum[key] += stats[key]
  return sum
}

/** What pools and shards do alike: ask every member, and give the sum or the worst answer. */
export const combine = (
  members: ReadonlyArray<Service>
): Pick<
  Service,
  | "name"
  | "requestTimeout"
  | "newInbox"
  | "flush"
  | "ping"
  | "reconnect"
  | "state"
  | "events"
  | "subscribeEvents"
  | "servers"
  | "stats"
> => {
  const each = <A, E, R>(f: (member: Service) => Effect.Effect<A, E, R>) => Effect.forEach(members, f, together)
  const subscribeEvents = Effect.map(
    Effect.forEach(members, (member) => member.subscribeEvents),
    (streams) => Stream.mergeAll(streams, together)
  )
  return {
    name: members[0]!.name,
    requestTimeout: members[0]!.requestTimeout,
    newInbox: members[0]!.newInbox,
    flush: Effect.asVoid(each((member) => member.flush)),
    ping: Effect.map(
      each((member) => member.ping),
      (times) => times.reduce((a, b) => Duration.max(a, b))
    ),
    reconnect: Effect.asVoid(each((member) => member.reconnect)),
    state: Effect.map(
      each((member) => member.state),
      (states) => worstFirst.find((state) => states.includes(state))!
    ),
    subscribeEvents,
    events: Stream.unwrap(subscribeEvents),
    servers: Effect.map(
      each((member) => member.servers),
      (lists) => Array.from(new Set(lists.flat()))
    ),
    stats: Effect.map(
      each((member) => member.stats),
      (all) => all.reduce(add)
    )
  }
}
