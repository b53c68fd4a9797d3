import { Bucket, Kv, KvError, Lock } from "@effect-nats/kv"
import { describe, expect, it } from "@effect/vitest"
import { Clock, Effect, Fiber, Logger, type Scope } from "effect"
import { TestClock } from "effect/testing"
import { attach } from "../src/internal/lock/locks.ts"
import { range, reasonOf } from "./support/helpers.ts"
import { lockContract } from "./support/lockContract.ts"
import { as, isFree, leaveDead, queued } from "./support/lockHelpers.ts"

const test = (name: string, body: () => Effect.Effect<unknown, unknown, Kv.Kv | Scope.Scope>): void =>
  it.effect(name, () => Effect.provide(Effect.scoped(body()), Kv.layerMemory))

const patiently = <A, E, R>(effect: Effect.Effect<A, E, R>) =>
  Effect.raceFirst(effect, Effect.forever(Effect.andThen(Effect.yieldNow, TestClock.adjust(20))))

const unavailable = Effect.fail(new KvError.KvError({ reason: new KvError.Unavailable({ bucket: "locks" }) }))

describe("a lock in memory, under TestClock", () => {
  // Each service object is an owner of its own.
  lockContract({ test, rival: Kv.Kv.use((kv) => attach({ ...kv })), patiently })

  test("holds for a virtual hour", () =>
    Effect.gen(function* () {
      const lease = yield* Lock.write("a")
      yield* TestClock.adjust("1 hour")
      yield* lease.check
    }))

  test("with default settings, drops a holder that is cut off, and serves a rival within 10 s", () =>
    Effect.gen(function* () {
      const kv = yield* Kv.Kv
      let isCut = false
      const cutOff: Kv.Service = {
        ...kv,
        update: (...args) => (isCut ? unavailable : kv.update(...args)),
        delete: (...args) => (isCut ? unavailable : kv.delete(...args))
      }
      const lease = yield* as(cutOff)(Lock.write("a"))
      isCut = true
      const [lostAt, grantedAt] = yield* patiently(
        Effect.all(
          [Effect.flip(lease.lost), Lock.write("a")].map((each) => Effect.andThen(each, Clock.currentTimeMillis)),
          { concurrency: 2 }
        )
      )
      expect(lostAt).toBeLessThan(8500)
      expect(grantedAt).toBeGreaterThanOrEqual(9000)
      expect(grantedAt).toBeLessThan(10_000)
      expect((yield* reasonOf(lease.check)).message).toContain("No server answers")
    }))

  test("keeps the lock when a stored renewal gets no reply and the read-back is stale", () =>
    Effect.gen(function* () {
      const kv = yield* Kv.Kv
      let faults = 0
      const unknown = new KvError.UnknownOutcome({ bucket: "locks", key: "lock.a", cause: new Error("lost") })
      const flaky: Kv.Service = {
        ...kv,
        update: (...args) =>
          Effect.tap(kv.update(...args), () =>
            faults > 0 ? Effect.fail(new KvError.KvError({ reason: unknown })) : Effect.void
          ),
        getChange: (...args) => (faults-- > 0 ? Effect.succeedNone : kv.getChange(...args))
      }
      const lease = yield* as(flaky)(Lock.write("a"))
      faults = 4
      yield* patiently(lease.refresh)
      yield* lease.release
      expect(yield* isFree("a")).toBe(true)
    }))

  test("leaves nothing of names used once, nor of one whose holder died", () =>
    Effect.gen(function* () {
      yield* leaveDead("abandoned", 1, 9000)
      const first = yield* Effect.scoped(Lock.write("name 0"))
      yield* Effect.forEach(range(3000), (index) => Lock.withWrite(`name ${index}`)(Effect.void))
      const entries = Effect.map(Bucket.status("locks"), (status) => status.entries)
      expect(yield* entries).toBe(3001)
      yield* patiently(Effect.repeat(Effect.delay(entries, "10 seconds"), { until: (count) => count === 0, times: 20 }))
      expect(yield* entries).toBe(0)
      for (const name of ["name 0", "name 2999"]) expect((yield* Lock.write(name)).token).toBeGreaterThan(first.token)
    }))

  test("keeps tokens growing through a line longer than one revision's tokens", () =>
    Effect.gen(function* () {
      const held = yield* Lock.write("a")
      const token = Lock.withWrite("a")(Lock.CurrentLease.useSync((lease) => lease.token))
      const line = yield* Effect.forkChild(Effect.replicateEffect(token, 3000, { concurrency: "unbounded" }))
      yield* TestClock.adjust(1)
      yield* queued("a", 1)
      yield* held.release
      const tokens = yield* Fiber.join(line)
      expect(tokens).toEqual([...new Set(tokens)].sort((a, b) => a - b))
    }))

  test("hands off with one write and no read, while 100 owners wait", () =>
    Effect.gen(function* () {
      const kv = yield* Kv.Kv
      const sent = { writes: 0, reads: 0 }
      const counted = (): Kv.Service => ({
        ...kv,
        put: (...args) => (sent.writes++, kv.put(...args)),
        update: (...args) => (sent.writes++, kv.update(...args)),
        delete: (...args) => (sent.writes++, kv.delete(...args)),
        getChange: (...args) => (sent.reads++, kv.getChange(...args))
      })
      const owner = Effect.suspend(() => Effect.map(attach(counted()), as))
      const holder = yield* owner
      // The first waiter that a holder meets, on any lock, starts its watch.
      const first = yield* holder(Lock.write("first"))
      yield* Effect.forkChild(Lock.write("first"))
      yield* queued("first", 2)
      yield* first.release

      const held = yield* holder(Lock.write("a"))
      const order: Array<number> = []
      const waiters = []
      for (const index of range(100)) {
        waiters.push(yield* Effect.forkChild((yield* owner)(Lock.withWrite("a")(Effect.sync(() => order.push(index))))))
        yield* queued("a", index + 2)
      }
      yield* TestClock.adjust(300)
      sent.writes = sent.reads = 0
      // The clock stands still from here, so no timer can wake a waiter.
      yield* held.release
      yield* Fiber.joinAll(waiters)
      expect(order).toEqual(range(100))
      expect(sent).toEqual({ writes: 101, reads: 0 })
    }))

  it.effect("warns once of a holder that waits for its own child, however long the line is", () => {
    const logs: Array<unknown> = []
    return Effect.gen(function* () {
      const held = yield* Lock.write("a")
      const child = Effect.flatMap(Effect.forkChild(Lock.write("a")), Fiber.join)
      const parent = Effect.scoped(Effect.andThen(Lock.write("a"), child))
      yield* Effect.forkChild(Effect.replicateEffect(parent, 3, { concurrency: 3 }))
      yield* TestClock.adjust("20 seconds")
      yield* held.release
      yield* TestClock.adjust("20 seconds")
      expect(logs).toEqual([])
      yield* TestClock.adjust("2 minutes")
      expect(logs).toEqual([[expect.stringContaining("deadlock")]])
    }).pipe(
      Effect.scoped,
      Effect.provide(Kv.layerMemory),
      Effect.provide(Logger.layer([Logger.make(({ message }) => logs.push(message))]))
    )
  })
})
