/** A fenced block of TypeScript. `line` is that of its opening fence, counted from 1. */
export interface CodeBlock {
  readonly line: number
  readonly code: string
}

/** The target of a link or an image. */
export interface Link {
  readonly line: number
  readonly target: string
}

/** What the checks need from a Markdown page. */
export interface Page {
  readonly blocks: ReadonlyArray<CodeBlock>
  readonly links: ReadonlyArray<Link>
  /** The anchor of each heading, as GitHub spells it. */
  readonly anchors: ReadonlySet<string>
  /** The line of a fence that never closes. */
  readonly unclosedFence: number | undefined
}

const linkPattern = /\]\(([^)\s]+)[^)]*\)|^\[[^\]^]+\]:\s*(\S+)|\b(?:src|href)="([^"]+)"/g

const slug = (heading: string): string =>
  heading
    .replace(/\]\([^)]*\)/g, "")
    .toLowerCase()
    .replace(/[^\p{L}\p{N} _-]/gu, "")
    .replaceAll(" ", "-")

/** Reads the TypeScript blocks, links and headings of a page. */
export const parsePage = (markdown: string): Page => {
  const blocks: Array<CodeBlock> = []
  const links: Array<Link> = []
  const anchors = new Set<string>()
  let open: { line: number; fence: string; language: string; lines: Array<string> } | undefined

  for (const [index, text] of markdown.split(/\r?\n/).entries()) {
    const line = index + 1
    const [, fence, language = ""] = /^\s*(`{3,}|~{3,})\s*([^\s`]*)[^`]*$/.exec(text) ?? []
    if (open !== undefined) {
      if (fence?.startsWith(open.fence) && language === "") {
        if (["ts", "typescript"].includes(open.language)) blocks.push({ line: open.line, code: open.lines.join("\n") })
        open = undefined
      } else open.lines.push(text)
    } else if (fence !== undefined) {
      open = { line, fence, language, lines: [] }
    } else {
      const heading = /^#{1,6}\s+(.*\S)/.exec(text)?.[1]
      if (heading !== undefined) {
        let anchor = slug(heading)
        for (let repeat = 1; anchors.has(anchor); repeat++) anchor = `${slug(heading)}-${repeat}`
        anchors.add(anchor)
      }
      for (const match of text.replace(/`[^`]*`/g, "").matchAll(linkPattern)) {
        links.push({ line, target: match[1] ?? match[2] ?? match[3] ?? "" })
      }
    }
  }
  return { blocks, links, anchors, unclosedFence: open?.line }
}
