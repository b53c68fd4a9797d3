import * as Cron from "effect/Cron"
import * as DateTime from "effect/DateTime"
import * as Option from "effect/Option"
import * as Result from "effect/Result"

/** A calendar schedule as the server reads it. */
export interface CronPattern {
  readonly pattern: string
  readonly timeZone: string | undefined
}

const maxLength = 1000
const named = /^@(hourly|daily|midnight|weekly|monthly|yearly|annually)$/

const fieldsOf = (cron: Cron.Cron) => ({
  seconds: cron.seconds,
  minutes: cron.minutes,
  hours: cron.hours,
  days: cron.days,
  months: cron.months,
  weekdays: cron.weekdays,
  tz: Option.getOrUndefined(cron.tz),
  onDstOverlap: cron.onDstOverlap
})

// Given both a day and a weekday, the server fires on either. An Effect Cron can ask for both at once.
const withEitherDay = (cron: Cron.Cron): Result.Result<Cron.Cron, string> => {
  const fields = fieldsOf(cron)
  if (cron.days.size === 0 || cron.weekdays.size === 0 || Cron.equals(cron, Cron.make(fields))) {
    return Result.succeed(cron)
  }
  if (cron.days.size === 31) return Result.succeed(Cron.make({ ...fields, days: [] }))
  if (cron.weekdays.size === 7) return Result.succeed(Cron.make({ ...fields, weekdays: [] }))
  return Result.fail("the server cannot require a day of the month and a weekday at once. Restrict only one of them")
}

const zoneName = (zone: DateTime.TimeZone | string | undefined): Result.Result<string | undefined, string> => {
  if (zone === undefined) return Result.succeed(undefined)
  if (typeof zone !== "string" && !DateTime.isTimeZone(zone))
    return Result.fail("its time zone must be a name or a TimeZone")
  if (typeof zone !== "string" && DateTime.isTimeZoneOffset(zone) && zone.offset === 0) return Result.succeed(undefined)
  const name = typeof zone === "string" ? zone : DateTime.zoneToString(zone)
  return /^[A-Za-z][\w+/-]*$/.test(name)
    ? Result.succeed(name)
    : Result.fail(`the server needs a named time zone such as Europe/Paris, not ${JSON.stringify(name)}`)
}

/** The server's six-field form of an expression or a `Cron`, or what is wrong with it. */
export const cronPattern = (
  input: Cron.Cron | string,
  timeZone: DateTime.TimeZone | string | undefined
): Result.Result<CronPattern, string> =>
  Result.gen(function* () {
    if (typeof input === "string" ? input.length > maxLength : !Cron.isCron(input)) {
      return yield* Result.fail(`it must be a Cron, or an expression of at most ${maxLength} characters`)
    }
    if (typeof input === "string" && named.test(input)) return { pattern: input, timeZone: yield* zoneName(timeZone) }
    const cron =
      typeof input === "string"
        ? yield* Result.mapError(Cron.parse(input), (error) => `${error.message}, in ${JSON.stringify(input)}`)
        : input
    return {
      pattern: Cron.format(yield* withEitherDay(cron), { includeSeconds: true }),
      timeZone: yield* zoneName(timeZone ?? Option.getOrUndefined(cron.tz))
    }
  })
