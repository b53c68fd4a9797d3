import * as Subject from "@effect-nats/core/Subject"
import type { ConsumerInfo } from "@nats-io/jetstream"
import * as Effect from "effect/Effect"
import type { DeadLetterOptions } from "../../Consumer.ts"
import type { ConsumerConfig } from "../../ConsumerConfig.ts"
import { JetStream } from "../../JetStream.ts"
import * as Streams from "../../Streams.ts"
import * as Api from "../consumerApi.ts"
import { filtersOf, type Wire } from "../consumerFields.ts"
import * as Reconcile from "../consumerReconcile.ts"
import * as Store from "../deadLetterStore.ts"
import { type Failure, invalidOption } from "../errors.ts"

/** What a worker needs on the server. */
export interface Needs extends Streams.EnsureOptions {
  readonly stream: string | Streams.Declaration
  readonly name: string
  readonly filter: string
  readonly config: ConsumerConfig
  readonly deadLetter: DeadLetterOptions | undefined
  readonly recreate: boolean | undefined
}

/** What it then has. */
export interface Provided {
  readonly info: ConsumerInfo
  readonly deadLetterStream: string
  readonly restoreDeadLetters: Effect.Effect<unknown, Failure>
  /** Makes sure, after a fault, that the consumer is there. */
  readonly repair: Effect.Effect<ConsumerInfo, Failure>
}

// The server's 1,000 would hold a fast worker back, and a thousand messages waiting for a retry would stop all others.
const defaults = { max_ack_pending: 20_000 }
// The server or the account allows less than that, and then has its own default.
const aboveAckPendingLimit = 10121

const ensureDeadLetters = Effect.fnUntraced(function* (needs: Needs, source: Streams.Info) {
  const { name = Store.defaultName(source.name), ...given } = needs.deadLetter ?? {}
  if (name === source.name) return yield* invalidOption("deadLetter.name", "it must differ from the worker's stream")
  const exists = yield* Streams.info(name).pipe(
    Effect.as(true),
    Effect.catchReason("JetStreamError", "StreamNotFound", () => Effect.succeed(false))
  )
  // A second try to store a dead letter can come much later than the server's two minutes.
  const initial = { replicas: source.config.replicas, storage: source.config.storage }
  const window = given.maxAge === undefined ? { duplicateWindow: "1 hour" as const } : {}
  // Unless settings are declared, an existing stream is left as it is: it may be someone else's.
  const mode = needs.mode ?? (Object.keys(given).length > 0 ? "update" : "create")
  const subjects = [`${Store.prefixOf(name)}.>`]
  yield* Streams.ensure(Streams.make(name, { ...(!exists && { ...initial, ...window }), mode, ...given, subjects }))
  return name
})

const checkFitness = ({ config, name }: ConsumerInfo): Effect.Effect<void, Failure> => {
  const conflict = (field: string, problem: string) => Reconcile.conflict(name, field, problem)
  if (config.deliver_subject) return conflict("name", "it is a push consumer. Read it with ConsumerReader.")
  if (config.headers_only) return conflict("headersOnly", "a worker needs the payloads. Turn it off.")
  if ((config.max_deliver ?? -1) <= 0) return Effect.void
  const problem = "the server would give messages up without a dead letter. Remove the limit, and use maxAttempts."
  return conflict("maxDeliver", problem)
}

/** Ensures a worker's stream, its consumer and its dead-letter stream. */
export const provision = Effect.fnUntraced(function* (needs: Needs): Effect.fn.Return<Provided, Failure, JetStream> {
  const js = yield* JetStream
  const { filter, mode, name, stream } = needs
  const subjects = mode === "bind" ? undefined : [filter]
  const wanted = yield* Reconcile.declared(js, {
    stream,
    name,
    config: { ...needs.config, subjects, ackPolicy: "explicit" }
  })
  const ensureStream = typeof stream === "string" ? Streams.info(stream) : Streams.ensure(stream, { mode })
  const source = yield* ensureStream

  const { mirror, sources, subjectTransform, subjects: stored } = source.config
  const hasOtherSubjects = mirror !== undefined || sources.length > 0 || subjectTransform !== undefined
  if (!hasOtherSubjects && !stored.some((subject) => Subject.overlaps(subject, filter))) {
    return yield* invalidOption("stream", `"${source.name}" stores nothing on "${filter}". Add the topic to it`)
  }

  // Checked before any update: an unfit consumer is probably someone else's.
  yield* Api.info(js, source.name, name).pipe(
    Effect.flatMap(checkFitness),
    Effect.catchReason("JetStreamError", "ConsumerNotFound", () => Effect.void)
  )
  const ensureConsumer = Effect.catchIf(
    Reconcile.ensure(js, wanted, needs, defaults),
    (error) => error._tag === "JetStreamError" && error.errorCode === aboveAckPendingLimit,
    () => Reconcile.ensure(js, wanted, needs)
  )
  const info = yield* ensureConsumer
  const filters = filtersOf(info.config as unknown as Wire)
  if (!(filters.length > 0 ? filters : stored).every((subject) => Subject.matches(filter, subject))) {
    return yield* Reconcile.conflict(name, "subjects", `it delivers subjects outside "${filter}". Narrow its filter.`)
  }

  const deadLetterStream = yield* ensureDeadLetters(needs, source)
  const check = Api.info(js, source.name, name, Api.probe)
  const remake = Effect.logWarning(
    `The consumer "${name}" of the stream "${source.name}" is gone, and is made again`
  ).pipe(Effect.andThen(ensureStream), Effect.andThen(ensureConsumer), Effect.provideService(JetStream, js))
  const isGone = ({ reason }: Failure): boolean =>
    reason._tag === "ConsumerNotFound" || reason._tag === "StreamNotFound"
  const restoreDeadLetters = Effect.provideService(ensureDeadLetters(needs, source), JetStream, js)
  return {
    info,
    deadLetterStream,
    restoreDeadLetters,
    repair: needs.recreate ? Effect.catchIf(check, isGone, () => remake) : check
  }
})
