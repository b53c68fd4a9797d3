import { Bucket, Kv, Leader, Lock } from "@effect-nats/kv"
import { FaultProxy } from "@effect-nats/testing"
import { expect } from "@effect/vitest"
import { Deferred, Effect, Exit, Fiber, Scope } from "effect"
import { spawn } from "node:child_process"
import { createInterface } from "node:readline"
import { fileURLToPath } from "node:url"
import { reasonOf, until } from "./helpers.ts"
import type { LockSetting } from "./lockContract.ts"
import { as, connectLocks, isFree, keyOf, queued } from "./lockHelpers.ts"

const holderProgram = fileURLToPath(new URL("../fixtures/lockHolder.ts", import.meta.url))

/** Faults that need real sockets and processes. */
export const lockFaults = <R>(
  test: LockSetting<R>["test"],
  servers: Effect.Effect<ReadonlyArray<string>, never, R>,
  replicas: number
): void => {
  const check = (
    title: string,
    body: (name: string) => Generator<Effect.Effect<unknown, unknown, R | Kv.Kv | Scope.Scope>, void>
  ) => test(title, () => Effect.gen(() => body(title)))

  const behindProxy = Effect.gen(function* () {
    const proxy = yield* FaultProxy.make((yield* servers)[0]!)
    const kv = yield* connectLocks(proxy.url)
    return { proxy, proxied: as(kv) }
  })
  const writeTo = (name: string) => ({ direction: "toServer", sees: `PUB $KV.locks.${keyOf(name)}` }) as const

  const startHolder = Effect.fnUntraced(function* (name: string, lease: number, role: "holder" | "leader") {
    const args = [holderProgram, (yield* servers).join(","), name, `${lease}`, role]
    const child = yield* Effect.acquireRelease(
      Effect.sync(() => spawn(process.execPath, args, { stdio: ["pipe", "pipe", "inherit"] })),
      (started) => Effect.sync(() => started.kill("SIGKILL"))
    )
    const exited = new Promise((resolve) => child.once("exit", resolve))
    const lines = createInterface(child.stdout)[Symbol.asyncIterator]()
    const line: Effect.Effect<string> = Effect.flatMap(
      Effect.promise(() => lines.next()),
      ({ value }) => (value === undefined || /^(held|Lock)/.test(value) ? Effect.succeed(String(value)) : line)
    )
    return { child, line, exited: Effect.promise(() => exited) }
  })

  check("keeps the lock when a renewal is stored and its reply is held", function* (name) {
    const { proxied, proxy } = yield* behindProxy
    const lease = yield* proxied(Lock.write(name, { lease: "30 seconds" }))
    const armed = yield* proxy.holdOn(writeTo(name), "toClient")
    const renewal = yield* Effect.forkChild(lease.refresh)
    yield* armed.fired
    // The read-back shows that the write was given up on.
    const readBack = yield* proxy.holdOn({ direction: "toServer", sees: "MSG.GET.KV_locks" }, "toClient")
    yield* readBack.fired
    yield* proxy.heal
    yield* Fiber.join(renewal)
    expect((yield* reasonOf(Lock.write(name, { wait: false })))._tag).toBe("LockHeld")
    yield* lease.refresh
    yield* lease.release
  })

  check("is granted, and then released, when the replies to both are lost", function* (name) {
    const { proxied, proxy } = yield* behindProxy
    yield* proxied(Lock.write(`${name} warm-up`))
    yield* proxy.cutOn({ direction: "toClient", sees: `"seq"` })
    const lease = yield* proxied(Lock.write(name, { lease: "30 seconds" }))
    yield* queued(name, 1)
    yield* proxy.cutOn({ direction: "toClient", sees: `"seq"` })
    yield* lease.release
    expect(yield* isFree(name)).toBe(true)
    expect((yield* proxy.stats).connections).toBeGreaterThan(2)
  })

  check("leaves no ghost when an interrupted request is stored late", function* (name) {
    const { proxied, proxy } = yield* behindProxy
    const kv = yield* Kv.Kv
    yield* proxied(Effect.scoped(Lock.write(`${name} warm-up`)))
    const armed = yield* proxy.holdOn(writeTo(name))
    const asking = yield* Effect.forkChild(proxied(Lock.write(name, { lease: "1 hour" })))
    yield* armed.fired
    yield* Fiber.interrupt(asking)
    yield* Effect.sleep(1200)
    yield* proxy.heal
    yield* until(
      Effect.map(
        kv.getChange(kv.lockBucket, keyOf(name)),
        (last) => last._tag === "Some" && last.value._tag === "Removed"
      )
    )
  })

  check("interrupts a holder that is cut off before a rival begins", function* (name) {
    const { proxied, proxy } = yield* behindProxy
    const events: Array<string> = []
    const started = yield* Deferred.make<void>()
    const holder = yield* Deferred.succeed(started, undefined).pipe(
      Effect.andThen(Effect.never),
      Effect.onInterrupt(() => Effect.sync(() => events.push("interrupted"))),
      Lock.withWrite(name, { lease: "3 seconds" }),
      proxied,
      reasonOf,
      Effect.forkChild
    )
    yield* Deferred.await(started)
    yield* proxy.hold()
    yield* Lock.withWrite(name)(Effect.sync(() => events.push("rival")))
    expect(events).toEqual(["interrupted", "rival"])
    expect((yield* Fiber.join(holder))._tag).toBe("LockExpired")
    yield* proxy.heal
  })

  check("fails a waiter and ends a release while the server is out of reach", function* (name) {
    const { proxied, proxy } = yield* behindProxy
    const scope = yield* Scope.make()
    yield* proxied(Scope.provide(Lock.write(name), scope))
    yield* proxy.hold()
    const [reason] = yield* Effect.all(
      [reasonOf(proxied(Lock.write(`${name} other`, { lease: "1 second" }))), Scope.close(scope, Exit.void)],
      { concurrency: 2 }
    )
    expect(["Timeout", "Unavailable", "UnknownOutcome"]).toContain(reason._tag)
    yield* proxy.heal
    yield* until(isFree(name))
  })

  check("fails over to the next in line when the leader and a waiter are killed", function* (name) {
    const gate = yield* Lock.write(name)
    const candidates = yield* Effect.replicateEffect(startHolder(name, 4000, "leader"), 2)
    yield* queued(name, 3)
    yield* gate.release
    const token = Number((yield* Effect.raceAll(candidates.map(({ line }) => line))).split(" ")[1])
    const next = yield* Effect.forkChild(Leader.run(name)(Lock.CurrentLease))
    yield* queued(name, 3)
    for (const { child } of candidates) child.kill("SIGKILL")
    expect((yield* Effect.timeout(Fiber.join(next), 4000 + 2000)).token).toBeGreaterThan(token)
  })

  check("outranks a frozen holder, which learns of it when it thaws, and exits", function* (name) {
    const holder = yield* startHolder(name, 3000, "holder")
    const token = Number((yield* holder.line).split(" ")[1])
    holder.child.kill("SIGSTOP")
    const lease = yield* Lock.write(name)
    expect(lease.token).toBeGreaterThan(token)
    holder.child.kill("SIGCONT")
    expect(yield* holder.line).toBe("LockExpired")
    expect(yield* Effect.timeout(holder.exited, "15 seconds")).toBe(0)
    yield* lease.refresh
  })

  check("brings a lock bucket with other settings up to date", function* () {
    yield* Bucket.ensure(Bucket.make("old-locks", { history: 1, replicas: 1, ttl: "1 second" }))
    const kv = yield* connectLocks(yield* servers, { lockBucket: "old-locks", lockReplicas: replicas })
    yield* as(kv)(Lock.write("a"))
    expect(yield* Bucket.status("old-locks")).toMatchObject({ replicas, ttl: { _tag: "None" } })
  })

  check("tells holders and waiters when their service closes", function* (name) {
    const scope = yield* Scope.make()
    const closing = as(yield* Scope.provide(connectLocks(yield* servers), scope))
    const held = yield* closing(Lock.write(`${name} held`))
    yield* Lock.write(name)
    const waiter = yield* Effect.forkChild(reasonOf(closing(Lock.write(name))))
    yield* queued(name, 2)
    yield* Scope.close(scope, Exit.void)
    expect((yield* Fiber.join(waiter))._tag).toBe("Closed")
    expect((yield* reasonOf(held.lost))._tag).toBe("LockExpired")
    expect((yield* reasonOf(closing(Lock.write(name))))._tag).toBe("Closed")
  })
}
