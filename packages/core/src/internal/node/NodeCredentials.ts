import * as Effect from "effect/Effect"
import * as Redacted from "effect/Redacted"
import type { Credentials } from "../../Credentials.ts"
import { LoginId } from "../connection/login.ts"
import { readText } from "./NodeFiles.ts"

/** Credentials from a file, which is read at every dial. */
export const fromFile = (path: string, parse: (text: Redacted.Redacted<string>) => Credentials): Credentials => ({
  [LoginId]: (nonce) =>
    Effect.flatMap(
      Effect.mapError(readText(path), ({ description }) => description),
      (text) => Effect.mapError(parse(Redacted.make(text))[LoginId](nonce), (problem) => `${problem} (in "${path}")`)
    )
})
