import { Effect } from "effect"
import { connect, type ConnectionOptions } from "nats"

/** A foreign client that closes with the scope. */
export const client = (servers: string, options: ConnectionOptions = {}) =>
  Effect.acquireRelease(
    Effect.tryPromise({ try: () => connect({ servers, reconnect: false, ...options }), catch: String }),
    (connection) => Effect.promise(() => connection.close())
  )

/** Waits for a state that sends no event. */
export const eventually = (condition: Effect.Effect<boolean>) =>
  Effect.sleep(20).pipe(Effect.andThen(condition), Effect.repeat({ until: (met) => met }), Effect.timeout("20 seconds"))

export const isAlive = (pid: number): boolean => {
  try {
    return process.kill(pid, 0)
  } catch {
    return false
  }
}
