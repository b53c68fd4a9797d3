import { Credentials } from "@effect-nats/core"
import * as NodeNats from "@effect-nats/core/NodeNats"
import { afterAll, describe, expect, it } from "@effect/vitest"
import { nkeys } from "@nats-io/nats-core"
import { ConfigProvider, Effect, Redacted } from "effect"
import { certificate } from "../../testing/test/certificates.ts"
import { operator, seedOf } from "./connection/identities.ts"
import {
  build,
  folder,
  quiet,
  reasonOf,
  savedForms,
  sharedServer,
  shown,
  startServer,
  unhurried
} from "./connection/support.ts"

const pair = nkeys.createUser()
const users = [{ user: "ann", password: "pässword" }, { nkey: pair.getPublicKey() }]
const withUsers = sharedServer(afterAll, { config: { authorization: { users } } })
const withToken = sharedServer(afterAll, { config: { authorization: { token: "hush" } } })
const accounts = operator()
const withJwts = sharedServer(afterAll, { config: accounts.config })

/** A configuration folder of the test's own, so that the developer's contexts are never read. */
const home = Effect.map(folder, ({ path, write }) => ({
  write,
  context: (name: string, fields: object) => write(`nats/context/${name}.json`, JSON.stringify(fields)),
  connect: (env: Record<string, string>, options?: NodeNats.Options) =>
    Effect.provide(
      build(NodeNats.layerConfig({ ...unhurried, ...options })),
      ConfigProvider.layer(ConfigProvider.fromEnv({ env: { XDG_CONFIG_HOME: path, ...env } }))
    )
}))

describe.concurrent("layerConfig", () => {
  it.live("reads each login from the variables", () =>
    quiet(function* () {
      const { connect, write } = yield* home
      const [user, token, jwt] = yield* Effect.all([withUsers, withToken, withJwts])
      const { creds } = accounts.user()
      yield* connect({ NATS_URL: user.url, NATS_USER: "ann", NATS_PASSWORD: "pässword" })
      yield* connect({ NATS_URL: `"${user.url}"\r`, NATS_USER: "ann\r", NATS_PASSWORD: "pässword\r", NATS_CA: " " })
      yield* connect({ NATS_URL: user.url, NATS_NKEY: write("user.nk", seedOf(pair)) })
      yield* connect({ NATS_URL: user.url, NATS_NKEY: seedOf(pair) })
      yield* connect({ NATS_URL: token.url, NATS_TOKEN: "hush", NATS_CREDS: "" })
      yield* connect({ NATS_URL: token.url, NATS_USER: "hush" })
      yield* connect({ NATS_URL: jwt.url, NATS_CREDS: `"${write("my user.creds", creds)}"` })
      yield* connect({ NATS_URL: jwt.url, NATS_CREDS: creds })
      expect((yield* reasonOf(connect({ NATS_URL: token.url })))._tag).toBe("AuthenticationFailed")
    })
  )

  it.live("takes ordinary options, under the variables", () =>
    quiet(function* () {
      const { connect } = yield* home
      const [user, token] = yield* Effect.all([withUsers, withToken])
      const options = { name: "mine", servers: token.url, credentials: Credentials.token(Redacted.make("hush")) }
      expect((yield* connect({}, options)).name).toBe("mine")
      const nats = yield* connect({ NATS_URL: user.url, NATS_NKEY: seedOf(pair) }, options)
      expect(yield* nats.servers).toEqual([user.url])
      expect(yield* (yield* connect({}, { firstConnect: "lazy" })).servers).toEqual(["nats://127.0.0.1:4222"])
    })
  )

  it.live("reads a named or the selected context, however it was saved", () =>
    quiet(function* () {
      const { connect, write } = yield* home
      const { url } = yield* withUsers
      const fields = { description: "", url, user: "ann", password: "pässword", nsc: "", inbox_prefix: "ann", ca: null }
      const lazy = { firstConnect: "lazy" } as const
      for (const content of savedForms(`${JSON.stringify(fields, null, 2)}\n`)) {
        const file = write("nats/context/dev.json", content)
        expect(yield* (yield* connect({ NATS_CONTEXT: "dev" })).newInbox).toMatch(/^ann\./)
        expect(yield* (yield* connect({ NATS_CONTEXT: file }, lazy)).servers).toEqual([url])
      }
      for (const content of savedForms("dev\n")) {
        write("nats/context.txt", content)
        expect(yield* (yield* connect({}, lazy)).servers).toEqual([url])
      }
    })
  )

  it.live("reads each login from a context, and lets variables replace or complete it", () =>
    quiet(function* () {
      const { connect, context, write } = yield* home
      const [user, token, jwt] = yield* Effect.all([withUsers, withToken, withJwts])
      const member = accounts.user()
      context("creds", { url: jwt.url, creds: write("user.creds", member.creds) })
      context("jwt", { url: jwt.url, user_jwt: member.jwt, nkey: write("member.nk", member.seed) })
      context("token", { url: token.url, token: "hush" })
      context("stale", { url: user.url, user: "ann", password: "stale" })
      for (const name of ["creds", "jwt", "token"]) yield* connect({ NATS_CONTEXT: name })
      yield* connect({ NATS_CONTEXT: "stale", NATS_PASSWORD: "pässword" })
      yield* connect({ NATS_CONTEXT: "stale", NATS_URL: token.url, NATS_TOKEN: "hush" })
    })
  )

  it.live("reads TLS from a context [2.10]", () =>
    quiet(function* () {
      const { connect, context, write } = yield* home
      const authority = certificate("Test authority")
      const own = certificate("127.0.0.1", authority)
      const [ca, cert, key] = [write("ca", authority.cert), write("cert", own.cert), write("key", own.key)]
      const tls = { ca_file: ca, cert_file: cert, key_file: key, verify: true, handshake_first: true, timeout: 20 }
      context("secure", { url: (yield* startServer({ config: { tls } })).url, ca, cert, key, tls_first: true })
      expect((yield* (yield* connect({ NATS_CONTEXT: "secure" })).serverInfo).tls).toBe(true)
    })
  )

  it.live("keeps the selected context's login from a server that is named elsewhere", () =>
    quiet(function* () {
      const { connect, context, write } = yield* home
      const { url } = yield* withToken
      context("production", { url, token: "hush" })
      write("nats/context.txt", "production")
      yield* connect({})
      expect((yield* reasonOf(connect({ NATS_URL: url })))._tag).toBe("AuthenticationFailed")
      expect((yield* reasonOf(connect({}, { servers: url })))._tag).toBe("AuthenticationFailed")
    })
  )

  it.live("names what is wrong, without showing a secret", () =>
    quiet(function* () {
      const { connect, write } = yield* home
      const cases: Array<[Record<string, string>, string]> = [
        [{ NATS_CONTEXT: "absent" }, `absent.json" does not exist`],
        [{ NATS_CONTEXT: write("a", `{"password": hush}`) }, "not valid JSON"],
        [{ NATS_CONTEXT: write("b", `["hush"]`) }, "not a JSON object"],
        [{ NATS_CONTEXT: write("c", `{"token": ["hush"]}`) }, `"token" that is not a string`],
        [{ NATS_CONTEXT: write("d", `{"socks_proxy": "hush"}`) }, "not supported"],
        [{ NATS_CONTEXT: write("e", Buffer.from(`{"password": "hushé"}`, "latin1")) }, "Save the file as UTF-8"],
        [{ NATS_PASSWORD: "hush" }, "NATS_USER is not"]
      ]
      for (const [env, problem] of cases) {
        const error = yield* Effect.flip(connect(env, { firstConnect: "lazy" }))
        expect([error.reason._tag, error.message]).toEqual(["InvalidOption", expect.stringContaining(problem)])
        expect(shown(error)).not.toContain("hush")
      }
    })
  )
})
