// All that touches the document. Text goes in as text nodes only, so nothing in an order can become markup.
import type { Nats } from "@effect-nats/core"
import { DateTime, Effect, Queue, Stream } from "effect"
import type { Order } from "../orders/contracts.ts"

const maxOrders = 10

const byId = <E extends HTMLElement>(id: string) => document.getElementById(id) as E
const form = byId<HTMLFormElement>("order")
const button = byId<HTMLButtonElement>("place")
const fields = {
  id: byId<HTMLInputElement>("id"),
  sku: byId<HTMLInputElement>("sku"),
  quantity: byId<HTMLInputElement>("quantity")
}

const element = <Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]>,
  ...children: Array<Node | string>
) => {
  const made = Object.assign(document.createElement(tag), properties)
  made.append(...children)
  return made
}

const childrenOf = (id: string) => Array.from(byId(id).children) as Array<HTMLElement>
const remove = (id: string, key: string) =>
  childrenOf(id)
    .find(({ dataset }) => dataset.key === key)
    ?.remove()

/** Shows the connection's state, and marks the figures as stale unless it is connected. */
export const showConnection = (state: Nats.State): void => {
  if (document.body.dataset.connection === state) return
  document.body.dataset.connection = state
  byId("connection").textContent = state
}

/** Says that the board has stopped for good. */
export const showFailure = (message: string): void => {
  showConnection("Closed")
  button.disabled = true
  byId("failure").textContent = `The board has stopped. Reload the page to try again. ${message}`
}

/** Takes a product off the board. */
export const removeStock = (sku: string): void => {
  remove("stock", sku)
  remove("skus", sku)
}

/** Shows what is left of a product, or that its record cannot be read. */
export const showStock = (sku: string, available: number | undefined): void => {
  removeStock(sku)
  const note = available === undefined ? "unreadable" : available > 0 ? "in stock" : "sold out"
  const tile = element(
    "li",
    { className: note === "in stock" ? "" : "empty" },
    element("span", { className: "name" }, sku),
    element("strong", {}, available?.toLocaleString() ?? "?"),
    element("span", { className: "note" }, note)
  )
  const option = element("option", { value: sku })
  tile.dataset.key = option.dataset.key = sku
  byId("stock").insertBefore(tile, childrenOf("stock").find(({ dataset }) => dataset.key! > sku) ?? null)
  byId("skus").append(option)
}

/** Takes an order off the board. */
export const removeOrder = (id: string): void => remove("orders", id)

/** Puts an order at the top of the list, and drops the oldest of a full one. */
export const showOrder = (order: Order & { readonly status: string }, time: DateTime.Utc): void => {
  removeOrder(order.id)
  const row = element(
    "tr",
    {},
    element("th", { scope: "row", title: order.id }, order.id),
    element("td", { title: order.sku }, `${order.quantity} × `, element("bdi", {}, order.sku)),
    element("td", {}, element("span", { className: `status ${order.status}` }, order.status)),
    element("td", { className: "time" }, DateTime.formatLocal(time, { timeStyle: "medium" }))
  )
  row.dataset.key = order.id
  byId("orders").prepend(row)
  childrenOf("orders")[maxOrders]?.remove()
}

const showAnswer = (text: string, isProblem: boolean, invalid: ReadonlyArray<unknown> = []) => {
  Object.assign(byId("answer"), { textContent: text, className: isProblem ? "problem" : "" })
  for (const [name, input] of Object.entries(fields)) {
    input.ariaInvalid = String(invalid.includes(name))
    byId(`${name}-problem`).hidden = !invalid.includes(name)
  }
}

const suggestId = () => (fields.id.value = `web-${crypto.randomUUID().slice(0, 8)}`)

/** Confirms an order, and readies the form for the next. */
export const showPlaced = ({ id }: Order): void => {
  showAnswer(`Placed ${id}. Its outcome comes in the list.`, false)
  suggestId()
}

/** Says why an order was not placed. */
export const showRefusal = (message: string): void => showAnswer(message, true)

/** Marks the fields that do not fit the contract, and moves to the first. */
export const showInvalid = (issues: ReadonlyArray<{ readonly path?: ReadonlyArray<unknown> | undefined }>): void => {
  const names = issues.map(({ path }) => path?.[0])
  showAnswer("Not sent. Correct the marked fields.", true, names)
  form.querySelector<HTMLElement>("[aria-invalid=true]")?.focus()
}

/** Ignores the form while an order is on its way. The button is not disabled, as that would take its focus. */
export const whileSending = <R>(send: Effect.Effect<void, never, R>): Effect.Effect<void, never, R> =>
  Effect.suspend(() => {
    button.ariaDisabled = "true"
    showAnswer("Sending…", false)
    return send
  }).pipe(Effect.ensuring(Effect.sync(() => (button.ariaDisabled = null))))

/** What the form holds, each time that it is submitted. The form is enabled when this starts. */
export const submissions: Stream.Stream<unknown> = Stream.callback((queue) =>
  Effect.sync(() => {
    form.onsubmit = (event) => {
      event.preventDefault()
      if (button.ariaDisabled) return
      const { id, quantity, sku } = fields
      Queue.offerUnsafe(queue, { id: id.value.trim(), sku: sku.value.trim(), quantity: quantity.valueAsNumber })
    }
    suggestId()
    button.disabled = false
  })
)
