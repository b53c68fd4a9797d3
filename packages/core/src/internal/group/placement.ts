/**
 * Which connection carries a subject. Programs of any version and language must agree on a subject's shard, so this
 * is fixed, and docs/connecting.md spells it out. Effect's `HashRing` makes no such promise between its versions.
 */

/** FNV-1a over UTF-16 units. */
const fnv = (text: string): number => {
  let hash = 0x811c9dc5
  for (let i = 0; i < text.length; i++) hash = Math.imul(hash ^ text.charCodeAt(i), 0x01000193)
  return hash
}

/** MurmurHash3's final mix, so that similar subjects land far apart. */
const mix = (input: number): number => {
  let hash = Math.imul(input ^ (input >>> 16), 0x85ebca6b)
  hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35)
  return (hash ^ (hash >>> 16)) >>> 0
}

/** An evenly spread, unsigned 32-bit hash. */
export const hashOf = (text: string): number => mix(fnv(text))

/** Rendezvous hashing: a subject goes to the name that scores highest with it, and in a tie to the first in order. */
export const placeAmong = <A extends { readonly name: string }>(
  candidates: ReadonlyArray<A>
): ((subject: string) => A) => {
  const sorted = [...candidates].sort((a, b) => (a.name < b.name ? -1 : 1))
  const seeds = sorted.map(({ name }) => hashOf(name))
  return (subject) => {
    const hash = hashOf(subject)
    let winner = 0
    for (let i = 0, best = -1; i < seeds.length; i++) {
      const score = mix(hash ^ seeds[i]!)
      if (score <= best) continue
      best = score
      winner = i
    }
    return sorted[winner]!
  }
}
