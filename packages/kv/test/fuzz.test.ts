import { Message, Nats } from "@effect-nats/core"
import { JetStream } from "@effect-nats/jetstream"
import { Bucket, Key, Kv, Lock } from "@effect-nats/kv"
import { TestServer } from "@effect-nats/testing"
import { expect, layer } from "@effect/vitest"
import { Context, Effect, Fiber, Layer, Option, Schema, Stream } from "effect"
import { floods, mutations, nestedJson } from "../../core/test/mutations.ts"
import { damaged, outcomes, respond } from "../../jetstream/test/support/fuzz.ts"
import { connectKv, observe, reasonOf, until } from "./support/helpers.ts"

const live = Kv.layer().pipe(
  Layer.provide(JetStream.layer({ timeout: "20 seconds" })),
  Layer.provideMerge(TestServer.layerNats()),
  Layer.provideMerge(TestServer.layer())
)

type Tree = ReadonlyArray<Tree>
const Tree: Schema.Codec<Tree> = Schema.Array(Schema.suspend(() => Tree))

layer(live, { excludeTestServices: true })("generated input", (it) => {
  it.effect("any text is a key or an InvalidKey, and any token unescapes", () =>
    Effect.gen(function* () {
      const kv = yield* Kv.Kv
      const bucket = Bucket.make("keys")
      const samples = ["users.a=2Eb", "=C3=A9=uD800", "a/b-c_d"]
      const texts = [
        ...mutations(samples, 200),
        ...floods(["a.", "=41", "=C3=A9", "=u", "é"], 60_000),
        "a.".repeat(1023)
      ]
      for (const text of texts) {
        expect(Key.unescape(Key.escape(text)) === text).toBe(true)
        const plain = Key.unescape(text)
        expect(plain === text || Key.escape(plain) === text).toBe(true)
      }
      expect(yield* outcomes(texts, (key) => kv.get(bucket, key))).toEqual(new Set(["Value", "InvalidKey"]))
    })
  )

  it.effect("a value nested 100,000 deep fails a get, and a watch goes on", () =>
    Effect.gen(function* () {
      const Trees = Key.make(Bucket.make("trees"), "{id}", Tree)
      yield* Kv.Kv.use((kv) => kv.put(Trees.bucket, "deep", nestedJson))
      yield* Key.put(Trees, { id: "flat" }, [])
      expect((yield* reasonOf(Key.get(Trees, { id: "deep" })))._tag).toBe("DecodeFailed")
      expect(yield* (yield* observe(Key.watch(Trees))).take(3)).toEqual(["deep Undecodable", "flat=[]", "CaughtUp"])
    })
  )

  it.effect("a damaged reply to a read gives a value or a typed error", () =>
    Effect.gen(function* () {
      const nats = yield* Nats.Nats
      const bucket = Bucket.make("replies")
      yield* Kv.Kv.use((kv) => kv.delete(bucket, "a"))
      yield* Kv.Kv.use((kv) => kv.put(bucket, "b", "value"))
      const real = (path: string, body = "") =>
        Effect.map(nats.request(`$JS.API.${path}.KV_replies`, body, { timeout: 20_000 }), Message.text)
      const info = yield* real("STREAM.INFO")
      let payload = ""
      yield* respond("fake.STREAM.INFO.>", () => [{ payload: info }])
      yield* respond("fake.STREAM.MSG.>", () => [{ payload }])
      const service = Layer.provide(Kv.layer(), JetStream.layer({ apiPrefix: "fake", retryFor: 0, timeout: 20_000 }))
      const kv = Context.get(yield* Layer.build(Layer.fresh(service)), Kv.Kv)
      for (const key of ["a", "b"]) {
        const sample = yield* real("STREAM.MSG.GET", `{"last_by_subj":"$KV.replies.${key}"}`)
        const seen = yield* outcomes(damaged(sample, 50), (text) => {
          payload = text
          return Effect.map(
            kv.getChange(bucket, key),
            Option.map((change) => expect(change.revision).toBeTypeOf("number"))
          )
        })
        expect(seen).toEqual(new Set(["Value", "BucketFailed"]))
      }
    })
  )

  it.effect("a damaged lock record gives a lease or a typed error, and a damaged knock harms no waiter", () =>
    Effect.gen(function* () {
      const kv = yield* Kv.Kv
      let count = 0
      const records = damaged(`{"v":1,"queue":[["owner",1,"write",9000,2]]}`, 30)
      const seen = yield* outcomes([...records, `{"v":1,"queue":${nestedJson}}`], (text) =>
        Effect.andThen(
          kv.put(kv.lockBucket, `lock.${++count}`, text),
          Effect.scoped(Lock.write(`${count}`, { wait: false }))
        )
      )
      expect([...seen]).toEqual(expect.arrayContaining(["LockHeld", "LockUnreadable"]))

      const rival = yield* connectKv((yield* TestServer.TestServer).url)
      const lease = yield* Lock.write("knocked")
      const waiter = yield* Effect.forkChild(Effect.provideService(Effect.scoped(Lock.write("knocked")), Kv.Kv, rival))
      const nats = yield* Nats.Nats
      const state = nats.request("$JS.API.STREAM.INFO.KV_locks", "", { timeout: 20_000 })
      yield* until(Effect.map(state, (reply) => JSON.parse(Message.text(reply)).state.consumer_count > 0))
      for (const knock of damaged(`{"v":1,"key":"lock.knocked","owner":"other","pause":9007199254740991}`, 30)) {
        yield* kv.put(kv.lockBucket, "knock", knock)
      }
      yield* lease.release
      expect((yield* Fiber.join(waiter)).token).toBeGreaterThan(lease.token)
    })
  )

  it.effect("a misspelt setting or start is refused, not ignored", () =>
    Effect.gen(function* () {
      const kv = yield* Kv.Kv
      for (const options of [{ maxAge: 1000 }, { compression: "none" }]) {
        expect((yield* reasonOf(Bucket.ensure(Bucket.make("odd", options as never))))._tag).toBe("InvalidBucket")
      }
      for (const from of ["new", 7, null]) {
        const watch = kv.watch(Bucket.make("keys"), ">", { from: from as never })
        expect((yield* reasonOf(Stream.runHead(watch)))._tag).toBe("InvalidOption")
      }
    })
  )
})
