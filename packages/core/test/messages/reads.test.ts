import { WebSocketNats } from "@effect-nats/core"
import { describe, expect, it } from "@effect/vitest"
import { Effect, Option, Stream } from "effect"
import { seeded } from "./support.ts"

/** A server on a socket of its own making, so that the test decides where each read ends. */
const scripted = Effect.gen(function* () {
  let listener
  let sid
  const say = (bytes) => listener({ data: new Uint8Array(bytes).buffer })
  const socket = {
    binaryType: "",
    bufferedAmount: 0,
    addEventListener: (type, each) => {
      if (type !== "message") return
      listener = each
      say(Buffer.from(`INFO {"version":"2.14.0","proto":1,"headers":true,"max_payload":1048576}\r\n`))
    },
    send: (data) => {
      for (const line of Buffer.from(data).toString().split("\r\n")) {
        if (line === "PING") say(Buffer.from("PONG\r\n"))
        sid = /^SUB > (\d+)/.exec(line)?.[1] ?? sid
      }
    },
    close: () => {}
  }
  const nats = yield* WebSocketNats.make({ makeSocket: () => socket })
  const subscription = yield* nats.subscribe(">")
  return { nats, say, sid, subscription }
})

const generate = (seed, sid) => {
  const { below, list } = seeded(seed)
  const oneOf = (...choices) => choices[below(choices.length)]
  const subject = () => list(["a", "é", "7", "MSG", "😀"], 1, 4).join(".")
  const sent = Array.from({ length: 200 }, () => ({
    subject: subject(),
    replyTo: oneOf(undefined, subject()),
    headers: oneOf([], [], [["Name", "é 1"]], [...list([["A", "b"]], 1, 3), ["a", "MSG a 1 0"]]),
    data: list(["\r", "\n", "\r\n", " ", "x", "\0", "é", "MSG a 1 0\r\n\r\n", "PING\r\n"], 0, 12).join("")
  }))
  const frames = sent.map(({ data, headers, replyTo, subject }) => {
    const block =
      headers.length === 0 ? "" : `NATS/1.0\r\n${headers.map((each) => `${each.join(": ")}\r\n`).join("")}\r\n`
    const sizes = [...(block === "" ? [] : [Buffer.byteLength(block)]), Buffer.byteLength(block + data)]
    const verb = block === "" ? "MSG" : "HMSG"
    const words = [oneOf(verb, verb, verb, verb.toLowerCase()), subject, sid, ...(replyTo ? [replyTo] : []), ...sizes]
    const between = oneOf("", "", "", "+OK\r\n", "MSG unknown 999 2\r\n\r\n\r\n")
    return `${words.reduce((line, word) => line + oneOf(...Array(12).fill(" "), "  ", "\t") + word)}\r\n${block}${data}\r\n${between}`
  })
  return { sent, wire: Buffer.from(frames.join("")), below }
}

describe("reading from a socket", () => {
  it.live.each([1, 3, 20, 150, 2000, 1e6])("gives the same messages in reads of up to %d bytes", (longest) =>
    Effect.gen(function* () {
      const { nats, say, sid, subscription } = yield* scripted
      for (let seed = 1; seed <= 5; seed++) {
        const { below, sent, wire } = generate(seed, sid)
        for (let at = 0; at < wire.length;) say(wire.subarray(at, (at += 1 + below(longest))))
        const received = yield* Stream.runCollect(Stream.take(subscription.stream, sent.length))
        expect(
          received.map(({ data, headers, replyTo, subject }) => ({
            subject,
            replyTo: Option.getOrUndefined(replyTo),
            headers,
            data: Buffer.from(data).toString()
          }))
        ).toEqual(sent)
        yield* nats.flush
      }
      expect((yield* nats.stats).messagesReceived).toBe(1000)
    })
  )
})
