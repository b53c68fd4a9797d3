import * as Fs from "node:fs"
import * as Os from "node:os"
import * as Path from "node:path"
import * as Effect from "effect/Effect"
import * as Predicate from "effect/Predicate"

/** Why a file could not be read. */
export interface FileProblem {
  readonly missing: boolean
  /** Holds no secret. */
  readonly description: string
}

const maxPathLength = 4096
const maxFileBytes = 4 * 1024 * 1024

/** Whether this is the content of a seed, creds or PEM file, plain or in base64, given where its path was expected. */
export const isKeyMaterial = (text: string): boolean =>
  text.length > maxPathLength || /-----|LS0tLS1CRUdJTi|\n|\bS[A-Z][A-Z2-7]{50}|\beyJ[\w-]+\.ey/.test(text)

/** Removes the spaces around a setting, and the quotes that `docker --env-file` and cmd.exe leave on it. */
export const unquote = (text: string): string => text.trim().replace(/^(["'])(.*)\1$/s, "$2")

/** A path as typed, with `~` for the home folder. */
export const expandHome = (path: string): string => {
  const typed = unquote(path)
  return /^~(?:$|[/\\])/.test(typed) ? Path.join(Os.homedir(), typed.slice(1)) : typed
}

// PowerShell writes UTF-16. These files begin with ASCII, so without a mark a zero byte gives it away.
const encodingOf = ([first, second]: Uint8Array): string => {
  if ((first === 0xff && second === 0xfe) || second === 0) return "utf-16le"
  return (first === 0xfe && second === 0xff) || first === 0 ? "utf-16be" : "utf-8"
}

const explanations: Readonly<Record<string, string>> = {
  ENOENT: "does not exist",
  ENOTDIR: "does not exist",
  EACCES: "may not be read by this user",
  EISDIR: "is a folder",
  EFBIG: "is larger than 4 MiB"
}

/** Reads a text file in UTF-8 or UTF-16, without its byte-order mark. */
export const readText = (path: string): Effect.Effect<string, FileProblem> =>
  Effect.tryPromise({
    try: async (signal) => {
      // A pipe or a device does not tell its size beforehand.
      const bytes = Buffer.concat(await Fs.createReadStream(expandHome(path), { end: maxFileBytes, signal }).toArray())
      if (bytes.length > maxFileBytes) throw Object.assign(new Error("The file is too large"), { code: "EFBIG" })
      return new TextDecoder(encodingOf(bytes)).decode(bytes)
    },
    catch: (error) => {
      const code = Predicate.hasProperty(error, "code") ? String(error.code) : "unknown error"
      return {
        missing: code === "ENOENT" || code === "ENOTDIR",
        description: isKeyMaterial(path)
          ? "a file's content was given where its path belongs"
          : `the file "${expandHome(path)}" ${explanations[code] ?? `cannot be read (${code})`}`
      }
    }
  })
