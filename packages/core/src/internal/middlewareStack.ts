/**
 * How middleware travels from `Layer.provide` to the workers under it.
 *
 * Each middleware has a context key of its own, and Effect keeps a context's keys in the order they were provided,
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
}

interface Entry extends Definition {
  /** The context in which its Layer was built. */
  readonly context: Context.Context<never>
}

const prefix = "@effect-nats/core/Middleware/"
let count = 0

/** The Layer of a middleware. Not memoized, so that each place where it is provided gives it its own services. */
export const toLayer = <E>(definition: Effect.Effect<Definition | undefined, E>): Layer.Layer<never, E> => {
  const key = `${prefix}${++count}`
  return Layer.fromBuild(() =>
    Effect.zipWith(definition, Effect.context<never>(), (defined, context) =>
      defined === undefined ? Context.empty() : Context.makeUnsafe<never>(new Map([[key, { ...defined, context }]]))
    )
  )
}

const entriesOf = (context: Context.Context<never>): Array<Entry> =>
  Array.from(context.mapUnsafe).flatMap(([key, entry]) => (key.startsWith(prefix) ? [entry as Entry] : []))

// `Authorize.layer.pipe(Layer.provide(Authenticate.layer))` hides the provider from the worker, though the types
// count on it. It is then taken from where the dependent middleware was built.
const place = (stack: Array<Entry>, entry: Entry): void => {
  for (const service of entry.requires) {
    const provides = (other: Entry): boolean => other.provides.includes(service)
    const hidden = stack.some(provides) ? undefined : entriesOf(entry.context).findLast(provides)
    if (hidden !== undefined) place(stack, hidden)
  }
  stack.push(entry)
}

type Services = ReadonlyArray<readonly [string, unknown]>

const withServices = (effect: Handling, services: Services): Handling =>
  services.length === 0
    ? effect
    : Effect.updateContext(effect, (context: Context.Context<unknown>) =>
        services.reduce((all, [key, service]) => Context.addUnsafe(all, key, service), context)
      )

const belongsToWorker: ReadonlySet<string> = new Set([Scope.Scope.key, Layer.CurrentMemoMap.key, Tracer.ParentSpan.key])

// A middleware sees the services that its Layer was given, and the handler inside it still sees the worker's.
const bind = (entry: Entry, worker: Context.Context<never>): Wrap => {
  const own = Array.from(entry.context.mapUnsafe).filter(
    ([key, service]) => !key.startsWith(prefix) && !belongsToWorker.has(key) && worker.mapUnsafe.get(key) !== service
  )
  if (own.length === 0) return entry.wrap
  const shadowed: Services = own.flatMap(([key]) =>
    worker.mapUnsafe.has(key) ? [[key, worker.mapUnsafe.get(key)] as const] : []
  )
  return (handler, message, input) => withServices(entry.wrap(withServices(handler, shadowed), message, input), own)
}

/** The middleware that was provided to a worker, as one wrapper, or nothing if there is none. */
export const stackOf = (worker: Context.Context<never>): Wrap | undefined => {
  const stack: Array<Entry> = []
  for (const entry of entriesOf(worker)) place(stack, entry)
  if (stack.length === 0) return undefined
  return stack
    .map((entry) => bind(entry, worker))
    .reduce(
      (outer, inner) => (handler, message, input) =>
        outer(
          Effect.suspend(() => inner(handler, message, input)),
          message,
          input
        )
    )
}
