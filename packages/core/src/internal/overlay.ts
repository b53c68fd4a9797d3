type Members = Record<PropertyKey, unknown>

const keysOf = (object: object): Set<string | symbol> => {
  const keys = new Set<string | symbol>()
  let level: object | null = object
  while (level !== null && level !== Object.prototype && level !== Function.prototype) {
    for (const key of Reflect.ownKeys(level)) keys.add(key)
    level = Object.getPrototypeOf(level) as object | null
  }
  keys.delete("constructor")
  if (typeof object === "function") keys.delete("prototype")
  return keys
}

// A method keeps its own `this`, and a getter stays live, so classes with private fields work too.
const forward = (source: object, key: string | symbol): PropertyDescriptor => {
  let last: unknown
  let bound: unknown
  return {
    enumerable: true,
    configurable: true,
    get: () => {
      const member = (source as Members)[key]
      if (typeof member !== "function") return member
      if (member !== last) {
        last = member
        bound = Object.defineProperties(member.bind(source), Object.getOwnPropertyDescriptors(member))
        Object.setPrototypeOf(bound, Object.getPrototypeOf(member) as object)
      }
      return bound
    }
  }
}

/** An object with the members of `overrides` that are defined, and otherwise those of `base`. Neither is changed. */
export const overlay = <A extends object>(base: A, overrides: object): A => {
  const self: object = typeof base === "function" ? Function.prototype.bind.call(base, undefined) : {}
  Object.setPrototypeOf(self, Object.getPrototypeOf(base) as object | null)
  for (const key of keysOf(base)) Object.defineProperty(self, key, forward(base, key))
  for (const key of keysOf(overrides)) {
    if ((overrides as Members)[key] !== undefined) Object.defineProperty(self, key, forward(overrides, key))
  }
  return self as A
}
