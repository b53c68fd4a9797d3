import { JetStream, ObjectStore, Streams } from "@effect-nats/jetstream"
import * as ObjectFile from "@effect-nats/jetstream/ObjectFile"
import * as NodeFileSystem from "@effect/platform-node/NodeFileSystem"
import { describe, expect, layer, vi } from "@effect/vitest"
import { Objm } from "@nats-io/obj"
import { Effect, Fiber, FileSystem, Option, Queue, Stream } from "effect"
import { createHash, randomBytes } from "node:crypto"
import { readFileSync } from "node:fs"
import { foreign, live, proxied, reasonOf, seeded, until, withServer } from "./support.ts"

const KiB = 1024
const MiB = KiB * KiB

const bucket = (name: string, options?: ObjectStore.Options) => {
  const store = ObjectStore.make(name, options)
  return Effect.as(ObjectStore.ensure(store), store)
}
const chunkSubjects = ({ name }: ObjectStore.Declaration) =>
  Stream.runCollect(
    Stream.map(Streams.subjects(`OBJ_${name}`, { subject: `$O.${name}.C.>` }), ({ subject }) => subject)
  )
const names = (store: ObjectStore.Ref) => Stream.runCollect(Stream.map(ObjectStore.list(store), ({ name }) => name))
const sha = (bytes: Uint8Array) => `SHA-256=${createHash("sha256").update(bytes).digest("base64url")}=`
const publish = (subject: string, payload: string) => JetStream.JetStream.use((js) => js.publish(subject, payload))

layer(withServer, live)("ObjectStore", (it) => {
  it.effect("hashes the same where there is no native module", () =>
    Effect.gen(function* () {
      const store = yield* bucket("browser")
      yield* Effect.acquireRelease(
        Effect.sync(() => vi.spyOn(process, "getBuiltinModule").mockReturnValue(undefined)),
        (spy) => Effect.sync(() => spy.mockRestore())
      )
      const bytes = randomBytes(5000)
      expect((yield* ObjectStore.put(store, "a", bytes, { chunkSize: 999 })).digest).toBe(sha(bytes))
      expect(sha(yield* ObjectStore.getBytes(store, "a"))).toBe(sha(bytes))
    })
  )

  describe.concurrent("objects", () => {
    it.effect("come back the same, however source and chunks are cut", () =>
      Effect.gen(function* () {
        const store = yield* bucket("cuts")
        const random = seeded(20)
        for (let round = 0; round < 25; round++) {
          const pieces = Array.from({ length: round % 6 }, () => randomBytes(random(4) * 32))
          const bytes = Buffer.concat(pieces)
          const chunkSize = [7, 32, 64, 1000][random(4)]!
          const info = yield* ObjectStore.put(store, "a", Stream.fromIterable(pieces), { chunkSize })
          expect(info).toMatchObject({
            size: bytes.length,
            chunks: Math.ceil(bytes.length / chunkSize),
            digest: sha(bytes)
          })
          expect(sha(yield* ObjectStore.getBytes(store, "a"))).toBe(sha(bytes))
          expect((yield* chunkSubjects(store)).length).toBe(Math.min(1, bytes.length))
        }
      })
    )

    it.effect("take any name, and refuse bad input", () =>
      Effect.gen(function* () {
        const store = yield* bucket("names")
        const all = ["日本", "é", "Ã©", "a.b *>", "../x\n", "😀"]
        for (const name of all) yield* ObjectStore.put(store, name, name)
        expect(yield* Effect.forEach(all, (name) => ObjectStore.getText(store, name))).toEqual(all)
        expect(yield* names(store)).toEqual(all)
        for (const bad of [
          ObjectStore.put(store, "", ""),
          ObjectStore.put(store, "\ud800", ""),
          ObjectStore.put("a.b", "a", ""),
          ObjectStore.put(store, "a", "x", { chunkSize: 2 * MiB }),
          ObjectStore.put(store, "a", "x", { metadata: { n: 1 as never } }),
          ObjectStore.put(store, "a", Stream.make("text") as never)
        ]) {
          expect(yield* reasonOf(bad)).toMatchObject({ _tag: "InvalidOption" })
        }
        expect(yield* reasonOf(ObjectStore.put("absent", "a", ""))).toMatchObject({ _tag: "StreamNotFound" })
        expect(yield* reasonOf(ObjectStore.getText(store, "a"))).toMatchObject({ _tag: "ObjectNotFound", object: "a" })
        expect((yield* chunkSubjects(store)).length).toBe(all.length)
        yield* ObjectStore.put(store, "binary", Uint8Array.of(255))
        expect(yield* reasonOf(ObjectStore.getText(store, "binary"))).toMatchObject({ _tag: "DecodeFailed" })
      })
    )

    it.effect("go both ways with the official client", () =>
      Effect.gen(function* () {
        const store = yield* bucket("interop")
        const objm = new Objm(yield* foreign)
        const theirs = yield* Effect.promise(() => objm.open("interop"))
        const bytes = randomBytes(300 * KiB)
        yield* ObjectStore.put(store, "ours", bytes, {
          description: "d",
          headers: { A: ["1", "2"] },
          metadata: { k: "v" }
        })
        yield* ObjectStore.link(store, "our-link", { name: "ours" })
        yield* Effect.promise(async () => {
          expect(sha((await theirs.getBlob("our-link"))!)).toBe(sha(bytes))
          const info = (await theirs.info("ours"))!
          expect([info.description, info.headers?.values("A"), info.metadata]).toEqual(["d", ["1", "2"], { k: "v" }])
          await theirs.link("their-link", await theirs.putBlob({ name: "café", metadata: { by: "them" } }, bytes))
          await theirs.delete("ours")
          await objm.create("theirs")
        })
        const { content, info } = yield* ObjectStore.open(store, "their-link")
        expect(info).toMatchObject({ name: "café", metadata: { by: "them" } })
        expect(sha(yield* Stream.mkUint8Array(content))).toBe(sha(bytes))
        expect(yield* names(store)).toEqual(["our-link", "café", "their-link"])
        yield* ObjectStore.delete(store, "café")
        expect(yield* Effect.promise(() => theirs.getBlob("café"))).toBeNull()
        expect(yield* chunkSubjects(store)).toEqual([])
        yield* ObjectStore.ensure(ObjectStore.make("theirs", { mode: "bind" }))
      })
    )

    it.effect("open from the stored fixture", () =>
      Effect.gen(function* () {
        const store = yield* bucket("fixture")
        for (const chunk of ["hel", "lo"]) yield* publish("$O.fixture.C.0123456789abcdef01234567", chunk)
        const record = readFileSync(new URL("../fixtures/object-record.json", import.meta.url), "utf8")
        yield* publish("$O.fixture.M.Z3JlZXRpbmcudHh0", record)
        expect(yield* ObjectStore.getText(store, "greeting.txt")).toBe("hello")
      })
    )

    it.effect("report progress, and go to and from files", () =>
      Effect.gen(function* () {
        const store = yield* bucket("files")
        const fs = yield* FileSystem.FileSystem
        const folder = yield* fs.makeTempDirectoryScoped()
        const bytes = randomBytes(300 * KiB)
        yield* fs.writeFile(`${folder}/in`, bytes)
        const seen: Array<number> = []
        const onProgress = (count: number) => Effect.sync(() => void seen.push(count))
        yield* ObjectFile.put(store, "a", `${folder}/in`, { onProgress })
        expect(seen.splice(0).at(-1)).toBe(bytes.length)
        yield* ObjectFile.get(store, "a", `${folder}/out`, { onProgress })
        expect(seen).toEqual([128 * KiB, 256 * KiB, 300 * KiB])

        yield* Streams.deleteMessage("OBJ_files", 2)
        expect(yield* reasonOf(ObjectFile.get(store, "a", `${folder}/out`))).toMatchObject({ _tag: "ObjectCorrupt" })
        expect(sha(yield* fs.readFile(`${folder}/out`))).toBe(sha(bytes))
        expect((yield* fs.readDirectory(folder)).toSorted()).toEqual(["in", "out"])
        expect(yield* reasonOf(ObjectFile.put(store, "b", `${folder}/none`))).toMatchObject({ _tag: "NotFound" })
      }).pipe(Effect.provide(NodeFileSystem.layer))
    )

    it.effect("change by revision, and keep what an update leaves out", () =>
      Effect.gen(function* () {
        const store = yield* bucket("revisions")
        const absent = { expect: { revision: 0 } }
        const first = yield* ObjectStore.put(store, "a", "1", { ...absent, description: "kept" })
        const stale = { expect: { revision: first.revision } }
        const second = yield* ObjectStore.update(store, "a", { metadata: { k: "v" } }, stale)
        expect(Option.getOrThrow(yield* ObjectStore.info(store, "a"))).toMatchObject({
          description: "kept",
          metadata: { k: "v" },
          revision: second.revision
        })
        expect(yield* reasonOf(ObjectStore.put(store, "a", "2", absent))).toMatchObject({ _tag: "ObjectConflict" })
        expect(yield* reasonOf(ObjectStore.delete(store, "a", stale))).toMatchObject({ _tag: "ObjectConflict" })
        expect(yield* ObjectStore.getText(store, "a")).toBe("1")
        expect([yield* ObjectStore.delete(store, "a"), yield* ObjectStore.delete(store, "a")]).toEqual([true, false])
        expect(yield* ObjectStore.info(store, "a")).toEqual(Option.none())
        expect(yield* reasonOf(ObjectStore.update(store, "a", {}))).toMatchObject({ _tag: "ObjectNotFound" })
        yield* ObjectStore.put(store, "a", "3", absent)
      })
    )

    it.effect("link to objects and buckets", () =>
      Effect.gen(function* () {
        const store = yield* bucket("links")
        const other = yield* bucket("targets")
        yield* ObjectStore.put(other, "t", "there")
        yield* ObjectStore.link(store, "l", { bucket: other, name: "t" })
        expect(yield* ObjectStore.getText(store, "l")).toBe("there")
        const folder = yield* ObjectStore.link(store, "folder", { bucket: other })
        expect(folder.link).toEqual(Option.some({ bucket: "targets", name: Option.none() }))
        const conflict = { _tag: "ObjectConflict" }
        expect(yield* reasonOf(ObjectStore.getText(store, "folder"))).toMatchObject(conflict)
        expect(yield* reasonOf(ObjectStore.link(store, "m", { name: "l" }))).toMatchObject(conflict)
        expect(yield* reasonOf(ObjectStore.link(other, "t", { bucket: store }))).toMatchObject(conflict)
        yield* ObjectStore.deleteBucket(other)
        expect(yield* reasonOf(ObjectStore.getText(store, "l"))).toMatchObject({ _tag: "StreamNotFound" })
      })
    )

    it.effect("are watched, with one caught-up signal", () =>
      Effect.gen(function* () {
        const store = yield* bucket("watched")
        expect(yield* names(store)).toEqual([])
        yield* ObjectStore.put(store, "old", "")
        const watch = (options?: ObjectStore.WatchOptions) =>
          ObjectStore.watch(store, options).pipe(
            Stream.map((event) => (event._tag === "Put" ? event.info.name : event._tag)),
            Stream.toQueue({ capacity: 16 })
          )
        const all = yield* watch()
        const updates = yield* watch({ from: "updates" })
        expect(yield* Queue.takeN(all, 2)).toEqual(["old", "CaughtUp"])
        expect(yield* Queue.take(updates)).toBe("CaughtUp")
        yield* ObjectStore.put(store, "new", "")
        for (const events of [all, updates]) expect(yield* Queue.take(events)).toBe("new")
        yield* ObjectStore.delete(store, "old")
        for (const events of [all, updates]) expect(yield* Queue.take(events)).toBe("Deleted")
      })
    )

    it.effect("stay readable in a sealed bucket", () =>
      Effect.gen(function* () {
        const store = yield* bucket("sealed", { description: "archive", maxAge: "1 day" })
        yield* ObjectStore.put(store, "a", "kept", { chunkSize: 1 })
        expect(yield* ObjectStore.seal(store)).toMatchObject({ name: "sealed", sealed: true, description: "archive" })
        expect(yield* reasonOf(ObjectStore.put(store, "a", "new"))).toMatchObject({ errorCode: 10109 })
        expect(yield* reasonOf(ObjectStore.delete(store, "a"))).toMatchObject({ errorCode: 10109 })
        yield* ObjectStore.ensure(store)
        expect(yield* ObjectStore.getText(store, "a")).toBe("kept")
        yield* Streams.ensure(Streams.make("OBJ_pretender", { subjects: ["pretender"] }))
        const listed = (yield* Stream.runCollect(ObjectStore.buckets)).map(({ name }) => name)
        expect([listed.includes("sealed"), listed.includes("pretender")]).toEqual([true, false])
      })
    )
  })

  describe.concurrent("faults", () => {
    const keepsOld = (store: ObjectStore.Declaration) =>
      Effect.gen(function* () {
        expect(yield* ObjectStore.getText(store, "a")).toBe("old")
        expect((yield* chunkSubjects(store)).length).toBe(1)
      })

    it.effect("a put that is interrupted, fails or overflows leaves the old object and no chunks", () =>
      Effect.gen(function* () {
        const store = yield* bucket("aborted", { maxBytes: 2 * MiB })
        yield* ObjectStore.put(store, "a", "old")
        const start = Stream.make(new Uint8Array(MiB))
        const fiber = yield* Effect.forkChild(ObjectStore.put(store, "a", Stream.concat(start, Stream.never)))
        yield* until(Effect.map(chunkSubjects(store), (subjects) => subjects.length === 2))
        yield* Fiber.interrupt(fiber)
        yield* keepsOld(store)
        const failing = Stream.concat(start, Stream.fail("disk"))
        expect(yield* Effect.flip(ObjectStore.put(store, "a", failing, { chunkSize: 4 * KiB }))).toBe("disk")
        yield* keepsOld(store)
        expect(yield* reasonOf(ObjectStore.put(store, "a", new Uint8Array(3 * MiB)))).toMatchObject({
          _tag: "LimitReached"
        })
        yield* keepsOld(store)
      })
    )

    it.effect("a full bucket can still be emptied", () =>
      Effect.gen(function* () {
        yield* ObjectStore.put(yield* bucket("brim"), "a", new Uint8Array(4000))
        const store = yield* bucket("brim", { maxBytes: (yield* ObjectStore.status("brim")).bytes + 1 })
        expect(yield* ObjectStore.delete(store, "a")).toBe(true)
        expect(yield* chunkSubjects(store)).toEqual([])
      })
    )

    it.effect("a cut link fails a put cleanly, and a lost last reply does not", () =>
      Effect.gen(function* () {
        const store = yield* bucket("cut")
        yield* ObjectStore.put(store, "a", "old")
        const { proxy, through } = yield* proxied({ timeout: "2 seconds" })
        yield* proxy.cutOn({ direction: "toServer", afterBytes: 300 * KiB })
        expect(yield* reasonOf(through(ObjectStore.put(store, "a", new Uint8Array(MiB))))).toMatchObject({
          _tag: "Unavailable"
        })
        yield* keepsOld(store)
        const { lastSequence } = (yield* ObjectStore.status(store)).stream.state
        const armed = yield* proxy.cutOn({ direction: "toClient", sees: `"seq":${lastSequence + 2}}` })
        yield* through(ObjectStore.put(store, "a", "new"))
        yield* armed.fired
        expect([yield* ObjectStore.getText(store, "a"), (yield* chunkSubjects(store)).length]).toEqual(["new", 1])
      })
    )

    it.effect("racing puts leave one whole object", () =>
      Effect.gen(function* () {
        const store = yield* bucket("race")
        const puts = Array.from({ length: 10 }, (_, i) =>
          ObjectStore.put(store, "a", `${i}`.repeat(9), { chunkSize: 2 })
        )
        yield* Effect.all(puts, { concurrency: "unbounded" })
        expect(yield* ObjectStore.getText(store, "a")).toMatch(/^(\d)\1{8}$/)
        expect((yield* chunkSubjects(store)).length).toBe(1)
      })
    )

    it.effect("damage is an error, before the last chunk is given", () =>
      Effect.gen(function* () {
        const store = yield* bucket("damage")
        const damaged = { _tag: "ObjectCorrupt", object: "a" }
        yield* ObjectStore.put(store, "a", "abcd", { chunkSize: 2 })
        const [subject] = yield* chunkSubjects(store)
        yield* Streams.purge("OBJ_damage", { subject })
        expect(yield* reasonOf(ObjectStore.getText(store, "a"))).toMatchObject(damaged)
        for (const chunk of ["ab", "cX"]) yield* publish(subject!, chunk)
        let given = 0
        const read = Stream.runForEach(ObjectStore.get(store, "a"), () => Effect.sync(() => given++))
        expect([yield* reasonOf(read), given]).toMatchObject([damaged, 1])

        yield* ObjectStore.put(store, "b", "safe")
        yield* publish("$O.damage.M.YQ==", `{"name":"a","nuid":">"}`)
        expect(yield* reasonOf(ObjectStore.info(store, "a"))).toMatchObject(damaged)
        expect(yield* reasonOf(names(store))).toMatchObject(damaged)
        yield* ObjectStore.put(store, "a", "mended")
        expect(yield* Effect.forEach(["a", "b"], (name) => ObjectStore.getText(store, name))).toEqual([
          "mended",
          "safe"
        ])
      })
    )

    it.effect("a 64 MiB object is sent a small window ahead, and its deletion fails the reader", () =>
      Effect.gen(function* () {
        const store = yield* bucket("window", { storage: "memory" })
        yield* ObjectStore.put(store, "a", Stream.take(Stream.forever(Stream.make(new Uint8Array(MiB))), 64))
        const { proxy, through } = yield* proxied()
        const pull = yield* through(Stream.toPull(ObjectStore.get(store, "a")))
        yield* through(pull)
        // Nothing announces that no more will come.
        yield* Effect.sleep(500)
        expect((yield* proxy.stats).bytesToClient).toBeLessThan(9 * MiB)
        yield* ObjectStore.delete(store, "a")
        expect(yield* Effect.flip(through(Effect.forever(pull)))).toMatchObject({ reason: { _tag: "ObjectConflict" } })
      })
    )

    it.effect("a get goes on after a cut, and a put waits for a server that does not read", () =>
      Effect.gen(function* () {
        const store = yield* bucket("resume")
        const bytes = randomBytes(MiB)
        yield* ObjectStore.put(store, "a", bytes)
        const { proxy, through } = yield* proxied({ timeout: "20 seconds" })
        const cut = yield* proxy.cutOn({ direction: "toClient", afterBytes: 400 * KiB })
        expect(sha(yield* through(ObjectStore.getBytes(store, "a")))).toBe(sha(bytes))
        yield* cut.fired

        let taken = 0
        const source = Stream.take(Stream.forever(Stream.sync(() => (taken++, bytes))), 10)
        const held = yield* proxy.holdOn({ direction: "toServer", sees: "$O.resume.C." })
        const fiber = yield* Effect.forkChild(through(ObjectStore.put(store, "b", source)))
        yield* held.fired
        yield* Effect.sleep(300)
        expect(taken).toBeLessThanOrEqual(5)
        yield* proxy.release()
        expect((yield* Fiber.join(fiber)).size).toBe(10 * MiB)
      })
    )
  })
})
