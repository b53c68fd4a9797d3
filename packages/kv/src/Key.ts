/**
 * A key joins a bucket, a pattern such as `users.{id}` and a codec.
 *
 * An operation on one key takes the parameters after the key, and leaves them out if the pattern has none.
 */
import * as Codec from "@effect-nats/core/Codec"
import type { Payload } from "@effect-nats/core/Message"
import type { NatsError } from "@effect-nats/core/NatsError"
import * as Subject from "@effect-nats/core/Subject"
import * as Effect from "effect/Effect"
import * as Option from "effect/Option"
import * as Stream from "effect/Stream"
import type { Bucket } from "./Bucket.ts"
import type * as Entry from "./Entry.ts"
import { filterOf, nameOf, paramsOf, placeOf, splitArguments } from "./internal/keyAccess.ts"
import { escaping } from "./internal/keySyntax.ts"
import { modifyBytes } from "./internal/modify.ts"
import * as Kv from "./Kv.ts"
import type { Failure } from "./KvError.ts"

/** The keys of a bucket that fit `Text`, whose values are an `A`. A plain value, safe to import anywhere. */
export interface Key<Text extends string, A, DecodingServices = never, EncodingServices = never> {
  readonly bucket: Bucket
  readonly pattern: Subject.Pattern<Text>
  readonly codec: Codec.Codec<A, DecodingServices, EncodingServices>
}

/** The arguments after a key: its parameters, if the pattern's type shows any, and then `Rest`. */
export type Arguments<Text extends string, Rest extends ReadonlyArray<unknown> = []> = string extends Text
  ? Rest
  : [keyof Subject.Params<Text>] extends [never]
    ? Rest
    : [params: Subject.Params<Text>, ...Rest]

/** Something found under a pattern, with the parameters of its key, unescaped. */
export type WithParams<Text extends string, Found> = Found & { readonly params: Subject.Params<Text> }

/** One revision of a typed key. */
export type Change<Text extends string, A> = WithParams<Text, Entry.Entry<A> | Entry.Removed | Entry.Undecodable>

/** What a watch of typed keys emits. */
export type Event<Text extends string, A> = Change<Text, A> | Entry.CaughtUp

/** Narrows an operation on many keys. */
export interface FilterOptions<Text extends string> {
  /** Only the keys with these parameters. */
  readonly params?: Partial<Subject.Params<Text>> | undefined
}

/** Options for a watch. */
export interface WatchOptions<Text extends string> extends FilterOptions<Text>, Omit<Kv.WatchOptions, "metadataOnly"> {}

/** Options for `modify`. */
export interface ModifyOptions extends Kv.WriteOptions {
  /** How often it may lose to other writers before it fails with `Contended`. Default: 100. */
  readonly maxAttempts?: number | undefined
}

/** Declares a key. A Schema stands for its JSON codec. A pattern with `*` or `>` only serves to list and watch. */
export const make = <const Text extends string, C extends Codec.Input>(
  bucket: Bucket,
  pattern: Subject.Checked<Text>,
  codec: C
): Key<Text, C["Type"], C["DecodingServices"], C["EncodingServices"]> => ({
  bucket,
  pattern: Subject.pattern(pattern as Text, escaping),
  codec: Codec.from(codec)
})

/** Fits any text into one part of a raw key, as a parameter is. Letters, digits, `_`, `-` and `/` go unchanged. */
export const escape: (text: string) => string = escaping.escape

/** Reverses `escape`. What `escape` never writes is left as it is. */
export const unescape: (token: string) => string = escaping.unescape

// The hot paths: with a synchronous codec, all up to the request runs in one step of the fiber.
const withName = <Text extends string, A, RD, RE, Rest extends ReadonlyArray<unknown>, B, E, R>(
  key: Key<Text, A, RD, RE>,
  args: Arguments<Text, Rest>,
  f: (kv: Kv.Service, name: string, rest: Rest) => Effect.Effect<B, E, R>
): Effect.Effect<B, E | Failure, R | Kv.Kv> =>
  Kv.Kv.use((kv) => {
    const [params, rest] = splitArguments(key, args)
    return Effect.flatMapEager(nameOf(key, params), (name) => f(kv, name, rest as Rest))
  })

const withPayload = <Text extends string, A, RD, RE, Options>(
  key: Key<Text, A, RD, RE>,
  args: ReadonlyArray<unknown>,
  write: (kv: Kv.Service, name: string, payload: Payload, options: Options) => Effect.Effect<number, Failure>
): Effect.Effect<number, Failure, RE | Kv.Kv> =>
  withName(key, args as Arguments<Text, [A, Options]>, (kv, name, [value, options]: [A, Options]) =>
    Effect.flatMapEager(key.codec.encode(value, placeOf(key, name)), (payload) => write(kv, name, payload, options))
  )

type ReadArguments = [options?: Kv.ReadOptions]
type RemoveArguments = [options?: Kv.RemoveOptions]

/** A key's value. A key that was deleted, was purged or has expired is absent. */
export const get = <Text extends string, A, RD, RE>(
  key: Key<Text, A, RD, RE>,
  ...args: Arguments<NoInfer<Text>, ReadArguments>
): Effect.Effect<Option.Option<A>, Failure, Kv.Kv | RD> =>
  withName(key, args, (kv, name, [options]: ReadArguments) =>
    Effect.flatMap(kv.getChange(key.bucket, name, options), (found) =>
      Option.isSome(found) && found.value._tag === "Put"
        ? Effect.mapEager(key.codec.decode(found.value.value, placeOf(key, name)), Option.some)
        : Effect.succeedNone
    )
  )

/** A key's value, with its revision and time. */
export const getEntry = <Text extends string, A, RD, RE>(
  key: Key<Text, A, RD, RE>,
  ...args: Arguments<NoInfer<Text>, ReadArguments>
): Effect.Effect<Option.Option<Entry.Entry<A>>, Failure, Kv.Kv | RD> =>
  withName(key, args, (kv, name, [options]: ReadArguments) =>
    Effect.flatMap(kv.get(key.bucket, name, options), (found) =>
      Option.isSome(found)
        ? Effect.mapEager(key.codec.decode(found.value.value, placeOf(key, name)), (value) =>
            Option.some({ ...found.value, value })
          )
        : Effect.succeedNone
    )
  )

/** Writes a value, and gives its revision. */
export const put = <Text extends string, A, RD, RE>(
  key: Key<Text, A, RD, RE>,
  ...args: Arguments<NoInfer<Text>, [value: NoInfer<A>, options?: Kv.WriteOptions]>
): Effect.Effect<number, Failure, Kv.Kv | RE> =>
  withPayload(key, args, (kv, name, payload, options?: Kv.WriteOptions) => kv.put(key.bucket, name, payload, options))

/** Writes a value if the key is absent, and otherwise fails with `Conflict`. */
export const create = <Text extends string, A, RD, RE>(
  key: Key<Text, A, RD, RE>,
  ...args: Arguments<NoInfer<Text>, [value: NoInfer<A>, options?: Kv.WriteOptions]>
): Effect.Effect<number, Failure, Kv.Kv | RE> =>
  withPayload(key, args, (kv, name, payload, options?: Kv.WriteOptions) =>
    kv.create(key.bucket, name, payload, options)
  )

/** Writes a value if the key is still at `revision`, and otherwise fails with `Conflict`. */
export const update = <Text extends string, A, RD, RE>(
  key: Key<Text, A, RD, RE>,
  ...args: Arguments<NoInfer<Text>, [value: NoInfer<A>, options: Kv.UpdateOptions]>
): Effect.Effect<number, Failure, Kv.Kv | RE> =>
  withPayload(key, args, (kv, name, payload, options: Kv.UpdateOptions) =>
    kv.update(key.bucket, name, payload, options)
  )

type ModifyArguments<A, E, R> = [f: (current: Option.Option<A>) => A | Effect.Effect<A, E, R>, options?: ModifyOptions]

/**
 * Replaces a value by a function of it, atomically, and gives the new value. If another writer comes between, `f`
 * runs again on that writer's value. If `f` fails, nothing is written. After a lost reply it fails with
 * `UnknownOutcome`, so the result of `f` is stored at most once.
 */
export const modify = <Text extends string, A, RD, RE, E = never, R = never>(
  key: Key<Text, A, RD, RE>,
  ...args: Arguments<NoInfer<Text>, ModifyArguments<NoInfer<A>, E, R>>
): Effect.Effect<A, E | Failure, Kv.Kv | RD | RE | R> =>
  withName(key, args, (kv, name, [f, options]: ModifyArguments<A, E, R>) => {
    const place = placeOf(key, name)
    const step = Effect.fnUntraced(function* (data: Option.Option<Uint8Array>) {
      const next = f(Option.isSome(data) ? Option.some(yield* key.codec.decode(data.value, place)) : Option.none())
      const value = Effect.isEffect(next) ? yield* next as Effect.Effect<A, E, R> : next
      return [value, yield* key.codec.encode(value, place)] as const
    })
    return modifyBytes(kv, key.bucket, name, step, options)
  })

const deleteKey = <Text extends string, A, RD, RE>(
  key: Key<Text, A, RD, RE>,
  ...args: Arguments<NoInfer<Text>, RemoveArguments>
): Effect.Effect<number, Failure, Kv.Kv> =>
  withName(key, args, (kv, name, [options]: RemoveArguments) => kv.delete(key.bucket, name, options))

export {
  /** Removes a key and keeps its history. It gives the revision of the marker. */
  deleteKey as delete
}

/** Removes a key and its history. It gives the revision of the marker. */
export const purge = <Text extends string, A, RD, RE>(
  key: Key<Text, A, RD, RE>,
  ...args: Arguments<NoInfer<Text>, RemoveArguments>
): Effect.Effect<number, Failure, Kv.Kv> =>
  withName(key, args, (kv, name, [options]: RemoveArguments) => kv.purge(key.bucket, name, options))

const withFilter = <Text extends string, A, RD, RE, B, R>(
  key: Key<Text, A, RD, RE>,
  options: FilterOptions<Text> | undefined,
  f: (kv: Kv.Service, filter: string) => Stream.Stream<B, Failure, R>
): Stream.Stream<B, Failure, R | Kv.Kv> =>
  Stream.unwrap(Kv.Kv.use((kv) => Effect.map(filterOf(key, options?.params), (filter) => f(kv, filter))))

// Chunk by chunk, where `Stream.mapEffect` would emit one element at a time.
const mapChunks = <A, B, E, R>(
  self: Stream.Stream<A, Failure>,
  f: (element: A) => Effect.Effect<B, E, R>
): Stream.Stream<B, E | Failure, R> => Stream.mapArrayEffect(self, (chunk) => Effect.forEach(chunk, f))

const decodeEntry = <Text extends string, A, RD, RE>(
  key: Key<Text, A, RD, RE>,
  entry: Entry.Entry
): Effect.Effect<WithParams<Text, Entry.Entry<A>>, NatsError, RD> =>
  Effect.mapEager(key.codec.decode(entry.value, placeOf(key, entry.key)), (value) => ({
    ...entry,
    value,
    params: paramsOf(key, entry.key)
  }))

const decodeChange = <Text extends string, A, RD, RE>(
  key: Key<Text, A, RD, RE>,
  change: Entry.Change
): Effect.Effect<Change<Text, A>, never, RD> => {
  if (change._tag === "Removed") return Effect.succeed({ ...change, params: paramsOf(key, change.key) })
  return Effect.catchEager(decodeEntry(key, change), (error) => {
    const { value: data, ...metadata } = change
    return Effect.succeed({ ...metadata, _tag: "Undecodable" as const, error, data, params: paramsOf(key, change.key) })
  })
}

/** A key's stored revisions, oldest first. */
export const history = <Text extends string, A, RD, RE>(
  key: Key<Text, A, RD, RE>,
  ...args: Arguments<NoInfer<Text>>
): Stream.Stream<Change<Text, A>, Failure, Kv.Kv | RD> =>
  Stream.unwrap(
    withName<Text, A, RD, RE, [], Stream.Stream<Change<Text, A>, Failure, RD>, never, never>(key, args, (kv, name) =>
      Effect.succeed(mapChunks(kv.history(key.bucket, name), (change) => decodeChange(key, change)))
    )
  )

/** The parameters of each key that has a value. The listing is whole, or it fails. */
export const keys = <Text extends string, A, RD, RE>(
  key: Key<Text, A, RD, RE>,
  options?: FilterOptions<NoInfer<Text>>
): Stream.Stream<Subject.Params<Text>, Failure, Kv.Kv> =>
  withFilter(key, options, (kv, filter) => Stream.map(kv.keys(key.bucket, filter), (name) => paramsOf(key, name)))

/** Each key that has a value, with that value. The listing is whole, or it fails, also if a value does not decode. */
export const getAll = <Text extends string, A, RD, RE>(
  key: Key<Text, A, RD, RE>,
  options?: FilterOptions<NoInfer<Text>>
): Stream.Stream<WithParams<Text, Entry.Entry<A>>, Failure, Kv.Kv | RD> =>
  withFilter(key, options, (kv, filter) => mapChunks(kv.getAll(key.bucket, filter), (entry) => decodeEntry(key, entry)))

/** The stored values, one `CaughtUp`, then every later change. A value that does not decode comes as `Undecodable`. */
export const watch = <Text extends string, A, RD, RE>(
  key: Key<Text, A, RD, RE>,
  options?: WatchOptions<NoInfer<Text>>
): Stream.Stream<Event<Text, A>, Failure, Kv.Kv | RD> =>
  withFilter(key, options, (kv, filter) =>
    mapChunks(
      kv.watch(key.bucket, filter, { ...options, metadataOnly: false }),
      (event): Effect.Effect<Event<Text, A>, never, RD> =>
        event._tag === "CaughtUp" ? Effect.succeed(event) : decodeChange(key, event)
    )
  )

/** As `watch`, but the values stay on the server. */
export const watchMetadata = <Text extends string, A, RD, RE>(
  key: Key<Text, A, RD, RE>,
  options?: WatchOptions<NoInfer<Text>>
): Stream.Stream<WithParams<Text, Entry.Change<undefined>> | Entry.CaughtUp, Failure, Kv.Kv> =>
  withFilter(key, options, (kv, filter) =>
    Stream.map(kv.watch(key.bucket, filter, { ...options, metadataOnly: true }), (event) => {
      if (event._tag === "CaughtUp") return event
      const params = paramsOf(key, event.key)
      return event._tag === "Put" ? { ...event, value: undefined, params } : { ...event, params }
    })
  )
