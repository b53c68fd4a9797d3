// The shop's customer: places each order of a file, and reports what became of it.
import { Key } from "@effect-nats/kv"
import { Client } from "@effect-nats/micro"
import { Console, Effect, FileSystem, Result, Schedule, Schema, Stream } from "effect"
import { Order, Outcome, type Receipt, Shop } from "./contracts.ts"
import { type Line, maxLineLength, readLines } from "./lines.ts"

type Status = "reserved" | "rejected" | "repeated" | "refused"

const decodeOrder = Schema.decodeResult(Schema.fromJsonString(Order))

const parse = ({ text }: Line): Result.Result<Order, string> => {
  if (text.length > maxLineLength) return Result.fail(`The line is longer than ${maxLineLength} characters`)
  if (text.includes("\uFFFD")) return Result.fail("The line is neither UTF-8 nor UTF-16")
  return Result.mapError(decodeOrder(text.trim()), (error) => error.message)
}

const awaitStatus = ({ id }: Order, receipt: Receipt) =>
  Key.get(Outcome, { id }).pipe(
    Effect.flatMap((outcome) => Effect.fromOption(outcome, () => new Error(`No worker has decided the order ${id}`))),
    Effect.retry(Schedule.spaced("25 millis").pipe(Schedule.upTo({ duration: "2 minutes" }))),
    Effect.map(({ sequence, status }): Status =>
      receipt.duplicate || sequence !== receipt.sequence ? "repeated" : status
    )
  )

const row = (line: Line, status: Status, detail: string) => ({
  status,
  // A file's control characters must not reach the terminal.
  text: `line ${String(line.number).padEnd(4)} ${status}  ${detail.replace(/\p{Cc}+ */gu, " ")}\n`
})

/** Places the orders of an NDJSON file. It shows its progress, and then prints a row for each line. */
export const placeAll = Effect.fn(function* (file: string) {
  const shop = yield* Client.make(Shop, { timeout: "30 seconds" })
  const fs = yield* FileSystem.FileSystem
  const report = yield* fs.makeTempFileScoped()
  const counts: Record<Status, number> = { reserved: 0, rejected: 0, repeated: 0, refused: 0 }
  let done = 0
  const showProgress = Effect.suspend(() => Console.error(`${done} lines done`))

  // Gives the wait for the line's row, so that placing can run ahead of it.
  const place = Effect.fnUntraced(function* (line: Line) {
    const parsed = parse(line)
    if (Result.isFailure(parsed)) return Effect.succeed(row(line, "refused", parsed.failure))
    const { id, quantity, sku } = parsed.success
    const receipt = yield* shop.place(parsed.success)
    return Effect.map(awaitStatus(parsed.success, receipt), (status) =>
      row(line, status, `${id}: ${quantity} × ${sku}`)
    )
  })

  yield* readLines(file).pipe(
    Stream.mapEffect(place, { concurrency: 64 }),
    Stream.buffer({ capacity: 1024 }),
    Stream.mapEffect((awaitRow) => awaitRow, { concurrency: 16 }),
    Stream.map(({ status, text }) => (done++, counts[status]++, text)),
    Stream.grouped(1024),
    Stream.map((rows) => rows.join("")),
    Stream.encodeText,
    Stream.run(fs.sink(report)),
    Effect.raceFirst(Effect.forever(Effect.delay(showProgress, "1 second"))),
    Effect.andThen(showProgress)
  )

  yield* Stream.runForEachArray(readLines(report), (rows) => Console.log(rows.map(({ text }) => text).join("\n")))
  const totals = Object.entries(counts).map(([status, count]) => `${count} ${status}`)
  yield* Console.log(`\n${totals.join(", ")}`)
}, Effect.scoped)
