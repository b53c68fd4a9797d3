import type * as Headers from "@effect-nats/core/Headers"
import type { StreamInfo, StreamSourceInfo } from "@nats-io/jetstream"
import * as DateTime from "effect/DateTime"
import * as Duration from "effect/Duration"
import * as Effect from "effect/Effect"
import * as Option from "effect/Option"
import * as Stream from "effect/Stream"
import type { Service } from "../JetStream.ts"
import type { Info, SourceInfo, StoredMessage, SubjectCount } from "../Streams.ts"
import type { Failure } from "./errors.ts"
import { decodeConfig } from "./streamFields.ts"
import { fromBase64 } from "./values.ts"

/** The paging fields of a listing. */
export interface Page {
  readonly total?: number
}

/** Every item of a paged API call. The server pages by offset, so a change between two pages can shift an item. */
export const paged = <Reply, A>(
  jetStream: Service,
  path: string,
  body: object,
  items: (reply: Reply) => Effect.Effect<ReadonlyArray<A>, Failure>
): Stream.Stream<A, Failure> =>
  Stream.paginate(0, (offset) =>
    Effect.flatMap(jetStream.request<Reply & Page>(path, { ...body, offset }), (reply) =>
      Effect.map(items(reply), (page) => {
        const next = offset + page.length
        return [page, page.length > 0 && next < (reply.total ?? 0) ? Option.some(next) : Option.none()] as const
      })
    )
  )

/** The subjects that hold messages in a stream, with their counts. */
export const subjectCounts = (
  jetStream: Service,
  stream: string,
  filter: string
): Stream.Stream<SubjectCount, Failure> =>
  paged(jetStream, `STREAM.INFO.${stream}`, { subjects_filter: filter }, (reply: StreamInfo) =>
    Effect.succeed(Object.entries(reply.state.subjects ?? {}).map(([subject, messages]) => ({ subject, messages })))
  )

// The server writes "no time" as the year 1, or as 1970.
const timeOf = (text: string): Option.Option<DateTime.Utc> =>
  Date.parse(text) > 0 ? Option.some(DateTime.makeUnsafe(text)) : Option.none()

const sourceInfo = (wire: StreamSourceInfo): SourceInfo => ({
  name: wire.name,
  lag: wire.lag,
  lastSeen: wire.active < 0 ? Option.none() : Option.some(Duration.millis(wire.active / 1e6)),
  error: Option.fromUndefinedOr(wire.error?.description)
})

/** A stream's info, from its wire form. */
export const toInfo = (wire: StreamInfo): Info => ({
  name: wire.config.name,
  created: DateTime.makeUnsafe(wire.created),
  config: decodeConfig(wire.config) as Info["config"],
  state: {
    messages: wire.state.messages,
    bytes: wire.state.bytes,
    firstSequence: wire.state.first_seq,
    lastSequence: wire.state.last_seq,
    firstTime: wire.state.messages > 0 ? timeOf(wire.state.first_ts) : Option.none(),
    lastTime: timeOf(wire.state.last_ts),
    subjects: wire.state.num_subjects ?? 0,
    deleted: wire.state.num_deleted ?? 0,
    consumers: wire.state.consumer_count
  },
  leader: Option.fromUndefinedOr(wire.cluster?.leader || undefined),
  followers: (wire.cluster?.replicas ?? []).map((peer) => ({
    name: peer.name,
    current: peer.current,
    offline: peer.offline === true,
    lag: peer.lag ?? 0
  })),
  mirror: Option.map(Option.fromNullishOr(wire.mirror), sourceInfo),
  sources: (wire.sources ?? []).map(sourceInfo),
  raw: wire
})

/** A message in the reply to a leader read. */
export interface WireMessage {
  readonly subject: string
  readonly seq: number
  readonly time: string
  readonly hdrs?: string
  readonly data?: string
}

const decoder = new TextDecoder()

const headersOf = (block: string | undefined): Headers.Headers =>
  block === undefined
    ? []
    : decoder
        .decode(fromBase64(block))
        .split("\r\n")
        .slice(1)
        .flatMap((line) => {
          const colon = line.indexOf(":")
          return colon > 0 ? [[line.slice(0, colon), line.slice(colon + 1).trim()] as const] : []
        })

/** A stored message, from its wire form. */
export const toStoredMessage = (stream: string, wire: WireMessage): StoredMessage => ({
  stream,
  sequence: wire.seq,
  time: DateTime.makeUnsafe(Date.parse(wire.time)),
  subject: wire.subject,
  params: {},
  replyTo: Option.none(),
  status: Option.none(),
  headers: headersOf(wire.hdrs),
  data: fromBase64(wire.data)
})
