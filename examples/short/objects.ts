// Stores a file of 16 MiB and fetches it again, in chunks and with a progress bar. Neither holds it in memory.
import { JetStream, ObjectStore } from "@effect-nats/jetstream"
import * as ObjectFile from "@effect-nats/jetstream/ObjectFile"
import { NodeFileSystem } from "@effect/platform-node"
import { Console, Effect, FileSystem, Layer, Stream } from "effect"
import { randomBytes } from "node:crypto"
import { join } from "node:path"

const Backups = ObjectStore.make("example-backups")
const mebibyte = 1024 * 1024
const size = 16 * mebibyte

const progressBar = (label: string) => {
  const width = 32
  let shown = 0
  return (bytes: number) => {
    const filled = Math.floor((width * bytes) / size)
    const bar = `${label} ${"█".repeat(filled).padEnd(width, "░")} ${Math.floor((100 * bytes) / size)}%`
    if (filled === shown) return Effect.void
    shown = filled
    // A terminal redraws one line. A file or a pipe gets only the last.
    if (filled === width) return Console.log(bar)
    return process.stdout.isTTY ? Effect.sync(() => process.stdout.write(`${bar}\r`)) : Effect.void
  }
}

export default Effect.gen(function* () {
  const fs = yield* FileSystem.FileSystem
  const folder = yield* fs.makeTempDirectoryScoped()
  const [original, copy] = [join(folder, "original"), join(folder, "copy")]
  yield* Stream.range(1, size / mebibyte, 1).pipe(
    Stream.map(() => randomBytes(mebibyte)),
    Stream.run(fs.sink(original))
  )

  const info = yield* ObjectFile.put(Backups, "monday.tar", original, { onProgress: progressBar("put") })
  yield* Console.log(`Stored ${info.size} bytes in ${info.chunks} chunks`)

  // The copy appears only once its size and its SHA-256 digest are right.
  yield* ObjectFile.get(Backups, "monday.tar", copy, { onProgress: progressBar("get") })
  yield* Console.log(`The copy has ${(yield* fs.stat(copy)).size} bytes`)
}).pipe(
  Effect.scoped,
  Effect.ensuring(Effect.ignore(ObjectStore.deleteBucket(Backups), { log: true })),
  Effect.provide([Layer.provideMerge(ObjectStore.layer(Backups), JetStream.layer()), NodeFileSystem.layer])
)
