import type { ConsumerInfo, StreamInfo } from "@nats-io/jetstream"
import * as Effect from "effect/Effect"
import type { RequestOptions, Service } from "../JetStream.ts"
import { type JetStreamError, PullRefused, StreamReplaced } from "../JetStreamError.ts"
import type { Wire } from "./consumerFields.ts"
import { type Failure, failWith } from "./errors.ts"

/** One short attempt, for a reader that is recovering: a request sent during an election is never answered. */
export const probe: RequestOptions = { retry: false, timeout: 1500 }

/** The subject that a consumer's pulls go to. */
export const nextSubject = (js: Service, stream: string, consumer: string): string =>
  `${js.apiPrefix}.CONSUMER.MSG.NEXT.${stream}.${consumer}`

/** Creates a consumer, or updates the one of its name. The filter is in the subject, where permissions can see it. */
export const create = (
  js: Service,
  stream: string,
  config: Wire,
  options?: RequestOptions & { readonly action?: "create" | "update" | undefined }
): Effect.Effect<ConsumerInfo, Failure> => {
  const filter = config["filter_subject"]
  // A request's subject cannot hold wildcards, so such a filter goes in the body only.
  const isLiteral = typeof filter === "string" && filter !== "" && !/[*>]/.test(filter)
  const path = `CONSUMER.CREATE.${stream}.${config["name"]}${isLiteral ? `.${filter}` : ""}`
  return js.request(path, { stream_name: stream, config, action: options?.action }, { ...options, idempotent: true })
}

/** A consumer's settings and state. */
export const info = (
  js: Service,
  stream: string,
  consumer: string,
  options?: RequestOptions
): Effect.Effect<ConsumerInfo, Failure> => js.request(`CONSUMER.INFO.${stream}.${consumer}`, undefined, options)

/**
 * Has the consumer's leader forget the pulls that no one listens for, as it does when asked for its info. Server 2.9
 * would offer a handed-back message to such a pull, and then leave it until its ack wait is over.
 */
export const sweepPulls = (js: Service, stream: string, consumer: string): Effect.Effect<void> =>
  Effect.flatMap(js.nats.state, (state) =>
    state === "Connected" ? Effect.ignore(info(js, stream, consumer, { retry: false, timeout: 1000 })) : Effect.void
  )

/** Releases a priority group's pinned client. */
export const unpin = (js: Service, stream: string, consumer: string, group: string): Effect.Effect<void, Failure> =>
  Effect.asVoid(js.request(`CONSUMER.UNPIN.${stream}.${consumer}`, { group }, { idempotent: true }))

/** Tries, for a second, to delete an ephemeral consumer. One that stays removes itself once it is inactive. */
export const discard = (
  js: Service,
  stream: string,
  consumer: string
): Effect.Effect<"deleted" | "absent" | "unknown"> =>
  Effect.flatMap(js.nats.state, (state) =>
    state === "Connected"
      ? Effect.match(js.request(`CONSUMER.DELETE.${stream}.${consumer}`, undefined, { retry: false, timeout: 1000 }), {
          onSuccess: () => "deleted",
          onFailure: ({ reason }) =>
            reason._tag === "ConsumerNotFound" || reason._tag === "StreamNotFound" ? "absent" : "unknown"
        })
      : Effect.succeed("unknown")
  )

/** What tells one stream from a later one of the same name. */
export interface StreamState {
  readonly created: number
  /** When the server said all this, if it tells. */
  readonly at: number
  readonly raftGroup: string | undefined
  /** When its oldest message was stored. */
  readonly oldest: number
  readonly lastSequence: number
}

/** A stream's present state. */
export const streamState = (
  js: Service,
  stream: string,
  options?: RequestOptions
): Effect.Effect<StreamState, Failure> =>
  Effect.map(
    js.request<StreamInfo>(`STREAM.INFO.${stream}`, undefined, options),
    ({ cluster, config, created, state, ts }) => ({
      created: Date.parse(created),
      at: Date.parse(ts ?? created),
      // Only a replicated stream's group has a name that is new each time.
      raftGroup: config.num_replicas > 1 ? cluster?.raft_group : undefined,
      oldest: state.messages > 0 ? Date.parse(state.first_ts) : Infinity,
      lastSequence: state.last_seq
    })
  )

/**
 * Whether a stream is still the one that it was. A cluster that was asked twice to create it gives the second time
 * after a restart. So it is also the same if it was seen, or holds a message from, before that time, or kept its group.
 */
export const isSameStream = (then: StreamState, now: StreamState): boolean =>
  now.created === then.created ||
  now.created < then.at ||
  (now.raftGroup !== undefined && now.raftGroup === then.raftGroup) ||
  now.oldest < now.created

/** Fails with `StreamReplaced`. */
export const streamReplaced = (stream: string): Effect.Effect<never, JetStreamError> =>
  failWith(new StreamReplaced({ stream }))

/** Fails with `PullRefused`. */
export const pullRefused = (
  stream: string,
  consumer: string,
  refusal: { readonly code: number; readonly problem: string }
): Effect.Effect<never, JetStreamError> =>
  failWith(new PullRefused({ stream, consumer, status: refusal.code, description: refusal.problem }))
