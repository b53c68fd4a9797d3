/**
 * One owner's side of one lock: a state machine with no I/O, clock or randomness of its own.
 *
 * Safety rests on three things. Every write is a compare-and-set. A place is removed only by its owner, or by one who
 * has seen its beat stand still for a whole lease. An owner trusts its places only for less than a lease from when
 * it sent the last beat that it has seen stored. So any stored view, however late it comes, is safe to grant from.
 */
import { Pacing } from "./pacing.ts"
import type { Command, Outcome, Owner, Ticket, View, Write } from "./protocol.ts"
import * as Rules from "./rules.ts"

/** Tell it what happened, then call `step`, do the command that it gives, and call `step` again by `wakeAt`. */
export class Machine<E> {
  /** The tickets whose state or confirmation has changed. The caller empties it. */
  readonly changed: Array<Ticket<E>> = []
  wakeAt = Infinity
  /** Whether it needs to hear of other owners' writes as they happen. */
  wantsWatch = false
  /** The latest write that is known to be stored. */
  confirmed = { count: 0, sentAt: -Infinity }
  /** The lease of its latest request. */
  lease = 10_000

  readonly #owner: Owner
  readonly #pacing: Pacing<E>
  #view: View = { revision: 0, queue: [] }
  #sightings: Rules.Sightings = new Map()
  /** The count of the latest command that showed the key as it is. */
  #freshAsOf = 0
  #doubtedAt = 0
  #mustRead = false
  #renewAfter = 0
  #inFlight: Command<E> | undefined
  /** Writes that are stored or may yet be. */
  #unresolved: Array<Write<E>> = []
  #joining = new Set<Ticket<E>>()
  readonly #placed = new Map<number, { readonly waiting: Set<Ticket<E>>; readonly granted: Set<Ticket<E>> }>()
  readonly #leaving = new Set<Ticket<E>>()
  /** The last one given in view of this revision. */
  #lastToken = 0
  /** Until then it evicts the dead even with no request of its own. */
  #tendUntil = -Infinity

  constructor(owner: Owner) {
    this.#owner = owner
    this.#pacing = new Pacing(owner.random)
  }

  get revision(): number {
    return this.#view.revision
  }

  /** How many of the other owners' writes it can hear of late, without a hand-off being the slower for it. */
  get slack(): number {
    return this.#joining.size > 0 || this.#inFlight !== undefined ? 0 : this.writersAhead / 2
  }

  /** Why its commands are failing, if they are. */
  get error(): E | undefined {
    return this.#pacing.failing?.error
  }

  /** Whether it has nothing left to do, so that it can be forgotten. */
  get isIdle(): boolean {
    return this.wakeAt === Infinity && this.#inFlight === undefined && !this.#hasTickets && this.#leaving.size === 0
  }

  /** How many hand-offs come before its first place. */
  get writersAhead(): number {
    const first = this.#view.queue.findIndex((place) => place.owner === this.#owner.id)
    return first === -1 ? Infinity : this.#view.queue.slice(0, first).filter((place) => place.mode === "write").length
  }

  get #hasTickets(): boolean {
    return this.#joining.size > 0 || this.#placed.size > 0
  }

  get #hasWaiters(): boolean {
    return [...this.#placed.values()].some(({ waiting }) => waiting.size > 0)
  }

  holds(ticket: Ticket<E>, now: number): boolean {
    return ticket.state === "held" && now < Rules.givesUpAt(this.confirmed.sentAt, ticket.lease)
  }

  request(ticket: Ticket<E>): void {
    ticket.since = this.#owner.next()
    this.lease = ticket.lease
    this.#joining.add(ticket)
  }

  /** Ends a request in any state. It is `gone` when that is stored, or by `deadline`. */
  leave(ticket: Ticket<E>, now: number, deadline: number): void {
    if (ticket.state === "leaving" || ticket.state === "gone") return
    if (ticket.token === 0) this.tend(now)
    this.#remove(ticket)
    ticket.deadline = deadline
    this.#leaving.add(ticket)
    this.#set(ticket, "leaving")
  }

  /** Asks for a renewal now. It is done when `confirmed.count` is above the result. */
  refresh(): number {
    return (this.#renewAfter = this.#owner.next())
  }

  /** Goes on watching the places in view for one lease, to evict them if they are dead. */
  tend(now: number): void {
    this.#tendUntil = now + this.#view.queue.reduce((longest, place) => Math.max(longest, place.lease), 0) + 1000
  }

  /** The key may have changed unseen. */
  doubt(): void {
    if (this.#hasTickets) this.#doubtedAt = this.#owner.next()
  }

  knockedBy(owner: string, pause: number, now: number): void {
    this.#pacing.knockedBy(owner, pause, now)
  }

  /** Takes in a view from any source. An older one than it has is ignored. */
  observe(view: View, now: number): void {
    if (view.revision > this.#view.revision) this.#adopt(view, now)
  }

  complete(outcome: Outcome<E>, now: number): void {
    const command = this.#inFlight
    this.#inFlight = undefined
    if (command === undefined || command._tag === "Knock" || outcome._tag === "Knocked") return
    if (outcome._tag === "Seen") {
      const isBehind = outcome.view.revision < this.#view.revision
      if (command._tag === "Read" && isBehind && this.#reliesOnView(now)) {
        // The answer was overtaken by the watch, or came from a deposed leader. Ask again, unless the first.
        if (this.#mustRead) this.#backOff(command.sentAt, now)
        else this.#freshAsOf = command.count
        return
      }
      // A marker that was cleared takes the key back to revision 0, and a new bucket starts again from 1.
      const wentBack = isBehind && this.#mustRead && command._tag === "Read"
      if (wentBack || (command._tag === "Write" && command.expected === this.#view.revision)) {
        this.#adopt(outcome.view, now)
      } else this.observe(outcome.view, now)
      this.#mustRead = false
      this.#freshAsOf = command.count
      if (command._tag === "Write") {
        this.#unresolved = []
        this.#pacing.stored()
      }
      return
    }
    if (outcome._tag === "Conflict" || outcome.kind !== "unknown") {
      this.#unresolved = this.#unresolved.filter((write) => write !== command)
    }
    if (command._tag === "Write") this.#mustRead = this.#view.revision === command.expected
    if (outcome._tag === "Conflict") return this.#backOff(command.sentAt, now)
    this.#pacing.failed(now, outcome.error, this.lease)
    this.#giveUp(outcome.error, outcome.kind === "lasting" ? Infinity : now - (this.#pacing.failing?.since ?? now))
  }

  /** Ends every request, as the service is closing. */
  abort(error: E, now: number): void {
    this.#giveUp(error, Infinity)
    for (const { granted } of this.#placed.values()) for (const ticket of granted) this.#lose(ticket, now)
    this.#tendUntil = -Infinity
  }

  step(now: number): Command<E> | undefined {
    this.wakeAt = Infinity
    this.#expire(now)
    const isGrantStuck = this.#grant(now)
    this.#settleLeavers(now)
    const command = this.#inFlight === undefined ? this.#plan(now, isGrantStuck) : undefined
    if (command !== undefined) {
      this.#inFlight = command
      this.#pacing.sent()
    }
    if (command?._tag === "Write") this.#unresolved.push(command)
    // A holder that was surprised by a waiter wants it too: its next release then needs no read and no second try.
    const mindsOthers =
      this.#view.queue.some((place) => place.owner !== this.#owner.id) &&
      ((this.#joining.size > 0 && this.#inFlight === undefined) || this.#hasWaiters || this.#pacing.hasConflicted)
    this.wantsWatch = mindsOthers || (this.#hasTickets && this.#pacing.isBusy)
    return command
  }

  #set(ticket: Ticket<E>, state: Ticket<E>["state"]): void {
    ticket.state = state
    this.changed.push(ticket)
  }

  /** Whether `time` has come. If not, it wakes then. */
  #isDue(time: number, now: number): boolean {
    if (time > now) this.wakeAt = Math.min(this.wakeAt, time)
    return time <= now
  }

  #remove(ticket: Ticket<E>): void {
    this.#joining.delete(ticket)
    const group = ticket.place === undefined ? undefined : this.#placed.get(ticket.place)
    if (group === undefined) return
    group.waiting.delete(ticket)
    group.granted.delete(ticket)
    if (group.waiting.size + group.granted.size === 0) this.#placed.delete(ticket.place as number)
  }

  #refuse(ticket: Ticket<E>, error: E | undefined): void {
    this.#remove(ticket)
    ticket.error = error
    this.#set(ticket, "refused")
  }

  #lose(ticket: Ticket<E>, now: number): void {
    if (ticket.state !== "held") return
    // Its place stays a little longer, so that its work can stop before a waiter of the same owner starts.
    ticket.deadline = now + ticket.lease / 10
    ticket.error = this.error
    this.#set(ticket, "lost")
  }

  #giveUp(error: E, failingFor: number): void {
    const waiting = [...this.#joining, ...[...this.#placed.values()].flatMap((group) => [...group.waiting])]
    for (const ticket of waiting) {
      if (failingFor >= (ticket.once ? Math.min(ticket.lease, 2000) : ticket.lease)) this.#refuse(ticket, error)
    }
    if (this.#hasTickets || this.#inFlight !== undefined || failingFor < this.lease) return
    // By now the others may evict whatever it left.
    for (const ticket of this.#leaving) ticket.deadline = -Infinity
    this.#settleLeavers(0)
    this.#view = { revision: 0, queue: [] }
    this.#unresolved = []
    this.#mustRead = false
    this.#pacing.settled()
  }

  #backOff(sentAt: number, now: number): void {
    // Everyone waits for a holder's write, so the others stand back for longer.
    this.#pacing.conflicted(now, now - sentAt, this.writersAhead === 0 ? 10 : Math.min(this.lease / 10, 1000))
  }

  #reliesOnView(now: number): boolean {
    return this.#view.queue.some((place) => place.owner === this.#owner.id && now < this.confirmed.sentAt + place.lease)
  }

  #adopt(view: View, now: number): void {
    // A lease that has run out stays lost, even if this view renews it.
    this.#expire(now)
    const before = this.#sightings
    this.#view = view
    this.#lastToken = 0
    this.#sightings = Rules.sight(before, view.queue, now)
    this.#mustRead = false
    this.#pacing.noteWrite((owner) => this.#sightings.get(owner) !== before.get(owner))

    const beat = this.#sightings.get(this.#owner.id)?.beat
    const landed = this.#unresolved.find((write) => write.count === beat)
    if (landed !== undefined) this.#land(landed)
    this.#unresolved = this.#unresolved.filter((write) => write !== landed && write.expected >= view.revision)

    const own = new Set(view.queue.filter((place) => place.owner === this.#owner.id).map((place) => place.id))
    const evicted: Array<Ticket<E>> = []
    for (const [id, { granted, waiting }] of this.#placed) {
      if (own.has(id)) continue
      this.#placed.delete(id)
      for (const ticket of granted) this.#lose(ticket, now)
      for (const ticket of waiting) evicted.push(ticket)
    }
    for (const ticket of evicted) ticket.place = undefined
    if (evicted.length > 0) this.#joining = new Set([...evicted, ...this.#joining])
  }

  #land(write: Write<E>): void {
    if (write.count > this.confirmed.count) this.confirmed = { count: write.count, sentAt: write.sentAt }
    if (this.#renewAfter !== 0) {
      for (const { granted } of this.#placed.values()) for (const ticket of granted) this.changed.push(ticket)
      if (write.count > this.#renewAfter) this.#renewAfter = 0
    }
    for (const [ticket, id] of write.joins) {
      ticket.place ??= id
      if (!this.#joining.delete(ticket)) continue
      ticket.place = id
      const group = this.#placed.get(id) ?? { waiting: new Set(), granted: new Set() }
      group.waiting.add(ticket)
      this.#placed.set(id, group)
    }
  }

  #expire(now: number): void {
    for (const { granted } of this.#placed.values()) {
      for (const ticket of granted) {
        if (ticket.state === "held") {
          // The rest of the group has the same lease, and is no worse off.
          if (!this.#isDue(Rules.givesUpAt(this.confirmed.sentAt, ticket.lease), now)) break
          this.#lose(ticket, now)
        }
        if (this.#isDue(ticket.deadline, now)) this.#remove(ticket)
      }
    }
  }

  /** The queue without this owner's places that no ticket needs, which it may pass over before they are removed. */
  #wanted(): Rules.Queue {
    return this.#view.queue.filter((place) => place.owner !== this.#owner.id || this.#placed.has(place.id))
  }

  /** Grants what the view allows, and tells whether a grant waits for a write. */
  #grant(now: number): boolean {
    if (this.#placed.size === 0) return false
    const queue = this.#wanted()
    for (const place of queue.slice(0, Rules.holderCount(queue))) {
      const group = place.owner === this.#owner.id ? this.#placed.get(place.id) : undefined
      for (const ticket of group?.waiting ?? []) {
        if (group === undefined || (place.mode === "write" && group.granted.size > 0)) break
        const token = Rules.nextToken(this.#view.revision, this.#lastToken)
        if (token === undefined || now > Rules.grantableUntil(this.confirmed.sentAt, place.lease)) return true
        this.#lastToken = ticket.token = token
        group.waiting.delete(ticket)
        group.granted.add(ticket)
        this.#isDue(Rules.givesUpAt(this.confirmed.sentAt, place.lease), now)
        this.#pacing.granted(now)
        this.#set(ticket, "held")
      }
    }
    return false
  }

  #settleLeavers(now: number): void {
    for (const ticket of this.#leaving) {
      const id = ticket.place
      const lingers =
        this.#unresolved.some((write) => write.joins.has(ticket)) ||
        (id !== undefined &&
          !this.#placed.has(id) &&
          this.#view.queue.some((place) => place.owner === this.#owner.id && place.id === id))
      if (lingers && !this.#isDue(ticket.deadline, now)) continue
      this.#leaving.delete(ticket)
      ticket.unconfirmed = lingers
      this.#set(ticket, "gone")
    }
  }

  #plan(now: number, isGrantStuck: boolean): Command<E> | undefined {
    const { id: owner, next } = this.#owner
    const pause = this.#pacing.takeKnock()
    if (pause !== undefined) return { _tag: "Knock", pause }

    const evictsUntil = this.#hasTickets ? Infinity : this.#tendUntil
    let isRenewalDue = isGrantStuck || (this.#renewAfter !== 0 && this.#placed.size > 0)
    let queue: Rules.Queue = this.#wanted().filter((place) => {
      if (place.owner === owner) {
        if (this.#isDue(Rules.renewsAt(this.confirmed.sentAt, place.lease), now)) isRenewalDue = true
        return true
      }
      const evictableAt = Rules.evictableAt(this.#sightings, place)
      return Math.max(evictableAt, now) > evictsUntil || !this.#isDue(evictableAt, now)
    })
    // A write that got no answer must be overtaken, or it could still be stored when no one is left to remove it.
    const mustWrite = isRenewalDue || queue.length < this.#view.queue.length || this.#unresolved.length > 0

    const count = next()
    const joins = new Map<Ticket<E>, number>()
    let needsFreshView = this.#hasTickets && (this.#mustRead || this.#doubtedAt > this.#freshAsOf)
    const mayJoin =
      this.#joining.size > 0 &&
      this.#isDue(this.#pacing.joinsFrom, now) &&
      (mustWrite || this.#areJoinsUrgent(queue) || this.#isDue(this.#pacing.gatherUntil(now), now))
    for (const ticket of mayJoin ? this.#joining : []) {
      if (ticket.once && !Rules.admits(queue, ticket.mode)) {
        const isHeldHere = !Rules.admits(
          queue.filter((place) => place.owner === owner && this.#placed.has(place.id)),
          ticket.mode
        )
        if (!isHeldHere && ticket.since > this.#freshAsOf) needsFreshView = true
        else if (isHeldHere || (joins.size === 0 && !this.#looksAbandoned())) this.#refuse(ticket, undefined)
        continue
      }
      queue = Rules.join(queue, { owner, id: next(), mode: ticket.mode, lease: ticket.lease, beat: count })
      joins.set(ticket, (queue.at(-1) as Rules.Place).id)
    }

    if (!mustWrite && joins.size === 0 && !needsFreshView) {
      this.#pacing.settled()
      return undefined
    }
    if (!this.#isDue(this.#pacing.notBefore, now)) return undefined
    if (this.#mustRead || (!mustWrite && joins.size === 0)) {
      this.#mustRead = true
      return { _tag: "Read", count, sentAt: now }
    }
    const expected = this.#view.revision
    return { _tag: "Write", count, sentAt: now, expected, queue: Rules.renew(queue, owner, count), joins }
  }

  /** They are not if they would only wait behind earlier requests of this owner, whose release can carry them. */
  #areJoinsUrgent(queue: Rules.Queue): boolean {
    const isAlone = queue.every((place) => place.owner === this.#owner.id)
    if (isAlone ? !this.#hasWaiters : this.#placed.size === 0) return true
    for (const ticket of this.#joining) if (ticket.once || Rules.admits(queue, ticket.mode)) return true
    return false
  }

  /** Without this, a lock whose holder died would be refused for ever to programs that only try once and exit. */
  #looksAbandoned(): boolean {
    return this.#view.queue.every((place) => place.lease < (this.#view.age ?? 0))
  }
}
