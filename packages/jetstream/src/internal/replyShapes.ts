/**
 * What the API's replies must hold for this package to read them. Any subscriber can answer on an API subject.
 */
import * as Schema from "effect/Schema"
import * as ConsumerFields from "./consumerFields.ts"
import * as StreamFields from "./streamFields.ts"

const { Boolean: Flag, Number: Num, String: Text, Struct } = Schema

// Go leaves out what is empty, or writes `null` for it.
const maybe = <S extends Schema.Top>(schema: S) => Schema.optional(Schema.NullOr(schema))
const textThat = (holds: (text: string) => boolean) => Text.check(Schema.makeFilter(holds))

const Time = textThat(
  (text) => /^\d{4}-\d\d-\d\dT[\d:.]+(?:Z|[+-]\d\d:\d\d)$/.test(text) && !Number.isNaN(Date.parse(text))
)
const Base64 = textThat((text) => text.length % 4 === 0 && /^[A-Za-z0-9+/]*={0,2}$/.test(text))
const Texts = maybe(Schema.Array(Text))

const isShallow = (value: unknown, levels: number): boolean =>
  typeof value !== "object" ||
  value === null ||
  (levels > 0 && Object.values(value).every((each) => isShallow(each, levels - 1)))

// Settings are compared and sent back whole, those unknown here included, so their depth is bounded too.
const settingsFor = (decode: (wire: StreamFields.Wire) => unknown) =>
  Schema.Record(Text, Schema.Unknown).check(
    Schema.makeFilter((wire) => {
      try {
        decode(wire)
        return isShallow(wire, 16)
      } catch {
        return false
      }
    })
  )

const both = (first: Schema.Top, second: Schema.Top) => {
  const [isFirst, isSecond] = [Schema.is(first), Schema.is(second)]
  return Schema.Unknown.check(Schema.makeFilter((value) => isFirst(value) && isSecond(value)))
}

const Source = Struct({ name: Text, lag: Num, active: Num })
const Cluster = maybe(
  Struct({ leader: maybe(Text), replicas: maybe(Schema.Array(Struct({ name: Text, current: Flag }))) })
)

const StreamInfo = Struct({
  created: Time,
  config: both(Struct({ name: Text, subjects: Texts }), settingsFor(StreamFields.decodeConfig)),
  state: Struct({
    messages: Num,
    bytes: Num,
    first_seq: Num,
    last_seq: Num,
    first_ts: Time,
    last_ts: Time,
    consumer_count: Num,
    subjects: maybe(Schema.Record(Text, Num))
  }),
  cluster: Cluster,
  mirror: maybe(Source),
  sources: maybe(Schema.Array(Source)),
  total: maybe(Num)
})

const ConsumerInfo = Struct({
  stream_name: Text,
  name: Text,
  created: Time,
  config: both(
    Struct({
      filter_subject: maybe(Text),
      filter_subjects: Texts,
      deliver_subject: maybe(Text),
      pause_until: maybe(Time)
    }),
    settingsFor(ConsumerFields.decodeConfig)
  ),
  delivered: Struct({ stream_seq: Num }),
  ack_floor: Struct({ stream_seq: Num }),
  num_pending: Num,
  num_ack_pending: Num,
  num_redelivered: Num,
  num_waiting: Num,
  cluster: Cluster
})

const usage = {
  memory: Num,
  storage: Num,
  streams: Num,
  consumers: Num,
  limits: Struct({
    max_memory: Num,
    max_storage: Num,
    max_streams: Num,
    max_consumers: Num,
    max_ack_pending: maybe(Num),
    memory_max_stream_bytes: maybe(Num),
    storage_max_stream_bytes: maybe(Num)
  })
}
const AccountInfo = Struct({
  ...usage,
  api: Struct({ total: Num, errors: Num }),
  tiers: maybe(Schema.Record(Text, Struct(usage)))
})

const StoredMessage = Struct({
  subject: Text,
  seq: Num,
  time: Time,
  hdrs: Schema.optional(Base64),
  data: maybe(Base64)
})
const page = { total: Num, missing: Texts }

const shapes: ReadonlyArray<readonly [path: RegExp, fits: (reply: unknown) => boolean]> = [
  [/^STREAM\.MSG\.GET\./, Schema.is(Struct({ message: StoredMessage }))],
  [/^STREAM\.(?:INFO|CREATE|UPDATE)\./, Schema.is(StreamInfo)],
  [/^STREAM\.NAMES$/, Schema.is(Struct({ ...page, streams: Texts }))],
  [/^STREAM\.LIST$/, Schema.is(Struct({ ...page, streams: maybe(Schema.Array(StreamInfo)) }))],
  [/^STREAM\.PURGE\./, Schema.is(Struct({ purged: Num }))],
  [/^(?:STREAM|STREAM\.MSG|CONSUMER)\.DELETE\./, Schema.is(Struct({ success: Schema.Literal(true) }))],
  [/^CONSUMER\.(?:INFO|CREATE)\./, Schema.is(ConsumerInfo)],
  [/^CONSUMER\.NAMES\./, Schema.is(Struct({ ...page, consumers: Texts }))],
  [/^CONSUMER\.LIST\./, Schema.is(Struct({ ...page, consumers: maybe(Schema.Array(ConsumerInfo)) }))],
  [/^INFO$/, Schema.is(AccountInfo)]
]

/** Whether a reply can be read. One to a call that this package does not read always can. */
export const isReadable = (path: string, reply: unknown): boolean =>
  shapes.find(([pattern]) => pattern.test(path))?.[1](reply) ?? true
