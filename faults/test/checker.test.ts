import { describe, expect, it } from "@effect/vitest"
import * as Fs from "node:fs"
import * as Os from "node:os"
import * as Path from "node:path"
import { check } from "../checker/check.ts"
import { type Audit, type Event, follow, type History, type Operation, recorder } from "../history.ts"

const minimums = { faults: 1, acknowledged: 2, grants: 2 }
const rulesOf = (history: History) => [...new Set(check(history, minimums).violations.map(({ rule }) => rule))].sort()

const by = (process: string, at: number, event: object) => ({ process, at, ...event }) as Event

/** A call, named after its process, that succeeds unless `end` says otherwise. */
const call = (name: string, operation: Operation, [from, to]: readonly [number, number], begin = {}, end = {}) => [
  by(name[0]!, from, { type: "begin", call: name, operation, deadline: 5000, ...begin }),
  by(name[0]!, to, { type: "end", call: name, outcome: "ok", ...end })
]

const lease = (name: string, token: number, from: number, to: number, options: object = {}) => {
  const { checked = to, mode = "write", outcome = "ok" } = options as Record<string, never>
  return [
    ...call(name, "lock", [from - 1, to + 1], {}, { outcome }),
    by(name[0]!, from, { type: "granted", call: name, lock: "x", mode, token }),
    by(name[0]!, checked, { type: "held", call: name, since: checked }),
    by(name[0]!, to, { type: "left", call: name })
  ]
}

const fenced = (name: string, accepted = true) => by("run", 0, { type: "fenced", call: name, accepted })

const audit: Audit = {
  messages: [
    [1, "ma"],
    [2, "mb"]
  ],
  deadLetters: ["mb"],
  revisions: [
    [1, "ka", "a-put"],
    [2, "kb", "b-put"]
  ],
  history: 2,
  counter: 2
}

const client = (name: string, turn: number) => [
  by(name, 0, { type: "started" }),
  by(name, 1, { type: "caughtUp" }),
  ...call(`${name}-publish`, "publish", [200, 210], { ids: [`m${name}`] }, { result: turn }),
  ...call(`${name}-increment`, "increment", [200, 210], {}, { result: turn }),
  ...call(`${name}-put`, "put", [200, 210], { key: `k${name}` }, { result: turn }),
  ...call(`${name}-request`, "request", [200, 210], {}, { result: `${name}-request` }),
  ...lease(`${name}-lock`, turn, 100 + turn * 100, 150 + turn * 100),
  fenced(`${name}-lock`),
  ...audit.messages.map((message) => by(name, 220, { type: "read", messages: [message] })),
  ...audit.revisions.map((change) => by(name, 220, { type: "watched", change })),
  by(name, 900, { type: "view", entries: audit.revisions }),
  by(name, 999, { type: "stopped" })
]

/** Two clients that each do one of everything, after one fault. */
const sound: History = [
  by("run", 50, { type: "fault", kind: "kill server", target: "n1" }),
  by("run", 100, { type: "repaired" }),
  ...client("a", 1),
  ...client("b", 2),
  by("a", 220, { type: "delivered", id: "ma", attempt: 1, handled: true }),
  by("a", 220, { type: "delivered", id: "mb", attempt: 1, handled: false }),
  by("run", 800, { type: "audit", ...audit })
]

const matches = (pattern: object) => (event: Event) =>
  Object.entries(pattern).every(([key, value]) => JSON.stringify(event[key as keyof Event]) === JSON.stringify(value))

const plus = (...events: ReadonlyArray<Event | History>): History => [...sound, ...events.flat()]
const without = (pattern: object, history = sound) => history.filter((event) => !matches(pattern)(event))
const changed = (pattern: object, fields: object, history = sound) =>
  history.map((event) => (matches(pattern)(event) ? { ...event, ...fields } : event))
const ending = (name: string, fields: object) => changed({ type: "end", call: name }, fields)
const counting = (counter: number, history = sound) => changed({ type: "audit" }, { counter }, history)

/** Stores one more message, which both readers see. */
const storing = (id: string, history = sound): History => [
  ...changed({ type: "audit" }, { messages: [...audit.messages, [3, id]] }, history),
  ...["a", "b"].map((name) => by(name, 700, { type: "read", messages: [[3, id]] }))
]

/** Stores one more value, of a new key, which both watches and views see. */
const keeping = (value: string, history = sound): History => {
  const change = [3, "kc", value]
  const revisions = [...audit.revisions, change]
  return [
    ...changed({ type: "view" }, { entries: revisions }, changed({ type: "audit" }, { revisions }, history)),
    ...["a", "b"].map((name) => by(name, 700, { type: "watched", change }))
  ]
}

const handled = (id: string) => by("b", 700, { type: "delivered", id, attempt: 1, handled: true })
const stalled = (name: string, since: number, at: number) => by(name, at, { type: "stalled", since })
const killed = (name: string, at: number) => by("run", at, { type: "killed", client: name })
const leftover = (kind: string) => by("run", 999, { type: "leftover", kind, name: "it" })
const failed = (outcome: string) => ({ outcome, error: "Reason" })
const lostMessage = plus(call("a-2", "publish", [500, 510], { ids: ["gone"] }, { result: 3 }), handled("gone"))
const neverEnded = call("a-2", "request", [500, 0])[0]!
const frozen = [...lease("a-2", 3, 400, 600, { checked: 410, outcome: "refused" }), stalled("a", 420, 590)]
const successor = lease("b-2", 4, 500, 550)
const late = (type: string) => changed({ type, process: "a" }, { at: 10_101 })

const broken: ReadonlyArray<readonly [rules: string, story: string, history: History]> = [
  ["lost-message", "an acknowledged message is not stored", lostMessage],
  ["stored-twice", "a message is stored again", storing("ma")],
  ["stored-twice", "a value is stored again", keeping("a-put")],
  [
    "refused-but-stored",
    "a refused message is stored",
    storing("mc", plus(call("a-2", "publish", [500, 510], { ids: ["mc"] }, failed("refused")), handled("mc")))
  ],
  [
    "refused-but-stored",
    "a refused value is stored",
    keeping("a-2", plus(call("a-2", "put", [500, 510], { key: "kc" }, failed("refused"))))
  ],
  ["misplaced", "an acknowledgement names another sequence", ending("a-publish", { result: 2 })],
  [
    "misplaced",
    "a Sink stores out of order",
    plus(call("a-2", "publish", [500, 510], { ids: ["mb", "ma"] }, { result: 1 }))
  ],
  ["unhandled", "a failed message has no dead letter", changed({ type: "audit" }, { deadLetters: [] })],
  ["unhandled", "a message of unknown outcome is stored and forgotten", storing("mc")],
  ["reader-repeat", "a reader gives a message again", plus(by("a", 700, { type: "read", messages: [[2, "mb"]] }))],
  ["reader-gap", "a reader skips a message", without({ process: "a", messages: [[1, "ma"]] })],
  ["reader-gap", "a reader gives another message", changed({ messages: [[1, "ma"]] }, { messages: [[1, "mx"]] })],
  ["reader-behind", "a reader stops early", without({ process: "a", messages: [[2, "mb"]] })],
  [
    "lost-write",
    "an acknowledged value is not stored",
    plus(call("a-2", "put", [500, 510], { key: "ka" }, { result: 3 }))
  ],
  [
    "lost-write",
    "an acknowledged delete is not stored",
    plus(call("a-2", "put", [500, 510], { key: "ka", removes: true }, { result: 1 }))
  ],
  [
    "watch-repeat",
    "a watch gives a revision again",
    plus(by("a", 700, { type: "watched", change: audit.revisions[1] }))
  ],
  ["watch-gap", "a watch skips a revision", without({ process: "a", change: audit.revisions[0] })],
  ["watch-behind", "a watch stops early", without({ process: "a", change: audit.revisions[1] })],
  [
    "watch-phantom",
    "a watch gives what is not stored",
    plus(by("a", 700, { type: "watched", change: [3, "ka", "x"] }))
  ],
  ["watch-caught-up", "a watch catches up twice", plus(by("a", 700, { type: "caughtUp" }))],
  ["watch-caught-up", "a watch never catches up", without({ process: "a", type: "caughtUp" })],
  ["view-differs", "a view lacks a key", plus(by("a", 950, { type: "view", entries: audit.revisions.slice(0, 1) }))],
  [
    "view-differs",
    "a view has a key too many",
    plus(by("a", 950, { type: "view", entries: [...audit.revisions, [3, "kc", "x"]] }))
  ],
  ["counter-range lost-increment", "the counter is too low", counting(1)],
  [
    "counter-range",
    "a refused increment counts",
    counting(3, plus(call("a-2", "increment", [500, 510], {}, failed("refused"))))
  ],
  ["lost-increment", "two increments give one value", ending("b-increment", { result: 1 })],
  ["double-grant", "two writers overlap", plus(lease("a-2", 3, 400, 600), successor)],
  ["double-grant", "a writer joins a reader", plus(lease("a-2", 3, 400, 600, { mode: "read" }), successor)],
  [
    "double-grant",
    "a reader joins a writer",
    plus(lease("a-2", 3, 400, 600), lease("b-2", 4, 500, 550, { mode: "read" }))
  ],
  [
    "double-grant",
    "work goes on after the loss, with no freeze",
    without({ type: "stalled" }, plus(frozen, successor))
  ],
  [
    "double-grant",
    "a frozen holder is told that it held on",
    changed({ type: "end" }, { outcome: "ok" }, plus(frozen, successor))
  ],
  [
    "double-grant",
    "a frozen holder's check succeeds after the next grant",
    plus(frozen, successor, by("a", 595, { type: "held", call: "a-2", since: 595 }))
  ],
  [
    "token-order",
    "a writer's token is below an earlier one",
    plus(lease("a-2", 9, 400, 450, { mode: "read" }), successor)
  ],
  [
    "token-order",
    "a reader's token is below an earlier writer's",
    plus(successor, lease("a-2", 3, 600, 650, { mode: "read" }))
  ],
  [
    "token-shared",
    "a holder that never ran has a writer's token",
    plus(by("a", 400, { type: "granted", call: "a-2", lock: "x", mode: "write", token: 4 }), successor)
  ],
  [
    "stale-token",
    "the resource accepts a frozen holder after its successor",
    plus(frozen, successor, fenced("b-2"), fenced("a-2"))
  ],
  ["call-hung", "a call never ends", plus(neverEnded)],
  ["call-late", "a call ends after its deadline", ending("a-request", { at: 6300 })],
  ["call-late", "a call is overdue when its process is killed", plus(neverEnded, killed("a", 7000))],
  ["untyped-failure", "a call dies", plus(call("a-2", "request", [500, 510], {}, failed("defect")))],
  ["wrong-reply", "a call gets another's reply", ending("a-request", { result: "b-request" })],
  ["not-resumed", "one client's calls of one kind keep failing", ending("a-request", failed("unknown"))],
  [
    "not-resumed",
    "only a call from before the repair succeeds",
    changed({ type: "begin", call: "a-request" }, { at: 99 })
  ],
  ["not-resumed", "the consumer is late", late("delivered")],
  ["not-resumed", "a reader is late", late("read")],
  ["not-resumed", "a watch is late", late("watched")],
  ["client-failed", "a worker fails for good", plus(by("a", 700, { type: "crashed", error: "Closed" }))],
  ["not-stopped", "a client does not shut down", without({ process: "a", type: "stopped" })],
  ["left-process", "a process stays", plus(leftover("process"))],
  ["left-socket", "a socket stays", plus(leftover("socket"))],
  ["left-consumer", "a temporary consumer stays", plus(leftover("consumer"))],
  ["left-lock", "a lock holder stays", plus(leftover("lock"))],
  ["incomplete", "the run breaks off", plus(by("run", 999, { type: "aborted", error: "TimedOut" }))],
  ["incomplete", "the cluster is never read", without({ type: "audit" })],
  ["too-little", "there is no fault", without({ type: "fault" })],
  ["too-little", "there are too few messages", changed({ type: "begin", call: "b-publish" }, { ids: [] })],
  ["too-little", "there are too few grants", without({ type: "granted", process: "a" })]
]

const allowed: ReadonlyArray<readonly [story: string, history: History]> = [
  ["nothing goes wrong", sound],
  ["a message is handled twice", plus(handled("ma"))],
  [
    "a message of unknown outcome is not stored",
    plus(call("a-2", "publish", [500, 510], { ids: ["mc"] }, failed("unknown")))
  ],
  [
    "an increment of unknown outcome counts",
    counting(3, plus(call("a-2", "increment", [500, 510], {}, failed("unknown"))))
  ],
  ["readers overlap", plus(lease("a-2", 3, 400, 600, { mode: "read" }), lease("b-2", 3, 500, 550, { mode: "read" }))],
  ["a frozen holder wakes late, and is refused", plus(frozen, successor, fenced("b-2"), fenced("a-2", false))],
  [
    "a call is late by the time that its process was frozen",
    [...ending("a-request", { at: 9000 }), stalled("a", 4000, 8000)]
  ],
  ["a reader is late by the time that its process was frozen", [...late("read"), stalled("a", 4000, 8000)]],
  ["a killed client leaves a call open", without({ process: "a", type: "stopped" }, plus(neverEnded, killed("a", 600)))]
]

describe("the checker", () => {
  it.each(broken)("finds %s when %s", (rules, _, history) => expect(rulesOf(history)).toEqual(rules.split(" ")))

  it.each(allowed)("finds nothing when %s", (_, history) => expect(check(history, minimums).violations).toEqual([]))

  it("counts what happened", () => {
    expect(check(plus(handled("ma")), minimums)).toMatchObject({
      faults: 1,
      acknowledged: 2,
      grants: 2,
      redeliveries: 1
    })
    expect(check(sound, minimums).lost).toBe(0)
    expect(check(lostMessage, minimums).lost).toBe(1)
    expect(check(changed({ type: "audit" }, { deadLetters: [] }), minimums).lost).toBe(1)
  })

  const folder = Path.join(import.meta.dirname, "../checker")
  const sources = [...Fs.readdirSync(folder), "../history.ts"].map((name) =>
    Fs.readFileSync(Path.join(folder, name), "utf8")
  )

  it("has no rule that is not shown to fail", () => {
    const lines = sources.flatMap((source) => source.match(/\brule(:| =) .*?(, detail|$)/gm) ?? [])
    const rules = lines.flatMap((line) => line.match(/(?<=")[a-z-]+(?=")/g) ?? [])
    const shown = broken.flatMap(([each]) => each.split(" ")).filter((rule) => !rule.startsWith("left-"))
    expect(new Set(rules)).toEqual(new Set(shown))
  })

  it("imports nothing of the toolkit", () => {
    const imports = sources.flatMap((source) => source.match(/(?<=from ")[^"]+/g) ?? [])
    expect(imports.filter((name) => !/^(node:|\.\/\w+\.ts$|\.\.\/history\.ts$)/.test(name))).toEqual([])
  })
})

it("follows a history, and leaves a line that is half written for later", ({ onTestFinished }) => {
  const directory = Fs.mkdtempSync(Path.join(Os.tmpdir(), "effect-nats-history-"))
  onTestFinished(() => Fs.rmSync(directory, { recursive: true }))
  const history = follow(directory)
  recorder(directory, "a")({ type: "started" })
  Fs.appendFileSync(Path.join(directory, "a.ndjson"), `{"type":"crashed","error":"é`)
  expect(history()).toMatchObject([{ type: "started", process: "a" }])
  Fs.appendFileSync(Path.join(directory, "a.ndjson"), `"}\n`)
  expect(history()).toMatchObject([{ type: "started" }, { type: "crashed", error: "é" }])
})
