import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import * as Option from "effect/Option"
import * as Stream from "effect/Stream"
import type { Message, Outgoing } from "../../Message.ts"
import type { Service } from "../../Nats.ts"
import { type NatsError, Unsupported } from "../../NatsError.ts"
import { isRefused, makeFrame } from "../connection/frame.ts"
import { failWith } from "../errors.ts"
import { filterMapSubscription } from "../subscriptionViews.ts"
import { combine } from "./members.ts"
import { placeAmong } from "./placement.ts"

/** One of several independent systems. */
export interface Shard {
  readonly name: string
  readonly nats: Service
}

// A reply must go back to the shard that its request came from, whatever its subject hashes to.
const replyPrefix = "_SHARD."

const from = (shard: Shard, message: Message): Message =>
  Option.isNone(message.replyTo)
    ? message
    : {
        subject: message.subject,
        params: message.params,
        data: message.data,
        headers: message.headers,
        status: message.status,
        replyTo: Option.some(`${replyPrefix}${shard.name}.${message.replyTo.value}`)
      }

const refuse = (feature: string, problem: string): Effect.Effect<never, NatsError> =>
  failWith(new Unsupported({ feature, problem }))

const needsOneSystem = (feature: string): Effect.Effect<never, NatsError> =>
  refuse(feature, "this connection is sharded over independent servers. Provide the Layer of one shard to it")

const ownReplySubject = refuse(
  "a reply subject of your own",
  "its subscription may be on another shard than the responder. Use request or requestMany"
)

/** One service over independent systems, each of which carries a share of the subjects. */
export const makeShards = (shards: ReadonlyArray<Shard>): Service => {
  const shardOf = placeAmong(shards)

  const route = (subject: string): readonly [shard: Shard, subject: string] => {
    const origin = subject.startsWith(replyPrefix)
      ? shards.find(({ name }) => subject.startsWith(`${name}.`, replyPrefix.length))
      : undefined
    return origin === undefined
      ? [shardOf(subject), subject]
      : [origin, subject.slice(replyPrefix.length + origin.name.length + 1)]
  }

  const publishAll: Service["publishAll"] = Effect.fnUntraced(function* (messages) {
    const parts = new Map<Service, Array<Outgoing>>()
    for (const message of messages) {
      if (message.replyTo !== undefined) return yield* ownReplySubject
      const [{ nats }, subject] = route(message.subject)
      const part = parts.get(nats) ?? []
      parts.set(nats, part)
      part.push({ ...message, subject })
    }
    // One invalid message must keep the other shards' parts from going out too.
    for (const [nats, part] of parts.size > 1 ? parts : []) {
      const info = yield* Effect.catchReason(
        Effect.asSome(nats.serverInfo),
        "NatsError",
        "Unsupported",
        () => Effect.succeedNone
      )
      const maxPayload = Option.isSome(info) ? info.value.maxPayload : Infinity
      for (const { headers, payload = "", subject } of part) {
        const frame = makeFrame(subject, payload, headers, undefined, maxPayload)
        if (isRefused(frame)) return yield* frame
      }
    }
    yield* Effect.forEach(parts, ([nats, part]) => nats.publishAll(part), { concurrency: "unbounded", discard: true })
  })

  return {
    ...combine(shards.map(({ nats }) => nats)),
    publish: (target, payload, options) => {
      if (options?.replyTo !== undefined) return ownReplySubject
      const [shard, subject] = route(target)
      return shard.nats.publish(subject, payload, options)
    },
    publishAll,
    subscribe: (target, options) => {
      if (/(?:^|\.)[*>](?:$|\.)/.test(target)) {
        return refuse(`the wildcard in ${JSON.stringify(target)}`, "its subjects lie on several shards. Name each one")
      }
      const [shard, subject] = route(target)
      return Effect.map(shard.nats.subscribe(subject, options), (subscription) =>
        filterMapSubscription(subscription, Context.empty(), (message) => Effect.succeed(from(shard, message)))
      )
    },
    request: (target, payload, options) => {
      const [shard, subject] = route(target)
      return Effect.map(shard.nats.request(subject, payload, options), (reply) => from(shard, reply))
    },
    requestMany: (target, payload, options) => {
      const [shard, subject] = route(target)
      return Stream.map(shard.nats.requestMany(subject, payload, options), (reply) => from(shard, reply))
    },
    serverInfo: needsOneSystem("server info"),
    pin: needsOneSystem,
    rawConnectionUnsafe: needsOneSystem("the raw connection")
  }
}
