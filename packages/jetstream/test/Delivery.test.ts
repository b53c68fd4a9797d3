import { Message } from "@effect-nats/core"
import { Delivery } from "@effect-nats/jetstream"
import { expect, it } from "@effect/vitest"

it("a delivery made by hand has the fields that it is given, and is otherwise a first attempt", () => {
  const made = Delivery.make({ subject: "sales.eu", payload: "3", params: { region: "eu" }, sequence: 7 })
  expect([made.subject, Message.text(made), made.params.region]).toEqual(["sales.eu", "3", "eu"])
  expect([made.sequence, made.attempt]).toEqual([7, 1])
})
