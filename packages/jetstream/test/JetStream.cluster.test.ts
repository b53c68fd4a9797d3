import { Topic } from "@effect-nats/core"
import { Advisory, Consumers, JetStream, ObjectStore, OrderedReader, Streams } from "@effect-nats/jetstream"
import { TestCluster } from "@effect-nats/testing"
import { expect, layer } from "@effect/vitest"
import { Array, Deferred, Effect, Fiber, Option, Schema, Stream } from "effect"
import { numbersIn, on, reasonOf } from "./support/streams.ts"

const replicated = (name: string, options?: Streams.Options) => Streams.make(name, { replicas: 3, ...options })

layer(TestCluster.layer(), { excludeTestServices: true })("JetStream on a cluster", (it) => {
  it.effect("many processes declare one stream at once, and then change it at once", () =>
    Effect.gen(function* () {
      const { urls } = yield* TestCluster.TestCluster
      for (const maxMessages of [10, 20]) {
        const start = (i: number) => Streams.ensure(replicated("shared", { maxMessages })).pipe(on(urls[i % 3]!))
        const infos = yield* Effect.forEach(Array.range(1, 9), start, { concurrency: "unbounded" })
        for (const info of infos) expect(info.config).toMatchObject({ maxMessages, replicas: 3 })
      }
    })
  )

  it.effect("of racing writers one wins, and the others see a wrong sequence", () =>
    Effect.gen(function* () {
      const { urls } = yield* TestCluster.TestCluster
      yield* Effect.gen(function* () {
        yield* Streams.ensure(replicated("raced"))
        const write = JetStream.publish(Topic.make("raced", Schema.Int), 1, { expect: { lastSubjectSequence: 0 } })
        const outcome = Effect.match(write, { onSuccess: () => "Won", onFailure: (error) => error.reason._tag })
        const outcomes = yield* Effect.all(Array.replicate(outcome, 20), { concurrency: "unbounded" })
        expect(outcomes.toSorted()).toEqual(["Won", ...Array.replicate("WrongLastSequence", 19)])
        expect((yield* reasonOf(JetStream.publish(Topic.make("nowhere", Schema.Int), 1)))._tag).toBe("NoStream")
      }).pipe(on(urls))
    })
  )

  it.effect("[2.10] objects on three replicas: racing puts leave one whole, and a get outlasts a step-down", () =>
    Effect.gen(function* () {
      const cluster = yield* TestCluster.TestCluster
      const store = ObjectStore.make("copies", { replicas: 3 })
      const contentOf = (n: number) => new Uint8Array(3000).fill(n)
      yield* ObjectStore.ensure(store).pipe(on(cluster.urls))
      const put = (url: string, n: number) => ObjectStore.put(store, "a", contentOf(n), { chunkSize: 10 }).pipe(on(url))
      const puts = yield* Effect.forEach(cluster.urls, put, { concurrency: "unbounded" })
      const winner = puts.findIndex(({ revision }) => puts.every((other) => other.revision <= revision))

      yield* Effect.gen(function* () {
        expect((yield* Streams.info("OBJ_copies")).state.messages).toBe(301)
        const onProgress = (bytes: number) =>
          bytes === 10 ? Effect.asVoid(Effect.orDie(cluster.stepDown({ stream: "OBJ_copies" }))) : Effect.void
        expect(Buffer.compare(yield* ObjectStore.getBytes(store, "a", { onProgress }), contentOf(winner))).toBe(0)
        expect(yield* Stream.runCollect(ObjectStore.list(store))).toMatchObject([{ digest: puts[winner]!.digest }])
        expect(yield* ObjectStore.delete(store, "a")).toBe(true)
        expect((yield* Streams.info("OBJ_copies")).state.messages).toBe(1)
      }).pipe(on(cluster.urls))
    })
  )

  it.effect("a program that starts during an election, or with a server down, does not wait out its timeout", () =>
    Effect.gen(function* () {
      const cluster = yield* TestCluster.TestCluster
      yield* Streams.ensure(replicated("early")).pipe(on(cluster.urls))
      const leader = yield* cluster.metaLeader
      // The stream's own leader stays, so that a reader gets as far as asking for its consumer.
      if ((yield* cluster.leader({ stream: "early" })).name === leader.name)
        yield* cluster.stepDown({ stream: "early" })
      const survivor = cluster.servers.find((server) => server.name !== leader.name)!
      yield* Effect.gen(function* () {
        yield* JetStream.publish(Topic.make("early", Schema.Int), 1)
        const countStored = Effect.flatMap(OrderedReader.make("early"), (reader) => Stream.runCount(reader.stored))
        yield* leader.kill
        const [stored, ephemeral, absent] = yield* Effect.all(
          [countStored, Consumers.ephemeral("early"), reasonOf(Streams.info("absent"))],
          { concurrency: "unbounded" }
        )
        expect([stored, ephemeral.pending, absent._tag]).toEqual([1, 1, "StreamNotFound"])

        // The cluster still places a third of new consumers on the crashed server.
        const counts = yield* Effect.all(Array.replicate(countStored, 20), { concurrency: "unbounded" })
        expect(counts).toEqual(Array.replicate(1, 20))
      }).pipe(Effect.scoped, on(survivor.url, { timeout: "1 hour", retryFor: "40 seconds" }))
      yield* Effect.andThen(leader.restart, cluster.ready)
    })
  )

  it.effect("a publish and a Sink outlast a step-down and a crash of the leader, once and in order", () =>
    Effect.gen(function* () {
      const cluster = yield* TestCluster.TestCluster
      const Numbers = Topic.make("elected", Schema.Int)
      const Single = Topic.make("elected-single", Schema.Int)
      yield* Streams.ensure(replicated("elected", { topics: [Numbers, Single] })).pipe(on(cluster.urls))

      const leader = yield* Effect.gen(function* () {
        const advisories = yield* Advisory.subscribe({ stream: "elected" })
        const stepping = yield* Effect.forkChild(cluster.stepDown({ stream: "elected" }))
        let next = 1
        while (stepping.pollUnsafe() === undefined) yield* JetStream.publish(Numbers, next++)
        expect(yield* numbersIn("elected")).toEqual(Array.range(1, next - 1))
        const elected = yield* Fiber.join(stepping)
        const isOurs = (each: Advisory.Advisory) => each._tag === "StreamLeaderElected" && each.leader === elected.name
        expect(Option.isSome(yield* Stream.runHead(Stream.filter(advisories, isOurs)))).toBe(true)
        yield* Streams.purge("elected")
        return elected
      }).pipe(on(cluster.urls, { timeout: "1 second", retryFor: "40 seconds" }))

      const survivor = cluster.servers.find((server) => server.name !== leader.name)!
      yield* Effect.gen(function* () {
        const single = yield* Deferred.make<JetStream.PublishAck, unknown>()
        const crash = Effect.andThen(
          leader.kill,
          Effect.forkDetach(Deferred.into(JetStream.publish(Single, 0), single))
        )
        const source = Stream.tap(Stream.rechunk(Stream.range(1, 1000), 1), (n) => (n === 500 ? crash : Effect.void))
        expect((yield* Stream.run(source, JetStream.sink(Numbers, { window: 50 }))).count).toBe(1000)
        yield* Deferred.await(single)
        const stored = yield* numbersIn("elected")
        expect(stored.filter((n) => n !== 0)).toEqual(Array.range(1, 1000))
        expect(stored).toHaveLength(1001)
      }).pipe(on(survivor.url, { timeout: "1 second", retryFor: "40 seconds" }))
    })
  )
})
