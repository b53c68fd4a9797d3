/**
 * The stored forms of a lock and of a knock. See docs/locks.md.
 */
import * as Result from "effect/Result"
import { leaseLimits, type Place, type Queue } from "./rules.ts"

const version = 1
const decoder = new TextDecoder()

const parse = (bytes: Uint8Array): Readonly<Record<string, unknown>> | undefined => {
  try {
    const value: unknown = JSON.parse(decoder.decode(bytes))
    return typeof value === "object" && value !== null ? (value as Record<string, unknown>) : undefined
  } catch {
    return undefined
  }
}

const isCount = (value: unknown): value is number => Number.isSafeInteger(value) && (value as number) >= 0

// Checked by hand: every waiting process does this at every hand-off.
const toPlace = (item: unknown): Place | undefined => {
  if (!Array.isArray(item) || item.length !== 5) return undefined
  const [owner, id, mode, lease, beat] = item as ReadonlyArray<unknown>
  return typeof owner === "string" &&
    isCount(id) &&
    (mode === "read" || mode === "write") &&
    isCount(lease) &&
    lease >= leaseLimits.min &&
    lease <= leaseLimits.max &&
    isCount(beat)
    ? { owner, id, mode, lease, beat }
    : undefined
}

/** A queue as it is stored. */
export const encode = (queue: Queue): string =>
  JSON.stringify({ v: version, queue: queue.map(({ beat, id, lease, mode, owner }) => [owner, id, mode, lease, beat]) })

/** A stored queue, or what is wrong with it. */
export const decode = (bytes: Uint8Array): Result.Result<Queue, string> => {
  const record = parse(bytes)
  if (record === undefined || typeof record.v !== "number") return Result.fail("it is not a lock record")
  if (record.v !== version) return Result.fail(`it has version ${record.v}, and this release reads version ${version}`)
  if (!Array.isArray(record.queue)) return Result.fail("it has no queue")
  const queue = record.queue.map(toPlace)
  return queue.includes(undefined) ? Result.fail("a place in its queue is malformed") : Result.succeed(queue as Queue)
}

/** An owner whose writes keep losing asks the others to hold back their joins for `pause` milliseconds. */
export interface Knock {
  readonly key: string
  readonly owner: string
  readonly pause: number
}

/** A knock as it is stored. */
export const encodeKnock = (knock: Knock): string => JSON.stringify({ v: version, ...knock })

/** A stored knock. It is only a plea, so one that cannot be read is ignored. */
export const decodeKnock = (bytes: Uint8Array): Knock | undefined => {
  const { key, owner, pause, v } = parse(bytes) ?? {}
  return v === version && typeof key === "string" && typeof owner === "string" && isCount(pause)
    ? { key, owner, pause }
    : undefined
}
