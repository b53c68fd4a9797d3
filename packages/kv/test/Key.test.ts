import { Key } from "@effect-nats/kv"
import { expect, it } from "@effect/vitest"
import { Effect, Random } from "effect"
import { readFileSync } from "node:fs"

it("keeps version 1 of the key escaping", () => {
  const fixture = readFileSync(new URL("fixtures/key-escaping-v1.json", import.meta.url), "utf8")
  for (const [text, token] of JSON.parse(fixture) as Array<[string, string]>) {
    expect([Key.escape(text), Key.unescape(token)]).toEqual([token, text])
  }
})

it("leaves alone what only another client can have written", () => {
  for (const token of ["=41", "=FF", "a=C3", "=u0041"]) expect(Key.unescape(token)).toBe(token)
})

it.effect("escapes any text into one valid part of a key, reversibly", () =>
  Effect.gen(function* () {
    const pieces = [..."==3D2Eu.*> %/-é😀\n\0\uFEFF", "_kv", "D800", "\ud800", "\udc00"]
    for (let round = 0; round < 5000; round++) {
      let text = ""
      for (let i = round % 8; i > 0; i--) text += pieces[Math.floor((yield* Random.next) * pieces.length)]
      const token = Key.escape(text)
      expect(token).toMatch(/^(?!_kv)[\w/=-]+$/)
      expect(Key.unescape(token)).toBe(text)
    }
  }).pipe(Random.withSeed("keys"))
)
