import { Connections, Message, Nats } from "@effect-nats/core"
import * as NodeNats from "@effect-nats/core/NodeNats"
import { afterAll, describe, expect, it } from "@effect/vitest"
import { Effect, Stream } from "effect"
import {
  behindProxy,
  build,
  closable,
  echo,
  eventually,
  numbers,
  outage,
  quickly,
  quiet,
  reasonOf,
  record,
  sharedServer,
  texts,
  unhurried,
  untilState
} from "./connection/support.ts"

const shared = sharedServer(afterAll)

const poolOf = Effect.fnUntraced(function* (size: number, options: NodeNats.Options = {}) {
  const proxy = yield* behindProxy(shared)
  const connection = NodeNats.layer({ ...unhurried, servers: proxy.url, reconnect: quickly, ...options })
  const [pool, close] = yield* closable(build(Connections.layerPool(connection, { size })))
  const members = yield* Effect.replicateEffect(pool.pin("a test"), size)
  const sent = Effect.forEach(members, (member) => Effect.map(member.stats, (stats) => stats.messagesSent))
  return { proxy, pool, close, members, sent }
})

describe.concurrent("a pool", () => {
  it.live("keeps a subject on one connection, and spreads many over all", () =>
    quiet(function* () {
      const { members, pool, proxy, sent } = yield* poolOf(3)
      expect([(yield* proxy.stats).open, new Set(members).size]).toEqual([3, 3])
      yield* Effect.replicateEffect(pool.publish("one"), 10)
      expect((yield* sent).toSorted()).toEqual([0, 0, 10])
      for (const index of numbers(300)) yield* pool.publish(`many.${index}`)
      expect(Math.min(...(yield* sent))).toBeGreaterThan(60)
      expect((yield* pool.stats).messagesSent).toBe(310)
      yield* echo(pool, "pooled.*")
      for (const index of numbers(6)) expect(Message.text(yield* pool.request(`pooled.${index}`, index))).toBe(index)
    })
  )

  it.live("keeps a batch on one connection, and each subject in order around it", () =>
    quiet(function* () {
      const { pool, sent } = yield* poolOf(3)
      const subjects = numbers(8).map((index) => `ordered.${index}`)
      const received = yield* Effect.forEach(subjects, (subject) => pool.subscribe(subject))
      for (const payload of numbers(40)) {
        const batch = subjects.map((subject) => ({ subject, payload }))
        if (Number(payload) % 2 === 0) yield* pool.publishAll(batch)
        else for (const { subject } of batch) yield* pool.publish(subject, payload)
        if (payload === "0") expect((yield* sent).toSorted()).toEqual([0, 0, 8])
      }
      for (const subscription of received) expect(yield* texts(subscription, 40)).toEqual(numbers(40))
      yield* Effect.provideService(Stream.run(Stream.empty, Nats.sink), Nats.Nats, pool)
    })
  )

  it.live("reports every member's events and the worst state", () =>
    quiet(function* () {
      const { members, pool, proxy } = yield* poolOf(2)
      const events = yield* record(pool)
      yield* proxy.refuse
      yield* members[1]!.reconnect
      expect([yield* members[0]!.state, yield* pool.state]).toEqual(["Connected", "Reconnecting"])
      expect((yield* reasonOf(pool.ping))._tag).toBe("NotConnected")
      yield* outage(proxy, members[0]!)
      yield* proxy.accept
      yield* events.seen("Reconnected", 2)
      yield* untilState(pool, "Connected")
      expect(yield* pool.servers).toEqual([proxy.url])
    })
  )

  it.live("closes its members together", () =>
    quiet(function* () {
      const { close, proxy } = yield* poolOf(20, { closeTimeout: "1 second" })
      yield* proxy.hold()
      yield* Effect.timeout(close, "15 seconds")
      yield* proxy.release()
      yield* eventually(proxy.stats, ({ open }) => open === 0)
    })
  )

  it.live.each([0, 1.5, Infinity])("refuses the size %d", (size) =>
    quiet(function* () {
      const layer = Connections.layerPool(Connections.layerDisabled(), { size })
      expect(yield* reasonOf(build(layer))).toMatchObject({ _tag: "InvalidOption", option: "size" })
    })
  )
})
