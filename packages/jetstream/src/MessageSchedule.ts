/**
 * Messages that the server publishes later, once or repeatedly. The stream needs `allowMessageSchedules`.
 *
 * A schedule is itself a message, on a subject of its own in the stream of its target: see `subjects`.
 */
import * as Headers from "@effect-nats/core/Headers"
import type { Payload } from "@effect-nats/core/Message"
import type { NatsError } from "@effect-nats/core/NatsError"
import * as Subject from "@effect-nats/core/Subject"
import type { Topic } from "@effect-nats/core/Topic"
import * as Tracing from "@effect-nats/core/Tracing"
import type * as Cron from "effect/Cron"
import * as DateTime from "effect/DateTime"
import type * as Duration from "effect/Duration"
import * as Effect from "effect/Effect"
import * as Option from "effect/Option"
import * as Result from "effect/Result"
import { cronPattern } from "./internal/cronPattern.ts"
import { type Failure, invalidOption } from "./internal/errors.ts"
import { randomId } from "./internal/randomId.ts"
import { millisOf, streamName, ttlRange, ttlText } from "./internal/values.ts"
import { JetStream } from "./JetStream.ts"
import type { JetStreamError } from "./JetStreamError.ts"
import * as Streams from "./Streams.ts"

interface Forms {
  /** Once, at this time. A past time fires at once. */
  readonly at: DateTime.DateTime.Input
  /** Once, this long from now by the client's clock. */
  readonly after: Duration.Input
  /** Repeatedly, at an interval of whole seconds. */
  readonly every: Duration.Input
  /** By the calendar: five fields, six with seconds first, a name such as `@daily`, or a `Cron`. */
  readonly cron: Cron.Cron | string
  /** The zone for `cron`, by its IANA name. Default: that of the `Cron`, or else UTC. */
  readonly timeZone?: DateTime.TimeZone | string | undefined
}

type Only<Name extends keyof Forms> = Pick<Forms, Name> & { readonly [Other in Exclude<keyof Forms, Name>]?: never }

/** When a schedule fires. `every` and `cron` need server 2.14, the others 2.12. */
export type When = Only<"at"> | Only<"after"> | Only<"every"> | Only<"cron" | "timeZone">

/** Where a stream's schedules are kept. */
export interface Location {
  readonly stream: Streams.Ref
  /** What their subjects begin with. Default: `schedules.<stream>`. */
  readonly prefix?: string | undefined
}

/** Options for a schedule. */
export interface Options extends Location {
  /** Any text. A new schedule replaces the one of the same id. Default: a generated one. */
  readonly id?: string | undefined
  /** Sent with each message that it publishes. */
  readonly headers?: Headers.Input | undefined
  /** How long each message that it publishes lives. The stream needs `allowMessageTtl`. */
  readonly ttl?: Duration.Input | undefined
  /** How long the schedule itself lives. `"Infinity"` outlasts `maxAge`. The stream needs `allowMessageTtl`. */
  readonly expireAfter?: Duration.Input | undefined
  /** Each message that it publishes replaces the earlier ones of its subject. Needs server 2.14. */
  readonly rollup?: "subject" | undefined
  /** Publishes this subject's last message, and the given one only if it has none. Needs server 2.14. */
  readonly source?: string | undefined
}

/** A stored schedule. `cancel` takes it. */
export interface Scheduled {
  readonly stream: string
  readonly prefix: string
  readonly id: string
  readonly sequence: number
}

const prefixOf = ({ prefix, stream }: Location): string =>
  prefix ?? `schedules.${typeof stream === "string" ? stream : stream.name}`

/** The filter for a stream's schedules under the default prefix. Add it to the stream's `subjects`. */
export const subjects = (stream: string): string => `${prefixOf({ stream })}.*`

const subjectOf = (location: Location, id: string): Effect.Effect<string, Failure> =>
  typeof id === "string"
    ? Subject.validate(`${prefixOf(location)}.${Subject.escape(id)}`)
    : invalidOption("id", "it must be text")

// The server counts nanoseconds in 64 bits. Beyond them a time wraps round into the past, and fires at once.
const latestMillis = Date.UTC(2262, 0, 1)

const atHeaders = (option: string, millis: number): Effect.Effect<Headers.Headers, Failure> =>
  millis <= latestMillis
    ? Effect.succeed([["Nats-Schedule", `@at ${new Date(Math.max(millis, 1)).toISOString()}`]])
    : invalidOption(option, "it must give a valid time before the year 2262")

const whenHeaders = Effect.fnUntraced(function* (when: When): Effect.fn.Return<Headers.Headers, Failure, JetStream> {
  const { after, at, cron, every, timeZone } = when
  if ([after, at, cron, every].filter((form) => form !== undefined).length !== 1) {
    return yield* invalidOption("schedule", "give exactly one of at, after, every and cron")
  }
  if (timeZone !== undefined && cron === undefined) return yield* invalidOption("timeZone", "it only goes with cron")
  const jetStream = yield* JetStream
  if (at !== undefined || after !== undefined) {
    yield* jetStream.requireVersion("message schedules", "2.12")
    // The real clock, as the server does not follow a test's.
    if (after !== undefined) return yield* atHeaders("after", Math.ceil(Date.now() + millisOf(after)))
    return yield* atHeaders("at", Option.getOrUndefined(DateTime.make(at))?.epochMilliseconds ?? NaN)
  }
  yield* jetStream.requireVersion("repeating message schedules", "2.14")
  if (every !== undefined) {
    const millis = Math.round(millisOf(every))
    // The server rounds each firing to a second before it adds the interval, so 1.4 seconds would act as 1.
    return millis >= 1000 && millis % 1000 === 0 && Date.now() + millis <= latestMillis
      ? [["Nats-Schedule", `@every ${millis}ms`]]
      : yield* invalidOption(
          "every",
          "it must be a whole number of seconds, at least 1, that ends before the year 2262"
        )
  }
  const parsed = cronPattern(cron, timeZone)
  if (Result.isFailure(parsed)) return yield* invalidOption("cron", parsed.failure)
  return Headers.make({ "Nats-Schedule": parsed.success.pattern, "Nats-Schedule-Time-Zone": parsed.success.timeZone })
})

const outputHeaders = Effect.fnUntraced(function* (target: string, { rollup, source, ttl }: Options) {
  const jetStream = yield* JetStream
  // An older server would ignore these two.
  if (source !== undefined) yield* jetStream.requireVersion("a schedule's source", "2.14")
  if (rollup !== undefined) yield* jetStream.requireVersion("a schedule's roll-up", "2.14")
  if (rollup !== undefined && rollup !== "subject") return yield* invalidOption("rollup", `it must be "subject"`)
  const lifetime = ttl === undefined ? undefined : ttlText(ttl)
  if (ttl !== undefined && lifetime === undefined) return yield* invalidOption("ttl", ttlRange)
  return Headers.make({
    "Nats-Schedule-Target": yield* Subject.validate(target),
    "Nats-Schedule-Source": source === undefined ? undefined : yield* Subject.validate(source),
    "Nats-Schedule-TTL": lifetime,
    "Nats-Schedule-Rollup": rollup === undefined ? undefined : "sub"
  })
})

/** `publish` without a topic. */
export const publishRaw = (
  target: string,
  payload: Payload | undefined,
  options: Options & When
): Effect.Effect<Scheduled, JetStreamError | NatsError, JetStream> =>
  Effect.gen(function* () {
    const jetStream = yield* JetStream
    const stream = yield* streamName(options.stream)
    const id = options.id ?? randomId()
    const prefix = prefixOf(options)
    const subject = yield* subjectOf(options, id)
    const own = [...(yield* whenHeaders(options)), ...(yield* outputHeaders(target, options))]
    // A handler may pass on the headers of a scheduled message, which would cancel or disturb a schedule.
    const given = Headers.make(options.headers).filter(([name]) => !name.startsWith("Nats-Schedule"))
    const { sequence } = yield* jetStream
      .publish(subject, payload, { headers: [...given, ...own], expect: { stream }, ttl: options.expireAfter })
      .pipe(
        Effect.catchReason("JetStreamError", "NoStream", (reason, error) =>
          reason.unanswered
            ? Effect.fail(error)
            : invalidOption("stream", `no stream keeps this schedule. Add "${prefix}.*" to the subjects of ${stream}`)
        ),
        Effect.catchReason("JetStreamError", "ApiError", (reason, error) =>
          reason.errorCode === 10190
            ? invalidOption("stream", `${stream} must also store the target, ${JSON.stringify(target)}`)
            : Effect.fail(error)
        )
      )
    return { stream, prefix, id, sequence }
  })

/** Has the server publish a value later. Only the stream gets it: core subscribers do not. */
export const publish = <Text extends string, A, RD, RE>(
  topic: Topic<Text, A, RD, RE>,
  value: NoInfer<A>,
  options: Options & When & NonNullable<Subject.OptionsWithParams<NoInfer<Text>, {}>[0]>
): Effect.Effect<Scheduled, JetStreamError | NatsError, JetStream | RE> =>
  Effect.gen(function* () {
    const target = yield* topic.pattern.format(options.params as Subject.Params<Text>)
    const payload = yield* topic.codec.encode(value, target)
    const operation = { name: "schedule", kind: "producer", pattern: topic.pattern.text } as const
    return yield* Tracing.send(operation, target, options.headers, (headers) =>
      publishRaw(target, payload, { ...options, headers })
    )
  })

/** Removes a schedule. `false` if there was none, as after its one firing. */
export const cancel = (
  schedule: Location & { readonly id: string }
): Effect.Effect<boolean, JetStreamError | NatsError, JetStream> =>
  Effect.flatMap(subjectOf(schedule, schedule.id), (subject) =>
    Effect.map(Streams.purge(schedule.stream, { subject }), (purged) => purged > 0)
  )
