import type { ConsumerInfo } from "@nats-io/jetstream"
import * as Duration from "effect/Duration"
import * as Effect from "effect/Effect"
import type * as Scope from "effect/Scope"
import type { Service } from "../JetStream.ts"
import { retrying } from "./api.ts"
import * as Api from "./consumerApi.ts"
import type { Wire } from "./consumerFields.ts"
import type { Failure } from "./errors.ts"
import { insist } from "./insist.ts"

/** Deletes the consumer that it gave last, and creates another. */
export type Create = (config: Wire) => Effect.Effect<ConsumerInfo, Failure>

/** Consumers beyond these are left to expire. */
const maxRemembered = 32

const uniqueName = (): string =>
  Array.from(crypto.getRandomValues(new Uint8Array(12)), (byte) => byte.toString(16).padStart(2, "0")).join("")

/**
 * Keeps one consumer at a time, until the scope closes. Names are chosen here, so that a consumer can be deleted even
 * if the reply is lost. A retry keeps its name, and so finds a consumer that was slow or whose reply was lost. A copy
 * has a new one, as a cluster ties a name to one server, even to one that has crashed.
 */
export const temporaryConsumer = Effect.fnUntraced(function* (
  js: Service,
  stream: string
): Effect.fn.Return<Create, never, Scope.Scope> {
  const scope = yield* Effect.scope
  const undeleted = new Set<string>()
  /** A cluster also denies a consumer that it has yet to agree on, so for these one denial is not enough. */
  const unconfirmed = new Set<string>()
  let current: string | undefined

  const forget = (name: string): void => {
    undeleted.delete(name)
    unconfirmed.delete(name)
  }
  const newName = (): string => {
    const name = uniqueName()
    undeleted.add(name)
    unconfirmed.add(name)
    if (undeleted.size > maxRemembered) forget(undeleted.values().next().value!)
    return name
  }
  const discard = (name: string): Effect.Effect<void> =>
    Effect.map(Api.discard(js, stream, name), (outcome) => {
      if (outcome === "deleted" || (outcome === "absent" && !unconfirmed.delete(name))) forget(name)
    })
  const discardAllBut = (kept?: string): Effect.Effect<void> =>
    Effect.suspend(() => {
      const names = [...undeleted].filter((name) => name !== kept)
      return Effect.forEach(names, discard, { concurrency: "unbounded", discard: true })
    })
  const sweep = (kept?: string) => Effect.forkIn(discardAllBut(kept), scope, { startImmediately: true })
  yield* Effect.addFinalizer(() => discardAllBut())

  return Effect.fnUntraced(function* (config) {
    if (current !== undefined) yield* discard(current)
    current = undefined
    const deadline = performance.now() + Duration.toMillis(js.retryFor)
    const request = (name: string) => Api.create(js, stream, { ...config, name }, { retry: false })
    const first = newName()
    const attempt = insist(
      js,
      deadline,
      request(first),
      Effect.suspend(() => request(newName()))
    )
    const info = yield* retrying(
      Effect.tapError(attempt, () => sweep(first)),
      deadline
    ).pipe(Effect.tapError(() => sweep()))
    current = info.name
    undeleted.add(current)
    unconfirmed.delete(current)
    yield* sweep(current)
    return info
  })
})
