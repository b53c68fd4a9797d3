// Prints what the official parser makes of the document on standard input. It runs as a process of its own, because
// the parser's dependencies do not load under the export conditions of Vitest's workers.
import { Parser } from "@asyncapi/parser"
import { text } from "node:stream/consumers"

const { diagnostics, document } = await new Parser().parse(await text(process.stdin))

const operations = document
  ?.operations()
  .all()
  .map((operation) => ({
    id: operation.id(),
    does: `${operation.action()} ${operation.channels().all()[0]!.address()}`,
    queue: operation.bindings().get("nats")?.value<{ queue: string }>().queue,
    messages: [...operation.messages().all(), ...(operation.reply()?.messages().all() ?? [])].map((message) => ({
      id: message.id(),
      fields: Object.entries(message.payload()?.properties() ?? {}).map(
        ([name, field]) => `${name}: ${String(field.type())}`
      )
    }))
  }))

console.log(JSON.stringify({ problems: diagnostics.filter(({ severity }) => severity < 2), operations }))
