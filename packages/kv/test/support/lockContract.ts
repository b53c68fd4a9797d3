import { Message, Workers } from "@effect-nats/core"
import { Kv, Leader, Lock } from "@effect-nats/kv"
import { expect } from "@effect/vitest"
import { Deferred, Effect, Exit, Fiber, Layer, Queue, Scope } from "effect"
import { range, reasonOf } from "./helpers.ts"
import { as, isFree, keyOf, leaveDead, queued } from "./lockHelpers.ts"

/** Where the contract runs. */
export interface LockSetting<R> {
  readonly test: (name: string, body: () => Effect.Effect<unknown, unknown, R | Kv.Kv | Scope.Scope>) => void
  /** Another owner of the same locks. */
  readonly rival: Effect.Effect<Kv.Service, unknown, R | Kv.Kv | Scope.Scope>
  /** Runs an Effect that needs time to pass. */
  readonly patiently: <A, E, R2>(effect: Effect.Effect<A, E, R2>) => Effect.Effect<A, E, R2>
}

const tagOf = <A, R>(effect: Parameters<typeof reasonOf<A, R>>[0]) => Effect.map(reasonOf(effect), ({ _tag }) => _tag)

/** What locks do on every Layer of `Kv`. */
export const lockContract = <R>({ patiently, rival, test }: LockSetting<R>): void => {
  const check = (
    title: string,
    body: (name: string) => Generator<Effect.Effect<unknown, unknown, R | Kv.Kv | Scope.Scope>, void>
  ) => test(title, () => Effect.gen(() => body(title)))
  const remove = (name: string) => Kv.Kv.use((kv) => kv.delete(kv.lockBucket, keyOf(name)))

  check("excludes others until its scope closes, then leaves nothing", function* (name) {
    const other = as(yield* rival)
    const scope = yield* Scope.make()
    const first = yield* Scope.provide(Lock.write(name), scope)
    expect(yield* tagOf(other(Lock.write(name, { wait: false })))).toBe("LockHeld")
    expect(yield* tagOf(other(Lock.read(name, { wait: false })))).toBe("LockHeld")
    expect(yield* patiently(tagOf(other(Lock.write(name, { wait: 100 }))))).toBe("LockTimeout")
    yield* queued(name, 1)
    yield* Scope.close(scope, Exit.void)
    expect(yield* isFree(name)).toBe(true)
    expect((yield* other(Lock.write(name, { wait: false }))).token).toBeGreaterThan(first.token)
  })

  check("shares between readers, and a waiting writer blocks new ones", function* (name) {
    const [second, writer, late] = [as(yield* rival), as(yield* rival), as(yield* rival)]
    const readers = [yield* Lock.read(name), yield* second(Lock.read(name, { wait: false }))]
    const writing = yield* Effect.forkChild(writer(Lock.write(name)))
    yield* queued(name, 3)
    expect(yield* tagOf(late(Lock.read(name, { wait: false })))).toBe("LockHeld")
    const reading = yield* Effect.forkChild(late(Lock.read(name)))
    yield* queued(name, 4)
    for (const reader of readers) {
      expect(writing.pollUnsafe()).toBeUndefined()
      yield* reader.release
    }
    const written = yield* Fiber.join(writing)
    expect(written.token).toBeGreaterThan(Math.max(...readers.map((reader) => reader.token)))
    expect(reading.pollUnsafe()).toBeUndefined()
    yield* written.release
    expect((yield* Fiber.join(reading)).token).toBeGreaterThan(written.token)
  })

  check("serves waiters in the order they came", function* (name) {
    const owners = [as(yield* rival), as(yield* rival)]
    const held = yield* Lock.write(name)
    const order: Array<number> = []
    const waiters = []
    for (const index of range(6)) {
      const note = Effect.sync(() => order.push(index))
      waiters.push(yield* Effect.forkChild(owners[index % 2]!(Lock.withWrite(name)(note))))
      yield* queued(name, index + 2)
    }
    yield* held.release
    yield* patiently(Fiber.joinAll(waiters))
    expect(order).toEqual(range(6))
  })

  check("lets 96 handlers of three owners in one at a time, with growing tokens", function* (name) {
    const tokens: Array<number> = []
    let inside = 0
    const section = Effect.gen(function* () {
      expect(++inside).toBe(1)
      tokens.push((yield* Lock.CurrentLease).token)
      yield* Effect.yieldNow
      inside--
    }).pipe(Lock.withWrite(name))
    const owners = yield* Effect.replicateEffect(rival, 3)
    const work = Effect.replicateEffect(section, 200, { concurrency: 32 })
    yield* patiently(Effect.forEach(owners, (kv) => as(kv)(work), { concurrency: 3 }))
    expect(tokens).toHaveLength(600)
    expect(tokens).toEqual([...new Set(tokens)].sort((a, b) => a - b))
    expect(yield* isFree(name)).toBe(true)
  })

  check("has one winner a round when twenty race for a key that was just deleted", function* (name) {
    const owners = yield* Effect.replicateEffect(rival, 20)
    for (const _ of range(10)) {
      const race = Effect.partition(owners, (kv) => as(kv)(Lock.write(name, { wait: false })), { concurrency: 20 })
      const results = (yield* patiently(race)).flat()
      const winners = results.filter((result) => "token" in result)
      expect(results.filter((result) => "reason" in result && result.reason._tag === "LockHeld")).toHaveLength(19)
      expect(winners).toHaveLength(1)
      yield* winners[0]!.release
    }
  })

  check("renews itself past its lease", function* (name) {
    const other = as(yield* rival)
    const lease = yield* Lock.write(name, { lease: "3 seconds" })
    expect(yield* patiently(tagOf(other(Lock.write(name, { wait: "4 seconds" }))))).toBe("LockTimeout")
    yield* lease.check
  })

  check("tells released from expired", function* (name) {
    const released = yield* Lock.write(name)
    yield* released.refresh
    yield* released.release
    for (const use of [released.check, released.refresh, released.release])
      expect(yield* tagOf(use)).toBe("LockNotHeld")
    const lost = yield* Lock.write(name)
    yield* remove(name)
    for (const use of [lost.refresh, lost.lost, lost.check, lost.release]) expect(yield* tagOf(use)).toBe("LockExpired")
  })

  check("clears a dead holder and dead waiters together", function* (name) {
    yield* leaveDead(name, 30, 1000)
    yield* patiently(Lock.write(name, { wait: "15 seconds" }))
    yield* queued(name, 1)
  })

  check("gives a lock that was abandoned long ago to one who only tries once", function* (name) {
    yield* leaveDead(name, 1, 300)
    yield* patiently(Effect.sleep(500))
    yield* patiently(Lock.write(name, { wait: false }))
  })

  check("leaves no ghost, wherever it is interrupted", function* (name) {
    const other = as(yield* rival)
    for (const steps of range(12)) {
      const fiber = yield* Effect.forkChild(other(Lock.withWrite(name)(Effect.never)), { startImmediately: true })
      yield* Effect.replicateEffect(Effect.yieldNow, steps * steps)
      yield* Fiber.interrupt(fiber)
      // Far less than the lease that a ghost would take to clear.
      yield* Effect.scoped(Lock.write(name, { wait: "5 seconds" }))
    }
    const held = yield* Lock.write(name)
    const waiter = yield* Effect.forkChild(other(Lock.write(name)))
    yield* queued(name, 2)
    yield* Fiber.interrupt(waiter)
    yield* queued(name, 1)
    yield* held.release
    expect(yield* isFree(name)).toBe(true)
  })

  check("fails when taken inside itself, except a read inside a read", function* (name) {
    for (const [outer, inner] of [
      [Lock.withWrite, Lock.withWrite],
      [Lock.withWrite, Lock.withRead],
      [Lock.withRead, Lock.withWrite]
    ] as const) {
      const nested = Effect.flatMap(Effect.forkChild(inner(name)(Effect.void)), Fiber.join)
      expect(yield* tagOf(nested.pipe(Lock.withWrite(`${name} between`), outer(name)))).toBe("LockReentered")
    }
    expect(yield* tagOf(Effect.scoped(Effect.andThen(Lock.write(name), Lock.write(name))))).toBe("LockReentered")

    const outer = yield* Lock.read(name)
    const writer = yield* Effect.forkChild(as(yield* rival)(Lock.write(name)))
    yield* queued(name, 2)
    const inner = yield* Lock.read(name)
    yield* outer.release
    yield* inner.refresh
    expect(writer.pollUnsafe()).toBeUndefined()
    yield* inner.release
    yield* Fiber.join(writer)
  })

  check("interrupts a wrapped Effect that has lost its lease", function* (name) {
    let wasInterrupted = false
    const work = Effect.onInterrupt(Effect.andThen(remove(name), Effect.never), () =>
      Effect.sync(() => (wasInterrupted = true))
    )
    expect(yield* patiently(tagOf(Lock.withWrite(name, { lease: "2 seconds" })(work)))).toBe("LockExpired")
    expect(wasInterrupted).toBe(true)
  })

  check("reports a Layer's lost lease to Workers", function* (name) {
    const program = Layer.effectDiscard(remove(name)).pipe(Layer.provide(Lock.layer(name, { lease: "2 seconds" })))
    const error = yield* patiently(Effect.flip(Workers.launch(program)))
    expect(error).toMatchObject({ reason: { _tag: "LockExpired", lock: name } })
  })

  check("locks by message as middleware", function* (name) {
    const handle = Lock.middleware((message) => `${name} ${message.subject}`, { wait: false })(() =>
      Lock.CurrentLease.useSync((lease) => lease.name)
    )
    yield* as(yield* rival)(Lock.write(`${name} a`))
    expect(yield* tagOf(handle(0, Message.make({ subject: "a" })))).toBe("LockHeld")
    expect(yield* handle(0, Message.make({ subject: "b" }))).toBe(`${name} b`)
  })

  check("keeps any two names apart, and refuses bad input by name", function* (name) {
    for (const odd of ["", "*", ">", "a.b", "a=2Eb", "a b\r\n", "日本", "\ud800", "knock"]) {
      yield* Lock.write(odd, { wait: false })
    }
    expect(yield* tagOf(Lock.write("x".repeat(3000)))).toBe("InvalidKey")
    for (const lease of [0, -1, NaN, Infinity, "2 hours", "soon" as never] as const) {
      expect(yield* reasonOf(Lock.write(name, { lease }))).toMatchObject({ _tag: "InvalidOption", option: "lease" })
    }
    expect(yield* reasonOf(Lock.write(name, { wait: NaN }))).toMatchObject({ _tag: "InvalidOption", option: "wait" })
    const badMode = Workers.launch(Lock.layer(name, { mode: "exclusive" as never }))
    expect(yield* Effect.flip(badMode)).toMatchObject({ reason: { _tag: "InvalidOption", option: "mode" } })
    expect(yield* isFree(name)).toBe(true)
  })

  check("leaves alone a record that it cannot read", function* (name) {
    const kv = yield* Kv.Kv
    const revision = yield* kv.put(kv.lockBucket, keyOf(name), `{"v":2}`)
    const reason = yield* reasonOf(Lock.write(name))
    expect([reason._tag, reason.message]).toEqual(["LockUnreadable", expect.stringContaining("version 2")])
    expect(yield* kv.get(kv.lockBucket, keyOf(name))).toMatchObject({ value: { revision } })
  })

  check("has one leader, another when that one stops, and a new term after a loss", function* (name) {
    const terms = yield* Queue.unbounded<string>()
    const stand = (who: string) =>
      Effect.acquireRelease(Queue.offer(terms, `${who} leads`), () => Queue.offer(terms, `${who} stops`)).pipe((term) =>
        Workers.launch(Leader.layer(name, term, { lease: "3 seconds" }))
      )
    const first = yield* Effect.forkChild(stand("a"))
    expect(yield* Queue.take(terms)).toBe("a leads")
    yield* Effect.forkScoped(as(yield* rival)(stand("b")))
    yield* queued(name, 2)
    yield* Fiber.interrupt(first)
    expect(yield* Effect.replicateEffect(Queue.take(terms), 2)).toEqual(["a stops", "b leads"])
    yield* remove(name)
    expect(yield* patiently(Effect.replicateEffect(Queue.take(terms), 2))).toEqual(["b stops", "b leads"])
  })

  check("steps down with the leader's own result, even the failure of another lock", function* (name) {
    expect(yield* Leader.run(name)(Effect.succeed(1))).toBe(1)
    const inner = yield* Lock.write(`${name} inner`)
    yield* remove(inner.name)
    expect(yield* reasonOf(Leader.run(name)(inner.refresh))).toMatchObject({ _tag: "LockExpired", lock: inner.name })
    expect(yield* isFree(name)).toBe(true)
  })

  check("finishes a wrapped Effect's clean-up before the next holder starts", function* (name) {
    const started = yield* Deferred.make<void>()
    const events: Array<string> = []
    const cleanUp = Effect.andThen(
      Effect.sleep(100),
      Effect.sync(() => events.push("cleaned"))
    )
    const work = Effect.ensuring(Effect.andThen(Deferred.succeed(started, undefined), Effect.never), cleanUp)
    const holder = yield* Effect.forkChild(Lock.withWrite(name)(work))
    yield* Deferred.await(started)
    const next = Lock.withWrite(name)(Effect.sync(() => events.push("next")))
    yield* patiently(Effect.all([next, Fiber.interrupt(holder)], { concurrency: 2 }))
    expect(events).toEqual(["cleaned", "next"])
  })
}
