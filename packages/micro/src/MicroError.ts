/**
 * The one error of `@effect-nats/micro`, and its reasons. A call fails with its declared error or with `NatsError`.
 */
import * as Data from "effect/Data"

/** A contract cannot work as it is declared. Whatever first uses it fails, before anything is sent. */
export class InvalidContract extends Data.TaggedError("InvalidContract")<{
  /** The service's name, or a topic's pattern. */
  readonly contract: string
  readonly problem: string
}> {
  override get message(): string {
    return `The contract ${JSON.stringify(this.contract)} cannot be used: ${this.problem}`
  }
}

/** Handlers, routes or options do not fit the contract that they were given with. */
export class InvalidSetup extends Data.TaggedError("InvalidSetup")<{
  readonly contract: string
  readonly problem: string
}> {
  override get message(): string {
    return `The set-up for ${JSON.stringify(this.contract)} is wrong: ${this.problem}`
  }
}

/** Why an operation failed. */
export type Reason = InvalidContract | InvalidSetup

/** Every failure of this package. `reason` tells which. */
export class MicroError extends Data.TaggedError("MicroError")<{ readonly reason: Reason }> {
  override get message(): string {
    return this.reason.message
  }

  /** Always false: each reason needs a change to the program. */
  get isRetryable(): boolean {
    return false
  }
}

declare module "@effect-nats/core/Workers" {
  interface Failures {
    readonly MicroError: MicroError
  }
}
