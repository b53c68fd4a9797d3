import { build } from "esbuild"

/** How to bundle. */
export interface Options {
  readonly minify?: boolean
  /** Takes the packages' TypeScript instead of their build. For programs inside the checkout. */
  readonly fromSource?: boolean
}

/** A program as one ES module for a browser. Any import from Node fails the bundling. */
export const bundle = async (entry: string, { fromSource = false, minify = false }: Options = {}): Promise<string> => {
  const { outputFiles } = await build({
    entryPoints: [entry],
    bundle: true,
    format: "esm",
    platform: "browser",
    conditions: fromSource ? ["@effect-nats/source"] : [],
    minify,
    write: false
  })
  return outputFiles[0]!.text
}
