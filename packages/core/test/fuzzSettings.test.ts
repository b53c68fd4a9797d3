import { Credentials, type NatsError, WebSocketNats } from "@effect-nats/core"
import * as NodeNats from "@effect-nats/core/NodeNats"
import { afterAll, describe, expect, it } from "@effect/vitest"
import { ConfigProvider, Effect, Redacted, type Scope } from "effect"
import { certificate } from "../../testing/test/certificates.ts"
import { operator } from "./connection/identities.ts"
import { build, folder, overTcp, quiet, reasonOf, sharedServer, shown, unhurried } from "./connection/support.ts"
import { floods, mutations, nestedJson } from "./mutations.ts"

const accounts = operator()
const server = sharedServer(afterAll, { config: accounts.config })
const { creds, jwt, seed } = accounts.user()

// A lazy connection dials only when it is used, and the hook would refuse even then.
const undialled = { firstConnect: "lazy", beforeDial: () => Effect.fail("never dial") } as const

/** Succeeds, or fails briefly, for one of these reasons and without the seed. */
const settles = <A>(attempt: Effect.Effect<A, NatsError.NatsError, Scope.Scope>, ...reasons: Array<string>) =>
  Effect.catch(Effect.scoped(attempt), (error) =>
    Effect.sync(() => {
      expect(reasons).toContain(error.reason._tag)
      expect(error.message.length).toBeLessThan(5000)
      expect(shown(error)).not.toContain(seed.slice(2, 40))
    })
  )

const configured = (env: Record<string, string>, options: NodeNats.Options) =>
  Effect.provide(build(NodeNats.layerConfig(options)), ConfigProvider.layer(ConfigProvider.fromEnv({ env })))

describe.concurrent("generated settings", () => {
  it.live("URLs give servers that parse to themselves, or InvalidOption", () =>
    quiet(function* () {
      const samples = ["nats://ann:pw@a.test:4222", "tls://tok@[::1]:1,b.test", "wss://a.test/p?q=1", "::1"]
      const long = [...floods(["a", "://", "a:", "é.", "["]), ...floods(["a@b,", "nats://a "], 100_000)]
      for (const servers of [...mutations(samples, 150), ...long]) {
        for (const make of [NodeNats.make, WebSocketNats.make]) {
          const parse = (servers: string | ReadonlyArray<string>) =>
            Effect.flatMap(make({ ...undialled, servers }), (nats) => nats.servers)
          const urls = yield* settles(parse(servers), "InvalidOption")
          if (urls === undefined) continue
          expect(urls.join()).not.toContain("@")
          expect(yield* Effect.scoped(parse(urls))).toEqual(urls)
        }
      }
    })
  )

  it.live("context files and variables give a connection, or InvalidOption", () =>
    quiet(function* () {
      const { path, write } = yield* folder
      const samples = [
        JSON.stringify({ url: "nats://a.test", user: "ann", password: "pw", tls_first: true, inbox_prefix: "ann" }),
        JSON.stringify({ url: "a.test", creds: `data:;base64,${btoa(creds)}`, nkey: "env://SEED", ca: null }),
        JSON.stringify({ url: "a.test", user_jwt: jwt, user_seed: seed })
      ]
      const values = floods(["\r", "eyJ-", '"', " ", "~/"])
      const contexts = [...mutations(samples, 60), nestedJson, ...values.map((creds) => JSON.stringify({ creds }))]
      for (const text of contexts) {
        const env = { XDG_CONFIG_HOME: path, NATS_CONTEXT: write("context.json", text) }
        yield* settles(configured(env, undialled), "InvalidOption")
      }
      for (const value of values) {
        yield* settles(configured({ XDG_CONFIG_HOME: path, NATS_CREDS: value }, undialled), "InvalidOption")
      }
      const huge = write("huge.json", `{${" ".repeat(5_000_000)}}`)
      expect((yield* reasonOf(configured({ NATS_CONTEXT: huge }, undialled))).message).toContain("larger than 4 MiB")
    })
  )

  it.live("creds and seeds log in, or give AuthenticationFailed", () =>
    quiet(function* () {
      const { url } = yield* server
      const long = floods(["ey", "eyJ.", "SU", " ", "\\"])
      const logins = [
        ...[...mutations([creds], 20), ...long].map((text) => Credentials.creds(Redacted.make(text))),
        ...mutations([seed], 10).map((text) => Credentials.jwt(Redacted.make(jwt), Redacted.make(text)))
      ]
      // The server may hang up on a login that it cannot read.
      for (const credentials of logins) {
        yield* settles(overTcp({ servers: url, credentials }), "AuthenticationFailed", "ConnectFailed")
      }
    })
  )

  it.live("certificates are read, or give InvalidOption", () =>
    quiet(function* () {
      const { url } = yield* server
      const { cert } = certificate("a.test")
      const long = floods(["-----BEGIN A-----", "-----BEGIN ", "-----BEGIN A----------END B-----", "-"])
      // This server has no TLS, so a certificate that is read gets as far as ConnectFailed.
      for (const ca of [...mutations([cert], 15), ...long]) {
        yield* settles(overTcp({ servers: url, tls: { ca } }), "InvalidOption", "ConnectFailed")
      }
    })
  )
})

describe.concurrent("a context's login", () => {
  const connect = Effect.fnUntraced(function* (fields: object) {
    const { write } = yield* folder
    const context = write("context.json", JSON.stringify({ url: (yield* server).url, ...fields }))
    return yield* configured({ NATS_CONTEXT: context, MY_CREDS: creds, MY_SEED: seed }, unhurried)
  })

  it.live("may be a file, env or data URI, or a JWT with its seed", () =>
    quiet(function* () {
      const { write } = yield* folder
      yield* connect({ creds: `file://${write("user.creds", creds)}` })
      yield* connect({ creds: "env://MY_CREDS" })
      yield* connect({ creds: `data:;base64,${btoa(creds)}` })
      yield* connect({ user_jwt: jwt, nkey: "env://MY_SEED" })
      yield* connect({ user_jwt: jwt, user_seed: seed })
    })
  )

  it.live("is refused, without being shown, in any other form", () =>
    quiet(function* () {
      for (const [value, problem] of [
        ["nsc://operator/account/user", "not supported"],
        ["op://vault/item/field", "not supported"],
        ["env://UNSET", "holds no credentials"],
        [`data:;base64,!${btoa(creds)}`, "holds no credentials"],
        [btoa(creds), "there is no JWT"]
      ] as const) {
        const reason = yield* reasonOf(connect({ creds: value }))
        expect(reason.message).toContain(problem)
        expect(shown(reason)).not.toContain(btoa(creds).slice(40, 80))
      }
    })
  )
})

it.live("a misspelt choice is refused, and does not select another", () =>
  quiet(function* () {
    const misspelt = "Fail" as never
    for (const [option, options] of Object.entries({
      serverOrder: { serverOrder: misspelt },
      firstConnect: { firstConnect: misspelt },
      "publishBuffer.overflow": { publishBuffer: { overflow: misspelt } }
    })) {
      expect(yield* reasonOf(NodeNats.make({ ...undialled, ...options }))).toMatchObject({ option })
    }
    const nats = yield* NodeNats.make(undialled)
    const subscribed = nats.subscribe("a", { buffer: { overflow: misspelt } })
    expect(yield* reasonOf(subscribed)).toMatchObject({ option: "buffer.overflow" })
  })
)
