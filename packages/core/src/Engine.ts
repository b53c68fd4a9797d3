/**
 * The one road that every message takes: intake, decode, middleware, processor, settle.
 *
 * Subscribers, JetStream consumers and service endpoints are this engine with their own intake and settling.
 * Use it directly only to build another kind of worker.
 */
import * as Cause from "effect/Cause"
import * as Context from "effect/Context"
import * as Duration from "effect/Duration"
import * as Effect from "effect/Effect"
import * as ErrorReporter from "effect/ErrorReporter"
import * as Exit from "effect/Exit"
import * as Fiber from "effect/Fiber"
import * as Option from "effect/Option"
import type * as Scope from "effect/Scope"
import { Dispatcher } from "./internal/dispatcher.ts"
import { checkCounts, invalidOption } from "./internal/errors.ts"
import { handlerMetrics } from "./internal/metrics.ts"
import { stackOf } from "./internal/middlewareStack.ts"
import { skipped, undecodableIn } from "./internal/outcomes.ts"
import type { Message } from "./Message.ts"
import type { Requirements } from "./Middleware.ts"
import { Nats } from "./Nats.ts"
import type { NatsError } from "./NatsError.ts"
import type { Processor } from "./Processor.ts"
import * as Rejection from "./Rejection.ts"
import * as Tracing from "./Tracing.ts"
import * as Workers from "./Workers.ts"

/** The options that every kind of worker has. */
export interface WorkerOptions<In, M = Message> {
  /** How many handlers may run at once. */
  readonly concurrency?: number | undefined
  /** Messages with the same key are handled one at a time, in the order they arrived. */
  readonly orderBy?: ((input: In, message: M) => string) | undefined
  /** How long running handlers may take to finish at shutdown, before they are interrupted. Default: 10 seconds. */
  readonly shutdownTimeout?: Duration.Input | undefined
}

/** The engine as an intake sees it. The intake bounds it, by offering only as much as it wants held. */
export interface Backlog<in M> {
  /** Adds messages in order, and starts those it can. It does not wait for room. */
  readonly offer: (messages: ReadonlyArray<M>) => Effect.Effect<void>
  /** How many messages wait for a slot, or for an earlier one with their key. */
  readonly waiting: () => number
  /** How many handlers are running. */
  readonly running: () => number
  /** Waits until more messages could start: none waits for a slot, and under 1,024 for their key. */
  readonly awaitDemand: Effect.Effect<void>
  /** Waits until a condition on the counts holds. It is checked whenever handlers start or end. */
  readonly until: (condition: () => boolean) => Effect.Effect<void>
}

/** A source of messages. */
export interface Intake {
  /** Offers messages to the backlog. Its failure is the worker's, and is reported to `Workers`. */
  readonly feed: Effect.Effect<void, Workers.Failure>
  /** Asks for no more messages. `feed` must then end, once it has offered those already on their way. */
  readonly stop: Effect.Effect<void>
}

/** What becomes of a message. A failure of these Effects is logged. */
export interface Settle<in M, in Out, out R> {
  readonly success: (message: M, output: Out) => Effect.Effect<void, unknown, R>
  /** The processor or its middleware failed, died, or interrupted itself. */
  readonly failure: (message: M, cause: Cause.Cause<unknown>) => Effect.Effect<void, unknown, R>
  readonly undecodable: (message: M, error: NatsError) => Effect.Effect<void, unknown, R>
  /** A `Middleware.filter` passed over it. Without this, `failure` is given a `Rejection` with code 403. */
  readonly skipped?: ((message: M) => Effect.Effect<void, unknown, R>) | undefined
  /** Shutdown came before these messages were started, or before they were settled. */
  readonly handBack: (messages: ReadonlyArray<M>) => Effect.Effect<void, unknown, R>
}

/** A kind of worker. */
export interface Options<M extends Message, In, Out, E, R, IntakeError> extends WorkerOptions<In, M> {
  /** Labels logs and metrics. */
  readonly name: string
  /** Describes its spans. Its pattern labels metrics too. */
  readonly operation: Tracing.Operation
  readonly concurrency: number
  /** Opens the source. The scope closes after the last message is settled or handed back. */
  readonly intake: (backlog: Backlog<M>) => Effect.Effect<Intake, IntakeError, Scope.Scope>
  readonly decode: (message: M) => Effect.Effect<In, NatsError, R>
  readonly processor: Processor<In, Out, E, R, M>
  /** Wraps the processor and all its middleware, for what the kind of worker itself adds, such as a deadline. */
  readonly around?:
    | ((handler: Effect.Effect<Out, unknown, R>, message: M) => Effect.Effect<Out, unknown, R>)
    | undefined
  readonly settle: Settle<M, Out, R>
  /** Whether messages that have not started by shutdown are still handled, in the time left, or handed back at once. */
  readonly waitingAtShutdown: "handle" | "handBack" | ((message: M) => "handle" | "handBack")
  /** Accepts errors that are part of the worker's contract. They are counted, but neither logged nor reported. */
  readonly isExpected?: ((error: unknown) => boolean) | undefined
}

interface Job<M, In> {
  readonly message: M
  /** Ordering needs the key, and so the value, before the job is queued. */
  readonly decoded: Exit.Exit<In, NatsError> | undefined
  readonly key: string | undefined
}

const maxParked = 1024
const cleanupTimeout = "2 seconds"

const passedOver = (): Cause.Cause<unknown> => Cause.fail(Rejection.make(403, "The request was not accepted"))

/** Starts a worker, with the middleware that was provided to it. It stops, gracefully, when the scope closes. */
export const run: <M extends Message, In, Out, E, R, IntakeError>(
  options: Options<M, In, Out, E, R, IntakeError>
) => Effect.Effect<void, IntakeError | NatsError, Requirements<R> | Nats | Workers.Workers | Scope.Scope> =
  Effect.fnUntraced(function* <M extends Message, In, Out, E, R, IntakeError>(
    options: Options<M, In, Out, E, R, IntakeError>
  ) {
    yield* checkCounts({ concurrency: options.concurrency })
    const shutdownTimeout = Option.getOrUndefined(Duration.fromInput(options.shutdownTimeout ?? "10 seconds"))
    if (
      shutdownTimeout === undefined ||
      Duration.isNegative(shutdownTimeout) ||
      Number.isNaN(options.shutdownTimeout)
    ) {
      return yield* invalidOption("shutdownTimeout", `it is not a duration, such as "10 seconds"`)
    }
    const { around, decode, isExpected, name, operation, orderBy, processor, settle } = options
    const nats = yield* Nats
    // The public signature asks for what handlers require; middleware adds the per-message part of it.
    const context = (yield* Effect.context<never>()) as Context.Context<R>
    const fork = Effect.runForkWith(context)
    const middleware = stackOf(context)
    const traced = yield* Effect.withFiber((fiber) => Effect.succeed(Tracing.isEnabled(fiber)))
    const metrics = handlerMetrics({ connection: nats.name, worker: name, subject: operation.pattern }, context)

    const warn = (text: string, message: M, cause: Cause.Cause<unknown>): Effect.Effect<void> =>
      Effect.logWarning(text, cause).pipe(
        Effect.annotateLogs({ worker: name, subject: message.subject }),
        Effect.andThen(ErrorReporter.report(cause))
      )

    const undecodable = (message: M, error: NatsError): Effect.Effect<void, unknown, R> => {
      metrics.count("undecodable", 1)
      return Effect.logWarning(error.message).pipe(
        Effect.annotateLogs({ worker: name }),
        Effect.andThen(() => settle.undecodable(message, error))
      )
    }

    const failed = (message: M, cause: Cause.Cause<unknown>): Effect.Effect<void, unknown, R> => {
      const unfit = undecodableIn(cause)
      if (unfit !== undefined) return undecodable(message, unfit)
      metrics.count("failure", 1)
      const settled = Effect.suspend(() => settle.failure(message, cause))
      return isExpected !== undefined && cause.reasons.every((each) => each._tag === "Fail" && isExpected(each.error))
        ? settled
        : Effect.andThen(warn("A handler failed", message, cause), settled)
    }

    const handle = (message: M, input: In): Effect.Effect<void, unknown, R> => {
      let handler: Effect.Effect<Out, unknown, R> = Effect.suspend(() => processor(input, message))
      if (middleware !== undefined) {
        const inner = handler
        handler = Effect.suspend(() => middleware(inner, message, input) as typeof inner)
      }
      handler = Effect.scoped(handler)
      if (around !== undefined) handler = around(handler, message)
      if (traced) handler = Tracing.process(operation, message, handler)
      return Effect.matchCauseEffect(handler, {
        onFailure: (cause) => failed(message, cause),
        onSuccess: (output) => {
          if (output === skipped) {
            metrics.count("skipped", 1)
            return settle.skipped?.(message) ?? settle.failure(message, passedOver())
          }
          metrics.count("success", 1)
          return settle.success(message, output)
        }
      })
    }

    const refuse = (message: M, cause: Cause.Cause<NatsError>): Effect.Effect<void, unknown, R> => {
      const error = cause.reasons.find(Cause.isFailReason)?.error
      return error === undefined ? failed(message, cause) : undecodable(message, error)
    }

    const road = ({ decoded, message }: Job<M, In>): Effect.Effect<void, unknown, R> =>
      Effect.suspend(() =>
        Effect.matchCauseEffectEager(decoded ?? decode(message), {
          onSuccess: (input) => handle(message, input),
          onFailure: (cause) => refuse(message, cause)
        })
      )

    const dispatcher = new Dispatcher<Job<M, In>>({
      concurrency: options.concurrency,
      keyOf: (job) => job.key,
      start: (job) => fork(road(job)),
      suspended: () => metrics.running(1),
      finished: (job, exit, millis, suspended) => {
        metrics.observe(millis)
        if (suspended) metrics.running(-1)
        if (exit._tag === "Failure" && !Cause.hasInterruptsOnly(exit.cause)) {
          fork(warn("A message could not be settled", job.message, exit.cause))
        }
      }
    })

    // These messages are held nowhere else, so only this deadline may cut their return short.
    const handBack = (messages: ReadonlyArray<M>): Effect.Effect<void> => {
      if (messages.length === 0) return Effect.void
      metrics.count("handed_back", messages.length)
      return Effect.suspend(() => settle.handBack(messages)).pipe(
        Effect.interruptible,
        Effect.timeout(cleanupTimeout),
        Effect.catchCause((cause) => warn(`${messages.length} messages could not be handed back`, messages[0]!, cause)),
        Effect.provideContext(context),
        Effect.uninterruptible
      )
    }

    // Set at shutdown. It selects the messages that are not to be started any more.
    let refuses: ((message: M) => boolean) | undefined
    // What an ordered intake has offered and is still being decoded: shutdown must not lose it.
    const decoding = new Set<M>()

    const addInOrder = (message: M, keyOf: NonNullable<typeof orderBy>): Effect.Effect<void, never, R> =>
      Effect.suspend(() => {
        if (!decoding.has(message)) return Effect.void
        const add = (decoded: Exit.Exit<In, NatsError>): void => {
          const key = decoded._tag === "Success" ? keyOf(decoded.value, message) : undefined
          if (decoding.delete(message)) dispatcher.add({ message, decoded, key })
        }
        return Effect.suspend(() => {
          const decoded = decode(message)
          // Those before it need not wait for a codec that takes its time.
          if (!Exit.isExit(decoded)) dispatcher.pump()
          return Effect.map(decoded, (input) => add(Exit.succeed(input)))
        }).pipe(Effect.catchCause((cause) => Effect.sync(() => add(Exit.failCause(cause)))))
      })

    const accept = (messages: ReadonlyArray<M>): Effect.Effect<void> =>
      Effect.suspend(() => {
        if (orderBy === undefined) {
          for (const message of messages) dispatcher.add({ message, decoded: undefined, key: undefined })
          dispatcher.pump()
          return Effect.void
        }
        for (const message of messages) decoding.add(message)
        return Effect.forEach(messages, (message) => addInOrder(message, orderBy), { discard: true }).pipe(
          Effect.map(() => dispatcher.pump()),
          Effect.provideContext(context)
        )
      })

    const offer = (messages: ReadonlyArray<M>): Effect.Effect<void> =>
      Effect.suspend(() => {
        const refused = refuses
        if (refused === undefined) return accept(messages)
        const back = messages.filter(refused)
        return Effect.ensuring(accept(messages.filter((message) => !refused(message))), handBack(back))
      })

    const refuseWaiting = (refused: (message: M) => boolean): Effect.Effect<void> =>
      Effect.suspend(() => {
        refuses = refused
        const back: Array<M> = []
        for (const job of dispatcher.takeWaiting()) {
          if (refused(job.message)) back.push(job.message)
          else dispatcher.add(job)
        }
        for (const message of decoding) if (refused(message) && decoding.delete(message)) back.push(message)
        dispatcher.pump()
        return handBack(back)
      })
    const stopAccepting = refuseWaiting(() => true)
    const { waitingAtShutdown: fate } = options
    const startShutdown =
      fate === "handle" ? Effect.void : refuseWaiting((message) => fate === "handBack" || fate(message) === "handBack")

    const waiting = (): number => dispatcher.ready + dispatcher.parked + decoding.size
    const idle = dispatcher.until(() => waiting() + dispatcher.active === 0)

    const abortRunning = Effect.suspend(() => {
      const running = Array.from(dispatcher.running)
      if (running.length === 0) return Effect.void
      for (const [fiber] of running) fiber.interruptUnsafe()
      return Effect.gen(function* () {
        yield* Effect.logWarning(`Shutdown interrupted ${running.length} running handlers`)
        if (Option.isNone(yield* Effect.timeoutOption(idle, cleanupTimeout))) {
          yield* Effect.logWarning(`${dispatcher.active} handlers did not stop when interrupted, and were left running`)
        }
        const unsettled = running.filter(([fiber]) => fiber.pollUnsafe()?._tag !== "Success")
        yield* handBack(unsettled.map(([, job]) => job.message))
      }).pipe(Effect.annotateLogs({ worker: name }))
    })

    const intake = yield* options.intake({
      offer,
      waiting,
      running: () => dispatcher.active,
      awaitDemand: dispatcher.until(() => dispatcher.ready === 0 && dispatcher.parked < maxParked),
      until: (condition) => dispatcher.until(condition)
    })

    yield* Effect.uninterruptible(
      Effect.gen(function* () {
        const feeding = yield* Workers.fork(name, Effect.interruptible(intake.feed))
        const stopIntake = Effect.catchCause(intake.stop, (cause) =>
          Effect.annotateLogs(Effect.logWarning("The intake could not be stopped", cause), { worker: name })
        )
        const windDown = Effect.all([stopIntake, Effect.andThen(Fiber.await(feeding), idle)], { concurrency: 2 })
        // Finalizers run in reverse, so this one runs while the feed and the intake are still alive.
        yield* Effect.addFinalizer(() =>
          Effect.all([Effect.timeoutOption(Effect.interruptible(windDown), shutdownTimeout), startShutdown], {
            concurrency: 2
          }).pipe(
            Effect.andThen(Effect.all([stopAccepting, abortRunning], { concurrency: 2 })),
            Effect.andThen(Effect.timeoutOption(Fiber.await(feeding), cleanupTimeout))
          )
        )
      })
    )
  })
