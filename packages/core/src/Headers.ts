/**
 * Message headers: immutable, ordered, repeatable, and with their case kept.
 *
 * NATS matches names exactly, and so do these functions unless asked to ignore case.
 */
import * as Option from "effect/Option"

/** One header: its name and its value. */
export type Entry = readonly [name: string, value: string]

/** Headers in the order they were written. */
export type Headers = ReadonlyArray<Entry>

/** Headers, or a record of them. In a record, a list repeats the name and `undefined` leaves it out. */
export type Input = Headers | { readonly [name: string]: string | ReadonlyArray<string> | undefined }

/** How a name is looked up. */
export interface LookupOptions {
  readonly ignoreCase?: boolean | undefined
}

/** No headers. */
export const empty: Headers = []

const isHeaders = (input: Input): input is Headers => Array.isArray(input)

/** Headers from any accepted form. They are validated when they are sent. */
export const make = (input: Input | undefined): Headers => {
  if (input === undefined) return empty
  if (isHeaders(input)) return input
  const entries: Array<Entry> = []
  for (const name of Object.keys(input)) {
    const value = input[name]
    if (Array.isArray(value)) for (const each of value) entries.push([name, each])
    else if (value !== undefined) entries.push([name, value as string])
  }
  return entries
}

const named = (name: string, options: LookupOptions | undefined): ((entry: Entry) => boolean) => {
  if (options?.ignoreCase !== true) return (entry) => entry[0] === name
  const lower = name.toLowerCase()
  return (entry) => entry[0].toLowerCase() === lower
}

/** The first value of a header. */
export const get = (self: Headers, name: string, options?: LookupOptions): Option.Option<string> =>
  self.length === 0 ? Option.none() : Option.fromUndefinedOr(self.find(named(name, options))?.[1])

/** Every value of a header, in order. */
export const getAll = (self: Headers, name: string, options?: LookupOptions): ReadonlyArray<string> =>
  self.filter(named(name, options)).map((entry) => entry[1])

/** Whether a header is present. */
export const has = (self: Headers, name: string, options?: LookupOptions): boolean => self.some(named(name, options))

/** Drops every value of a header. */
export const remove = (self: Headers, name: string, options?: LookupOptions): Headers => {
  const matches = named(name, options)
  return self.filter((entry) => !matches(entry))
}

/** Adds a value, keeping those that the header already has. */
export const append = (self: Headers, name: string, value: string): Headers => [...self, [name, value]]

/** Makes this the header's only value. */
export const set = (self: Headers, name: string, value: string): Headers => append(remove(self, name), name, value)

/** Both sets of headers. Where both have a name, the values of `that` replace those of `self`. */
export const merge = (self: Input | undefined, that: Input | undefined): Headers => {
  const first = make(self)
  const second = make(that)
  if (first.length === 0) return second
  if (second.length === 0) return first
  return [...first.filter(([name]) => !has(second, name)), ...second]
}
