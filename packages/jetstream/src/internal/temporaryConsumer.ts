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

/** A place for one consumer. Both calls first delete the one that is there. */
export interface TemporaryConsumer {
  /** Creates a consumer, and retries as other calls do. */
  readonly create: (config: Wire) => Effect.Effect<ConsumerInfo, Failure>
  /** Makes one attempt, which does not outlast the link. */
  readonly createOnce: (config: Wire) => Effect.Effect<ConsumerInfo, Failure>
}

const uniqueName = (): string =>
  Array.from(crypto.getRandomValues(new Uint8Array(12)), (byte) => byte.toString(16).padStart(2, "0")).join("")

/**
 * Keeps one consumer at a time, until the scope closes. Names are chosen here, so that a consumer can be deleted even
 * if the reply is lost. Each request has a new one: a cluster ties a name to one server, even to one that has crashed.
 */
export const temporaryConsumer = Effect.fnUntraced(function* (
  js: Service,
  stream: string
): Effect.fn.Return<TemporaryConsumer, never, Scope.Scope> {
  const scope = yield* Effect.scope
  const undeleted = new Set<string>()
  let current: ReadonlyArray<string> = []
  const discard = (names: Iterable<string>): Effect.Effect<void> =>
    Effect.forEach(names, (name) => Effect.map(Api.discard(js, stream, name), () => undeleted.delete(name)), {
      concurrency: "unbounded",
      discard: true
    })
  yield* Effect.addFinalizer(() => discard([...undeleted]))

  const attempt = Effect.fnUntraced(function* (config: Wire, deadline: number) {
    yield* discard(current)
    current = []
    const requested: Array<string> = []
    const create = Effect.suspend(() => {
      const name = uniqueName()
      requested.push(name)
      undeleted.add(name)
      return Api.create(js, stream, { ...config, name }, { retry: false })
    })
    return yield* Effect.onExit(insist(js.nats, create, deadline), (exit) => {
      if (exit._tag === "Success") current = [exit.value.name]
      const spare = requested.filter((name) => !current.includes(name))
      return spare.length === 0 ? Effect.void : Effect.forkIn(discard(spare), scope, { startImmediately: true })
    })
  })
  const inTime = <A>(run: (deadline: number) => Effect.Effect<A, Failure>) =>
    Effect.suspend(() => run(performance.now() + Duration.toMillis(js.retryFor)))
  return {
    create: (config) => inTime((deadline) => retrying(attempt(config, deadline), deadline)),
    createOnce: (config) => inTime((deadline) => attempt(config, deadline))
  }
})
