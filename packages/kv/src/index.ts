/** Declared buckets, and their management. */
export * as Bucket from "./Bucket.ts"
/** What a bucket holds, and what a watch reports. */
export * as Entry from "./Entry.ts"
/** The store of buckets, with raw keys and bytes. */
export * as Kv from "./Kv.ts"
/** The package's error, and its reasons. */
export * as KvError from "./KvError.ts"
