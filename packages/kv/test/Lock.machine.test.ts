import { describe, expect, it } from "@effect/vitest"
import { Result } from "effect"
import { readFileSync } from "node:fs"
import * as Record from "../src/internal/lock/record.ts"
import * as Rules from "../src/internal/lock/rules.ts"
import { type Scenario, seeded, simulate } from "./support/lockSimulation.ts"

const calm: Scenario = {
  latencies: [1, 2, 5, 10],
  workersPerClient: 3,
  faultRate: 0,
  crashesAndFreezes: false,
  pace: 40,
  duration: 6000
}

const seeds = Number(process.env.LOCK_SEEDS ?? 60)

const run = (scenario: Scenario, count = seeds) =>
  Array.from({ length: count }, (_, seed) => {
    const history = simulate(seed, scenario)
    expect({ seed, violations: history.violations }).toEqual({ seed, violations: [] })
    return history
  })

describe("the lock's machine keeps exclusion, order, growing tokens and progress", () => {
  it("on a sound network, where no lease is lost and everyone is served", () => {
    for (const { grants, lost } of run(calm, seeds / 4)) {
      expect(lost).toBe(0)
      expect(Math.min(...grants)).toBeGreaterThan(20)
    }
  })

  it("with lost requests and replies, late writes, stale reads and missed updates", () => {
    run({ ...calm, faultRate: 0.05 })
  })

  it("with those faults on a lock that is mostly free, so that its marker is cleared", () => {
    run({ ...calm, faultRate: 0.1, workersPerClient: 1, pace: 600, latencies: [2, 20], duration: 20_000 })
  })

  it("with crashes, freezes and clocks that disagree", () => {
    const histories = run({ ...calm, faultRate: 0.03, crashesAndFreezes: true, duration: 10_000 })
    expect(histories.some((history) => history.lost > 0)).toBe(true)
  })

  it("for a distant client, while a near one writes without a pause", () => {
    const scenario = { ...calm, latencies: [1, 40], workersPerClient: 4, pace: 2, duration: 4000 }
    for (const { commands, grants } of run(scenario, 4)) {
      expect(grants[1]).toBeGreaterThan(20)
      expect(grants[0]).toBeGreaterThan(100)
      expect(commands).toBeLessThan(1.5 * (grants[0]! + grants[1]!))
    }
  })
})

describe("the lock's rules", () => {
  it("let one writer hold, or the readers ahead of every writer, and admit exactly those who would hold", () => {
    const random = seeded(1)
    const mode = (): Rules.Mode => (random() < 0.7 ? "read" : "write")
    for (let round = 0; round < 500; round++) {
      const queue = Array.from({ length: round % 6 }, (_, id) => ({
        owner: `${id}`,
        id,
        mode: mode(),
        lease: 100,
        beat: 1
      }))
      const holders = queue.slice(0, Rules.holderCount(queue))
      expect(holders.length > 0).toBe(queue.length > 0)
      expect(holders.length <= 1 || holders.every((place) => place.mode === "read")).toBe(true)
      const place = { owner: "new", id: 1, mode: mode(), lease: 100, beat: 1 }
      expect(Rules.admits(queue, place.mode)).toBe(Rules.holderCount(Rules.join(queue, place)) > queue.length)
    }
  })

  it("keep the tokens of one revision below those of the next", () => {
    const first = Rules.nextToken(8, 0)!
    expect(Rules.nextToken(7, first - 2)).toBe(first - 1)
    expect(Rules.nextToken(7, first - 1)).toBeUndefined()
  })
})

describe("the lock's record", () => {
  const fixture = readFileSync(new URL("fixtures/lock-record-v1.json", import.meta.url))

  it("opens version 1, and writes it the same", () => {
    const queue = Result.getOrThrow(Record.decode(fixture))
    expect(queue).toEqual([
      { owner: "9f2c4e1a7b3d5c60", id: 4, mode: "write", lease: 9000, beat: 17 },
      { owner: "03ab77e2c1d94f58", id: 31, mode: "read", lease: 30_000, beat: 30 }
    ])
    expect(Record.encode(queue)).toBe(fixture.toString().trim())
  })

  it("opens a knock of version 1, and writes it the same", () => {
    const stored = readFileSync(new URL("fixtures/lock-knock-v1.json", import.meta.url))
    const knock = { key: "lock.index", owner: "9f2c4e1a7b3d5c60", pause: 480 }
    expect(Record.decodeKnock(stored)).toEqual(knock)
    expect(Record.encodeKnock(knock)).toBe(stored.toString().trim())
  })

  it("gives a queue that survives a round trip, or a problem, for any mutation", () => {
    const random = seeded(2)
    const pieces = ['"', "[", "]", "{", "}", ",", "-", "1e999", "null", "0.5", "7", "ÿ", ""]
    const verdicts = new Set<string>()
    for (let round = 0; round < 3000; round++) {
      const text = fixture.toString()
      const at = Math.floor(random() * text.length)
      const mutated = text.slice(0, at) + pieces[round % pieces.length] + text.slice(at + Math.floor(random() * 4))
      const decoded = Record.decode(Buffer.from(mutated))
      verdicts.add(decoded._tag)
      if (Result.isSuccess(decoded)) expect(Record.decode(Buffer.from(Record.encode(decoded.success)))).toEqual(decoded)
    }
    expect(verdicts.size).toBe(2)
    const deep = `{"v":1,"queue":${"[".repeat(100_000)}${"]".repeat(100_000)}}`
    expect(Record.decode(Buffer.from(deep))._tag).toBe("Failure")
  })
})
