// How a round is timed, the same for every contender.

/** One round. */
export interface Measurement {
  /** Operations per second. */
  readonly rate: number
  /** The CPU time of the contender's process, for each operation. */
  readonly cpuMicros: number
  readonly p99Millis: number | undefined
}

/** The value that this share of the values lie at or below. */
export const quantile = (values: ArrayLike<number>, share: number): number =>
  Float64Array.from(values).sort()[Math.max(0, Math.ceil(values.length * share) - 1)]!

/** Times `count` operations, from its construction. */
export class Stopwatch {
  readonly #count: number
  readonly #latencies: Float64Array
  readonly #cpu = process.cpuUsage()
  readonly #startedAt = performance.now()
  #laps = 0

  constructor(count: number) {
    this.#count = count
    this.#latencies = new Float64Array(count)
  }

  /** Notes the latency of an operation that began at this time. */
  lap(since: number): void {
    this.#latencies[this.#laps++] = performance.now() - since
  }

  /** Ends the round, and throws unless all its operations were `done`. */
  stop(done: number = this.#laps): Measurement {
    const millis = performance.now() - this.#startedAt
    const { system, user } = process.cpuUsage(this.#cpu)
    if (done !== this.#count) throw new Error(`${done} of ${this.#count} operations were done`)
    return {
      rate: (done * 1000) / millis,
      cpuMicros: (system + user) / done,
      p99Millis: this.#laps === 0 ? undefined : quantile(this.#latencies, 0.99)
    }
  }

  /** As `stop`, for operations with pauses between them: the rate is that of the median one. */
  stopByMedian(): Measurement {
    return { ...this.stop(), rate: 1000 / quantile(this.#latencies, 0.5) }
  }
}

/** Runs one round of `count` operations against the server at `url`. */
export type Round = (url: string, count: number) => Promise<Measurement>
