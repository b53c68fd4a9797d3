/** Declared buckets, and their management. */
export * as Bucket from "./Bucket.ts"
/** What a bucket holds, and what a watch reports. */
export * as Entry from "./Entry.ts"
/** The store of buckets, with raw keys and bytes. */
export * as Kv from "./Kv.ts"
/** The package's error, and its reasons. */
export * as KvError from "./KvError.ts"
/** Typed keys: reads, writes, listings and watches. */
export * as Key from "./Key.ts"
/** Effect's `ConfigProvider`, backed by a bucket. */
export * as KvConfigProvider from "./KvConfigProvider.ts"
/** A local copy of keys that keeps itself current. */
export * as View from "./View.ts"
/** Running an Effect on one instance at a time. */
export * as Leader from "./Leader.ts"
/** Read-write locks across processes. */
export * as Lock from "./Lock.ts"
