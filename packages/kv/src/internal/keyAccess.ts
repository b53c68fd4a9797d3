import type { NatsError } from "@effect-nats/core/NatsError"
import type * as Subject from "@effect-nats/core/Subject"
import * as Effect from "effect/Effect"
import * as Option from "effect/Option"
import type { Bucket } from "../Bucket.ts"
import { type Failure, InvalidKey } from "../KvError.ts"
import { failWith } from "./errors.ts"

interface Named<Text extends string> {
  readonly bucket: Bucket
  readonly pattern: Subject.Pattern<Text>
}

const asInvalidKey = <Text extends string>(
  key: Named<Text>,
  name: Effect.Effect<string, NatsError>
): Effect.Effect<string, Failure> =>
  Effect.catchEager(name, (error): Effect.Effect<never, Failure> => {
    if (error.reason._tag !== "InvalidSubject") return Effect.fail(error)
    const problem = error.reason.problem.replace("subscribing", "watching and listing")
    return failWith(new InvalidKey({ bucket: key.bucket.name, key: key.pattern.text, problem }))
  })

/** Takes the parameters off a call's arguments, if the pattern has any. */
export const splitArguments = <Text extends string>(
  key: Named<Text>,
  args: ReadonlyArray<unknown>
): readonly [params: Subject.Params<Text> | undefined, rest: ReadonlyArray<unknown>] =>
  key.pattern.names.length === 0 ? [undefined, args] : [args[0] as Subject.Params<Text>, args.slice(1)]

/** The stored key for these parameters. */
export const nameOf = <Text extends string>(
  key: Named<Text>,
  params: Subject.Params<Text> | undefined
): Effect.Effect<string, Failure> => asInvalidKey(key, key.pattern.format(params))

/** The filter that fixes these parameters. */
export const filterOf = <Text extends string>(
  key: Named<Text>,
  params: Partial<Subject.Params<Text>> | undefined
): Effect.Effect<string, Failure> => asInvalidKey(key, key.pattern.filter(params))

/** The parameters in a stored key that the pattern's own filter selected. */
export const paramsOf = <Text extends string>(key: Named<Text>, name: string): Subject.Params<Text> =>
  Option.getOrElse(key.pattern.match(name), () => ({}) as Subject.Params<Text>)

/** How a codec's error names a key: by its subject. */
export const placeOf = <Text extends string>(key: Named<Text>, name: string): string => `$KV.${key.bucket.name}.${name}`
