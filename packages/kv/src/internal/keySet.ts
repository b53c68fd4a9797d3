const encoder = new TextEncoder()
// A space, which no subject can hold.
const terminator = 32

/**
 * An exact set of keys, packed as bytes. It takes a quarter of the memory of a `Set`, none of it on the collected
 * heap, and does not stop at 2^24 members.
 */
export class KeySet {
  readonly #seed = Math.floor(Math.random() * 2 ** 32)
  #bytes = new Uint8Array(1024)
  #used = 1
  /** Where each key begins in `#bytes`, by open addressing. 0 is a free slot. */
  #slots = new Uint32Array(64)
  #size = 0

  /** Adds a key, and tells whether it is new. */
  add(key: string): boolean {
    const start = this.#used
    const room = start + key.length * 3 + 1
    if (room > this.#bytes.length) {
      const bytes = new Uint8Array(room * 2)
      bytes.set(this.#bytes.subarray(0, start))
      this.#bytes = bytes
    }
    const end = start + encoder.encodeInto(key, this.#bytes.subarray(start)).written
    this.#bytes[end] = terminator
    if (!this.#index(start)) return false
    this.#used = end + 1
    if (++this.#size * 2 > this.#slots.length) {
      const old = this.#slots
      this.#slots = new Uint32Array(old.length * 2)
      for (const each of old) if (each !== 0) this.#index(each)
    }
    return true
  }

  /** Gives a slot to the key that begins at `start`, unless an equal one has one. */
  #index(start: number): boolean {
    const bytes = this.#bytes
    const slots = this.#slots
    let hash = this.#seed
    for (let i = start; bytes[i] !== terminator; i++) {
      hash = Math.imul(hash ^ bytes[i]!, 0x9e3779b1)
      hash ^= hash >>> 15
    }
    const mask = slots.length - 1
    let slot = hash & mask
    for (; slots[slot] !== 0; slot = (slot + 1) & mask) {
      const other = slots[slot]!
      for (let i = 0; bytes[start + i] === bytes[other + i]; i++) if (bytes[start + i] === terminator) return false
    }
    slots[slot] = start
    return true
  }
}
