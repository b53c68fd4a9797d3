import * as Config from "effect/Config"
import * as Effect from "effect/Effect"

/** The value of a flag or a `Config`. */
export const evaluate = (condition: boolean | Config.Config<boolean>): Effect.Effect<boolean, Config.ConfigError> =>
  Config.isConfig(condition) ? condition : Effect.succeed(condition)
