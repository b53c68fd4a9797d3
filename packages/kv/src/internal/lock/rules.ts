/**
 * The rules of a read-write lock, as pure functions of its queue.
 */

/** Whether a lock is shared or exclusive. */
export type Mode = "read" | "write"

/** A place in the queue. It stands for one or more consecutive requests of one owner, who orders them itself. */
export interface Place {
  readonly owner: string
  /** Never used twice by one owner. */
  readonly id: number
  readonly mode: Mode
  /** In milliseconds. */
  readonly lease: number
  /** Changes with each write of the owner, and so shows that it lives. */
  readonly beat: number
}

/** Holders first, then waiters in the order they came. */
export type Queue = ReadonlyArray<Place>

/** The shortest and the longest lease, in milliseconds. */
export const leaseLimits = { min: 100, max: 3_600_000 } as const

/** How many places hold the lock: the first writer alone, or all the readers before it. */
export const holderCount = (queue: Queue): number => {
  const firstWriter = queue.findIndex((place) => place.mode === "write")
  return firstWriter === -1 ? queue.length : Math.max(firstWriter, 1)
}

/** Whether a request that joined now would hold the lock at once. */
export const admits = (queue: Queue, mode: Mode): boolean =>
  mode === "write" ? queue.length === 0 : queue.every((place) => place.mode === "read")

/** Puts a request last. It shares the last place if that is its like, so one process's waiters take little room. */
export const join = (queue: Queue, place: Place): Queue => {
  const last = queue.at(-1)
  return last?.owner === place.owner && last.mode === place.mode && last.lease === place.lease
    ? queue
    : [...queue, place]
}

/** Shows that an owner lives. */
export const renew = (queue: Queue, owner: string, beat: number): Queue =>
  queue.map((place) => (place.owner === owner ? { ...place, beat } : place))

/** When each owner's present beat was first seen, on the observer's own clock. */
export type Sightings = ReadonlyMap<string, { readonly beat: number; readonly at: number }>

/** Notes a queue that was seen at `now`. */
export const sight = (sightings: Sightings, queue: Queue, now: number): Sightings => {
  const next = new Map<string, { readonly beat: number; readonly at: number }>()
  for (const { beat, owner } of queue) {
    const known = sightings.get(owner)
    next.set(owner, known?.beat === beat ? known : { beat, at: now })
  }
  return next
}

/** When an observer may remove a place: a whole lease after it first saw the beat, which was after it was sent. */
export const evictableAt = (sightings: Sightings, place: Place): number =>
  (sightings.get(place.owner)?.at ?? Infinity) + place.lease

/** When a holder gives up. The last tenth of the lease is for stopping its work, and for clocks' rates to differ. */
export const givesUpAt = (sentAt: number, lease: number): number => sentAt + lease * 0.9

/** When an owner shows again that it lives. */
export const renewsAt = (sentAt: number, lease: number): number => sentAt + lease / 4

/** The latest time for a grant. After it, too little of the lease is left, so a renewal comes first. */
export const grantableUntil = (sentAt: number, lease: number): number => sentAt + lease / 2

const tokensPerRevision = 1024

/**
 * The fencing token for a grant made in view of `revision`, or nothing if that revision's tokens are used up.
 * Only one owner can grant a write in view of one revision, so its tokens cannot meet another's.
 */
export const nextToken = (revision: number, previous: number): number | undefined => {
  const token = Math.max(revision * tokensPerRevision, previous + 1)
  return token < (revision + 1) * tokensPerRevision ? token : undefined
}
