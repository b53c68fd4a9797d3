/**
 * Subjects, wildcard filters, and patterns with named parameters such as `events.{region}.placed`.
 */
import * as Effect from "effect/Effect"
import * as Option from "effect/Option"
import { failWith } from "./internal/errors.ts"
import { maxSubjectBytes, subjectProblem } from "./internal/subjectRules.ts"
import { byteLength } from "./internal/utf8.ts"
import { InvalidSubject, LimitExceeded, type NatsError } from "./NatsError.ts"

type ParamNames<Text extends string> = Text extends `${string}{${infer Name}}${infer Rest}`
  ? Name | ParamNames<Rest>
  : never

/** The parameters of a pattern: `Params<"users.{id}">` is `{ readonly id: string }`. */
export type Params<Text extends string> = string extends Text
  ? { readonly [name: string]: string }
  : { readonly [Name in ParamNames<Text>]: string }

/** The trailing options of a send on a pattern: optional, unless it needs `params`. With a wildcard, none will do. */
export type OptionsWithParams<Text extends string, Options> = `.${Text}.` extends `${string}.${"*" | ">"}.${string}`
  ? [wildcardsOnlyWorkForSubscribing: never]
  : [ParamNames<Text>] extends [never]
    ? [options?: Options & { readonly params?: string extends Text ? Params<Text> | undefined : undefined }]
    : [options: Options & { readonly params: Params<Text> }]

type TokenProblem<Tokens extends string, Seen = never> = Tokens extends `${infer Token}.${infer Rest}`
  ? Token extends `{${infer Name}}`
    ? Name extends "" | `${string}${"{" | "}" | "-"}${string}`
      ? "a parameter has a name such as {id}"
      : Name extends Seen
        ? "it names a parameter twice"
        : TokenProblem<Rest, Seen | Name>
    : Token extends `${string}${"{" | "}"}${string}`
      ? "a parameter is a whole token"
      : TokenProblem<Rest, Seen>
  : never

type Problem<Text extends string> = `.${Text}.` extends `${string}..${string}`
  ? "it has an empty token"
  : Text extends `${string}${" " | "\t" | "\r" | "\n"}${string}`
    ? "it holds a space"
    : `.${Text}` extends `${string}.>.${string}`
      ? "> can only be the last token"
      : TokenProblem<`${Text}.`>

/** The pattern itself or, for a malformed literal, what is wrong with it, so that the compiler says so. */
export type Checked<Text extends string> = [Problem<Text>] extends [never] ? Text : `Invalid pattern: ${Problem<Text>}`

/** A reversible way to fit any text into one token. */
export interface Escaping {
  readonly escape: (text: string) => string
  readonly unescape: (token: string) => string
}

/** A parsed pattern. A malformed one is still a value: using it fails with `InvalidSubject`. */
export interface Pattern<Text extends string = string> {
  /** The pattern as it was written. */
  readonly text: Text
  /** The names of its parameters, in order. */
  readonly names: ReadonlyArray<string>
  /** The filter that selects all its subjects: each parameter is `*`. */
  readonly wildcard: string
  /** Fails if the pattern is malformed. */
  readonly check: Effect.Effect<void, NatsError>
  /** The subject for these parameters, each escaped into exactly one token. */
  format(params: Params<Text> | undefined): Effect.Effect<string, NatsError>
  /** The filter that fixes the given parameters, and leaves the others open. */
  filter(params?: Partial<Params<Text>> | undefined): Effect.Effect<string, NatsError>
  /** The parameters in a subject, if it fits the pattern. */
  match(subject: string): Option.Option<Params<Text>>
}

// oxlint-disable-next-line no-control-regex -- control characters are among what is escaped
const needsEscape = /[\x00-\x20\x7f.*>%]|\p{Surrogate}/gu
const escaped = /%(?:u(D[89A-F][0-9A-F]{2})|([01][0-9A-F]|2[05AE]|3E|7F))/g

/**
 * Fits any text into one token. `.`, `*`, `>`, `%`, spaces and control characters become `%XX`,
 * an unpaired surrogate `%uXXXX`, and empty text `%`. All else goes out unchanged.
 */
export const escape = (text: string): string =>
  text === ""
    ? "%"
    : text.replace(needsEscape, (character) => {
        const hex = character.charCodeAt(0).toString(16).toUpperCase()
        return hex.length === 4 ? `%u${hex}` : `%${hex.padStart(2, "0")}`
      })

/** Reverses `escape`. What `escape` never writes, such as another client's `50%`, is left as it is. */
export const unescape = (token: string): string => {
  if (!token.includes("%")) return token
  if (token === "%") return ""
  return token.replace(escaped, (_, wide?: string, narrow?: string) =>
    String.fromCharCode(Number.parseInt((wide ?? narrow)!, 16))
  )
}

/** Joins texts into a subject, each escaped into exactly one token. */
export const fromTokens = (tokens: Iterable<string>): string => Array.from(tokens, escape).join(".")

/** Checks a subject as publishing does or, with `wildcards`, as subscribing does. */
export const validate = (
  subject: string,
  options?: { readonly wildcards?: boolean | undefined }
): Effect.Effect<string, NatsError> => {
  const problem = subjectProblem(subject, options?.wildcards === true)
  if (problem !== undefined) return failWith(new InvalidSubject({ subject, problem }))
  const size = byteLength(subject)
  return size > maxSubjectBytes
    ? failWith(new LimitExceeded({ subject, limit: "subject", size, max: maxSubjectBytes }))
    : Effect.succeed(subject)
}

// The server lets a client publish on a token `>`, and delivers that `literal` to a subscriber of `*`.
const tokensMatch = (filter: ReadonlyArray<string>, subject: ReadonlyArray<string>, literal = false): boolean => {
  for (let i = 0; i < filter.length; i++) {
    if (i >= subject.length) return false
    if (filter[i] === ">") return true
    if (filter[i] === "*" ? !literal && subject[i] === ">" : filter[i] !== subject[i]) return false
  }
  return filter.length === subject.length
}

/**
 * Whether a filter selects a subject: `*` stands for one token, and a final `>` for one or more.
 * Given a second filter, it tells whether the first selects all that the second does.
 */
export const matches = (filter: string, subject: string): boolean => tokensMatch(filter.split("."), subject.split("."))

/** Whether some subject is selected by both filters. */
export const overlaps = (self: string, that: string): boolean => {
  const left = self.split(".")
  const right = that.split(".")
  for (let i = 0; i < Math.min(left.length, right.length); i++) {
    if (left[i] === ">" || right[i] === ">") return true
    if (left[i] !== "*" && right[i] !== "*" && left[i] !== right[i]) return false
  }
  return left.length === right.length
}

const parameter = /^\{([A-Za-z_][A-Za-z0-9_]*)\}$/

const patternProblem = (tokens: ReadonlyArray<string>, names: ReadonlyArray<string>): string | undefined => {
  if (tokens.some((token) => /[{}]/.test(token))) return "a parameter is a whole token, with a name such as {id}"
  if (names.includes("__proto__")) return "an object cannot hold a parameter named __proto__"
  if (new Set(names).size < names.length) return "it names a parameter twice"
  return subjectProblem(tokens.join("."), true)
}

/** Parses a pattern of literal tokens, `{parameters}` and wildcards. */
export const pattern = <const Text extends string>(
  text: Text,
  escaping: Escaping = { escape, unescape }
): Pattern<Text> => {
  const written = text.split(".")
  const slots = written.map((token) => parameter.exec(token)?.[1])
  const names = slots.filter((name) => name !== undefined)
  const tokens = written.map((token, i) => (slots[i] === undefined ? token : "*"))
  const problem = patternProblem(tokens, names)
  const hasWildcard = written.includes("*") || written.includes(">")
  const invalid = (why: string): Effect.Effect<never, NatsError> =>
    failWith(new InvalidSubject({ subject: text, problem: why }))
  const constant = Effect.succeed<string>(text)

  const fill = (params: object | undefined, open: boolean): Effect.Effect<string, NatsError> => {
    if (problem !== undefined) return invalid(problem)
    if (hasWildcard && !open) return invalid("wildcards only work for subscribing. Name the token, as in {id}")
    if (names.length === 0) return constant
    let subject = ""
    for (let i = 0; i < tokens.length; i++) {
      const name = slots[i]
      let token = tokens[i]!
      if (name !== undefined) {
        const value = (params as Record<string, unknown> | undefined)?.[name]
        if (typeof value === "string") token = escaping.escape(value)
        else if (value !== undefined || !open) return invalid(`the parameter "${name}" needs a string`)
      }
      subject = i === 0 ? token : `${subject}.${token}`
    }
    return Effect.succeed(subject)
  }

  return {
    text,
    names,
    wildcard: tokens.join("."),
    check: problem === undefined ? Effect.void : Effect.suspend(() => invalid(problem)),
    format: (params) => fill(params, false),
    filter: (params) => fill(params, true),
    match(subject) {
      const actual = subject.split(".")
      if (problem !== undefined || !tokensMatch(tokens, actual, true)) return Option.none()
      const params: Record<string, string> = {}
      slots.forEach((name, i) => {
        if (name !== undefined) params[name] = escaping.unescape(actual[i]!)
      })
      return Option.some(params as Params<Text>)
    }
  }
}
