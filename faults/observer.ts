/**
 * The run's own history, and its sight of the clients' while they are written.
 */
import { Effect } from "effect"
import { type Facts, factsOf } from "./checker/facts.ts"
import { type Event, follow, now, recorder, type RunEvent } from "./history.ts"

/** What the parts of a run share. */
export interface Observer {
  readonly directory: string
  readonly record: (event: RunEvent) => void
  /** All that is recorded so far, or only the events that `keep` accepts. */
  readonly facts: (keep?: (event: Event) => boolean) => Facts
  /** Waits for a condition, for at most that many milliseconds. Whether it came is for the checker to say. */
  readonly until: <E = never>(
    millis: number,
    condition: (() => boolean) | Effect.Effect<boolean, E>
  ) => Effect.Effect<void, E>
}

/** Observes the run whose histories are in this folder. */
export const makeObserver = (directory: string): Observer => {
  const history = follow(directory)
  return {
    directory,
    record: recorder(directory, "run"),
    facts: (keep) => factsOf(keep === undefined ? history() : history().filter(keep)),
    until: Effect.fnUntraced(function* (millis, condition) {
      const deadline = now() + millis
      while (!(Effect.isEffect(condition) ? yield* condition : condition()) && now() < deadline)
        yield* Effect.sleep(250)
    })
  }
}
