// The layout of an object store in its stream, which all NATS clients share.
import * as Headers from "@effect-nats/core/Headers"
import type * as DateTime from "effect/DateTime"
import * as Base64Url from "effect/encoding/Base64Url"
import * as Option from "effect/Option"
import * as Result from "effect/Result"
import * as Schema from "effect/Schema"
import type { Attributes, Info } from "../ObjectStore.ts"

export const streamPrefix = "OBJ_"

export const streamOf = (bucket: string): string => streamPrefix + bucket

export const chunkSubject = (bucket: string, id: string): string => `$O.${bucket}.C.${id}`

export const recordSubject = (bucket: string, name: string): string => `$O.${bucket}.M.${Base64Url.encodePadded(name)}`

/** Where nats.js keeps a name such as `café`, which it encodes as Latin-1. */
export const latin1RecordSubject = (bucket: string, name: string): string | undefined =>
  /[\x80-\xff]/.test(name) && !/[\u0100-\uffff]/.test(name)
    ? `$O.${bucket}.M.${Base64Url.encodePadded(Uint8Array.from(name, (character) => character.charCodeAt(0)))}`
    : undefined

export const nameInSubject = (subject: string): string => {
  const token = subject.slice(subject.lastIndexOf(".") + 1)
  return Result.getOrElse(Base64Url.decodeString(token), () => token)
}

export const allRecords = (bucket: string): string => `$O.${bucket}.M.>`

export const isBucketName = (name: string): boolean => /^[\w-]+$/.test(name)

export const formatDigest = (hash: Uint8Array): string => `SHA-256=${Base64Url.encodePadded(hash)}`

/** Some clients leave out the padding, or use the standard alphabet. */
export const sameDigest = (stored: string, computed: string): boolean => {
  const normal = (digest: string) => digest.replace(/=$/, "").replaceAll("+", "-").replaceAll("/", "_")
  return normal(stored) === normal(computed)
}

// Go writes `null` for an empty map, and a link has next to no fields.
const maybe = <S extends Schema.Top>(schema: S) => Schema.optional(Schema.NullOr(schema))
const Count = Schema.Int.check(Schema.isGreaterThanOrEqualTo(0))

const ObjectRecord = Schema.Struct({
  name: Schema.String,
  bucket: maybe(Schema.String),
  // It becomes a purge filter, where a wildcard would take every object's chunks.
  nuid: maybe(Schema.String.check(Schema.isPattern(/^[^\s.*>]*$/))),
  size: maybe(Count),
  chunks: maybe(Count),
  digest: maybe(Schema.String),
  deleted: maybe(Schema.Boolean),
  mtime: maybe(Schema.String),
  description: maybe(Schema.String),
  headers: maybe(Schema.Record(Schema.String, Schema.Array(Schema.String))),
  metadata: maybe(Schema.Record(Schema.String, Schema.String)),
  options: maybe(
    Schema.Struct({
      link: maybe(Schema.Struct({ bucket: Schema.String, name: maybe(Schema.String) })),
      max_chunk_size: maybe(Count)
    })
  )
})

/** The JSON that describes an object. */
export type ObjectRecord = typeof ObjectRecord.Type

/** A record, with its place in the stream. */
export interface StoredRecord {
  readonly record: ObjectRecord
  readonly revision: number
  readonly time: DateTime.Utc
}

const decode = Schema.decodeUnknownOption(Schema.fromJsonString(ObjectRecord))
const utf8 = new TextDecoder()

export const parseRecord = (data: Uint8Array): Option.Option<ObjectRecord> => decode(utf8.decode(data))

const headersToRecord = (input: Headers.Input): Record<string, ReadonlyArray<string>> => {
  const headers = Headers.make(input)
  return Object.fromEntries(headers.map(([name]) => [name, Headers.getAll(headers, name)]))
}

/** The fields for the attributes that are given. */
export const attributeFields = ({ description, headers, metadata }: Attributes): Partial<ObjectRecord> => ({
  ...(description !== undefined && { description }),
  ...(headers !== undefined && { headers: headersToRecord(headers) }),
  ...(metadata !== undefined && { metadata })
})

/** Whether a record could be read back. */
export const isRecord: (value: unknown) => boolean = Schema.is(ObjectRecord)

export const toInfo = (bucket: string, { record, revision, time }: StoredRecord): Info => ({
  bucket,
  name: record.name,
  size: record.size ?? 0,
  chunks: record.chunks ?? 0,
  digest: record.digest ?? "",
  description: record.description ?? "",
  headers: Headers.make(record.headers ?? undefined),
  metadata: record.metadata ?? {},
  link: Option.map(Option.fromNullishOr(record.options?.link), (link) => ({
    bucket: link.bucket,
    name: link.name ? Option.some(link.name) : Option.none()
  })),
  revision,
  time
})
