/**
 * Reads the cluster's state from its leaders, with the bare nats.js client, so that the toolkit is not its own witness.
 */
import { connect } from "@nats-io/transport-node"
import { Array, Effect, Schedule, type Scope } from "effect"
import { Counter, Jobs, lockBucket, Register, registerHistory, workerName } from "./contract.ts"
import type { Audit } from "./history.ts"

/** A consumer other than the durable one. */
export interface TemporaryConsumer {
  readonly name: string
  /** Whether a reader waits on it. */
  readonly isInUse: boolean
  /** Whether the server removes it once it is inactive. */
  readonly expires: boolean
}

/** What can be asked of the cluster. */
export interface Auditor {
  readonly audit: Effect.Effect<Audit, Error>
  /** Whether the durable consumer has nothing left to deliver or to have settled. */
  readonly isDrained: Effect.Effect<boolean, Error>
  readonly temporaryConsumers: Effect.Effect<ReadonlyArray<TemporaryConsumer>, Error>
  /** The locks that have a holder or a waiter, each with its record. */
  readonly takenLocks: Effect.Effect<ReadonlyArray<string>, Error>
}

interface Reply {
  readonly error?: { readonly err_code: number; readonly description: string }
  readonly state: { readonly messages: number; readonly first_seq: number; readonly last_seq: number }
  readonly message?: { readonly subject: string; readonly seq: number; readonly data?: string }
  readonly num_pending: number
  readonly num_ack_pending: number
  readonly missing?: ReadonlyArray<string>
  readonly consumers: ReadonlyArray<{
    readonly name: string
    readonly num_waiting: number
    readonly config: { readonly inactive_threshold?: number }
  }>
}

const noMessageFound = 10037
const textOf = (data: string | undefined): string => Buffer.from(data ?? "", "base64").toString()

/** Connects until the scope closes. */
export const makeAuditor: (urls: ReadonlyArray<string>) => Effect.Effect<Auditor, Error, Scope.Scope> =
  Effect.fnUntraced(function* (urls) {
    const connection = yield* Effect.acquireRelease(
      Effect.tryPromise(() => connect({ servers: [...urls], name: "auditor" })),
      (each) => Effect.promise(() => each.close())
    )

    const ask = (path: string, body?: { readonly seq: number }): Effect.Effect<Reply, Error> =>
      Effect.tryPromise({
        try: async () => {
          const payload = body === undefined ? "" : JSON.stringify(body)
          const reply = (await connection.request(`$JS.API.${path}`, payload, { timeout: 6000 })).json<Reply>()
          if (reply.error !== undefined && reply.error.err_code !== noMessageFound) throw reply.error.description
          // Such a reply says nothing of the sequence that was asked for. If the stream is at fault, it comes again.
          if (reply.message !== undefined && reply.message.seq !== body?.seq) {
            console.warn(`The auditor asked ${path} for ${body?.seq}, and got ${reply.message.seq}.`)
            throw "it answers with another message"
          }
          return reply
        },
        catch: (cause) => new Error(`The auditor could not ask ${path}: ${cause}`)
      }).pipe(Effect.retry({ times: 10, schedule: Schedule.spaced("1 second") }))

    const contents = Effect.fnUntraced(function* (stream: string) {
      const { state } = yield* ask(`STREAM.INFO.${stream}`)
      const sequences = state.messages === 0 ? [] : Array.range(state.first_seq, state.last_seq)
      const replies = yield* Effect.forEach(sequences, (seq) => ask(`STREAM.MSG.GET.${stream}`, { seq }), {
        concurrency: 64
      })
      return replies.flatMap(({ message }) =>
        message === undefined
          ? []
          : [{ sequence: message.seq, key: message.subject.split(".").slice(2).join("."), text: textOf(message.data) }]
      )
    })

    const consumersOf = (stream: string) =>
      Effect.map(ask(`CONSUMER.LIST.${stream}`), ({ consumers, missing = [] }) => [
        ...consumers.map(({ config, name, num_waiting }) => ({
          name: `${stream}/${name}`,
          isInUse: num_waiting > 0,
          expires: (config.inactive_threshold ?? 0) > 0
        })),
        // The cluster lists these, and no server answers for them.
        ...missing.map((name) => ({ name: `${stream}/${name}`, isInUse: false, expires: true }))
      ])

    const registers = `KV_${Register.bucket.name}`
    return {
      audit: Effect.gen(function* () {
        return {
          messages: (yield* contents(Jobs.name)).map(({ sequence, text }) => [sequence, JSON.parse(text).id] as const),
          deadLetters: (yield* contents(`${Jobs.name}_DLQ`)).map(({ text }) => JSON.parse(text).id),
          revisions: (yield* contents(registers)).map(
            ({ key, sequence, text }) => [sequence, key, text === "" ? null : JSON.parse(text)] as const
          ),
          history: registerHistory,
          counter: Number((yield* contents(`KV_${Counter.bucket.name}`)).at(-1)?.text ?? 0)
        }
      }),
      isDrained: Effect.map(
        ask(`CONSUMER.INFO.${Jobs.name}.${workerName}`),
        (info) => info.num_pending === 0 && info.num_ack_pending === 0
      ),
      temporaryConsumers: Effect.map(
        Effect.forEach([Jobs.name, registers, `KV_${lockBucket}`], consumersOf, { concurrency: "unbounded" }),
        (lists) => lists.flat().filter(({ name }) => name !== `${Jobs.name}/${workerName}`)
      ),
      takenLocks: Effect.map(contents(`KV_${lockBucket}`), (entries) =>
        entries.flatMap(({ key, text }) => (key.startsWith("lock.") && text !== "" ? [`${key}: ${text}`] : []))
      )
    }
  })
