import { Workers } from "@effect-nats/core"
import * as NodeNats from "@effect-nats/core/NodeNats"
import { JetStream } from "@effect-nats/jetstream"
import { Key, Kv } from "@effect-nats/kv"
import { Effect, Exit, Layer, Scope } from "effect"
import assert from "node:assert/strict"
import { test } from "node:test"
import * as Board from "../examples/board/server.ts"
import { OrderPlaced, Stock } from "../examples/orders/contracts.ts"
import { start } from "../examples/test/support.ts"
import { openPage, serveFiles } from "./support/chromium.ts"

test("the board in Chromium", async (context) => {
  const scope = Scope.makeUnsafe()
  context.after(() => Effect.runPromise(Scope.close(scope, Exit.void)))
  const { server, url } = await Board.start.pipe(Effect.provide(Workers.layer), Scope.provide(scope), Effect.runPromise)
  const page = await openPage(context, url)

  const Peer = Kv.layer().pipe(
    Layer.provideMerge(JetStream.layer()),
    Layer.provide(NodeNats.layer({ servers: server.url }))
  )
  const asPeer = <E>(effect: Effect.Effect<unknown, E, Kv.Kv | JetStream.JetStream>) =>
    Effect.runPromise(Effect.provide(effect, Peer))

  const sees = (selector: string, hasText: string | RegExp) => page.locator(selector, { hasText }).waitFor()
  const submit = () => page.getByRole("button", { name: "Place order" }).click()
  const place = async (id: string, sku: string, quantity: string) => {
    await page.getByLabel("Product").fill(sku)
    await page.getByLabel("Quantity").fill(quantity)
    await page.getByLabel("Order id").fill(id)
    await submit()
  }

  await context.test("an order takes from the stock", async () => {
    await sees("#connection", /^Connected$/)
    await sees("#stock li", "mug40in stock")
    await place("first", "mug", "3")
    await sees("#answer", "Placed first.")
    await sees("#stock li", "mug37in stock")
    await sees("#orders tr", "first3 × mugreserved")
  })

  await context.test("bad orders say what is wrong", async () => {
    await place("", "mug", "1.5")
    await sees("#quantity-problem", "whole number")
    const invalid = await page.locator("[aria-invalid=true]").evaluateAll((inputs) => inputs.map(({ id }) => id))
    assert.deepEqual(invalid, ["quantity", "id"])
    assert.equal(await page.locator(":focus").getAttribute("id"), "quantity")

    await place("first", "kettle", "1")
    await sees("#answer", "already has an order first")
    assert.equal(await page.locator("[aria-invalid=true]").count(), 0)

    await place("greedy", "teapot", "6")
    await sees("#orders tr", "greedy6 × teapotrejected")
    await sees("#stock li", "teapot5in stock")
  })

  await context.test("markup stays text", async () => {
    const markup = `<img src="data:," onerror="throw 1"><b>.*`
    await asPeer(Key.put(Stock, { sku: markup }, { available: 1 }))
    await place(markup, markup, "1")
    await sees("#answer", `Placed ${markup}.`)
    await sees("#orders tr", `${markup}1 × ${markup}reserved`)
    await sees("#stock li", `${markup}0sold out`)
    assert.equal(await page.locator("img, b").count(), 0)
  })

  await context.test("a record that is damaged or deleted affects only its product", async () => {
    await asPeer(Kv.Kv.use((kv) => kv.put(Stock.bucket, "teapot", "{")))
    await sees("#stock li", "teapot?unreadable")
    await asPeer(Key.delete(Stock, { sku: "teapot" }))
    await page.locator("#stock li", { hasText: "teapot" }).waitFor({ state: "detached" })
    await sees("#stock li", "kettle10in stock")
  })

  await context.test("only the latest 10 orders are listed, after a reload too", async () => {
    const ids = Array.from({ length: 15 }, (_, index) => `peer-${index + 10}`)
    await asPeer(Effect.forEach(ids, (id) => JetStream.publish(OrderPlaced, { id, sku: "mug", quantity: 1 })))
    for (const step of [async () => {}, () => page.reload()]) {
      await step()
      await sees("#orders tr", "peer-24")
      assert.deepEqual(await page.locator("#orders th").allTextContents(), ids.slice(-10).toReversed())
    }
  })

  await context.test("an id that the stream does not know as a duplicate is still a repeat", async () => {
    await place("peer-10", "kettle", "1")
    await sees("#answer", "already has an order peer-10")
  })

  await context.test("an outage shows, and the board recovers", async () => {
    await Effect.runPromise(server.stop)
    await sees("#connection", "Reconnecting")
    await sees("#stale", "no link")
    await place("patient", "kettle", "4")
    await sees("#answer", "Not confirmed")

    await Effect.runPromise(server.start)
    await sees("#connection", /^Connected$/)
    await page.locator("#stale").waitFor({ state: "hidden" })
    // The page can be back before the shop is.
    for (let attempt = 0; attempt < 50; attempt++) {
      await submit()
      await page.locator("#place:not([aria-disabled])").waitFor()
      if (!(await page.locator("#answer").innerText()).startsWith("Not confirmed")) break
      await page.waitForTimeout(200)
    }
    await sees("#orders tr", "patient4 × kettlereserved")
    await sees("#stock li", "kettle6in stock")
  })

  await context.test("a page of another origin cannot connect", async () => {
    const connects = () =>
      page.evaluate(
        (address) =>
          new Promise((resolve) =>
            Object.assign(new WebSocket(address), { onopen: () => resolve(true), onerror: () => resolve(false) })
          ),
        server.websocketUrl
      )
    assert.equal(await connects(), true)
    await page.goto(await serveFiles(context, { "/": "<!doctype html>" }))
    assert.equal(await connects(), false)
  })
})

test("pnpm example board prints its address, and Ctrl-C ends it", () =>
  Effect.gen(function* () {
    const board = yield* start("main.ts", ["board"], { NODE_OPTIONS: "--conditions=@effect-nats/source" })
    yield* board.printed(/^The board is at http:\/\/127\.0\.0\.1:\d+$/m)
    const { code, stderr } = yield* board.stop("SIGINT")
    assert.deepEqual({ code, stderr }, { code: 130, stderr: "" })
  }).pipe(Effect.scoped, Effect.timeout("60 seconds"), Effect.runPromise))
