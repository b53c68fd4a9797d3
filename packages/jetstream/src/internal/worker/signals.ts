import * as Data from "effect/Data"
import * as Duration from "effect/Duration"

/** Fail a handler with this to have its message tried again after a delay of its own. It counts as an attempt. */
export class RetryLater extends Data.TaggedError("RetryLater")<{ readonly delay: Duration.Input }> {
  override get message(): string {
    return `The handler asked to try again in ${Duration.format(Duration.fromInputUnsafe(this.delay))}`
  }
}

/** Fail a handler with this to send its message to the dead-letter stream without another attempt. */
export class GiveUp extends Data.TaggedError("GiveUp")<{ readonly message: string }> {}
