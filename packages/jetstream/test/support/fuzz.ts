import { type Message, Nats } from "@effect-nats/core"
import { Cause, Effect, Stream } from "effect"
import { mutations, nestedJson } from "../../../core/test/mutations.ts"

const strangers = ["null", "-1", "1e999", '"x"', "[]", "[null]", '{"toString":1}', "true"]

/** A JSON text with one of its values swapped for one of another kind, or its name changed; then with seeded edits. */
export const damaged = (json: string, count: number): Array<string> => {
  const every = Number(process.env["FUZZ_SCALE"] ?? 1) > 1
  const fields = [...json.matchAll(/"(\w+)": ?("[^"]*"|[\w.-]+|(?=[[{]))/g)]
  const swapped = fields.flatMap(({ 0: whole, 1: name, 2: value, index }, i) => {
    const [before, after] = [json.slice(0, index), json.slice(index + whole.length)]
    const swap = (stranger: string) => `${before}"${name}":${stranger},"was":${value}${after}`
    return [`${before}"was":${value}${after}`, ...(every ? strangers : [strangers[i % strangers.length]!]).map(swap)]
  })
  const deep = json.replace(/"config": ?\{|^\{(?!.*"config")/s, `$&"deep":${nestedJson},`)
  return [json, "", "{}", nestedJson, deep, ...strangers, ...swapped, ...mutations([json], count)]
}

/** Runs each input, and gives the outcomes: `Value`, or a reason. Anything else, or a hang, is thrown with its input. */
export const outcomes = <In, E extends { readonly reason: { readonly _tag: string }; readonly message: string }, R>(
  inputs: Iterable<In>,
  run: (input: In) => Effect.Effect<unknown, E, R>
) =>
  Effect.forEach(inputs, (input) =>
    Effect.suspend(() => run(input)).pipe(
      Effect.match({ onSuccess: () => "Value", onFailure: (error) => error.message && error.reason._tag }),
      Effect.timeout("20 seconds"),
      Effect.catchCause((cause) => Effect.die(`${JSON.stringify(input)?.slice(0, 2000)}: ${Cause.pretty(cause)}`))
    )
  ).pipe(Effect.map((all) => new Set(all)))

/** Answers on a subject, until the scope closes, with whatever `answer` gives. */
export const respond = Effect.fnUntraced(function* (
  subject: string,
  answer: (request: Message.Message) => ReadonlyArray<Omit<Message.Outgoing, "subject">>
) {
  const nats = yield* Nats.Nats
  const { stream } = yield* nats.subscribe(subject)
  const reply = (request: Message.Message) => {
    const { replyTo } = request
    return replyTo._tag === "None"
      ? Effect.void
      : nats.publishAll(answer(request).map((each) => ({ ...each, subject: replyTo.value })))
  }
  yield* Effect.forkScoped(Stream.runForEach(stream, reply))
})
