// Import cycles are the linter's job (`import/no-cycle`).
import { readFileSync, readdirSync } from "node:fs"
import { basename, dirname, join, relative } from "node:path"
import { describe, expect, it } from "vitest"
import { packages, root } from "../lib/workspace.ts"

const portable = /^(effect|@nats-io\/nats-core|@nats-io\/jetstream|@noble\/hashes|@msgpack\/msgpack)(\/|$)/
const needsNode = (specifier: string): boolean => !portable.test(specifier)

const manifestOf = (name: string) => JSON.parse(readFileSync(join(root, "packages", name, "package.json"), "utf8"))

const sources = (name: string, recursive: boolean): Array<string> => {
  const folder = join(root, "packages", name, "src")
  return readdirSync(folder, { recursive, encoding: "utf8" })
    .filter((path) => path.endsWith(".ts"))
    .map((path) => join(folder, path))
}

// Type imports count too: they would make a browser project need Node's types.
const specifiers = (file: string): Array<string> =>
  [
    ...readFileSync(file, "utf8").matchAll(/(?:^(?:import|export|\})[^"\n]*\bfrom |^import |\bimport\()"([^"]+)"/gm)
  ].map((match) => match[1]!)

const ownFile = (importer: string, specifier: string): string | undefined => {
  if (specifier.startsWith(".")) return join(dirname(importer), specifier)
  const [scope, name = "", module = "index"] = specifier.split("/")
  return scope === "@effect-nats" ? join(root, "packages", name, "src", `${module}.ts`) : undefined
}

/** Each chain of imports that leads from one of `entries` to an outside module that `wanted` picks. */
const roadsTo = (wanted: (specifier: string) => boolean, entries: ReadonlyArray<string>): Array<string> => {
  const roads = new Map(entries.map((file) => [file, relative(root, file)]))
  const found: Array<string> = []
  for (const [file, road] of roads) {
    for (const specifier of specifiers(file)) {
      const next = ownFile(file, specifier)
      if (next === undefined) {
        if (wanted(specifier)) found.push(`${road} → ${specifier}`)
      } else if (!roads.has(next)) roads.set(next, `${road} → ${specifier}`)
    }
  }
  return found
}

describe("imports", () => {
  it.each(packages.filter((name) => name !== "testing"))("in %s, only Node* modules reach Node", (name) => {
    expect(
      roadsTo(
        needsNode,
        sources(name, false).filter((file) => !basename(file).startsWith("Node"))
      )
    ).toEqual([])
  })

  it("a road to Node is found across packages", () => {
    expect(roadsTo(needsNode, [join(root, "packages/testing/src/index.ts")])).toContainEqual(
      expect.stringMatching(/@effect-nats\/core\/NodeNats → .* → node:tls$/)
    )
  })

  it("no barrel needs an optional peer", () => {
    const optional = packages.flatMap((name) => Object.keys(manifestOf(name).peerDependenciesMeta ?? {}))
    const barrels = packages.map((name) => join(root, "packages", name, "src/index.ts"))
    expect(roadsTo((specifier) => optional.some((peer) => specifier.startsWith(peer)), barrels)).toEqual([])
  })

  // In the workspace the root's dependencies would hide an omission.
  it.each(packages)("%s declares every package that it imports", (name) => {
    const manifest = manifestOf(name)
    const declared = Object.keys({ ...manifest.dependencies, ...manifest.peerDependencies })
    const undeclared = sources(name, true)
      .flatMap(specifiers)
      .filter((specifier) => !/^(\.|node:)/.test(specifier))
      .filter((specifier) => !declared.some((dependency) => `${specifier}/`.startsWith(`${dependency}/`)))
    expect(undeclared).toEqual([])
  })
})
