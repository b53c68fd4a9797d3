/**
 * When one owner may next touch one lock's key. It bears on progress only, never on safety.
 */

const conflictsPerKnock = 6
/** An owner that sees this many writes stored during one of its own is too slow to win by trying again. */
const outrunBy = 4
const longestPause = 1000
const gatherFor = 50
const busyStreak = 20

/** Backs off after conflicts and failures, and gives way to an owner that knocks. */
export class Pacing<E> {
  /** No command before this time. */
  notBefore = -Infinity
  /** The unbroken run of failures, if there is one. */
  failing: { readonly since: number; readonly count: number; readonly error: E } | undefined
  #conflicts = 0
  /** The count of conflicts at its latest knock, or 0 if this write has needed none. */
  #knockedAt = 0
  #knock: number | undefined
  #writesSinceSending = 0
  #givingWay: { readonly to: string; readonly until: number } | undefined
  #streak = 0
  #lastGrant = -Infinity
  #gatheringSince: number | undefined
  readonly #random: () => number

  constructor(random: () => number) {
    this.#random = random
  }

  /** Whether this owner takes the lock so steadily that it could shut others out, or is itself losing to them. */
  get isBusy(): boolean {
    return this.#streak >= busyStreak || this.#conflicts >= 2
  }

  /** Whether the write that is due has lost to another's. */
  get hasConflicted(): boolean {
    return this.#conflicts > 0
  }

  /** No joins before this time. */
  get joinsFrom(): number {
    return this.#givingWay?.until ?? -Infinity
  }

  granted(now: number): void {
    this.#streak = now - this.#lastGrant < 500 ? this.#streak + 1 : 0
    this.#lastGrant = now
  }

  /**
   * Until when joins that are in no hurry wait for a write to ride on. On a busy lock, that leaves the holder as the
   * only writer, so that writes seldom conflict and each serves many requests.
   */
  gatherUntil(now: number): number {
    if (this.#streak < busyStreak || now - this.#lastGrant >= 500) return now
    return (this.#gatheringSince ??= now) + gatherFor
  }

  sent(): void {
    this.#writesSinceSending = 0
  }

  stored(): void {
    this.#gatheringSince = undefined
    this.settled()
  }

  /** Nothing is left to write. */
  settled(): void {
    this.#conflicts = this.#knockedAt = 0
    this.#knock = this.failing = undefined
    this.notBefore = -Infinity
  }

  /** `patience` is the longest wait that the next write can afford. */
  conflicted(now: number, roundTrip: number, patience: number): void {
    this.failing = undefined
    const conflicts = ++this.#conflicts
    const sinceKnock = conflicts - this.#knockedAt
    // The first write after a knock can still lose to the work that the others had begun.
    const isOutrun = this.#writesSinceSending >= outrunBy && (this.#knockedAt === 0 || sinceKnock > 1)
    if (isOutrun || sinceKnock >= conflictsPerKnock) {
      // A compare-and-set from far away never beats a busy owner nearby, however often it is tried.
      this.#knockedAt = conflicts
      this.#knock = Math.ceil(Math.min(Math.max(roundTrip, 5) * Math.max(conflicts, conflictsPerKnock), longestPause))
    } else if (sinceKnock > 2) {
      this.notBefore = now + this.#random() * Math.min(Math.max(roundTrip, 1) * 2 ** (conflicts - 2), patience)
    }
  }

  failed(now: number, error: E, lease: number): void {
    const count = (this.failing?.count ?? 0) + 1
    this.failing = { since: this.failing?.since ?? now, count, error }
    if (count > 1) this.notBefore = now + (0.5 + this.#random() / 2) * Math.min(5 * 2 ** count, lease / 10, 250)
  }

  /** The pause to ask for, if it is time to knock. */
  takeKnock(): number | undefined {
    const pause = this.#knock
    this.#knock = undefined
    return pause
  }

  knockedBy(owner: string, pause: number, now: number): void {
    // Two that knock would otherwise wait for each other.
    if (this.#knockedAt === 0) this.#givingWay = { to: owner, until: now + Math.min(pause, longestPause) }
  }

  /** Notes a stored write. A pause ends early, once the owner that asked for it has written. */
  noteWrite(wrote: (owner: string) => boolean): void {
    this.#writesSinceSending++
    if (this.#givingWay !== undefined && wrote(this.#givingWay.to)) this.#givingWay = undefined
  }
}
