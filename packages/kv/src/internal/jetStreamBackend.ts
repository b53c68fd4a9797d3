import * as JetStream from "@effect-nats/jetstream/JetStream"
import type { StreamConfig } from "@effect-nats/jetstream/StreamConfig"
import * as Streams from "@effect-nats/jetstream/Streams"
import * as Duration from "effect/Duration"
import * as Effect from "effect/Effect"
import * as Option from "effect/Option"
import * as Stream from "effect/Stream"
import type { Bucket, Options, Status } from "../Bucket.ts"
import { BucketFailed, BucketMismatch, type Failure } from "../KvError.ts"
import type { Backend, Store, Write } from "./backend.ts"
import { failWith } from "./errors.ts"
import { type JetStreamFailure, translate, translateWrite } from "./jetStreamErrors.ts"
import { makeRead } from "./jetStreamReads.ts"
import { makeFollow } from "./jetStreamWatch.ts"
import { operationHeaders, prefixOf, streamOf } from "./wire.ts"

// Only what is declared, so that a bucket that another client made keeps the rest.
const declaredConfig = (options: Options): StreamConfig => ({
  description: options.description,
  maxMessagesPerSubject: options.history,
  maxAge: options.ttl,
  allowMessageTtl: options.markerTtl === undefined ? undefined : true,
  subjectDeleteMarkerTtl: options.markerTtl,
  maxMessageSize: options.maxValueSize,
  maxBytes: options.maxBytes,
  storage: options.storage,
  replicas: options.replicas,
  compression: options.compression === undefined ? undefined : options.compression ? "s2" : "none"
})

const newConfig = ({ name, options }: Bucket): StreamConfig => ({
  ...declaredConfig(options),
  subjects: [`${prefixOf(name)}>`],
  maxMessagesPerSubject: options.history ?? 1,
  discard: "new",
  allowRollup: true,
  allowDirect: true,
  denyDelete: true
})

const optionNames: Readonly<Record<string, keyof Options>> = {
  maxMessagesPerSubject: "history",
  maxAge: "ttl",
  allowMessageTtl: "markerTtl",
  subjectDeleteMarkerTtl: "markerTtl",
  maxMessageSize: "maxValueSize"
}

const inBucketTerms = (text: string): string => text.replace(/\w+/g, (word) => optionNames[word] ?? word)

const isBucket = (info: Streams.Info): boolean =>
  info.name.startsWith("KV_") && info.config.subjects.includes(`${prefixOf(info.name.slice(3))}>`)

const toStatus = ({ config, name, state }: Streams.Info): Status => {
  const duration = Option.liftPredicate((each: Duration.Duration) => Duration.isFinite(each) && !Duration.isZero(each))
  const limit = Option.liftPredicate((each: number) => each !== Infinity)
  return {
    name: name.slice(3),
    description: Option.fromUndefinedOr(config.description),
    history: config.maxMessagesPerSubject,
    ttl: duration(config.maxAge),
    markerTtl: duration(config.subjectDeleteMarkerTtl),
    maxValueSize: limit(config.maxMessageSize),
    maxBytes: limit(config.maxBytes),
    storage: config.storage,
    replicas: config.replicas,
    compression: config.compression !== "none",
    entries: state.messages,
    bytes: state.bytes,
    revision: state.lastSequence
  }
}

/** Buckets as JetStream streams, laid out as every NATS client expects them. */
export const jetStreamBackend = (jetStream: JetStream.Service): Backend => {
  const run = <A>(
    bucket: string,
    effect: Effect.Effect<A, JetStreamFailure, JetStream.JetStream>
  ): Effect.Effect<A, Failure> =>
    effect.pipe(
      Effect.provideService(JetStream.JetStream, jetStream),
      Effect.catch((error): Effect.Effect<never, Failure> => {
        if (error.reason._tag === "VersionRequired") {
          return failWith(new BucketFailed({ bucket, problem: inBucketTerms(error.message), cause: error }))
        }
        if (error.reason._tag !== "ConfigConflict") return Effect.fail(translate(error, bucket))
        const option = inBucketTerms(error.reason.field)
        return failWith(new BucketMismatch({ bucket, problem: `for ${option}, ${error.reason.problem}` }))
      })
    )

  const checked = (bucket: string, info: Streams.Info): Effect.Effect<Streams.Info, Failure> =>
    isBucket(info)
      ? Effect.succeed(info)
      : failWith(
          new BucketMismatch({ bucket, problem: `its stream does not store ${prefixOf(bucket)}>. It may be a mirror.` })
        )

  // An older cluster checks the revision before it replicates a write, so that several racing writers can all win.
  const requireAtomicity = jetStream.requireVersion("conditional writes to a bucket with replicas", "2.9.21")

  const storeOf = (info: Streams.Info): Store => {
    const status = toStatus(info)
    const bucket = status.name
    // Another domain or account is reached through its API prefix, for writes too.
    const target = jetStream.apiPrefix === "$JS.API" ? prefixOf(bucket) : `${jetStream.apiPrefix}.${prefixOf(bucket)}`
    // Without a message id, JetStream repeats only what certainly was not stored.
    const publish = (key: string, { expected, operation, timeout, ttlSeconds, value }: Write) =>
      jetStream.publish(target + key, value, {
        messageId: false,
        headers: operationHeaders[operation],
        expect: expected === undefined ? undefined : { lastSubjectSequence: expected },
        ttl: ttlSeconds === undefined ? undefined : ttlSeconds * 1000,
        timeout,
        retry: timeout === undefined
      })
    return {
      status,
      read: makeRead(jetStream, bucket, info.config.allowDirect),
      follow: makeFollow(jetStream, bucket),
      write: (key, write) =>
        Effect.mapBoth(
          write.expected !== undefined && status.replicas > 1
            ? Effect.flatMapEager(requireAtomicity, () => publish(key, write))
            : publish(key, write),
          {
            onSuccess: (ack) => ack.sequence,
            onFailure: (error) => translateWrite(error, bucket, key, write.expected)
          }
        ),
      drop: (key, revision) =>
        Effect.asVoid(run(bucket, Streams.purge(info.name, { subject: prefixOf(bucket) + key, before: revision + 1 })))
    }
  }

  const ensure = Effect.fnUntraced(function* (bucket: Bucket) {
    const { name, options } = bucket
    const stream = streamOf(name)
    // If the creation fails, another process may have been first. That one's bucket is then reconciled like any other.
    const create = Effect.catch(Streams.create(Streams.make(stream, newConfig(bucket))), (error) =>
      Effect.mapError(Streams.info(stream), () => error)
    )
    const existing = yield* run(
      name,
      options.mode === "bind"
        ? Streams.info(stream)
        : Effect.catchReason(Streams.info(stream), "JetStreamError", "StreamNotFound", () => create)
    )
    yield* checked(name, existing)
    const config = declaredConfig(options)
    if (Object.values(config).every((setting) => setting === undefined)) return storeOf(existing)
    const { allowDataLoss, mode } = options
    return storeOf(yield* run(name, Streams.update(Streams.make(stream, { ...config, allowDataLoss, mode }))))
  })

  return {
    ensure,
    status: (name) =>
      Effect.flatMap(run(name, Streams.info(streamOf(name))), (info) => Effect.map(checked(name, info), toStatus)),
    buckets: Streams.list({ subject: "$KV.*.>" }).pipe(
      Stream.filter(isBucket),
      Stream.map(toStatus),
      Stream.mapError((error) => translate(error, "*")),
      Stream.provideService(JetStream.JetStream, jetStream)
    ),
    deleteBucket: (name) =>
      run(
        name,
        Streams.delete(streamOf(name)).pipe(
          Effect.as(true),
          Effect.catchReason("JetStreamError", "StreamNotFound", () => Effect.succeed(false))
        )
      )
  }
}
