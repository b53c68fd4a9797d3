// Reads a text file line by line, as Windows, macOS or Linux saved it, without ever holding much of it.
import { FileSystem, Stream } from "effect"

/** Longer lines are cut, at no less than this length. */
export const maxLineLength = 65_536

/** A line that is not blank. */
export interface Line {
  readonly number: number
  readonly text: string
}

// Without a byte-order mark, UTF-16 shows in the zero byte of the first character.
const encodingOf = ([first, second]: Uint8Array): string =>
  first === 0xff || second === 0 ? "utf-16le" : first === 0xfe || first === 0 ? "utf-16be" : "utf-8"

// A final CR may be the first half of a CRLF.
const lineEnd = /\r\n|\r(?!$)|\n/

/** The lines of a file that are not blank, numbered as an editor would. */
export const readLines = (path: string) =>
  Stream.suspend(() => {
    let decoder: TextDecoder | undefined
    return Stream.unwrap(FileSystem.FileSystem.useSync((fs) => fs.stream(path))).pipe(
      Stream.map((bytes) => (decoder ??= new TextDecoder(encodingOf(bytes))).decode(bytes, { stream: true })),
      Stream.concat(Stream.sync(() => `${decoder?.decode() ?? ""}\n`)),
      Stream.mapAccum(
        () => "",
        (unfinished, text) => {
          const lines = (unfinished + text).split(lineEnd)
          return [lines.pop()!.slice(-maxLineLength - 1), lines]
        }
      ),
      Stream.map((text, index): Line => ({ number: index + 1, text })),
      Stream.filter(({ text }) => !/^\s*$/.test(text) || text.length > maxLineLength)
    )
  })
