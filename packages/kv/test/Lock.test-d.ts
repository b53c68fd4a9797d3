import type { Workers } from "@effect-nats/core"
import { type Kv, type KvError, Leader, Lock } from "@effect-nats/kv"
import { Effect, type Layer, type Scope } from "effect"
import { expectTypeOf } from "vitest"

declare const fenced: Effect.Effect<number, "mine", Lock.CurrentLease>

expectTypeOf(Lock.write("a")).toEqualTypeOf<Effect.Effect<Lock.Lease, KvError.Failure, Kv.Kv | Scope.Scope>>()
expectTypeOf(fenced.pipe(Lock.withWrite("a"))).toEqualTypeOf<Effect.Effect<number, "mine" | KvError.Failure, Kv.Kv>>()
expectTypeOf(fenced.pipe(Leader.run("a"))).toEqualTypeOf<Effect.Effect<number, "mine" | KvError.Failure, Kv.Kv>>()
expectTypeOf(Leader.layer("a", Effect.orDie(fenced))).toEqualTypeOf<
  Layer.Layer<never, never, Kv.Kv | Workers.Workers>
>()

// @ts-expect-error A worker's own errors must be handled, or added to `Workers.Failures`.
Leader.layer("a", fenced)

// @ts-expect-error Only a wrapper gives the current lease.
void Effect.runPromise(fenced)

// @ts-expect-error `wait` is a duration or `false`.
Lock.write("a", { wait: true })
