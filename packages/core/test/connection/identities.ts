/** JWTs and seeds, made when the tests run so that no private key is committed. */
import { nkeys } from "@nats-io/nats-core"

type KeyPair = ReturnType<typeof nkeys.createUser>

export const seedOf = (pair: KeyPair) => new TextDecoder().decode(pair.getSeed())

const issue = (issuer: KeyPair, subject: KeyPair, nats: object, claims: object = {}) => {
  const payload = { iat: 1, iss: issuer.getPublicKey(), sub: subject.getPublicKey(), nats: { ...nats, version: 2 } }
  const signed = [
    { typ: "JWT", alg: "ed25519-nkey" },
    { ...payload, ...claims }
  ]
    .map((part) => Buffer.from(JSON.stringify(part)).toString("base64url"))
    .join(".")
  return `${signed}.${Buffer.from(issuer.sign(Buffer.from(signed))).toString("base64url")}`
}

const unlimited = { subs: -1, data: -1, payload: -1 }

/** An operator with one account: the server's configuration, and a maker of users. */
export const operator = () => {
  const root = nkeys.createOperator()
  const account = nkeys.createAccount()
  const accountJwt = issue(root, account, { type: "account", limits: { ...unlimited, conn: -1, wildcards: true } })
  const user = (options: { bearer?: boolean; expires?: number } = {}) => {
    const pair = nkeys.createUser()
    const nats = { type: "user", ...unlimited, bearer_token: options.bearer }
    const jwt = issue(account, pair, nats, { exp: options.expires })
    const seed = seedOf(pair)
    const block = (name: string, text: string) => `-----BEGIN ${name}-----\n${text}\n------END ${name}------\n`
    return {
      pair,
      jwt,
      seed,
      creds: `${block("NATS USER JWT", jwt)}\n* Keep it secret *\n\n${block("USER NKEY SEED", seed)}`
    }
  }
  const config = {
    operator: issue(root, root, { type: "operator" }),
    resolver: "MEMORY",
    resolver_preload: { [account.getPublicKey()]: accountJwt }
  }
  return { config, user }
}
