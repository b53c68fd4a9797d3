/**
 * How a client paces and records its calls.
 */
import { Cause, Effect, Exit, Random } from "effect"
import { type ClientEvent, now, type Outcome } from "../history.ts"

type Begin = Omit<Extract<ClientEvent, { type: "begin" }>, "type" | "call">

interface TypedError extends Error {
  readonly _tag: string
  readonly reason: { readonly _tag: string }
}

/** A client's history. */
export interface Journal {
  readonly record: (event: ClientEvent) => void
  /** A name that nothing else in the run has. */
  readonly nextId: () => string
  /** Records a call and its end. `inDoubt` tells the errors after which it may have taken effect. */
  readonly call: <R>(
    begin: Begin,
    inDoubt: (reason: string) => boolean,
    run: (call: string) => Effect.Effect<number | string | undefined, TypedError, R>
  ) => Effect.Effect<void, never, R>
  /** Repeats an Effect in some fibers, with pauses of about that many milliseconds, until the client is to rest. */
  readonly repeat: <R>(
    fibers: number,
    pause: number,
    step: Effect.Effect<void, never, R>
  ) => Effect.Effect<void, never, R>
}

const toolkitErrors: ReadonlySet<unknown> = new Set(["NatsError", "JetStreamError", "KvError", "MicroError"])

const failureOf = (
  cause: Cause.Cause<TypedError>,
  inDoubt: (reason: string) => boolean
): { readonly outcome: Outcome; readonly error: string } => {
  const error = cause.reasons.find(Cause.isFailReason)?.error
  if (error === undefined || Cause.hasDies(cause) || !toolkitErrors.has(error._tag)) {
    return { outcome: "defect", error: Cause.pretty(cause) }
  }
  return {
    outcome: inDoubt(error.reason._tag) ? "unknown" : "refused",
    error: `${error.reason._tag}: ${error.message}`
  }
}

/** Makes the journal of the client with this name. */
export const makeJournal = (name: string, record: Journal["record"], isResting: () => boolean): Journal => {
  let count = 0
  const nextId = () => `${name}-${++count}`
  return {
    record,
    nextId,
    call: Effect.fnUntraced(function* (begin, inDoubt, run) {
      const call = nextId()
      record({ type: "begin", call, ...begin })
      const exit = yield* Effect.exit(run(call))
      record({
        type: "end",
        call,
        ...(Exit.isSuccess(exit) ? { outcome: "ok", result: exit.value } : failureOf(exit.cause, inDoubt))
      })
    }),
    repeat: (fibers, pause, step) => {
      const loop = Effect.gen(function* () {
        while (true) {
          yield* Effect.sleep(yield* Random.nextBetween(pause / 2, pause * 1.5))
          if (isResting()) return
          yield* step
        }
      })
      return Effect.replicateEffect(loop, fibers, { concurrency: "unbounded", discard: true })
    }
  }
}

const tickMillis = 100
const stallMillis = 250

/** Records each time that this process did not run, as when it is frozen. It does not keep the process alive. */
export const recordStalls = (record: Journal["record"]): void => {
  let last = now()
  setInterval(() => {
    if (now() - last > stallMillis) record({ type: "stalled", since: last })
    last = now()
  }, tickMillis).unref()
}
