import { Credentials, Message, type NatsError } from "@effect-nats/core"
import * as NodeNats from "@effect-nats/core/NodeNats"
import { afterAll, describe, expect, it } from "@effect/vitest"
import { nkeys } from "@nats-io/nats-core"
import { Context, Effect, Redacted } from "effect"
import * as Os from "node:os"
import * as Path from "node:path"
import { operator, seedOf } from "./connection/identities.ts"
import {
  echo,
  eventually,
  folder,
  overTcp,
  patient,
  quickly,
  quiet,
  reasonOf,
  record,
  savedForms,
  sharedServer,
  shown,
  startServer,
  texts
} from "./connection/support.ts"

const secret = Redacted.make
const pair = nkeys.createUser()
const awkward = "12p@ss:w/rd#?"
const permissions = { publish: ["open.>", "_INBOX.>"], subscribe: ["open.>", "_INBOX.>"] }
const users = [
  { user: "ann", password: awkward },
  { user: "limited", password: "pw", permissions },
  { nkey: pair.getPublicKey() }
]
const withUsers = sharedServer(afterAll, { config: { authorization: { users } } })
const accounts = operator()
const withJwts = sharedServer(afterAll, { config: accounts.config })

const logIn = <R>(server: Effect.Effect<{ url: string }>, credentials?: Credentials.Credentials<R>) =>
  Effect.flatMap(server, ({ url }) => Effect.flatMap(overTcp({ servers: url, credentials }), (nats) => nats.ping))

const refused = <R>(login: Effect.Effect<unknown, NatsError.NatsError, R>, problem = "Authorization Violation") =>
  Effect.map(reasonOf(login), (reason) => {
    expect(reason).toMatchObject({ _tag: "AuthenticationFailed", problem: expect.stringContaining(problem) })
  })

// One at a time: signing blocks the event loop, and would hold up the handshakes of the others.
describe("logging in", () => {
  it.live("with a user and password", () =>
    quiet(function* () {
      yield* logIn(withUsers, Credentials.userPassword("ann", secret(awkward)))
      yield* refused(logIn(withUsers, Credentials.userPassword("ann", secret("wrong"))))
      yield* refused(logIn(withUsers))
    })
  )

  it.live("by a URL, whose credentials win and are for that server only", () =>
    quiet(function* () {
      const { port, url } = yield* withUsers
      const credentials = Credentials.userPassword("ann", secret("wrong"))
      for (const password of [awkward, encodeURIComponent(awkward)]) {
        yield* overTcp({ servers: `nats://ann:${password}@127.0.0.1:${port}`, credentials })
      }
      const servers = [`ann:${awkward}@localhost:${port}`, url]
      const beforeDial = (server: string) => (server === url ? Effect.void : Effect.fail("not this one"))
      yield* refused(overTcp({ servers, beforeDial }))
    })
  )

  it.live("with an NKey, as a seed or a signer", () =>
    quiet(function* () {
      yield* logIn(withUsers, Credentials.nkey(secret(seedOf(pair))))
      const sign = (nonce: Uint8Array) => Effect.delay(Effect.succeed(pair.sign(nonce)), 5)
      yield* logIn(withUsers, Credentials.signer({ publicKey: pair.getPublicKey() }, sign))
      yield* refused(logIn(withUsers, Credentials.nkey(secret(seedOf(nkeys.createUser())))))
    })
  )

  it.live("with a JWT: with its seed, a signer that needs a service, as a bearer, or as creds", () =>
    quiet(function* () {
      class Vault extends Context.Service<Vault, (nonce: Uint8Array) => Uint8Array>()("Vault") {}
      const user = accounts.user()
      const jwt = secret(user.jwt)
      yield* logIn(withJwts, Credentials.jwt(jwt, secret(user.seed)))
      const signer = Credentials.signer({ jwt }, (nonce) => Vault.useSync((sign) => sign(nonce)))
      yield* Effect.provideService(logIn(withJwts, signer), Vault, (nonce) => user.pair.sign(nonce))
      yield* logIn(withJwts, Credentials.jwt(secret(accounts.user({ bearer: true }).jwt)))
      yield* logIn(withJwts, Credentials.creds(secret(user.creds)))
      yield* logIn(withJwts, Credentials.creds(secret(user.creds.replaceAll("\n", "\\n"))))
      yield* refused(logIn(withJwts, Credentials.jwt(jwt)))
      yield* refused(logIn(withJwts, Credentials.jwt(jwt, secret(accounts.user().seed))))
    })
  )

  it.live("with creds and seed files, however they were saved", () =>
    quiet(function* () {
      const { write } = yield* folder
      for (const content of savedForms(accounts.user().creds)) {
        yield* logIn(withJwts, NodeNats.credsFile(write("my user.creds", content)))
      }
      for (const content of savedForms(`${seedOf(pair)}\n`)) {
        yield* logIn(withUsers, NodeNats.nkeyFile(write("user.nk", content)))
      }
      const fromHome = Path.relative(Os.homedir(), write("user.nk", seedOf(pair)))
      yield* logIn(withUsers, NodeNats.nkeyFile(`~/${fromHome}`))
    })
  )

  it.live("is not retried at first when it is refused", () =>
    quiet(function* () {
      const servers = (yield* withUsers).url
      yield* refused(overTcp({ servers, firstConnect: "retry" }))
      const lazy = yield* overTcp({ servers, firstConnect: "lazy" })
      const reason = yield* reasonOf(lazy.request("a", "", { timeout: "30 seconds" }))
      expect(reason).toMatchObject({ _tag: "Closed", cause: { reason: { _tag: "AuthenticationFailed" } } })
    })
  )

  it.live("names what is wrong, and shows no secret in an error or the log", () =>
    quiet(function* (log) {
      const { path, write } = yield* folder
      const { creds, jwt, seed } = accounts.user()
      const damaged = `${seed.slice(0, 30)}${seed[30] === "A" ? "B" : "A"}${seed.slice(31)}`
      const cases: Array<[Credentials.Credentials, string]> = [
        [Credentials.token(secret(seed)), "Authorization Violation"],
        [Credentials.userPassword("ann", secret(seed)), "Authorization Violation"],
        [Credentials.nkey(secret(damaged)), "checksum"],
        [Credentials.nkey(secret(seed.slice(0, 50))), "no user seed"],
        [Credentials.creds(secret(seed)), "no JWT"],
        [NodeNats.credsFile(write("half.creds", jwt)), "half.creds"],
        [NodeNats.credsFile(Path.join(path, "absent")), "does not exist"],
        [NodeNats.credsFile(path), "is a folder"],
        [NodeNats.credsFile(creds), "content was given"],
        [NodeNats.nkeyFile(seed), "content was given"],
        [Credentials.fromEffect(Effect.fail(new Error(seed))), "provider failed"],
        [Credentials.fromEffect(Effect.die(new TypeError(seed))), "threw TypeError"],
        [Credentials.signer({ jwt: secret(jwt) }, () => Effect.fail(seed)), "signing callback failed"]
      ]
      const told: Array<unknown> = []
      for (const [credentials, problem] of cases) {
        const error = yield* Effect.flip(logIn(withJwts, credentials))
        expect(error.message).toContain(problem)
        told.push(error, credentials)
      }
      told.push(yield* Effect.flip(overTcp({ servers: `ann:${seed}@127.0.0.1:${(yield* withJwts).port}` })))
      const everything = [...told.map(shown), ...log].join()
      expect(log.length).toBeGreaterThan(cases.length)
      expect(everything).not.toContain(seed.slice(4, 24))
      expect(everything).not.toContain(jwt.slice(-20))
    })
  )
})

describe.concurrent("credentials that change", () => {
  it.live("are asked for again when a token is rotated, and subscriptions survive", () =>
    quiet(function* () {
      const server = yield* startServer({ config: { authorization: { token: "old" } } })
      let token = "old"
      const credentials = Credentials.fromEffect(Effect.sync(() => Credentials.token(secret(token))))
      const nats = yield* overTcp({ servers: server.url, credentials, reconnect: quickly })
      const events = yield* record(nats)
      const subscription = yield* nats.subscribe("news")
      yield* server.reload(patient({ authorization: { token: "new" } }))
      yield* events.seen("AttemptFailed", 3)
      token = "new"
      yield* events.seen("Reconnected")
      yield* nats.flush
      const other = yield* overTcp({ servers: `nats://new@127.0.0.1:${server.port}` })
      yield* other.publish("news", "still here")
      expect(yield* texts(subscription, 1)).toEqual(["still here"])
      expect(yield* events.seen("Disconnected")).toMatchObject([
        { error: { reason: { _tag: "AuthenticationFailed" } } }
      ])
    })
  )

  it.live("are read from their file again when a JWT expires", () =>
    quiet(function* () {
      const { url } = yield* withJwts
      const { write } = yield* folder
      // On a busy machine it may expire before the login.
      const nats = yield* Effect.suspend(() => {
        const file = write("user.creds", accounts.user({ expires: Math.ceil(Date.now() / 1000) + 2 }).creds)
        return overTcp({ servers: url, credentials: NodeNats.credsFile(file) })
      }).pipe(Effect.retry({ times: 5 }))
      write("user.creds", accounts.user().creds)
      yield* echo(nats, "expiry")
      yield* eventually(nats.stats, ({ reconnects }) => reconnects > 0)
      expect(Message.text(yield* nats.request("expiry", "renewed"))).toBe("renewed")
    })
  )
})

describe.concurrent("a restricted user", () => {
  it.live("gets errors that name the subject, and stays connected", () =>
    quiet(function* (log) {
      const nats = yield* overTcp({ servers: `limited:pw@127.0.0.1:${(yield* withUsers).port}` })
      const events = yield* record(nats)
      const denied = (operation: string, subject: string) => ({ _tag: "PermissionDenied", operation, subject })
      expect(yield* reasonOf(nats.subscribe("shut.a"))).toMatchObject(denied("subscribe", "shut.a"))
      const inGroup = nats.subscribe("shut.b", { queueGroup: "q" })
      expect(yield* reasonOf(inGroup)).toMatchObject(denied("subscribe", "shut.b"))
      const request = nats.request("shut.c", "", { timeout: "50 seconds" })
      expect(yield* reasonOf(request)).toMatchObject(denied("publish", "shut.c"))
      yield* nats.publish("shut.d")
      expect((yield* events.seen("ServerError", 4))[3]).toMatchObject({
        error: { reason: denied("publish", "shut.d") }
      })
      expect(log.join()).toContain(`Warn This user may not publish on "shut.d"`)
      expect(yield* nats.stats).toMatchObject({ reconnects: 0, subscriptions: 0, pendingRequests: 0 })
    })
  )

  it.live("is told of a subject that the server quotes with escapes", () =>
    quiet(function* () {
      const nats = yield* overTcp({ servers: `limited:pw@127.0.0.1:${(yield* withUsers).port}` })
      for (const subject of ['shut."a"', "shut.a\\n", "shut.\u00a0é\u200b\u{e0001}\u0085"]) {
        const denied = { _tag: "PermissionDenied", subject }
        expect(yield* reasonOf(nats.subscribe(subject))).toMatchObject(denied)
        expect(yield* reasonOf(nats.subscribe(subject, { queueGroup: 'a"b' }))).toMatchObject(denied)
        expect(yield* reasonOf(nats.request(subject))).toMatchObject(denied)
      }
    })
  )

  it.live("loses a subscription with an error when its permission is withdrawn", () =>
    quiet(function* () {
      const config = (subscribe: string) => ({
        authorization: { users: [{ user: "u", password: "p", permissions: { subscribe } }] }
      })
      const server = yield* startServer({ config: config(">") })
      const nats = yield* overTcp({ servers: `u:p@127.0.0.1:${server.port}` })
      const subscriptions = [
        yield* nats.subscribe("gone"),
        yield* nats.subscribe("gone"),
        yield* nats.subscribe("gone", { queueGroup: "q" })
      ]
      const kept = yield* nats.subscribe("other")
      yield* server.reload(patient(config("other")))
      for (const { next } of subscriptions) {
        expect(yield* reasonOf(next)).toMatchObject({ _tag: "PermissionDenied", subject: "gone" })
      }
      yield* nats.publish("other", "kept")
      expect(yield* texts(kept, 1)).toEqual(["kept"])
      expect(yield* nats.stats).toMatchObject({ reconnects: 0, subscriptions: 1 })
    })
  )
})
