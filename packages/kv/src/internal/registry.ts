import * as Effect from "effect/Effect"
import * as Fiber from "effect/Fiber"
import type { Bucket } from "../Bucket.ts"
import { type Failure, InvalidBucket } from "../KvError.ts"
import type { Backend, Store } from "./backend.ts"
import { failWith } from "./errors.ts"
import { bucketProblem } from "./rules.ts"

interface Opened {
  store: Store
  /** The declarations that were reconciled: by identity for speed, and by content for those made on each call. */
  readonly declarations: WeakSet<Bucket>
  readonly signatures: Set<string>
}

/** The buckets in use. */
export interface Registry {
  readonly ensure: (bucket: Bucket) => Effect.Effect<Store, Failure>
  readonly forget: (name: string) => void
  /** Reconciles a declaration on its first use: once, however many fibers ask at the same time. */
  readonly use: <A>(bucket: Bucket, f: (store: Store) => Effect.Effect<A, Failure>) => Effect.Effect<A, Failure>
}

/** Makes an empty registry. */
export const makeRegistry = (
  backend: Backend,
  fork: (effect: Effect.Effect<Store, Failure>) => Fiber.Fiber<Store, Failure>
): Registry => {
  const opened = new Map<string, Opened>()
  const opening = new Map<string, Fiber.Fiber<Store, Failure>>()
  const signatureOf = (bucket: Bucket): string =>
    JSON.stringify(bucket, (_, value: unknown) => (typeof value === "bigint" ? `${value}n` : value))

  const ensure = (bucket: Bucket): Effect.Effect<Store, Failure> =>
    Effect.suspend(() => {
      const problem = bucketProblem(bucket)
      if (problem !== undefined) return failWith(new InvalidBucket({ bucket: String(bucket.name), problem }))
      return Effect.map(backend.ensure(bucket), (store) => {
        const entry = opened.get(bucket.name) ?? { store, declarations: new WeakSet(), signatures: new Set() }
        entry.store = store
        entry.signatures.add(signatureOf(bucket))
        opened.set(bucket.name, entry)
        return store
      })
    })

  const open = (bucket: Bucket): Effect.Effect<Store, Failure> => {
    const signature = signatureOf(bucket)
    const entry = opened.get(bucket.name)
    if (entry?.signatures.has(signature) === true) {
      entry.declarations.add(bucket)
      return Effect.succeed(entry.store)
    }
    const running = opening.get(signature)
    if (running !== undefined) return Fiber.join(running)
    // A fiber of its own, so that interrupting the first caller does not fail the others.
    const fiber = fork(ensure(bucket))
    opening.set(signature, fiber)
    fiber.addObserver(() => opening.delete(signature))
    return Fiber.join(fiber)
  }

  return {
    ensure,
    forget: (name) => void opened.delete(name),
    use: (bucket, f) =>
      Effect.suspend(() => {
        const entry = opened.get(bucket.name)
        return entry?.declarations.has(bucket) === true ? f(entry.store) : Effect.flatMap(open(bucket), f)
      })
  }
}
