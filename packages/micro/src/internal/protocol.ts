/** The replies of the NATS service protocol, as they are on the wire. Times are nanoseconds. */
import * as Duration from "effect/Duration"
import * as Option from "effect/Option"
import * as Schema from "effect/Schema"
import type * as Discovery from "../Discovery.ts"

/** The subject prefix of discovery, unless an option names another. */
export const defaultPrefix = "$SRV"

/** What an instance can be asked. */
export const verbs = ["PING", "INFO", "STATS"] as const

/** One of `verbs`. */
export type Verb = (typeof verbs)[number]

// Other clients leave out what is empty, or write null for it.
const lenient = <S extends Schema.Top>(schema: S): Schema.optionalKey<Schema.NullOr<S>> =>
  Schema.optionalKey(Schema.NullOr(schema))

const metadata = lenient(Schema.Record(Schema.String, Schema.String))
const identity = { name: Schema.String, id: Schema.String, version: Schema.String, metadata }
const endpoint = { name: Schema.String, subject: Schema.String, queue_group: lenient(Schema.String) }

/** The reply to PING. */
export const Ping = Schema.Struct(identity)

/** The reply to INFO. */
export const Info = Schema.Struct({
  ...identity,
  description: lenient(Schema.String),
  endpoints: lenient(Schema.Array(Schema.Struct({ ...endpoint, metadata })))
})

/** The reply to STATS. */
export const Stats = Schema.Struct({
  ...identity,
  started: Schema.DateTimeUtcFromString,
  endpoints: lenient(
    Schema.Array(
      Schema.Struct({
        ...endpoint,
        num_requests: Schema.Finite,
        num_errors: Schema.Finite,
        last_error: lenient(Schema.String),
        processing_time: Schema.Finite,
        average_processing_time: Schema.Finite,
        data: Schema.optionalKey(Schema.Json)
      })
    )
  )
})

const present = (text: string | null | undefined): Option.Option<string> => (text ? Option.some(text) : Option.none())
const nanos = (count: number): Duration.Duration => Duration.nanos(BigInt(Math.round(count)))

/** A PING reply as users see it. */
export const toIdentity = ({ id, metadata, name, version }: typeof Ping.Type): Discovery.Identity => ({
  name,
  id,
  version,
  metadata: metadata ?? {}
})

/** An INFO reply as users see it. */
export const toInfo = (wire: typeof Info.Type): Discovery.Info => ({
  ...toIdentity(wire),
  description: present(wire.description),
  endpoints: (wire.endpoints ?? []).map((each) => ({
    name: each.name,
    subject: each.subject,
    queueGroup: present(each.queue_group),
    metadata: each.metadata ?? {}
  }))
})

/** A STATS reply as users see it. */
export const toStats = (wire: typeof Stats.Type): Discovery.Stats => ({
  ...toIdentity(wire),
  started: wire.started,
  endpoints: (wire.endpoints ?? []).map((each) => ({
    name: each.name,
    subject: each.subject,
    queueGroup: present(each.queue_group),
    requests: each.num_requests,
    errors: each.num_errors,
    lastError: present(each.last_error),
    processingTime: nanos(each.processing_time),
    averageProcessingTime: nanos(each.average_processing_time),
    data: Option.fromNullishOr(each.data)
  }))
})
