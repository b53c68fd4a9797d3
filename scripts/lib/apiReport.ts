// Reads the declaration files that tsc writes. Each statement there begins a line, and its further lines are
// indented or begin with a closing bracket, so no parser is needed.
import { readFileSync, readdirSync } from "node:fs"
import { dirname, join, relative } from "node:path"

interface Origin {
  readonly file: string
  /** Absent for `import * as`. */
  readonly name: string | undefined
}

interface Module {
  readonly statements: ReadonlyArray<string>
  /** What each name that comes from another file of the package stands for. */
  readonly origins: ReadonlyMap<string, Origin>
}

const declaration = /^(?:export )?(?:declare )?(?:abstract )?(?:const|function|class|interface|type|namespace) ([\w$]+)/

const declarationFile = (importer: string, specifier: string): string =>
  join(dirname(importer), specifier.replace(/\.[jt]s$/, ".d.ts"))

const readModule = (file: string): Module => {
  const all = readFileSync(file, "utf8")
    .replace(/^\s*\/\*[^]*?\*\/ *\n|^\/\/.*/gm, "")
    .split(/\n(?=[a-z])/)
    .map((statement) => statement.trim())
  const origins = new Map<string, Origin>()
  for (const statement of all) {
    const [, names = "", specifier] = /^(?:import|export) (?:type )?(.*) from "(\.[^"]*)"/.exec(statement) ?? []
    if (specifier === undefined) continue
    for (const [, name = "", alias] of names.matchAll(/(?:type )?([\w$]+|\*)(?: as ([\w$]+))?/g)) {
      origins.set(alias ?? name, { file: declarationFile(file, specifier), name: name === "*" ? undefined : name })
    }
  }
  return { statements: all.filter((statement) => !/^(import |export \{\};|$)/.test(statement)), origins }
}

/**
 * The declarations of a package's public modules, without comments and imports, followed by the internal
 * declarations that they mention. Keyed by the module's path in `dist`, without extension.
 */
export const publicDeclarations = (dist: string): Array<readonly [module: string, code: string]> => {
  const modules = new Map<string, Module & { readonly reached: Set<string> }>()
  const load = (file: string) => {
    if (!modules.has(file)) modules.set(file, { ...readModule(file), reached: new Set() })
    return modules.get(file)!
  }

  const reachName = (file: string, name: string, member?: string): void => {
    const { origins, statements } = load(file)
    const origin = origins.get(name)
    const original = origin?.name ?? member
    if (origin !== undefined && original !== undefined) reachName(origin.file, original)
    for (const statement of statements) if (declaration.exec(statement)?.[1] === name) reach(file, statement)
  }

  const reach = (file: string, statement: string): void => {
    const { reached } = load(file)
    if (reached.has(statement)) return
    reached.add(statement)
    for (const [, specifier = "", name = ""] of statement.matchAll(/import\("(\.[^"]*)"\)\.([\w$]+)/g)) {
      reachName(declarationFile(file, specifier), name)
    }
    // Neither strings nor the names of fields and parameters refer to a declaration.
    const references = statement.replace(/"[^"]*"|(?<=(?:[(,{]|^|readonly)\s*)[\w$]+\??:/gm, "")
    for (const [, name = "", member] of references.matchAll(/([\w$]+)(?:\.([\w$]+))?/g)) reachName(file, name, member)
  }

  for (const entry of readdirSync(dist).filter((name) => name.endsWith(".d.ts"))) {
    const file = join(dist, entry)
    for (const statement of load(file).statements) reach(file, statement)
  }

  const rank = (module: string): string => `${module === "index" ? 0 : module.startsWith("internal/") ? 2 : 1}${module}`
  return [...modules]
    .map(([file, { reached, statements }]) => {
      const code = statements.filter((statement) => reached.has(statement)).join("\n")
      return [relative(dist, file).slice(0, -".d.ts".length), code] as const
    })
    .filter(([, code]) => code !== "")
    .sort(([a], [b]) => (rank(a) < rank(b) ? -1 : 1))
}
