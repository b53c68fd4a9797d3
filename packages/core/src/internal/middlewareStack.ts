/**
 * How middleware travels from `Layer.provide` to the workers under it.
 *
 * Each provided middleware has a context key of its own, and Effect keeps a context's keys in the order they were provided,
 * outermost first. A worker reads its stack from its own context, so a shared Layer never carries one.
 */
import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import * as Scope from "effect/Scope"
import * as Tracer from "effect/Tracer"
import type { Message } from "../Message.ts"

type Handling = Effect.Effect<unknown, unknown, unknown>

/** A middleware with its types erased. */
export type Wrap = (handler: Handling, message: Message, input: unknown) => Handling

/** What a middleware is made of. `provides` and `requires` are keys of per-message services. */
export interface Definition {
  readonly wrap: Wrap
  readonly provides: ReadonlyArray<string>
  readonly requires: ReadonlyArray<string>
  /** Whether it may succeed with `skipped`. */
  readonly skips?: boolean
}

interface Entry extends Definition {
  /** The context in which its Layer was built. */
  readonly context: Context.Context<never>
  /** Whether some worker was given it, and not just another middleware. */
  reachedWorker: boolean
}

const prefix = "@effect-nats/core/Middleware/"
let count = 0

/** The Layer of a middleware. Not memoized, so that each place where it is provided gives it its own services. */
export const toLayer = <E>(definition: Effect.Effect<Definition | undefined, E>): Layer.Layer<never, E> =>
  Layer.fromBuild(() =>
    Effect.zipWith(definition, Effect.context<never>(), (defined, context) => {
      if (defined === undefined) return Context.empty()
      const entry: Entry = { ...defined, context, reachedWorker: false }
      return Context.makeUnsafe<never>(new Map([[`${prefix}${++count}`, entry]]))
    })
  )

const entriesOf = (context: Context.Context<never>): Array<Entry> =>
  Array.from(context.mapUnsafe).flatMap(([key, entry]) => (key.startsWith(prefix) ? [entry as Entry] : []))

const belongsToWorker: ReadonlySet<string> = new Set([Scope.Scope.key, Layer.CurrentMemoMap.key, Tracer.ParentSpan.key])

// A middleware sees the services that its Layer was given, and the handler inside it does not.
const bind = (entry: Entry, worker: Context.Context<never>): Wrap => {
  const own = Array.from(entry.context.mapUnsafe)
    .filter(([key]) => !key.startsWith(prefix) && !belongsToWorker.has(key))
    .filter(([key, service]) => worker.mapUnsafe.get(key) !== service)
    .map(([key, service]) => ({ key: Context.Service<never, unknown>(key), service }))
  if (own.length === 0) return entry.wrap

  const enter = (outside: Context.Context<never>): Context.Context<never> =>
    own.reduce((context, { key, service }) => Context.add(context, key, service), outside)
  // What the middleware replaced on purpose is meant for the handler, and stays.
  const leave = (inside: Context.Context<never>, outside: Context.Context<never>): Context.Context<never> =>
    own.reduce(
      (context, { key, service }) =>
        Context.getOrUndefined(inside, key) === service
          ? Context.addOrOmit(context, key, Context.getOption(outside, key))
          : context,
      inside
    )

  return (handler, message, input) =>
    Effect.contextWith((outside: Context.Context<never>) => {
      const inner = Effect.updateContext(handler as Effect.Effect<unknown, unknown>, (inside: Context.Context<never>) =>
        leave(inside, outside)
      )
      return Effect.updateContext(
        Effect.suspend(() => entry.wrap(inner, message, input) as typeof inner),
        enter
      )
    })
}

/** The middleware that was provided to a worker, as one wrapper, or nothing if there is none. */
export const stackOf = (worker: Context.Context<never>): Wrap | undefined => {
  const given = entriesOf(worker)
  const stack = new Map<Entry, Wrap>()

  // `Authorize.layer.pipe(Layer.provide(Authenticate.layer))` hides the provider from the worker, though the types
  // count on it. It is then taken from where the dependent middleware was built.
  const placeProvider = (dependent: Entry, service: string): void => {
    const provides = (entry: Entry): boolean => entry.provides.includes(service)
    const visible = entriesOf(dependent.context)
    const provider = visible.findLast(provides)
    if (provider === undefined || stack.has(provider)) return
    const rival = Array.from(stack.keys()).findLast(provides)
    const wrap = bind(provider, worker)
    if (rival === undefined || visible.includes(rival) || given.includes(provider)) return place(provider, wrap)
    // Effect builds a merged Layer once, so the dependent may have been built under another worker's provider,
    // which must not leak here. That worker may start after this one, so each message asks.
    place(provider, (handler, message, input) => (provider.reachedWorker ? handler : wrap(handler, message, input)))
  }

  const place = (entry: Entry, wrap: Wrap): void => {
    if (stack.has(entry)) return
    for (const service of entry.requires) placeProvider(entry, service)
    stack.set(entry, wrap)
  }

  for (const entry of given) {
    entry.reachedWorker = true
    place(entry, bind(entry, worker))
  }
  if (stack.size === 0) return undefined
  return Array.from(stack.values()).reduce(
    (outer, inner) => (handler, message, input) =>
      outer(
        Effect.suspend(() => inner(handler, message, input)),
        message,
        input
      )
  )
}
