import * as Subject from "@effect-nats/core/Subject"
import * as Effect from "effect/Effect"
import type { Service } from "../JetStream.ts"
import type { Declaration } from "../Streams.ts"
import { type Failure, invalidOption } from "./errors.ts"
import { encodeConfig, fields, isUnset, settings, type Wire } from "./streamFields.ts"
import { streamName } from "./values.ts"

const covers = (filter: unknown, subject: unknown): boolean =>
  typeof filter === "string" && typeof subject === "string" && Subject.matches(filter, subject)

/** The subjects without those that another covers, which the server would refuse as overlapping. */
export const widest = (subjects: ReadonlyArray<string>): ReadonlyArray<string> => {
  const unique = [...new Set(subjects)]
  return unique.filter((subject) => !unique.some((other) => other !== subject && covers(other, subject)))
}

/** Whether these are topics. A circular import leaves one undefined, whatever its type says. */
export const areTopics = (topics: unknown): boolean =>
  Array.isArray(topics) && topics.every((topic) => topic?.pattern !== undefined)

/** Checks a declaration, against the server's version too, and gives the wire form of what it declares. */
export const declared = Effect.fnUntraced(function* (
  jetStream: Service,
  declaration: Declaration
): Effect.fn.Return<Wire, Failure> {
  const name = yield* streamName(declaration)
  if (!areTopics(declaration.topics)) {
    return yield* invalidOption(`topics of the stream "${name}"`, "it must be an array of topics")
  }
  for (const topic of declaration.topics) yield* topic.pattern.check
  const { problems, versions, wire } = encodeConfig(declaration.config)
  for (const { option, problem } of problems) return yield* invalidOption(`${option} of the stream "${name}"`, problem)
  for (const subject of declaration.config.subjects ?? []) {
    yield* Subject.validate(subject, { wildcards: true })
  }
  // An older server ignores a setting that it does not know.
  for (const { option, version } of versions) yield* jetStream.requireVersion(`the stream setting ${option}`, version)
  // Or it refuses it, even when it is off.
  const unset = settings.filter((each) => fields[each][2] !== undefined && isUnset(wire[fields[each][0]]))
  const known: Record<string, unknown> = { ...wire, name }
  for (const each of unset) {
    const [wireName, , version] = fields[each]
    if (wireName in known && !(yield* jetStream.hasVersion(version!))) delete known[wireName]
  }
  return known
})
