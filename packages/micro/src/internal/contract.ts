/** Checks a contract and flattens it. Everything that uses one starts here. */
import * as Codec from "@effect-nats/core/Codec"
import * as Subject from "@effect-nats/core/Subject"
import * as Effect from "effect/Effect"
import * as Option from "effect/Option"
import * as Predicate from "effect/Predicate"
import * as Schema from "effect/Schema"
import type { Endpoint, Members, Metadata } from "../Endpoint.ts"
import type { MicroError } from "../MicroError.ts"
import { invalidContract } from "./errors.ts"

/** A codec with its types erased. The public signatures ask for its services. */
export type Erased = Codec.Codec<unknown>

/** An endpoint, with all that it inherits. */
export interface Route {
  /** The names that lead to it. */
  readonly keys: ReadonlyArray<string>
  /** Those names joined by dots, as options spell them. */
  readonly path: string
  /** Its name in discovery, where dots are not allowed. */
  readonly name: string
  readonly pattern: Subject.Pattern
  readonly queueGroup: string | undefined
  readonly metadata: Metadata
  readonly description: string | undefined
  readonly request: Erased
  readonly response: Erased
  readonly error: Erased | undefined
  readonly errorCode: Endpoint["errorCode"]
}

interface Contract {
  readonly name: string
  readonly version: string
  readonly queueGroup: string | false
  readonly members: Members
}

interface Inherited {
  readonly keys: ReadonlyArray<string>
  readonly prefixes: ReadonlyArray<string>
  readonly queueGroup: string | false
  readonly metadata: Metadata
}

/** Whether text may name a service, an endpoint or an instance. */
export const isName = (text: string): boolean => typeof text === "string" && /^[\w-]+$/.test(text)

const number = "(?:0|[1-9]\\d*)"
const preRelease = `(?:${number}|\\d*[A-Za-z-][\\dA-Za-z-]*)`
const build = "[\\dA-Za-z-]+"
const semVer = new RegExp(
  `^${number}\\.${number}\\.${number}(?:-${preRelease}(?:\\.${preRelease})*)?(?:\\+${build}(?:\\.${build})*)?$`
)

const flatten = (members: Members, outer: Inherited): Array<Route> =>
  Object.entries(members).flatMap(([key, member]) => {
    const keys = [...outer.keys, key]
    const queueGroup = Option.getOrElse(member.queueGroup, () => outer.queueGroup)
    const metadata = { ...outer.metadata, ...member.metadata }
    if (member._tag === "Group") {
      const prefixes = member.prefix === "" ? outer.prefixes : [...outer.prefixes, member.prefix]
      return flatten(member.members, { keys, prefixes, queueGroup, metadata })
    }
    return {
      keys,
      path: keys.join("."),
      name: keys.join("-"),
      pattern: Subject.pattern([...outer.prefixes, member.subject].join(".")),
      queueGroup: queueGroup === false ? undefined : queueGroup,
      metadata,
      description: Option.getOrUndefined(member.description),
      request: member.request as Erased,
      response: member.response as Erased,
      error: Option.getOrUndefined(member.error) as Erased | undefined,
      errorCode: member.errorCode
    }
  })

/** Tells a codec's values from other failures, if there is a way to. */
export const guardOf = (codec: Codec.Any): ((value: unknown) => boolean) | undefined => {
  if (codec === Codec.text) return Predicate.isString
  if (codec === Codec.bytes) return Predicate.isUint8Array
  return Option.isSome(codec.schema) ? Schema.is(codec.schema.value) : undefined
}

const routeProblem = (route: Route, earlier: ReadonlyArray<Route>): string | undefined => {
  if (!route.keys.every(isName)) return "its name may hold only letters, digits, - and _"
  if (route.error !== undefined && guardOf(route.error) === undefined) {
    return "its error codec needs a schema, to tell declared errors from others"
  }
  if (typeof route.errorCode === "number" && !(Number.isSafeInteger(route.errorCode) && route.errorCode > 0)) {
    return `its errorCode ${route.errorCode} is not a whole number above zero`
  }
  for (const other of earlier) {
    if (other.name === route.name) return `it shares the name "${route.name}" with "${other.path}". Rename one`
    if (Subject.overlaps(other.pattern.wildcard, route.pattern.wildcard)) {
      return `its subject "${route.pattern.text}" overlaps "${other.pattern.text}" of "${other.path}". Change one`
    }
  }
  return undefined
}

/** The endpoints of a contract, or what is wrong with it. */
export const routesOf: (service: Contract) => Effect.Effect<ReadonlyArray<Route>, MicroError> = Effect.fnUntraced(
  function* ({ members, name, queueGroup, version }) {
    if (!isName(name)) return yield* invalidContract(name, "its name may hold only letters, digits, - and _")
    if (!semVer.test(version)) {
      return yield* invalidContract(name, `its version ${JSON.stringify(version)} is not SemVer, as 1.0.0 is`)
    }
    const routes = flatten(members, { keys: [], prefixes: [], queueGroup, metadata: {} })
    for (const [index, route] of routes.entries()) {
      const refuse = (problem: string): Effect.Effect<never, MicroError> =>
        invalidContract(name, `in the endpoint ${JSON.stringify(route.path)}, ${problem}`)
      yield* Effect.catch(route.pattern.check, (error) => refuse(`the subject ${error.message}`))
      if (route.queueGroup !== undefined) {
        yield* Effect.catch(Subject.validate(route.queueGroup), (error) => refuse(`the queue group ${error.message}`))
      }
      const problem = routeProblem(route, routes.slice(0, index))
      if (problem !== undefined) return yield* refuse(problem)
    }
    return routes
  }
)
