/**
 * Middleware transforms the Effect that handles a message.
 *
 * Pipe it onto a processor, or give its `layer` to workers with `Layer.provide`. Either way the last one in the
 * pipe is the outermost, and Layers wrap what was piped onto the processor.
 */
import type * as Config from "effect/Config"
import * as Context from "effect/Context"
import type * as Cause from "effect/Cause"
import * as Clock from "effect/Clock"
import * as Duration from "effect/Duration"
import * as Effect from "effect/Effect"
import * as Exit from "effect/Exit"
import type * as Layer from "effect/Layer"
import type * as LogLevel from "effect/LogLevel"
import * as Option from "effect/Option"
import type * as Schedule from "effect/Schedule"
import * as Scope from "effect/Scope"
import type * as Types from "effect/Types"
import { evaluate } from "./internal/condition.ts"
import { checkCounts, invalidOption } from "./internal/errors.ts"
import { type Definition, toLayer, type Wrap } from "./internal/middlewareStack.ts"
import { isUndecodable, skipped } from "./internal/outcomes.ts"
import { makeTurn } from "./internal/rateLimiter.ts"
import type { Message } from "./Message.ts"
import type { NatsError } from "./NatsError.ts"
import * as Processor from "./Processor.ts"

const DefinitionId = Symbol("@effect-nats/core/Middleware")

/** The mark of a service that exists only while a message is handled. */
export interface PerMessage {
  readonly "~@effect-nats/core/PerMessage": true
}

/** A class that declares a per-message service. */
export interface ServiceClass<Self, Id extends string, Shape> extends Context.Service<Self, Shape> {
  new (_: never): Context.ServiceClass.Shape<Id, Shape> & PerMessage
  readonly key: Id
}

/**
 * Declares a per-message service, which only middleware can give to a worker:
 * `class CurrentUser extends Middleware.Service<CurrentUser, User>()("app/CurrentUser") {}`.
 */
export const Service =
  <Self, Shape>() =>
  <const Id extends string>(id: Id): ServiceClass<Self, Id, Shape> =>
    Context.Service<Self, Shape>()(id) as unknown as ServiceClass<Self, Id, Shape>

/** Among a Layer's requirements: provide the `layer` of a middleware that gives the service `S`. */
export interface MiddlewareFor<in out S> {
  readonly "~@effect-nats/core/MiddlewareFor": Types.Invariant<S>
}

/** What a worker's Layer requires for handlers that require `R`. Each message has its own `Scope`. */
export type Requirements<R> = R extends PerMessage ? MiddlewareFor<R> : R extends Scope.Scope ? never : R

/** Stands for the handler's output, which middleware passes on without knowing it. */
export interface Output {
  readonly "~@effect-nats/core/Output": true
}

/**
 * Middleware that keeps a processor's input and output. It gives `Provides`, may fail with `E`, and requires `R`.
 * Making it may fail with `SetupError`. `Skipped` is `undefined` if it may pass over a message.
 */
export interface Middleware<Provides = never, E = never, R = never, SetupError = never, Skipped = never> {
  <In, Out, E2, R2, M extends Message = Message>(
    processor: Processor.Processor<In, Out, E2, R2, M>
  ): Processor.Piped<In, Out | Skipped, E | E2 | SetupError, R | Exclude<R2, Provides>, M>
  /** Applies it to every worker that is given this Layer. */
  readonly layer: Layer.Layer<Requirements<Provides>, SetupError, Requirements<R>>
}

/** The per-message services that a middleware gives and uses. */
export interface Options<Provides, Requires> {
  readonly provides?: ReadonlyArray<Context.Key<Provides, unknown>> | undefined
  readonly requires?: ReadonlyArray<Context.Key<Requires, unknown>> | undefined
}

type Declared<R, Requires> = [Exclude<Extract<R, PerMessage>, Requires>] extends [never]
  ? unknown
  : { readonly "Name this per-message service in `requires`": Exclude<Extract<R, PerMessage>, Requires> }

type Defined = Effect.Effect<Definition | undefined, unknown>

const build = <Provides, E, R, SetupError, Skipped>(
  definition: Defined
): Middleware<Provides, E, R, SetupError, Skipped> => {
  const apply = (processor: Processor.Processor<unknown, unknown, unknown, unknown>): unknown => {
    let known: { readonly defined: Definition | undefined } | undefined
    const run = (input: unknown, message: Message): Effect.Effect<unknown, unknown, unknown> => {
      if (known === undefined) {
        return Effect.flatMap(definition, (defined) => {
          known ??= { defined }
          return run(input, message)
        })
      }
      const { defined } = known
      const handler = Effect.suspend(() => processor(input, message))
      if (defined === undefined) return handler
      const wrapped = Effect.suspend(() => defined.wrap(handler, message, input))
      return defined.skips ? Effect.map(wrapped, (output) => (output === skipped ? undefined : output)) : wrapped
    }
    return Processor.make(run)
  }
  return Object.assign(apply, { layer: toLayer(definition), [DefinitionId]: definition }) as never
}

const definitionOf = (wrap: Wrap, options?: Options<unknown, unknown>): Definition => ({
  wrap,
  provides: options?.provides?.map((service) => service.key) ?? [],
  requires: options?.requires?.map((service) => service.key) ?? []
})

const define = <Provides, E, R>(wrap: Wrap, options?: Options<unknown, unknown>): Middleware<Provides, E, R> =>
  build(Effect.succeed(definitionOf(wrap, options)))

/**
 * Makes middleware from a function that is given the handler's Effect. It may act before and after it, run it again,
 * or fail without running it.
 */
export const make = <
  // Inferred whole, so that the branches of `allowed ? handler : rejection` may differ in their errors.
  Wrapped extends Effect.Effect<Output, unknown, unknown>,
  Provides extends PerMessage = never,
  Requires extends PerMessage = never
>(
  wrap: ((
    handler: Effect.Effect<Output, Types.unhandled, NoInfer<Provides>>,
    message: Message,
    input: unknown
  ) => Wrapped) &
    NoInfer<Declared<Effect.Services<Wrapped>, Requires>>,
  options?: Options<Provides, Requires>
): Middleware<Provides, Exclude<Effect.Error<Wrapped>, Types.unhandled>, Effect.Services<Wrapped>> =>
  define(wrap as Wrap, options)

/** Makes middleware that gives handlers a per-message service. If `acquire` fails, the handler does not run. */
export const provide = <Provides extends PerMessage, Shape, E, R, Requires extends PerMessage = never>(
  service: Context.Key<Provides, Shape>,
  acquire: (message: Message) => Effect.Effect<NoInfer<Shape>, E, R> & Declared<R, NoInfer<Requires>>,
  options?: Pick<Options<never, Requires>, "requires">
): Middleware<Provides, E, R> =>
  define((handler, message) => Effect.provideServiceEffect(handler, service, acquire(message)), {
    provides: [service],
    requires: options?.requires
  })

/**
 * Passes over the messages that `accept` turns down, without running the handler. A consumer acknowledges them, and a
 * request is answered with error 403. Piped onto a processor, it adds `undefined` to the output.
 */
export const filter = <E = never, R = never, Requires extends PerMessage = never>(
  accept: (
    message: Message,
    input: unknown
  ) => boolean | (Effect.Effect<boolean, E, R> & Declared<R, NoInfer<Requires>>),
  options?: Pick<Options<never, Requires>, "requires">
): Middleware<never, E, R, never, undefined> => {
  const wrap: Wrap = (handler, message, input) => {
    const decide = (accepted: boolean): typeof handler => (accepted ? handler : Effect.succeed(skipped))
    const verdict = accept(message, input)
    return Effect.isEffect(verdict) ? Effect.flatMap(verdict, decide) : decide(verdict)
  }
  return build(Effect.succeed({ ...definitionOf(wrap, options), skips: true }))
}

/**
 * Makes middleware that may change a processor's input and output, or answer without calling it.
 * As it changes types, it can only be piped onto a processor.
 */
export const around =
  <In, Out, In2, Out2, E2, R2>(
    wrap: (
      input: In2,
      message: Message,
      next: (input: In) => Effect.Effect<Out, Types.unhandled>
    ) => Effect.Effect<Out2, E2, R2>
  ) =>
  <E, R, M extends Message = Message>(
    processor: Processor.Processor<In, Out, E, R, M>
  ): Processor.Piped<In2, Out2, E | Exclude<E2, Types.unhandled>, R | R2, M> =>
    Processor.make(
      (input: In2, message: M) =>
        wrap(
          input,
          message,
          (changed) => Effect.suspend(() => processor(changed, message)) as Effect.Effect<Out, never>
        ) as Effect.Effect<Out2, E | Exclude<E2, Types.unhandled>, R | R2>
    )

/**
 * Interrupts a handler that takes too long, and fails with `TimeoutError`.
 * Anything but a duration above zero fails its Layer, or each call of a processor, with `InvalidOption`.
 */
export const timeout = (duration: Duration.Input): Middleware<never, Cause.TimeoutError, never, NatsError> => {
  const limit = Option.filter(Duration.fromInput(duration), Duration.isPositive)
  return Option.isSome(limit)
    ? define((handler) => Effect.timeout(handler, limit.value))
    : build(invalidOption("timeout", `it must be a duration above zero, such as "2 seconds"`))
}

// A lock or connection that a failed attempt took in the message's scope would otherwise block the next attempt.
const releasingOnFailure = <A, E, R>(attempt: Effect.Effect<A, E, R>): Effect.Effect<A, E, R> =>
  Effect.flatMap(Effect.serviceOption(Scope.Scope), (parent) => {
    if (Option.isNone(parent)) return attempt
    const scope = Scope.forkUnsafe(parent.value)
    return Effect.onError(Scope.provide(attempt, scope), (cause) => Scope.close(scope, Exit.failCause(cause)))
  })

/**
 * Runs a failing handler again, in this process, for as long as the schedule goes on and `while` agrees. What a failed
 * attempt acquired in the message's `Scope` is released first. What a `Router` could not decode is not retried.
 */
export const retry = <R = never>(
  schedule: Schedule.Schedule<unknown, unknown, never, R>,
  options?: { readonly while?: ((error: unknown) => boolean) | undefined }
): Middleware<never, never, R> => {
  const mayPass = (error: unknown): boolean => !isUndecodable(error) && (options?.while?.(error) ?? true)
  return define((handler) => Effect.retry(releasingOnFailure(handler), { schedule, while: mayPass }))
}

/**
 * Logs each message's outcome and duration, and adds its subject to the handler's own logs. Payloads and headers are
 * left out. `level` defaults to `Info`.
 */
export const logging = (options?: { readonly level?: LogLevel.Severity | undefined }): Middleware => {
  const log = Effect.logWithLevel(options?.level ?? "Info")
  return define((handler, message) =>
    Effect.flatMap(Clock.currentTimeMillis, (start) =>
      Effect.onExit(handler, (exit) =>
        Effect.flatMap(Clock.currentTimeMillis, (end) =>
          Effect.annotateLogs(log(exit._tag === "Success" ? "Handled" : "Failed"), { durationMillis: end - start })
        )
      )
    ).pipe(Effect.annotateLogs({ subject: message.subject }))
  )
}

/**
 * Starts at most `limit` handlers in each `per`, evenly spaced, and makes the others wait. `burst` (default 1) may
 * start at once after a quiet time. All workers that use one such value share its allowance.
 * Numbers that cannot work fail its Layer, or each call of a processor, with `InvalidOption`.
 */
export const rateLimit = (options: {
  readonly limit: number
  readonly per: Duration.Input
  readonly burst?: number | undefined
}): Middleware<never, never, never, NatsError> => {
  const { burst = 1, limit } = options
  const per = Option.match(Duration.fromInput(options.per), { onNone: () => NaN, onSome: Duration.toMillis })
  if (!(limit > 0)) return build(invalidOption("limit", `${limit} is not a number above zero`))
  if (!(per > 0 && per < Infinity)) return build(invalidOption("per", "it is not a finite duration above zero"))
  const turn = makeTurn(per / limit, burst)
  return build(
    Effect.as(
      checkCounts({ burst }),
      definitionOf((handler) => Effect.andThen(turn, handler))
    )
  )
}

/**
 * Applies middleware only if a flag or a `Config` says so, and does not even make it otherwise. A `Config` is read
 * when the Layer is built or, on a processor, at its first message. What may be absent cannot provide a service.
 */
export const when: {
  <E = never, R = never, SetupError = never, Skipped = never>(
    condition: boolean,
    middleware: () => Middleware<never, E, R, SetupError, Skipped>
  ): Middleware<never, E, R, SetupError, Skipped>
  <E = never, R = never, SetupError = never, Skipped = never>(
    condition: boolean | Config.Config<boolean>,
    middleware: () => Middleware<never, E, R, SetupError, Skipped>
  ): Middleware<never, E, R, SetupError | Config.ConfigError, Skipped>
} = <E, R, SetupError, Skipped>(
  condition: boolean | Config.Config<boolean>,
  middleware: () => Middleware<never, E, R, SetupError, Skipped>
): Middleware<never, E, R, SetupError, Skipped> => {
  let inner: Defined | undefined
  return build(
    Effect.flatMap(evaluate(condition), (enabled) =>
      enabled
        ? (inner ??= (middleware() as unknown as { readonly [DefinitionId]: Defined })[DefinitionId])
        : Effect.undefined
    )
  )
}
