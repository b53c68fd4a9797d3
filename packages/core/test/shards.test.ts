import { Codec, Connections, Message, Nats, Topic } from "@effect-nats/core"
import * as NodeNats from "@effect-nats/core/NodeNats"
import { afterAll, describe, expect, it } from "@effect/vitest"
import { Effect, Layer, Record, Stream } from "effect"
import { connect } from "nats"
import { build, echo, numbers, overTcp, quiet, reasonOf, sharedServer, texts, unhurried } from "./connection/support.ts"

const servers = Effect.all({ a: sharedServer(afterAll), b: sharedServer(afterAll, { config: { max_payload: 1024 } }) })

const sharded = Effect.flatMap(servers, (all) =>
  build(Connections.layerShards(Record.map(all, ({ url }) => NodeNats.layer({ ...unhurried, servers: url }))))
)

/** Which shard each subject goes to. */
const placement = Effect.fnUntraced(function* (names: ReadonlyArray<string>, subjects: ReadonlyArray<string>) {
  const disabled = yield* build(Connections.layerDisabled())
  const placed: Array<string> = []
  const shard = (name: string) =>
    Layer.succeed(Nats.Nats, { ...disabled, publish: () => Effect.sync(() => void placed.push(name)) })
  const nats = yield* build(Connections.layerShards(Object.fromEntries(names.map((name) => [name, shard(name)]))))
  for (const subject of subjects) yield* nats.publish(subject)
  return placed
})

describe.concurrent("shards", () => {
  it.live("carry each subject on one server, where another program finds it", () =>
    quiet(function* () {
      const [sender, receiver] = [yield* sharded, yield* sharded]
      const subjects = numbers(12).map((index) => `spread.${index}`)
      const received = yield* Effect.forEach(subjects, (subject) => receiver.subscribe(subject))
      const direct = yield* overTcp({ servers: (yield* servers).a.url })
      const onA = yield* direct.subscribe("spread.*")
      for (const subject of subjects) yield* sender.publish(subject, "single")
      yield* sender.publishAll(subjects.map((subject) => ({ subject, payload: "batch" })))
      for (const subscription of received) expect(yield* texts(subscription, 2)).toEqual(["single", "batch"])
      yield* sender.flush
      yield* direct.flush
      const expected = (yield* placement(["a", "b"], subjects)).filter((name) => name === "a")
      expect((yield* onA.stats).received).toBe(expected.length * 2)
    })
  )

  it.live("send a reply back where its request came from, also to a foreign client", () =>
    quiet(function* () {
      const [asker, responder] = [yield* sharded, yield* sharded]
      const subjects = numbers(8).map((index) => `ask.${index}`)
      const homes = yield* placement(["a", "b"], subjects)
      const all = yield* servers
      for (const [index, subject] of subjects.entries()) {
        yield* echo(responder, subject)
        expect(Message.text(yield* asker.request(subject, "one"))).toBe("one")
        const replies = yield* Stream.runCollect(asker.requestMany(subject, "many", { stopAfter: 1 }))
        expect(replies.map(Message.text)).toEqual(["many"])
        const foreign = yield* Effect.acquireRelease(
          Effect.promise(() => connect({ servers: all[homes[index] as "a" | "b"].url })),
          (connection) => Effect.promise(() => connection.close())
        )
        expect((yield* Effect.promise(() => foreign.request(subject, "hi", { timeout: 20_000 }))).string()).toBe("hi")
      }
    })
  )

  it.live("send no part of a batch that one of them would refuse", () =>
    quiet(function* () {
      const nats = yield* sharded
      const batch = numbers(12).map((index) => ({ subject: `large.${index}`, payload: "x".repeat(2000) }))
      expect((yield* reasonOf(nats.publishAll(batch)))._tag).toBe("LimitExceeded")
      expect((yield* nats.stats).messagesSent).toBe(0)
    })
  )

  it.live("refuse what needs one system", () =>
    quiet(function* () {
      const nats = yield* sharded
      expect((yield* reasonOf(nats.pin("JetStream"))).message).toMatch(/^Cannot use JetStream: .* sharded/)
      for (const filter of ["a.*", "*.a", ">"])
        expect((yield* reasonOf(nats.subscribe(filter)))._tag).toBe("Unsupported")
      const byRegion = Topic.subscribe(Topic.make("events.{region}", Codec.text))
      expect((yield* reasonOf(Effect.provideService(byRegion, Nats.Nats, nats))).message).toContain(
        `the wildcard in "events.*": its subjects lie on several shards`
      )
      expect((yield* reasonOf(nats.publish("a", "", { replyTo: "b" })))._tag).toBe("Unsupported")
      expect((yield* reasonOf(build(Connections.layerShards({}))))._tag).toBe("InvalidOption")
      const dotted = Connections.layerShards({ "a.b": Connections.layerDisabled() })
      expect((yield* reasonOf(build(dotted)))._tag).toBe("InvalidOption")
    })
  )

  it.live("share subjects evenly, whatever their order, and a new one only takes from the others", () =>
    quiet(function* () {
      const subjects = numbers(3000).map((index) => `orders.${index}`)
      const three = yield* placement(["a", "b", "c"], subjects)
      for (const name of "abc") expect(three.filter((each) => each === name).length).toBeGreaterThan(800)
      expect(yield* placement(["c", "a", "b"], subjects)).toEqual(three)
      const four = yield* placement(["a", "b", "c", "d"], subjects)
      expect(four.every((name, index) => name === "d" || name === three[index])).toBe(true)
      // Programs of different versions must agree, so a change here is a breaking one.
      expect(three.slice(0, 40).join("")).toBe("ccababcbacbbbbbbcbcaabababacbbcbacbcbabc")
      const foreign = ["größe", "注文.1", "a.😀", "é.é"]
      expect((yield* placement(["a", "b", "c"], foreign)).join("")).toBe("aaac")
    })
  )
})
