import { Topic } from "@effect-nats/core"
import { Batch, DirectGet, MessageSchedule, ObjectStore } from "@effect-nats/jetstream"
import { type Effect, Schema, Stream } from "effect"
import { expectTypeOf } from "vitest"

const Placed = Topic.make("orders.{region}", Schema.Int)
const Tick = Topic.make("tick", Schema.Int)
const params = { region: "eu" }
const stream = "ORDERS"
declare const batch: Batch.Writer

batch.publish(Placed, 1, { params })
// @ts-expect-error a parameter is missing
batch.publish(Placed, 1)
// @ts-expect-error the value does not fit
batch.publish(Tick, "1")
// @ts-expect-error the server has no such expectation in a batch
batch.publish(Tick, 1, { expect: { lastMessageId: "a" } })
// @ts-expect-error `atomic` commits by itself
Batch.atomic((writer) => writer.commit)

Batch.sink(Tick)
Batch.sink(Placed, { params: (n) => ({ region: n.toFixed() }) })
// @ts-expect-error a parameter is missing
Batch.sink(Placed)

Stream.map(DirectGet.range(Placed, { stream }), ({ message, value }) => {
  expectTypeOf(value).toEqualTypeOf<number>()
  expectTypeOf(message.params.region).toEqualTypeOf<string>()
})
// @ts-expect-error there is no such parameter
DirectGet.last(Placed, { stream, params: [{ zone: "eu" }] })
// @ts-expect-error a start is a sequence or a time
DirectGet.range(Placed, { stream, start: { sequence: 1, time: 0 } })

MessageSchedule.publish(Placed, 1, { stream, params, cron: "@daily", timeZone: "UTC" })
// @ts-expect-error a parameter is missing
MessageSchedule.publish(Placed, 1, { stream, after: 1 })
// @ts-expect-error it does not say when
MessageSchedule.publish(Tick, 1, { stream })
// @ts-expect-error it says when twice
MessageSchedule.publish(Tick, 1, { stream, after: 1, every: 1 })
// @ts-expect-error only cron has a time zone
MessageSchedule.publish(Tick, 1, { stream, every: 1, timeZone: "UTC" })

const put = ObjectStore.put("files", "a", Stream.fail("disk" as const))
expectTypeOf<Extract<Effect.Error<typeof put>, string>>().toEqualTypeOf<"disk">()
// @ts-expect-error a Stream gives bytes
ObjectStore.put("files", "a", Stream.make("text"))
