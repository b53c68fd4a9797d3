import assert from "node:assert/strict"
import { once } from "node:events"
import { existsSync } from "node:fs"
import { createServer } from "node:http"
import type { AddressInfo } from "node:net"
import { extname } from "node:path"
import type { TestContext } from "node:test"
import { chromium, type Page } from "playwright-core"

const contentTypes: Readonly<Record<string, string>> = { ".js": "text/javascript", ".css": "text/css" }

/** Serves texts by their paths on loopback until the test ends, and returns the origin. */
export const serveFiles = async (test: TestContext, files: Readonly<Record<string, string>>): Promise<string> => {
  const server = createServer((request, response) => {
    const [path = ""] = (request.url ?? "").split("?")
    const type = `${contentTypes[extname(path)] ?? "text/html"}; charset=utf-8`
    response.writeHead(files[path] === undefined ? 404 : 200, { "content-type": type }).end(files[path])
  })
  await once(server.listen(0, "127.0.0.1"), "listening")
  test.after(() => server.close().closeAllConnections())
  return `http://127.0.0.1:${(server.address() as AddressInfo).port}`
}

/** Opens a URL in headless Chromium until the test ends. An uncaught error in the page fails the test. */
export const openPage = async (test: TestContext, url: string): Promise<Page> => {
  const executablePath = process.env.CHROMIUM_BIN || "/usr/bin/chromium"
  assert.ok(existsSync(executablePath), `${executablePath} is missing: apt-get install chromium, or set CHROMIUM_BIN`)
  const browser = await chromium.launch({ executablePath })
  const uncaught: Array<Error> = []
  test.after(async () => {
    await browser.close()
    assert.deepEqual(uncaught, [])
  })
  const page = await browser.newPage()
  page.setDefaultTimeout(60_000)
  page.on("pageerror", (error) => uncaught.push(error))
  await page.goto(url)
  return page
}
