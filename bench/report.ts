// The results as a table, as JSON and as a chart.
import type { Contender } from "./contender.ts"
import type { Measurement } from "./stopwatch.ts"

/** The medians of one workload. */
export interface Result {
  readonly workload: string
  readonly floors: readonly [number, number] | undefined
  readonly medians: Readonly<Record<Exclude<Contender, "raw">, Measurement> & { raw?: Measurement }>
}

const three = ["toolkit", "documented", "tuned"] as const
const peers = ["documented", "tuned"] as const

const rounded = (value: number): string => value.toLocaleString("en", { maximumSignificantDigits: 3 })
const ratio = ({ medians }: Result, peer: (typeof peers)[number]): number => medians.toolkit.rate / medians[peer].rate

const cells = (result: Result): Array<string> => {
  const { floors, medians, workload } = result
  const ofEach = (field: "cpuMicros" | "p99Millis"): string =>
    medians.toolkit[field] === undefined ? "" : three.map((name) => rounded(medians[name][field]!)).join(" / ")
  const ratios = peers.map((peer, index) => {
    const floor = floors?.[index]
    const verdict = floor === undefined ? "" : ` (${ratio(result, peer) < floor ? "under " : ""}${floor})`
    return `${ratio(result, peer).toFixed(2)}×${verdict}`
  })
  return [
    workload,
    ...three.map((name) => rounded(medians[name].rate)),
    ...ratios,
    ofEach("p99Millis"),
    ofEach("cpuMicros")
  ]
}

/** Rows as a Markdown table with aligned columns. The first is the heading. */
export const markdown = (rows: ReadonlyArray<ReadonlyArray<string>>): string => {
  const widths = rows[0]!.map((_, column) => Math.max(...rows.map((row) => row[column]!.length)))
  const line = (row: ReadonlyArray<string>): string =>
    `| ${row.map((cell, at) => cell.padEnd(widths[at]!)).join(" | ")} |`
  return [rows[0]!, widths.map((width) => "-".repeat(width)), ...rows.slice(1)].map(line).join("\n")
}

/** The table, and what a raw socket reaches. */
export const table = (results: ReadonlyArray<Result>): string => {
  const heading = ["workload", ...three.map((name) => `${name} /s`), ...peers.map((name) => `to ${name} (floor)`)]
  const limits = results.flatMap(({ medians: { raw, ...others }, workload }) =>
    raw ? [[workload, rounded(raw.rate), ...three.map((name) => `${(raw.rate / others[name].rate).toFixed(2)}×`)]] : []
  )
  const main = markdown([[...heading, "p99 ms", "CPU µs each"], ...results.map(cells)])
  const limitHeading = ["workload", "raw socket /s", ...three.map((name) => `to ${name}`)]
  return limits.length === 0 ? main : `${main}\n\n${markdown([limitHeading, ...limits])}`
}

/** One line, in operations per second. */
export const json = (results: ReadonlyArray<Result>): string =>
  JSON.stringify(
    results.map(({ medians, workload }) => ({
      workload,
      ...Object.fromEntries(three.map((name) => [name, Math.round(medians[name].rate * 10) / 10]))
    }))
  )

/** An SVG with three bars for each workload, scaled to its fastest. */
export const chart = (results: ReadonlyArray<Result>): string => {
  const colours = { toolkit: "#2563eb", documented: "#9ca3af", tuned: "#4b5563" }
  const labels = { toolkit: "effect-nats, validating", documented: "nats.js, as documented", tuned: "nats.js, tuned" }
  const [left, top, width, bar, group] = [150, 48, 480, 13, 54]
  const legend = three.map(
    (name, index) =>
      `<rect x="${left + index * 175}" y="14" width="12" height="12" fill="${colours[name]}"/>` +
      `<text x="${left + index * 175 + 17}" y="24">${labels[name]}</text>`
  )
  const groups = results.flatMap(({ medians, workload }, row) => {
    const y = top + row * group
    const fastest = Math.max(...three.map((name) => medians[name].rate))
    const bars = three.map((name, index) => {
      const length = Math.round((medians[name].rate / fastest) * width)
      return (
        `<rect x="${left}" y="${y + index * (bar + 1)}" width="${length}" height="${bar}" fill="${colours[name]}"/>` +
        `<text x="${left + length + 6}" y="${y + index * (bar + 1) + 11}">${rounded(medians[name].rate)} /s</text>`
      )
    })
    return [`<text x="${left - 10}" y="${y + 25}" text-anchor="end" font-weight="bold">${workload}</text>`, ...bars]
  })
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 730 ${top + results.length * group}" font-family="sans-serif" font-size="12">`,
    `<rect width="100%" height="100%" fill="white"/>`,
    ...legend,
    ...groups,
    "</svg>\n"
  ].join("\n")
}
