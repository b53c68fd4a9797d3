import { Codec } from "@effect-nats/core"
import { Bucket, Key, Kv, KvConfigProvider, View } from "@effect-nats/kv"
import * as KvKeyValueStore from "@effect-nats/kv/KvKeyValueStore"
import { expect, type Vitest } from "@effect/vitest"
import { Clock, Config, DateTime, Duration, Effect, Option, Schema, Stream } from "effect"
import { KeyValueStore } from "effect/persistence/KeyValueStore"
import { brief, newBucket, observe, range, reasonOf, text, until } from "./helpers.ts"

const increment = (count: Option.Option<number>): number => Option.getOrElse(count, () => 0) + 1

/** What every `Kv` Layer must do. */
export const contract = (it: Vitest.MethodsNonLive<Kv.Kv>, replicas: number): void => {
  const bucketWith = (options?: Bucket.Options) => newBucket({ replicas, ...options })
  const conditional = (name: string) => (replicas > 1 ? `${name} [2.10]` : name)

  it.effect("reconciles, lists and deletes a bucket", () =>
    Effect.gen(function* () {
      const kv = yield* Kv.Kv
      const bucket = bucketWith({ history: 3, ttl: "1 hour", maxValueSize: 512, description: "d", storage: "memory" })
      expect((yield* reasonOf(Bucket.status(bucket)))._tag).toBe("BucketNotFound")
      yield* Effect.forEach(range(3), (n) => kv.put(bucket, "a", `${n}`), { concurrency: 3 })
      expect(yield* Bucket.status(bucket.name)).toMatchObject({
        name: bucket.name,
        history: 3,
        replicas,
        storage: "memory",
        entries: 3,
        revision: 3,
        maxValueSize: Option.some(512),
        maxBytes: Option.none(),
        description: Option.some("d")
      })

      const updated = yield* Bucket.ensure(Bucket.make(bucket.name, { history: 5 }))
      expect([updated.history, Option.map(updated.ttl, Duration.toMillis)]).toEqual([5, Option.some(3_600_000)])
      for (const [option, value] of [
        ["storage", "file"],
        ["history", 1]
      ] as const) {
        const reason = yield* reasonOf(kv.get(Bucket.make(bucket.name, { [option]: value }), "a"))
        expect([reason._tag, reason.message]).toEqual(["BucketMismatch", expect.stringContaining(option)])
      }
      yield* Bucket.ensure(Bucket.make(bucket.name, { history: 1, allowDataLoss: true }))

      const listed = yield* Effect.retry(Stream.runCollect(Bucket.list), { while: (error) => error.isRetryable })
      expect(listed.map((status) => status.name)).toContain(bucket.name)
      expect([yield* Bucket.delete(bucket), yield* Bucket.delete(bucket)]).toEqual([true, false])
    })
  )

  it.effect("changes no bucket in the modes create and bind", () =>
    Effect.gen(function* () {
      const kv = yield* Kv.Kv
      const { name } = bucketWith()
      const declared = (options: Bucket.Options) => Bucket.make(name, { replicas, ttl: "1 hour", ...options })
      expect((yield* reasonOf(kv.put(declared({ mode: "bind" }), "a", "")))._tag).toBe("BucketNotFound")
      expect(yield* kv.put(declared({ mode: "create" }), "a", "")).toBe(1)
      expect(yield* kv.put(declared({ mode: "bind", ttl: 3_600_000 }), "a", "")).toBe(2)
      for (const mode of ["create", "bind"] as const) {
        const reason = yield* reasonOf(Bucket.ensure(declared({ mode, history: 2 })))
        expect([reason._tag, reason.message]).toEqual(["BucketMismatch", expect.stringContaining("history")])
      }
      expect((yield* Bucket.status(name)).history).toBe(1)
      expect((yield* reasonOf(Bucket.ensure(declared({ mode: "open" as never }))))._tag).toBe("InvalidBucket")
    })
  )

  it.effect("refuses bad declarations, keys and revisions before it makes a bucket", () =>
    Effect.gen(function* () {
      const kv = yield* Kv.Kv
      const options = [{ history: 65 }, { history: 0 }, { ttl: 0 }, { ttl: Number.NaN }, { markerTtl: 1500 }]
      for (const bucket of [Bucket.make("a.b"), Bucket.make(""), ...options.map(bucketWith)]) {
        expect((yield* reasonOf(kv.put(bucket, "a", "")))._tag).toBe("InvalidBucket")
      }
      const bucket = bucketWith()
      for (const key of ["", "a..b", ".a", "a b", "a:b", "é", "a\n", "*", "a.>", "x".repeat(2049)]) {
        expect((yield* reasonOf(kv.get(bucket, key)))._tag).toBe("InvalidKey")
        expect((yield* reasonOf(kv.delete(bucket, key)))._tag).toBe("InvalidKey")
      }
      expect((yield* reasonOf(Stream.runDrain(kv.keys(bucket, ">.a"))))._tag).toBe("InvalidKey")
      expect((yield* reasonOf(Key.get(Key.make(bucket, "a.*", Schema.Int))))._tag).toBe("InvalidKey")
      expect((yield* reasonOf(Key.get(Key.make(bucket, "a{b" as string, Schema.Int))))._tag).toBe("InvalidKey")
      expect((yield* reasonOf(kv.get(bucket, "a", { revision: 0 })))._tag).toBe("InvalidOption")
      expect((yield* reasonOf(Bucket.status(bucket)))._tag).toBe("BucketNotFound")
    })
  )

  it.effect(conditional("reads, writes and removes at revisions"), () =>
    Effect.gen(function* () {
      const kv = yield* Kv.Kv
      const bucket = bucketWith({ history: 8 })
      const Size = Key.make(bucket, "config.size", Schema.Int)
      expect(yield* Key.get(Size)).toEqual(Option.none())
      expect(yield* Key.create(Size, 1)).toBe(1)
      expect(yield* reasonOf(Key.create(Size, 2))).toMatchObject({ _tag: "Conflict", key: "config.size", expected: 0 })
      expect(yield* Key.update(Size, 2, { revision: 1 })).toBe(2)
      expect(yield* reasonOf(Key.update(Size, 3, { revision: 1 }))).toMatchObject({ _tag: "Conflict", expected: 1 })
      expect((yield* reasonOf(Key.update(Size, 3, { revision: Number.NaN })))._tag).toBe("InvalidOption")
      expect((yield* reasonOf(Key.put(Size, 1.5)))._tag).toBe("EncodeFailed")
      expect((yield* reasonOf(kv.put(bucket, "_kv.a", "")))._tag).toBe("InvalidKey")

      const entry = Option.getOrThrow(yield* Key.getEntry(Size))
      expect(entry).toMatchObject({ key: "config.size", value: 2, revision: 2 })
      expect(Math.abs(DateTime.toEpochMillis(entry.time) - (yield* Clock.currentTimeMillis))).toBeLessThan(60_000)
      const other = yield* kv.put(bucket, "other", new Uint8Array([0, 255]))
      yield* until(Effect.map(kv.get(bucket, "other", { from: "replica" }), Option.isSome))
      expect(Option.getOrThrow(yield* kv.get(bucket, "other")).value).toEqual(new Uint8Array([0, 255]))
      for (const from of ["leader", "replica"] as const) {
        yield* until(Effect.map(Key.get(Size, { revision: 1, from }), Option.contains(1)))
        expect(yield* Key.get(Size, { revision: other, from })).toEqual(Option.none())
        expect(yield* Key.get(Size, { revision: 99, from })).toEqual(Option.none())
      }

      for (const revision of [0, 1]) {
        expect((yield* reasonOf(Key.delete(Size, { revision })))._tag).toBe("Conflict")
        expect((yield* reasonOf(Key.purge(Size, { revision })))._tag).toBe("Conflict")
      }
      const revision = yield* Key.delete(Size, { revision: 2 })
      expect(yield* Key.get(Size)).toEqual(Option.none())
      yield* until(Effect.map(Key.get(Size, { from: "replica" }), Option.isNone))
      expect(Option.getOrThrow(yield* kv.getChange(bucket, "config.size"))).toMatchObject({ cause: "Delete", revision })
      yield* Key.create(Size, 4)
      const history = Stream.runCollect(Stream.map(Key.history(Size), brief))
      expect(yield* history).toEqual(["config.size=1", "config.size=2", "config.size Delete", "config.size=4"])
      yield* Key.purge(Size)
      expect(yield* history).toEqual(["config.size Purge"])
    })
  )

  it.effect("names the limit that a write is over", () =>
    Effect.gen(function* () {
      const kv = yield* Kv.Kv
      const bucket = bucketWith({ maxValueSize: 1000, maxBytes: 1500 })
      expect(yield* reasonOf(kv.put(bucket, "a", "x".repeat(1001)))).toMatchObject({ limit: "maxValueSize" })
      yield* kv.put(bucket, "a", "x".repeat(900))
      expect(yield* reasonOf(kv.put(bucket, "b", "x".repeat(900)))).toMatchObject({ limit: "maxBytes" })
    })
  )

  it.effect(conditional("modifies atomically, within a bound, and writes nothing if the function fails"), () =>
    Effect.gen(function* () {
      const Count = Key.make(bucketWith(), "count.{id}", Schema.Int)
      const id = { id: "SKU-1" }
      const slowly = (count: Option.Option<number>) => Effect.as(Effect.yieldNow, increment(count))
      const results = yield* Effect.forEach(range(30), () => Key.modify(Count, id, slowly), { concurrency: 10 })
      expect(results.toSorted((a, b) => a - b)).toEqual(range(30).map((n) => n + 1))
      expect(yield* Effect.flip(Key.modify(Count, id, () => Effect.fail("no")))).toBe("no")
      expect(yield* Key.get(Count, id)).toEqual(Option.some(30))

      const losing = Key.modify(Count, id, () => Effect.as(Key.put(Count, id, 7), 8), { maxAttempts: 3 })
      expect(yield* reasonOf(losing)).toMatchObject({ _tag: "Contended", attempts: 3 })
      expect(yield* Key.get(Count, id)).toEqual(Option.some(7))

      // A conflict of the function's own is its failure, and no reason to run it again.
      const nested = Key.modify(Count, id, () => Key.create(Count, id, 1))
      expect((yield* reasonOf(nested))._tag).toBe("Conflict")
      yield* Key.delete(Count, id)
      expect(yield* Key.modify(Count, id, increment)).toBe(1)
    })
  )

  it.effect("lists by pattern, with any text as a parameter", () =>
    Effect.gen(function* () {
      const kv = yield* Kv.Kv
      const bucket = bucketWith({ history: 3 })
      const User = Key.make(bucket, "{team}.{id}", Schema.Int)
      const ids = ["ord_42", "a.b", "*", ">", "", "名前 😀", "=41", "x@y.z"]
      for (const id of ids) for (const value of [0, 1]) yield* Key.put(User, { team: "_kv", id }, value)
      yield* Key.put(User, { team: "b", id: "kept" }, 2)
      yield* Key.put(User, { team: "b", id: "gone" }, 3)
      yield* Key.delete(User, { team: "b", id: "gone" })

      const keys = yield* Stream.runCollect(Key.keys(User, { params: { team: "_kv" } }))
      expect(keys).toEqual(ids.map((id) => ({ team: "_kv", id })))
      const all = yield* Stream.runCollect(Key.getAll(User))
      expect(all.map((entry) => [entry.params.id, entry.value])).toEqual([...ids.map((id) => [id, 1]), ["kept", 2]])
      expect(yield* Stream.runCollect(kv.keys(bucket, "b.*"))).toEqual(["b.kept"])
      expect(yield* Stream.runCollect(kv.keys(bucket, "none.>"))).toEqual([])

      yield* kv.put(bucket, "b.bad", "{")
      const reason = yield* reasonOf(Stream.runDrain(Key.getAll(User)))
      expect([reason._tag, reason.message]).toEqual(["DecodeFailed", expect.stringContaining("b.bad")])
    })
  )

  it.effect("clears old markers only", () =>
    Effect.gen(function* () {
      const kv = yield* Kv.Kv
      const bucket = bucketWith({ history: 4 })
      for (const key of ["a", "b", "c"]) yield* kv.put(bucket, key, "1")
      for (const key of ["a", "c"]) yield* kv.delete(bucket, key)
      yield* kv.purge(bucket, "b")
      yield* kv.put(bucket, "c", "2")
      expect(yield* Bucket.clearMarkers(bucket)).toBe(0)
      expect(yield* Bucket.clearMarkers(bucket, { olderThan: 0 })).toBe(2)
      expect(yield* kv.getChange(bucket, "a")).toEqual(Option.none())
      expect((yield* Bucket.status(bucket)).entries).toBe(3)
      expect(text(Option.getOrThrow(yield* kv.get(bucket, "c")).value)).toBe("2")
    })
  )

  it.effect("refuses a TTL that would not be honoured [2.11]", () =>
    Effect.gen(function* () {
      const kv = yield* Kv.Kv
      const plain = bucketWith()
      const limited = bucketWith({ markerTtl: "5 seconds", ttl: "1 minute" })
      const deep = bucketWith({ markerTtl: "5 seconds", history: 2 })
      const refused = [
        kv.put(plain, "a", "", { ttl: "5 seconds" }),
        ...[0, 999, 1900, -1, Number.NaN, 61_000, Infinity].map((ttl) => kv.put(limited, "a", "", { ttl })),
        kv.create(deep, "a", "", { ttl: "10 seconds" }),
        kv.delete(deep, "a", { ttl: "10 seconds" }),
        kv.purge(deep, "a", { ttl: "4 seconds" })
      ]
      for (const write of refused) expect((yield* reasonOf(write))._tag).toBe("InvalidTtl")
      expect(yield* kv.purge(deep, "a", { ttl: "5 seconds" })).toBe(1)
      expect(yield* kv.put(plain, "a", "", { ttl: Infinity })).toBe(1)
    })
  )

  it.effect("treats an expired key as absent for get, keys, create and watch [2.11]", () =>
    Effect.gen(function* () {
      const bucket = bucketWith({ markerTtl: "1 minute" })
      const Session = Key.make(bucket, "{id}", Schema.Int)
      const watch = yield* observe(Key.watch(Session))
      yield* watch.take(1)
      const ttl = "1 second"
      yield* Key.put(Session, { id: "put" }, 1, { ttl })
      yield* Key.create(Session, { id: "create" }, 1, { ttl })
      yield* Key.modify(Session, { id: "modify" }, increment, { ttl })
      yield* Key.update(Session, { id: "update" }, 1, { revision: 0, ttl })
      const expired = new Set<string>()
      while (expired.size < 4)
        for (const event of yield* watch.take(1)) if (event.endsWith("Expiry")) expired.add(event)

      expect(yield* Key.get(Session, { id: "put" })).toEqual(Option.none())
      expect(yield* Stream.runCollect(Key.keys(Session))).toEqual([])
      expect(yield* (yield* observe(Key.watch(Session, { ignoreRemoved: true }))).take(1)).toEqual(["CaughtUp"])
      yield* Key.create(Session, { id: "put" }, 2)
      expect(yield* watch.take(1)).toEqual(["put=2"])
    })
  )

  it.effect("signals CaughtUp once, after the last stored entry", () =>
    Effect.gen(function* () {
      const kv = yield* Kv.Kv
      const bucket = bucketWith()
      const start = Effect.fnUntraced(function* (filter: string, before: Array<string>, options?: Kv.WatchOptions) {
        const watch = yield* observe(kv.watch(bucket, filter, options))
        expect(yield* watch.take(before.length + 1)).toEqual([...before, "CaughtUp"])
        return watch
      })
      const empty = yield* start("end", [])
      yield* kv.put(bucket, "one.a", "1")
      yield* kv.delete(bucket, "gone.a")
      const watches = [
        yield* start("unmatched.*", []),
        yield* start("gone.*", ["gone.a Delete"]),
        yield* start("gone.*", [], { ignoreRemoved: true }),
        yield* start("one.*", ["one.a=1"])
      ]
      for (const key of ["unmatched.z", "gone.z", "one.z", "end"]) yield* kv.put(bucket, key, "z")
      for (const watch of [empty, ...watches]) expect((yield* watch.take(1))[0]).toMatch(/=z$/)
    })
  )

  it.effect("watches with history, updates only, metadata only and from a revision, past a bad value", () =>
    Effect.gen(function* () {
      const kv = yield* Kv.Kv
      const bucket = bucketWith({ history: 5 })
      const Item = Key.make(bucket, "{id}", Schema.Int)
      for (const value of [1, 2]) yield* Key.put(Item, { id: "a" }, value)
      yield* Key.put(Item, { id: "b" }, 3)
      const later = ["a Undecodable", "a=4", "a Delete", "b Purge"]
      const cases = [
        [Key.watch(Item), ["a=2", "b=3"], later],
        [Key.watch(Item, { from: "history" }), ["a=1", "a=2", "b=3"], later],
        [Key.watch(Item, { from: "updates" }), [], later],
        [Key.watch(Item, { from: { revision: 3 } }), ["b=3"], later],
        [Key.watch(Item, { from: { revision: 5 } }), [], later.slice(1)],
        [Key.watch(Item, { params: { id: "b" } }), ["b=3"], ["b Purge"]],
        [Key.watchMetadata(Item, { params: { id: "b" } }), ["b=undefined"], ["b Purge"]],
        [kv.watch(bucket, "a", { metadataOnly: true }), ["a="], ["a=", "a=", "a Delete"]]
      ] as const
      const checks = []
      const purgeChecks = []
      for (const [stream, before, after] of cases) {
        const watch = yield* observe(stream)
        expect(yield* watch.take(before.length + 1)).toEqual([...before, "CaughtUp"])
        const sees = (events: ReadonlyArray<string>) =>
          Effect.map(watch.take(events.length), (seen) => expect(seen).toEqual(events))
        checks.push(sees(after.filter((event) => event !== "b Purge")))
        if (after.at(-1) === "b Purge") purgeChecks.push(sees(["b Purge"]))
      }
      yield* kv.put(bucket, "a", "nonsense")
      yield* Key.put(Item, { id: "a" }, 4)
      yield* Key.delete(Item, { id: "a" })
      // Server 2.9.10 can skip revisions that are still unread at a purge.
      yield* Effect.all(checks)
      yield* Key.purge(Item, { id: "b" })
      yield* Effect.all(purgeChecks)
    })
  )

  it.effect("keeps a view warm and current, and fails it when its bucket is deleted", () =>
    Effect.gen(function* () {
      const kv = yield* Kv.Kv
      const bucket = bucketWith()
      const Limit = Key.make(bucket, "{region}.{name}", Schema.Int)
      const [a, b, bad] = [
        { region: "eu", name: "a" },
        { region: "eu", name: "b" },
        { region: "eu", name: "bad" }
      ]
      yield* Key.put(Limit, a, 1)
      const view = yield* View.make(Limit, { params: { region: "eu" } })
      expect([yield* view.get(a), yield* view.get(b)]).toEqual([Option.some(1), Option.none()])
      expect((yield* reasonOf(view.get({ region: "us", name: "a" })))._tag).toBe("InvalidKey")
      const reaches = (state: string) =>
        Stream.runHead(Stream.filter(view.changes, (entries) => entries.map(brief).join() === state))

      yield* kv.put(bucket, "eu.a", "typo")
      yield* Key.put(Limit, b, 2)
      yield* reaches("eu.a=1,eu.b=2")
      yield* Key.delete(Limit, a)
      yield* reaches("eu.b=2")
      yield* kv.put(bucket, "eu.bad", "typo")
      expect((yield* reasonOf(Stream.runDrain(view.changes)))._tag).toBe("DecodeFailed")
      expect((yield* reasonOf(view.get(bad)))._tag).toBe("DecodeFailed")

      yield* Bucket.delete(bucket)
      yield* until(Effect.map(Effect.result(view.get(b)), (result) => result._tag === "Failure"))
      expect((yield* reasonOf(view.get(b)))._tag).toBe("BucketNotFound")
    })
  )

  it.effect("drops from a view what the bucket's TTL removes in silence", () =>
    Effect.gen(function* () {
      const Flag = Key.make(bucketWith({ ttl: "1 second" }), "flag", Codec.text)
      const view = yield* View.make(Flag)
      yield* Key.put(Flag, "on")
      yield* Stream.runHead(Stream.filter(view.changes, (entries) => entries.length === 1))
      yield* Stream.runHead(Stream.filter(view.changes, (entries) => entries.length === 0))
      yield* until(Effect.map(Key.get(Flag), Option.isNone))
      const closed = yield* Effect.scoped(View.make(Flag))
      expect((yield* reasonOf(closed.get())).message).toContain("view is closed")
    })
  )

  it.effect(conditional("backs a KeyValueStore"), () =>
    Effect.gen(function* () {
      const store = yield* KeyValueStore
      expect([yield* store.isEmpty, yield* store.modify("none", () => "x")]).toEqual([true, undefined])
      yield* store.set("cache:a.b", "0")
      yield* store.set("cache:bytes", new Uint8Array([255, 0]))
      yield* store.set("", "\uFEFFé")
      const add = store.modify("cache:a.b", (count) => `${Number(count) + 1}`)
      yield* Effect.replicateEffect(add, 10, { concurrency: 10 })
      expect(yield* Effect.forEach(["cache:a.b", "cache:bytes", ""], store.get)).toEqual(["10", "/wA=", "\uFEFFé"])
      yield* store.modifyUint8Array("cache:bytes", (bytes) => bytes.toReversed())
      expect(yield* store.getUint8Array("cache:bytes")).toEqual(new Uint8Array([0, 255]))
      expect((yield* store.keys).toSorted()).toEqual(["", "cache:a.b", "cache:bytes"])
      yield* store.remove("cache:bytes")
      expect([yield* store.size, yield* store.has("cache:bytes"), yield* store.has("")]).toEqual([2, false, true])
      yield* store.clearPrefix("cache:")
      expect(yield* store.keys).toEqual([""])
      yield* store.clear
      expect(yield* store.isEmpty).toBe(true)
      expect(yield* Effect.flip(store.set("x".repeat(3000), ""))).toMatchObject({ method: "set" })
    }).pipe(Effect.provide(KvKeyValueStore.layer(bucketWith())))
  )

  it.effect("backs a ConfigProvider", () =>
    Effect.gen(function* () {
      const kv = yield* Kv.Kv
      const bucket = bucketWith()
      const values = { "db.port": "5432", "hosts.0": "a", "hosts.1": "b", "limits.a=2Eb": "1", "limits.c": "2" }
      for (const [key, value] of Object.entries(values)) yield* kv.put(bucket, key, value)
      const config = Config.all({
        port: Config.nested(Config.Int("port"), "db"),
        hosts: Config.schema(Schema.Array(Schema.String), "hosts"),
        limits: Config.schema(Schema.Record(Schema.String, Schema.Int), "limits"),
        missing: Config.withDefault(Config.String("missing"), "default")
      })
      const load = Effect.provide(config, KvConfigProvider.layer(bucket))
      expect(yield* load).toEqual({ port: 5432, hosts: ["a", "b"], limits: { "a.b": 1, c: 2 }, missing: "default" })
      yield* kv.put(bucket, "missing", new Uint8Array([255]))
      expect((yield* Effect.flip(load)).message).toContain("missing")
    })
  )
}
