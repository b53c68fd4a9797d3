/**
 * Objects to and from files. It is outside the barrel because Effect's `FileSystem` is not yet stable.
 */
import type { NatsError } from "@effect-nats/core/NatsError"
import * as Effect from "effect/Effect"
import { FileSystem } from "effect/FileSystem"
import type { PlatformError } from "effect/PlatformError"
import * as Stream from "effect/Stream"
import { randomId } from "./internal/randomId.ts"
import type { JetStream } from "./JetStream.ts"
import type { JetStreamError } from "./JetStreamError.ts"
import * as ObjectStore from "./ObjectStore.ts"

/** Stores a file as an object. */
export const put = (
  store: ObjectStore.Ref,
  name: string,
  path: string,
  options?: ObjectStore.PutOptions
): Effect.Effect<ObjectStore.Info, JetStreamError | NatsError | PlatformError, JetStream | FileSystem> =>
  FileSystem.use((fs) => ObjectStore.put(store, name, fs.stream(path, { chunkSize: 512 * 1024 }), options))

/** Writes an object to a file. The file appears, or is replaced, only once the whole object has been checked. */
export const get = (
  store: ObjectStore.Ref,
  name: string,
  path: string,
  options?: ObjectStore.GetOptions
): Effect.Effect<ObjectStore.Info, JetStreamError | NatsError | PlatformError, JetStream | FileSystem> =>
  Effect.gen(function* () {
    const fs = yield* FileSystem
    const { content, info } = yield* ObjectStore.open(store, name, options)
    // A private file stays private when it is replaced.
    const mode = yield* fs.stat(path).pipe(
      Effect.map((old) => old.mode & 0o777),
      Effect.orElseSucceed(() => undefined)
    )
    // In the same folder, as a rename is atomic only within one file system.
    const partial = path.replace(/[^/\\]*$/, `.${randomId()}.part`)
    yield* Stream.run(content, fs.sink(partial, { flag: "wx", mode })).pipe(
      Effect.andThen(fs.rename(partial, path)),
      Effect.onError(() => Effect.ignore(fs.remove(partial)))
    )
    return info
  })
