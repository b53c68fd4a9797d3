import type { Message } from "@effect-nats/core/Message"
import type { ConsumerInfo } from "@nats-io/jetstream"
import * as Effect from "effect/Effect"
import type * as Latch from "effect/Latch"
import type { Group } from "../ConsumerReader.ts"
import type { Service } from "../JetStream.ts"
import type { JetStreamError } from "../JetStreamError.ts"
import * as Api from "./consumerApi.ts"
import { checkCounts } from "./consumerFields.ts"
import { type Failure, invalidOption } from "./errors.ts"
import * as PullSession from "./pullSession.ts"
import { Recovery } from "./recovery.ts"
import { hasSnapshot, SizeEstimate } from "./snapshot.ts"
import { isCount } from "./values.ts"

/** How a consumer is read without end. */
export interface Options {
  readonly js: Service
  readonly info: ConsumerInfo
  readonly group: PullSession.GroupFields | undefined
  readonly pin?: { id: string | undefined } | undefined
  /** The room for another pull, if there is any. It is asked again whenever `demand` opens. */
  readonly room: () => { readonly messages: number; readonly bytes: number } | undefined
  readonly demand: Latch.Latch
  readonly onMessages: (messages: ReadonlyArray<Message>) => Effect.Effect<void>
  /** Makes sure, after a fault, that the consumer is there. Default: asks for its info. */
  readonly repair?: Effect.Effect<ConsumerInfo, Failure> | undefined
}

/** A loop of pulls that outlasts faults. */
export interface Loop {
  /** Ends after `stop`, once the messages on their way have been handed on. */
  readonly run: Effect.Effect<void, Failure>
  /** When it returns, the server sends no more. */
  readonly stop: Effect.Effect<void>
}

// Short enough that an idle reader's pull soon reflects its present pace.
const expiresMillis = 5000

/** A pull, cut down to what the consumer allows. */
export const withinLimits = ({ config }: ConsumerInfo, request: PullSession.Request): PullSession.Request => ({
  batch: Math.min(request.batch, config.max_batch || 1e6),
  maxBytes: Math.min(request.maxBytes, config.max_bytes || Infinity),
  expiresMillis: Math.min(request.expiresMillis, Math.floor((config.max_expires || Infinity) / 1e6))
})

/** Checks a reader's group against its consumer, and gives its wire form. */
export const groupFields = (
  info: ConsumerInfo,
  group: Group | undefined
): Effect.Effect<PullSession.GroupFields | undefined, JetStreamError> => {
  const groups = info.config.priority_groups ?? []
  if (group === undefined ? groups.length > 0 : !groups.includes(group.name)) {
    return invalidOption("group", `the priority groups of the consumer "${info.name}" are ${JSON.stringify(groups)}`)
  }
  if (group === undefined) return Effect.undefined
  if (hasSnapshot(info)) {
    return invalidOption("group", "with a start at lastPerSubject, the server skips messages while a reader stands by")
  }
  const { minAckPending, minPending, name, priority } = group
  if (priority !== undefined && !(isCount(priority) && priority <= 9)) {
    return invalidOption("group.priority", "it must be a whole number from 0 to 9")
  }
  return Effect.as(checkCounts({ "group.minPending": minPending, "group.minAckPending": minAckPending }), {
    group: name,
    min_pending: minPending,
    min_ack_pending: minAckPending,
    priority
  })
}

/** Makes the loop. */
export const make = (options: Options): Loop => {
  const { demand, group, js } = options
  const { name, stream_name: stream } = options.info
  const recovery = new Recovery(`The consumer "${name}" of the stream "${stream}"`)
  const repair = options.repair ?? Api.info(js, stream, name, Api.probe)
  const pin = options.pin ?? { id: undefined }
  let info = options.info
  let stopping = false
  let session: PullSession.Session<never> | undefined
  let wakeOnStop: (() => void) | undefined
  const stopped = Effect.callback<ConsumerInfo>((resume) => {
    wakeOnStop = () => resume(Effect.succeed(info))
    if (stopping) wakeOnStop()
  })

  const sizes = hasSnapshot(info) ? new SizeEstimate() : undefined
  const wanted = (): PullSession.Request | undefined => {
    const room = options.room()
    const request = room && withinLimits(info, { batch: room.messages, maxBytes: room.bytes, expiresMillis })
    return request && (sizes?.byCount(request) ?? request)
  }

  const read = Effect.scoped(
    Effect.gen(function* () {
      const opened = yield* PullSession.open<never>({
        nats: js.nats,
        subject: Api.nextSubject(js, stream, name),
        group,
        pin,
        onMessages: (messages) => {
          sizes?.note(messages)
          return Effect.andThen(options.onMessages(messages), recovery.succeeded())
        },
        onIdle: () => recovery.succeeded()
      })
      session = opened
      return stopping ? PullSession.stopped : yield* opened.run(wanted, demand)
    })
  )

  const run = Effect.gen(function* () {
    while (true) {
      const ended = yield* Effect.catchIf(
        read,
        (error) => error.isRetryable,
        (error) => Effect.succeed(PullSession.interrupted(error.message))
      )
      if (stopping || ended._tag === "Stopped") return
      if (ended._tag === "Failed") return yield* ended.error
      // A full queue of pulls passes, and a limit that was lowered is read with the info.
      if (ended._tag === "Refused" && !/^exceeded max/i.test(ended.problem)) {
        return yield* Api.pullRefused(stream, name, ended)
      }
      info = yield* Effect.raceFirst(recovery.after(ended.problem, repair), stopped)
      if (stopping) return
    }
  })

  const stop = Effect.suspend(() => {
    stopping = true
    wakeOnStop?.()
    return Effect.andThen(session?.end(PullSession.stopped) ?? Effect.void, Api.sweepPulls(js, stream, name))
  })
  return { run, stop }
}
