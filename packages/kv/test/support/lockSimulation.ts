/**
 * Several lock machines on a simulated network and store, in virtual time. One seed gives one history.
 */
import { Machine } from "../../src/internal/lock/machine.ts"
import { type Command, type Outcome, Ticket, type View } from "../../src/internal/lock/protocol.ts"

/** Numbers from 0 to 1, the same for the same seed. */
export const seeded = (seed: number): (() => number) => {
  let state = seed * 7919 + 1
  return () => (state = (Math.imul(state, 1_664_525) + 1_013_904_223) >>> 0) / 2 ** 32
}

export interface Scenario {
  /** The one-way delay of each client's link. */
  readonly latencies: ReadonlyArray<number>
  readonly workersPerClient: number
  /** The chance of each of: a lost request, a lost reply, a late write, a stale read and a missed update. */
  readonly faultRate: number
  readonly crashesAndFreezes: boolean
  /** The longest hold, and the longest rest between two requests. */
  readonly pace: number
  readonly duration: number
}

export interface History {
  readonly violations: ReadonlyArray<string>
  readonly grants: ReadonlyArray<number>
  readonly lost: number
  /** Reads, writes and knocks, whether they succeeded or not. */
  readonly commands: number
}

interface Client {
  readonly id: string
  readonly machine: Machine<string>
  readonly latency: number
  readonly clock: () => number
  readonly rate: number
  readonly tickets: Map<Ticket<string>, () => void>
  frozenUntil: number
  timerAt: number
  grants: number
}

const lease = 2000
const timeout = 500

export const simulate = (seed: number, scenario: Scenario): History => {
  const random = seeded(seed)
  const violations = new Set<string>()
  const agenda: Array<{ readonly at: number; readonly run: () => void }> = []
  let time = 0
  const after = (delay: number, run: () => void): void => {
    const at = time + delay
    agenda.splice(agenda.findLastIndex((event) => event.at <= at) + 1, 0, { at, run })
  }
  const isFault = (): boolean => time < scenario.duration && random() < scenario.faultRate

  const clients = scenario.latencies.map((latency, index): Client => {
    const [offset, rate] = [random() * 1e9, 0.97 + random() * 0.06]
    let count = 0
    const id = `client-${index}`
    const machine = new Machine<string>({ id, next: () => ++count, random })
    const clock = (): number => offset + time * rate
    return { id, machine, latency, clock, rate, tickets: new Map(), frozenUntil: 0, timerAt: Infinity, grants: 0 }
  })
  const delayOf = (client: Client): number => client.latency * (0.8 + random() * 0.4)
  const on = (client: Client, delay: number, run: () => void): void =>
    after(delay, () => {
      if (client.frozenUntil === Infinity) return
      if (time < client.frozenUntil) return on(client, client.frozenUntil - time + random(), run)
      run()
      advance(client)
    })

  let stored: View = { revision: 0, queue: [] }
  let revision = 0
  let writesOnTheirWay = 0
  const past: Array<View> = [stored]
  const arrival = new Map<Ticket<string>, { readonly rank: number; readonly owner: string; readonly place: number }>()
  let rank = 0

  const serve = (client: Client, command: Command<string>): Outcome<string> => {
    if (command._tag === "Read") {
      return { _tag: "Seen", view: isFault() ? (past.at(-1 - Math.floor(random() * 4)) ?? stored) : stored }
    }
    const watchers = clients.filter((other) => other.machine.wantsWatch && !isFault())
    if (command._tag === "Knock") {
      for (const other of watchers.filter((each) => each !== client)) {
        on(other, delayOf(other), () => other.machine.knockedBy(client.id, command.pause, other.clock()))
      }
      return { _tag: "Knocked" }
    }
    if (command.expected !== stored.revision) return { _tag: "Conflict" }
    const view = (stored = { revision: ++revision, queue: command.queue })
    past.push(view)
    for (const [ticket, place] of command.joins) arrival.set(ticket, { rank: rank++, owner: client.id, place })
    for (const other of watchers) on(other, delayOf(other), () => other.machine.observe(view, other.clock()))
    return { _tag: "Seen", view }
  }

  let commands = 0
  const send = (client: Client, command: Command<string>): void => {
    commands++
    const answer = (delay: number, outcome: Outcome<string>): void =>
      on(client, delay, () => client.machine.complete(outcome, client.clock()))
    const silence = (): void =>
      answer(timeout, { _tag: "Failed", error: "timeout", kind: command._tag === "Write" ? "unknown" : "passing" })
    if (isFault()) return silence()
    const isLate = isFault()
    if (isLate) silence()
    writesOnTheirWay++
    after(isLate ? timeout + random() * 300 : delayOf(client), () => {
      writesOnTheirWay--
      const outcome = serve(client, command)
      if (isLate) return
      if (isFault()) silence()
      else answer(delayOf(client), outcome)
    })
  }

  const highest = { read: 0, write: 0 }
  const checkGrant = (client: Client, ticket: Ticket<string>): void => {
    client.grants++
    if (ticket.token <= Math.max(highest.write, ticket.mode === "write" ? highest.read : 0))
      violations.add("stale token")
    highest[ticket.mode] = Math.max(highest[ticket.mode], ticket.token)
    for (const other of clients.flatMap((each) => [...each.tickets.keys()])) {
      const theirs = arrival.get(other)
      const isQueued = stored.queue.some((place) => place.owner === theirs?.owner && place.id === theirs.place)
      const conflicts = other.mode === "write" || ticket.mode === "write"
      if (other.state === "waiting" && isQueued && conflicts && theirs!.rank < arrival.get(ticket)!.rank) {
        violations.add("a waiter was overtaken")
      }
    }
  }

  const checkState = (): void => {
    // Frozen and crashed clients count too: what matters is what each would believe if asked now.
    const holders = clients.flatMap((client) =>
      [...client.tickets.keys()].filter((ticket) => client.machine.holds(ticket, client.clock()))
    )
    if (holders.length > 1 && holders.some((ticket) => ticket.mode === "write")) violations.add("two owners")
    for (const { frozenUntil, id, machine, tickets } of clients) {
      const isThrough = frozenUntil === 0 && machine.isIdle && tickets.size === 0 && !troubled.has(id)
      if (isThrough && stored.queue.some((place) => place.owner === id)) violations.add("ghost holder")
    }
  }

  /** Clients that failed for a whole lease, after which a place may be left for the others to evict. */
  const troubled = new Set<string>()
  const failingSince = new Map<string, number>()
  const watched = new Set<Client>()
  const advance = (client: Client): void => {
    const { id, machine } = client
    if (machine.error === undefined) failingSince.delete(id)
    else if (!failingSince.has(id)) failingSince.set(id, time)
    if (time - (failingSince.get(id) ?? time) > lease / 2) troubled.add(id)

    const command = machine.step(client.clock())
    if (command !== undefined) send(client, command)
    for (const ticket of machine.changed.splice(0)) client.tickets.get(ticket)?.()
    if (!machine.wantsWatch) watched.delete(client)
    else if (!watched.has(client)) {
      watched.add(client)
      on(client, 0, () => machine.doubt())
    }
    const at = time + Math.max((machine.wakeAt - client.clock()) / client.rate, 1)
    if (at >= client.timerAt) return
    client.timerAt = at
    on(client, at - time, () => (client.timerAt = client.timerAt === at ? Infinity : client.timerAt))
  }

  let lost = 0
  const work = (client: Client): void => {
    if (time > scenario.duration) return
    const ticket = new Ticket<string>(random() < 0.4 ? "read" : "write", lease, random() < 0.1)
    const leave = (delay: number): void =>
      on(client, delay, () => client.machine.leave(ticket, client.clock(), client.clock() + lease))
    let seen = ticket.state
    client.tickets.set(ticket, () => {
      if (seen === ticket.state) return
      seen = ticket.state
      if (seen === "held") {
        checkGrant(client, ticket)
        leave(random() * (scenario.crashesAndFreezes && random() < 0.03 ? 2 * lease : scenario.pace))
      } else if (seen === "refused") leave(0)
      else if (seen === "lost") lost++
      else if (seen === "gone") {
        client.tickets.delete(ticket)
        on(client, random() * scenario.pace, () => work(client))
      }
    })
    client.machine.request(ticket)
    // An interruption, at any point.
    if (random() < 0.15) leave(random() * client.latency * 6)
  }

  for (const [index, client] of clients.entries()) {
    for (let i = 0; i < scenario.workersPerClient; i++) on(client, random() * scenario.pace, () => work(client))
    if (!scenario.crashesAndFreezes || index === 0) continue
    after(
      random() * scenario.duration,
      () => (client.frozenUntil = random() < 0.4 ? Infinity : time + random() * 3 * lease)
    )
  }
  for (let at = 0; at < scenario.duration; at += 200) {
    after(at, () => {
      // The sweep clears a marker only when it is older than any write can be late.
      if (stored.queue.length === 0 && writesOnTheirWay === 0) past.push((stored = { revision: 0, queue: [] }))
    })
  }

  for (let event = agenda.shift(); event !== undefined; event = agenda.shift()) {
    time = event.at
    if (time > scenario.duration + 30 * lease) return { violations: ["no rest"], grants: [], lost, commands }
    event.run()
    checkState()
  }
  if (clients.some((client) => client.frozenUntil !== Infinity && client.tickets.size > 0)) violations.add("stranded")
  return { violations: [...violations], grants: clients.map((client) => client.grants), lost, commands }
}
