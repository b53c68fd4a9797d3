import { join } from "node:path"
import { gzipSync } from "node:zlib"
import { bundle } from "./support/bundle.ts"

const entry = process.argv[2] ?? join(import.meta.dirname, "programs/minimal.ts")
const code = Buffer.from(await bundle(entry, { fromSource: true, minify: true }))
const kilobytes = (bytes: Buffer): string => `${(bytes.length / 1000).toFixed(1)} kB`
console.log(`${kilobytes(code)} minified, ${kilobytes(gzipSync(code, { level: 9 }))} gzipped`)
