/**
 * What passes between a lock's state machine and whoever does its I/O. Times are milliseconds on a monotonic clock.
 */
import type { Mode, Queue } from "./rules.ts"

/** A lock's key at one revision. Revision 0 is a key that has none. */
export interface View {
  readonly revision: number
  readonly queue: Queue
  /** How old it is by wall clocks. A hint that it is worth waiting for an eviction, and never a ground for one. */
  readonly age?: number | undefined
}

/** One request for a lock. The machine changes its fields, and lists it in `changed` when it does. */
export class Ticket<E> {
  /** `refused` has an `error`, unless the lock was held. `leaving` becomes `gone` when no place is kept for it. */
  state: "waiting" | "held" | "lost" | "refused" | "leaving" | "gone" = "waiting"
  token = 0
  error: E | undefined
  /** The id of its place, once a write of that is known to be stored. */
  place: number | undefined
  /** The owner's count when it was made. A command with a higher one began after it. */
  since = 0
  /** When a `lost` ticket's place is given up, or a `leaving` one stops waiting for that. */
  deadline = Infinity
  /** Whether it became `gone` without word that its place is. */
  unconfirmed = false
  readonly mode: Mode
  readonly lease: number
  /** Refuse it, rather than queue it. */
  readonly once: boolean

  constructor(mode: Mode, lease: number, once: boolean) {
    this.mode = mode
    this.lease = lease
    this.once = once
  }
}

/** Read the key from the leader. */
export interface Read {
  readonly _tag: "Read"
  readonly count: number
  readonly sentAt: number
}

/** Store `queue`, or delete the key if that is empty, provided that the key is still at `expected`. */
export interface Write<E> {
  readonly _tag: "Write"
  /** Also the beat of the owner's places in `queue`. */
  readonly count: number
  readonly sentAt: number
  readonly expected: number
  readonly queue: Queue
  /** The tickets that it queues, with their places. */
  readonly joins: ReadonlyMap<Ticket<E>, number>
}

/** Ask the other owners for a pause. */
export interface Knock {
  readonly _tag: "Knock"
  readonly pause: number
}

/** What the machine wants done. It asks for one thing at a time. */
export type Command<E> = Read | Write<E> | Knock

/** How a command ended. `Seen` answers a write too, with what was written. */
export type Outcome<E> =
  | { readonly _tag: "Seen"; readonly view: View }
  | { readonly _tag: "Conflict" }
  | { readonly _tag: "Knocked" }
  | {
      readonly _tag: "Failed"
      readonly error: E
      /** `unknown` may have been stored. `passing` and `lasting` were not, and only the first is worth repeating. */
      readonly kind: "unknown" | "passing" | "lasting"
    }

/** What the locks of one `Kv` share. */
export interface Owner {
  readonly id: string
  /** A number that is higher at each call. */
  readonly next: () => number
  /** A number from 0 to 1. */
  readonly random: () => number
}
