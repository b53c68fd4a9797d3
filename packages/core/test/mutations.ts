/** Repeatable bad input for the parsers. `FUZZ_SCALE=100 FUZZ_SEED=7` runs more and other cases. */
import { seeded } from "./messages/support.ts"

const scale = Number(process.env["FUZZ_SCALE"] ?? 1)
const seed = Number(process.env["FUZZ_SEED"] ?? 1)

const pieces = [
  ...`.*>{}%:/@,[]?#=-_$"'\\ \t\r\n\0\x7fé😀\ufeff`,
  ..."\ud800 .. %2E %u %ZZ %C0%AF :// \r\n ----- __proto__ null -1 1e999 0x10 99999999999999999999".split(" ")
]

/** The samples with pieces inserted, and spans cut, repeated or taken from another sample. */
export const mutations = (samples: ReadonlyArray<string>, count: number): Array<string> => {
  const { below, list } = seeded(seed)
  const pick = (from: ReadonlyArray<string>) => from[below(from.length)]!
  return Array.from({ length: count * scale }, () => {
    let text = pick(samples)
    for (let edits = 1 + below(3); edits > 0; edits--) {
      const start = below(text.length + 1)
      const end = start + below(6)
      const span = text.slice(start, end)
      const edit = pick([
        "",
        list(pieces, 1, 3).join(""),
        pick(pieces) + span,
        span.repeat(9),
        pick(samples).slice(end)
      ])
      text = text.slice(0, start) + edit + text.slice(end)
    }
    return text
  })
}

/** Each unit repeated, to a megabyte by default, and ending badly. A parser that backtracks would take minutes over one. */
export const floods = (units: ReadonlyArray<string>, size = 1_000_000): Array<string> =>
  units.map((unit) => `${unit.repeat(size / unit.length)}@!`)

/** JSON arrays, 100,000 deep. */
export const nestedJson = `${"[".repeat(100_000)}${"]".repeat(100_000)}`
