import * as Codec from "@effect-nats/core/Codec"
import * as Engine from "@effect-nats/core/Engine"
import type { Requirements } from "@effect-nats/core/Middleware"
import { Nats } from "@effect-nats/core/Nats"
import type { Processor } from "@effect-nats/core/Processor"
import type * as Subject from "@effect-nats/core/Subject"
import type { Topic } from "@effect-nats/core/Topic"
import type { Workers } from "@effect-nats/core/Workers"
import * as Cause from "effect/Cause"
import * as Effect from "effect/Effect"
import * as Fiber from "effect/Fiber"
import * as Latch from "effect/Latch"
import * as Scope from "effect/Scope"
import type { Options } from "../../Consumer.ts"
import type { Delivery } from "../../Delivery.ts"
import { JetStream } from "../../JetStream.ts"
import * as ConsumeLoop from "../consumeLoop.ts"
import * as Api from "../consumerApi.ts"
import { checkCounts, positiveMillis } from "../consumerFields.ts"
import { type Failure, invalidOption } from "../errors.ts"
import { Holdings, type Job } from "./holdings.ts"
import { keepAlive } from "./keepAlive.ts"
import { provision } from "./provision.ts"
import * as RetryPlan from "./retryPlan.ts"
import * as Settling from "./settling.ts"
import { GiveUp, RetryLater } from "./signals.ts"

const skipHandler = Effect.fail(new GiveUp({ message: "The message is not to be handled" }))

/** Starts a worker, which stops when the scope closes. */
export const run = Effect.fnUntraced(function* <Text extends string, A, RD, RE, E, R>(
  topic: Topic<Text, A, RD, RE>,
  processor: Processor<A, unknown, E, R, Delivery<Subject.Params<Text>>>,
  options: Options<Text, A>
): Effect.fn.Return<void, Failure, Requirements<R | RD> | JetStream | Workers | Scope.Scope> {
  type Params = Subject.Params<Text>
  const {
    allowDataLoss,
    buffer,
    confirmAcks = false,
    deadLetter,
    group,
    handlerTimeout,
    maxAttempts,
    ...others
  } = options
  const { mode, name, orderBy, params, recreate, retry, shutdownTimeout, stream, ...rest } = others
  const { concurrency = orderBy === undefined ? 1 : 256, ...config } = rest
  const { maxBytes = 32 * 1024 * 1024, maxMessages = 4096 } = buffer ?? {}
  yield* checkCounts({ concurrency, maxAttempts, "buffer.maxMessages": maxMessages, "buffer.maxBytes": maxBytes })
  if (concurrency === Infinity) return yield* invalidOption("concurrency", "it bounds the pulls, so it must be finite")
  const timeoutMillis = yield* positiveMillis("handlerTimeout", handlerTimeout ?? "1 hour")

  const js = yield* JetStream
  const filter = yield* topic.pattern.filter(params)
  const provided = yield* provision({ stream, name, filter, config, deadLetter, recreate, mode, allowDataLoss })
  const groupFields = yield* ConsumeLoop.groupFields(provided.info, group)
  const plan = yield* RetryPlan.make(retry, maxAttempts)
  const holdings = new Holdings<Params>({ concurrency, maxMessages, maxBytes }, topic.pattern)
  const stopping = Latch.makeUnsafe()
  const pullEnded = Latch.makeUnsafe()
  const settle = Settling.make({
    js,
    holdings,
    plan,
    confirmAcks,
    deadLetterStream: provided.deadLetterStream,
    restoreDeadLetters: provided.restoreDeadLetters,
    pullEnded: Effect.asVoid(Effect.timeoutOption(pullEnded.await, "1 second"))
  })
  const timedOut = () => new Cause.TimeoutError(`The handler ran past its handlerTimeout of ${timeoutMillis} ms`)

  const underDeadline = <Out, R2>(handler: Effect.Effect<Out, unknown, R2>, job: Job<Params>) =>
    Effect.withFiber((fiber) => {
      job.fiber = fiber
      job.since = performance.now()
      return handler
    })

  // A nak would let the later messages of its key overtake it. Each attempt has a fiber, for the deadline to interrupt.
  const retryingInPlace = <Out, R2>(
    handler: Effect.Effect<Out, unknown, R2>,
    job: Job<Params>
  ): Effect.Effect<Out, unknown, R2> =>
    Effect.forkChild(underDeadline(handler, job), { startImmediately: true }).pipe(
      Effect.flatMap(Fiber.join),
      Effect.catchCause((failure) => {
        const cause = job.fiber === undefined ? Cause.fail(timedOut()) : failure
        job.fiber = undefined
        job.extendedAt = Math.min(job.extendedAt, performance.now())
        const delay = Settling.judge(plan, job, cause)
        if (typeof delay !== "number") return Effect.failCause(cause)
        const log = Cause.squash(cause) instanceof RetryLater ? Effect.logDebug : Effect.logWarning
        return log("A handler failed, and is tried again in place", cause).pipe(
          Effect.annotateLogs({ worker: name, subject: job.subject }),
          Effect.andThen(Effect.timeoutOption(stopping.await, delay)),
          Effect.flatMap(() => {
            if (stopping.isOpen()) return Effect.andThen(pullEnded.await, Effect.fail(new RetryLater({ delay: 0 })))
            job.retriesInPlace++
            return retryingInPlace(handler, job)
          })
        )
      })
    )

  const expire = (job: Job<Params>, fiber: Fiber.Fiber<unknown, unknown>): Effect.Effect<void> => {
    const cause = Cause.fail(timedOut())
    job.fiber = undefined
    // A handler that cannot be interrupted must not keep its message for ever.
    job.extendedAt = Infinity
    if (orderBy !== undefined) return Fiber.interrupt(fiber)
    return Effect.logWarning("A handler failed", cause).pipe(
      Effect.andThen(Fiber.interrupt(fiber)),
      Effect.andThen(() => settle.failure(job, cause)),
      Effect.catchCause((failure) => Effect.logWarning("A message could not be settled", failure)),
      Effect.annotateLogs({ worker: name, subject: job.subject })
    )
  }

  // Handing back uses up a delivery, so a message on its last one would be given up without having been tried.
  const hasAttemptToSpare = (job: Job<Params>): boolean => job.attempt < plan.maxAttempts

  // The server redelivers in the order of the naks. So with `orderBy` they wait until no handler can add an earlier one.
  const unhandled: Array<Job<Params>> = []
  const handBackLater = (jobs: ReadonlyArray<Job<Params>>): Effect.Effect<void> =>
    Effect.sync(() => jobs.forEach((job) => unhandled.push(job)))
  const handBackInOrder = Effect.suspend(() =>
    unhandled.length === 0 ? Effect.void : settle.handBack(unhandled.toSorted((a, b) => a.sequence - b.sequence))
  ).pipe(
    Effect.interruptible,
    Effect.timeout("2 seconds"),
    Effect.catchCause((cause) => Effect.logWarning(`${unhandled.length} messages could not be handed back`, cause))
  )

  let info = provided.info
  const ackWaitMillis = (): number => Math.min(info.config.ack_wait ?? 30e9, ...(info.config.backoff ?? [])) / 1e6

  const intake = Effect.fnUntraced(function* (backlog: Engine.Backlog<Job<Params>>) {
    const pin: { id: string | undefined } = { id: undefined }
    const loop = ConsumeLoop.make({
      js,
      info,
      group: groupFields,
      pin,
      room: () => holdings.room(),
      demand: holdings.demand,
      onMessages: (messages) => backlog.offer(holdings.admit(messages, settle.onRedelivery)),
      repair: Effect.map(provided.repair, (repaired) => (info = repaired))
    })
    // Acks are not lost with the process: the scope stays open until the server has them. And a standby need not
    // wait for the pin to lapse.
    const leave = Effect.andThen(js.nats.ping, () =>
      group === undefined || pin.id === undefined ? Effect.void : Api.unpin(js, info.stream_name, name, group.name)
    )
    yield* Effect.addFinalizer(() => Effect.ignore(Effect.timeout(Effect.interruptible(leave), "1 second")))
    yield* Effect.addFinalizer(() => handBackInOrder)
    const mayReturn = (job: Job<Params>): boolean => orderBy === undefined && hasAttemptToSpare(job)
    // A closing scope takes no new fibers, and this one stays open until the wind-down is over.
    const background = yield* Scope.fork(yield* Effect.scope)
    const timer = keepAlive({ nats: js.nats, holdings, ackWaitMillis, timeoutMillis, expire, mayReturn })
    yield* Scope.provide(Effect.forkScoped(timer), background)
    // Forked, so that a short shutdownTimeout does not strand the messages that are on their way.
    const endPull = Effect.forkIn(Effect.ensuring(loop.stop, pullEnded.open), background, { startImmediately: true })
    return { feed: loop.run, stop: Effect.andThen(stopping.open, Effect.asVoid(endPull)) }
  })

  const attempt = orderBy === undefined ? underDeadline : retryingInPlace
  yield* Engine.run<Job<Params>, A, unknown, E, R | RD, never>({
    name,
    operation: { name: "process", kind: "consumer", pattern: topic.pattern.text },
    concurrency,
    orderBy,
    shutdownTimeout,
    waitingAtShutdown: (job) => (hasAttemptToSpare(job) ? "handBack" : "handle"),
    intake,
    decode: (job) => Codec.decodeMessage(topic.codec, job),
    processor,
    around: (handler, job) => {
      job.started = true
      return job.verdict === undefined && !job.returned ? attempt(handler, job) : skipHandler
    },
    settle: orderBy === undefined ? settle : { ...settle, handBack: handBackLater },
    isExpected: (error) => error instanceof RetryLater || error instanceof GiveUp
  }).pipe(Effect.provideService(Nats, js.nats)) as Effect.Effect<
    void,
    Failure,
    Requirements<R | RD> | Workers | Scope.Scope
  >
})
