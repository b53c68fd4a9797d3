/**
 * What a bucket holds, and what a watch reports. All of it is plain data.
 */
import type { NatsError } from "@effect-nats/core/NatsError"
import type * as DateTime from "effect/DateTime"

/** Where and when a key changed. */
export interface Metadata {
  /** The key as it is stored, with its parameters escaped. */
  readonly key: string
  /** Grows with every write to the bucket, whatever its key. */
  readonly revision: number
  /** By the server's clock. */
  readonly time: DateTime.Utc
}

/** A value of a key. */
export interface Entry<out A = Uint8Array> extends Metadata {
  readonly _tag: "Put"
  readonly value: A
}

/** The marker that a key leaves when it is deleted, is purged or expires. */
export interface Removed extends Metadata {
  readonly _tag: "Removed"
  readonly cause: "Delete" | "Purge" | "Expiry"
}

/** A stored value that does not fit its key's codec. */
export interface Undecodable extends Metadata {
  readonly _tag: "Undecodable"
  readonly error: NatsError
  readonly data: Uint8Array
}

/** Comes once in a watch, after the last change that was stored when it began. */
export interface CaughtUp {
  readonly _tag: "CaughtUp"
}

/** One revision of a key. */
export type Change<A = Uint8Array> = Entry<A> | Removed

/** What a watch of raw keys emits. */
export type Event<A = Uint8Array> = Change<A> | CaughtUp
