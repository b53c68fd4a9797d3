// The shop's books, kept apart from the shop so that they can prove it wrong.
import { Key } from "@effect-nats/kv"
import { Console, Effect, Stream } from "effect"
import { Outcome, Stock } from "./contracts.ts"

const shelves = { kettle: 10, teapot: 5, mug: 40 }

/** Stocks the sample's products, unless the bucket knows them already. */
export const stockShelves = Effect.forEach(Object.entries(shelves), ([sku, available]) =>
  Effect.catchReason(Key.create(Stock, { sku }, { available }), "KvError", "Conflict", () => Effect.void)
)

/** For each product, what is left and what all orders have reserved. */
export const readLedger = Effect.gen(function* () {
  const ledger = new Map<string, { available: number; reserved: number }>()
  yield* Stream.runForEach(Key.getAll(Stock), ({ params, value }) =>
    Effect.sync(() => ledger.set(params.sku, { available: value.available, reserved: 0 }))
  )
  yield* Stream.runForEach(Key.getAll(Outcome), ({ value }) =>
    Effect.sync(() => {
      const product = ledger.get(value.sku)
      if (product !== undefined && value.status === "reserved") product.reserved += value.quantity
    })
  )
  return ledger
})

/** Prints what happened to each product since `before`, and fails unless it adds up. */
export const checkLedger = Effect.fn(function* (before: Effect.Success<typeof readLedger>) {
  const wrong: Array<string> = []
  for (const [sku, now] of yield* readLedger) {
    const then = before.get(sku) ?? { available: 0, reserved: 0 }
    const reserved = now.reserved - then.reserved
    yield* Console.log(`${Key.escape(sku)}: ${then.available} in stock - ${reserved} reserved = ${now.available} left`)
    if (then.available - reserved !== now.available) wrong.push(sku)
  }
  if (wrong.length > 0)
    yield* Effect.fail(new Error(`Stock does not add up for ${wrong.join(", ")}. Was it restocked?`))
  yield* Console.log("Stock adds up.")
})
