/** What an instance says of itself, and the subscriptions on which it says it. */
import type { Message } from "@effect-nats/core/Message"
import type * as Nats from "@effect-nats/core/Nats"
import type { NatsError } from "@effect-nats/core/NatsError"
import * as Rejection from "@effect-nats/core/Rejection"
import * as Workers from "@effect-nats/core/Workers"
import * as DateTime from "effect/DateTime"
import * as Effect from "effect/Effect"
import * as Option from "effect/Option"
import * as Schema from "effect/Schema"
import type * as Scope from "effect/Scope"
import * as Stream from "effect/Stream"
import type { Identity } from "../Discovery.ts"
import type { Metadata } from "../Endpoint.ts"
import type { Route } from "./contract.ts"
import { type Counts, noCounts } from "./endpointWorker.ts"
import { jsonSchemaOf } from "./jsonSchema.ts"
import { nothing } from "./nothing.ts"
import * as Protocol from "./protocol.ts"

/** An instance's answers to discovery. */
export interface Monitor {
  readonly identity: Identity
  readonly info: typeof Protocol.Info.Type
  readonly stats: Effect.Effect<typeof Protocol.Stats.Type>
  readonly reset: Effect.Effect<void>
}

const statsDataTimeout = "500 millis"

const metadataOf = (route: Route): Metadata => {
  const metadata: Record<string, string> = {}
  if (route.description !== undefined) metadata["description"] = route.description
  if (route.pattern.names.length > 0) metadata["subject_pattern"] = route.pattern.text
  for (const part of ["request", "response", "error"] as const) {
    const codec = route[part]
    if (codec === undefined || codec === nothing) continue
    metadata[`${part}_content_type`] = codec.contentType
    const document = jsonSchemaOf(codec)
    if (Option.isNone(document)) continue
    const { definitions, schema } = document.value
    metadata[`${part}_schema`] = JSON.stringify(
      Object.keys(definitions).length === 0 ? schema : { ...schema, $defs: definitions }
    )
  }
  return { ...metadata, ...route.metadata }
}

const addressOf = (route: Route): { name: string; subject: string; queue_group: string } => ({
  name: route.name,
  subject: route.pattern.wildcard,
  queue_group: route.queueGroup ?? ""
})

/** Starts an instance's clock. */
export const makeMonitor: (options: {
  readonly identity: Identity
  readonly description: string
  readonly endpoints: ReadonlyArray<{ readonly route: Route; readonly counts: Counts }>
  readonly statsData: ((endpoint: string) => Effect.Effect<Schema.Json | undefined, unknown>) | undefined
}) => Effect.Effect<Monitor> = Effect.fnUntraced(function* ({ description, endpoints, identity, statsData }) {
  const context = yield* Effect.context<never>()
  const isJson = Schema.is(Schema.Json)
  let started = yield* DateTime.now

  // The standard counts matter most when the rest of the program is in trouble, so they never depend on this.
  const dataOf = (route: Route): Effect.Effect<Schema.Json | undefined> =>
    statsData === undefined
      ? Effect.undefined
      : Effect.suspend(() => statsData(route.path)).pipe(
          Effect.tap((data) => (data === undefined || isJson(data) ? Effect.void : Effect.fail("It is not JSON"))),
          Effect.timeout(statsDataTimeout),
          Effect.catchCause((cause) =>
            Effect.as(Effect.logWarning(`The statsData of "${route.path}" was left out`, cause), undefined)
          ),
          Effect.provideContext(context)
        )

  const statsOf = ({ counts, route }: (typeof endpoints)[number]) =>
    Effect.map(dataOf(route), (data) => ({
      ...addressOf(route),
      num_requests: counts.requests,
      num_errors: counts.errors,
      last_error: counts.lastError,
      processing_time: Math.round(counts.millis * 1e6),
      average_processing_time: Math.trunc(Math.round(counts.millis * 1e6) / Math.max(counts.requests, 1)),
      ...(data !== undefined && { data })
    }))

  return {
    identity,
    info: {
      ...identity,
      description,
      endpoints: endpoints.map(({ route }) => ({ ...addressOf(route), metadata: metadataOf(route) }))
    },
    stats: Effect.map(Effect.forEach(endpoints, statsOf, { concurrency: "unbounded" }), (all) => ({
      ...identity,
      started,
      endpoints: all
    })),
    reset: Effect.map(DateTime.now, (now) => {
      started = now
      for (const { counts } of endpoints) Object.assign(counts, noCounts())
    })
  }
})

/** The nine subjects of an instance: each verb for all services, for its own, and for itself. */
export const discoverySubjects = (
  prefix: string,
  { id, name }: Identity
): ReadonlyArray<{ readonly verb: Protocol.Verb; readonly subject: string }> =>
  Protocol.verbs.flatMap((verb) =>
    ["", `.${name}`, `.${name}.${id}`].map((level) => ({ verb, subject: `${prefix}.${verb}${level}` }))
  )

/** Answers discovery until the scope closes. Middleware does not apply, and nothing is counted. */
export const answerDiscovery = (
  nats: Nats.Service,
  prefix: string,
  monitor: Monitor
): Effect.Effect<void, NatsError, Workers.Workers | Scope.Scope> => {
  const bodies: Record<Protocol.Verb, Effect.Effect<object>> = {
    PING: Effect.succeed(monitor.identity),
    INFO: Effect.succeed(monitor.info),
    STATS: Effect.map(monitor.stats, (stats) => ({ ...stats, started: DateTime.formatIso(stats.started) }))
  }
  const answer = (verb: Protocol.Verb, { replyTo }: Message): Effect.Effect<void> => {
    if (Option.isNone(replyTo)) return Effect.void
    const type = `io.nats.micro.v1.${verb.toLowerCase()}_response`
    return bodies[verb].pipe(
      Effect.flatMap((body) => nats.publish(replyTo.value, JSON.stringify({ type, ...body }))),
      Effect.catch((error) =>
        Effect.andThen(
          Effect.logWarning(`${verb} could not be answered: ${error.message}`),
          Effect.ignore(nats.publish(replyTo.value, undefined, { headers: Rejection.toHeaders(500, error.message) }))
        )
      )
    )
  }
  return Effect.forEach(
    discoverySubjects(prefix, monitor.identity),
    ({ subject, verb }) =>
      Effect.flatMap(nats.subscribe(subject, { buffer: { maxMessages: 1024, maxBytes: 1024 * 1024 } }), ({ stream }) =>
        Workers.fork(
          `${monitor.identity.name} discovery`,
          Stream.runDrain(Stream.mapEffect(stream, (message) => answer(verb, message), { concurrency: 16 }))
        )
      ),
    { concurrency: "unbounded", discard: true }
  )
}
