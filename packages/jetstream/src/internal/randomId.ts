import * as Hex from "effect/encoding/Hex"

/** 96 random bits as one subject token. `randomUUID` is missing from pages that are not served over TLS. */
export const randomId = (): string => Hex.encode(crypto.getRandomValues(new Uint8Array(12)))
