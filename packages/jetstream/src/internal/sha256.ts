import { sha256 } from "@noble/hashes/sha2.js"

/** A SHA-256 that is fed piece by piece. Web Crypto, and so Effect's `Digest`, needs the whole input at once. */
export interface Hasher {
  update(data: Uint8Array): unknown
  digest(): Uint8Array
}

interface Host {
  readonly process?: {
    readonly getBuiltinModule?: (id: string) => { readonly createHash?: (algorithm: string) => Hasher } | undefined
  }
}

/** The host's native hash where there is one, found without an import that a browser bundle would have to resolve. */
export const makeHasher = (): Hasher =>
  (globalThis as Host).process?.getBuiltinModule?.("crypto")?.createHash?.("sha256") ?? sha256.create()
