import * as Clock from "effect/Clock"
import * as Effect from "effect/Effect"
import * as Pull from "effect/Pull"
import * as Schedule from "effect/Schedule"
import type * as Scope from "effect/Scope"
import { type ConnectionOptions, defaultReconnect } from "../../ConnectionOptions.ts"
import { Closed, type NatsError } from "../../NatsError.ts"
import { natsError } from "../errors.ts"
import type { Connector, Link } from "./link.ts"
import type { Session } from "./session.ts"

/** A link that breaks sooner than this does not reset the backoff, or a flapping server would be dialled in a loop. */
const stableMillis = 1000

/** Connects as `firstConnect` says, then keeps the session connected until the scope closes or the schedule ends. */
export const supervise: <R>(
  session: Session,
  connector: Connector,
  options: Pick<ConnectionOptions<R>, "firstConnect" | "reconnect">
) => Effect.Effect<void, NatsError, R | Scope.Scope> = Effect.fnUntraced(function* <R>(
  session: Session,
  connector: Connector,
  options: Pick<ConnectionOptions<R>, "firstConnect" | "reconnect">
) {
  const { emit, settings } = session
  const schedule: Schedule.Schedule<unknown, NatsError, never, R> =
    options.reconnect === false ? Schedule.recurs(0) : (options.reconnect ?? defaultReconnect)
  let backOff = yield* Schedule.toStepWithSleep(schedule)

  const close = (cause?: NatsError): Effect.Effect<void> =>
    Effect.suspend(() => {
      if (session.state === "Closed") return Effect.void
      const error = cause?.reason._tag === "Closed" ? cause : natsError(new Closed({ cause }))
      const lost = session.close(error, cause === undefined)
      emit({ _tag: "Closed", error })
      return lost === 0
        ? Effect.void
        : Effect.annotateLogs(Effect.logError(`The connection closed with ${lost} published messages unsent`), {
            connection: settings.name
          })
    })

  // The session owns a link from the moment it is up, so an interruption cannot leak it.
  const round = Effect.uninterruptibleMask((restore) =>
    Effect.map(restore(connector.connect(emit)), (link) => {
      const _tag = session.state === "Connecting" ? "Connected" : "Reconnected"
      session.linkUp(link)
      emit({ _tag, server: link.url })
      return link
    })
  )

  const redial = Effect.fnUntraced(function* (first: NatsError) {
    let error = first
    for (let attempt = 1; ; attempt++) {
      // Before the first link, a refusal means wrong settings. Later it may be a rotation that is under way.
      if (error.reason._tag === "Closed" || (session.state === "Connecting" && !error.isRetryable)) return yield* error
      const last = error
      yield* Pull.catchDone(backOff(last), () => Effect.fail(last))
      emit({ _tag: "Reconnecting", attempt })
      const result = yield* Effect.result(round)
      if (result._tag === "Success") return result.success
      error = result.failure
    }
  })

  const stayConnected = Effect.fnUntraced(function* (first: Link) {
    for (let link = first; ;) {
      const since = yield* Clock.currentTimeMillis
      const { broken, url } = link
      const error = yield* Effect.promise(() => broken)
      session.linkDown()
      emit({ _tag: "Disconnected", server: url, error })
      if ((yield* Clock.currentTimeMillis) - since >= stableMillis) backOff = yield* Schedule.toStepWithSleep(schedule)
      link = yield* redial(error)
    }
  })

  yield* Effect.addFinalizer(() => close())
  const firstLink =
    options.firstConnect === "lazy"
      ? Effect.andThen(session.wanted.await, Effect.catch(round, redial))
      : Effect.succeed(yield* options.firstConnect === "retry" ? Effect.catch(round, redial) : round)
  yield* firstLink.pipe(
    Effect.flatMap(stayConnected),
    Effect.catch(close),
    Effect.catchDefect((defect) =>
      Effect.andThen(Effect.logError("Reconnecting failed", defect), close(natsError(new Closed({}))))
    ),
    Effect.forkScoped({ startImmediately: true })
  )

  // Runs first, while reconnecting still works, so that what was published during an outage can still go out.
  yield* Effect.addFinalizer(() =>
    session.state === "Closed" || (session.link === undefined && session.outbox.size === 0)
      ? Effect.void
      : Effect.catch(session.roundTrip("final flush", settings.closeTimeout, true), (error) =>
          Effect.annotateLogs(Effect.logWarning(error.message), { connection: settings.name })
        )
  )
})
