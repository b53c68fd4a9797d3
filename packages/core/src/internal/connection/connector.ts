import type { ServerInfo } from "@nats-io/nats-core"
import * as Cause from "effect/Cause"
import * as Duration from "effect/Duration"
import * as Effect from "effect/Effect"
import * as Random from "effect/Random"
import type { ConnectionEvent } from "../../ConnectionEvent.ts"
import type { ConnectionOptions } from "../../ConnectionOptions.ts"
import { ConnectFailed, type NatsError } from "../../NatsError.ts"
import { checkChoice, checkCounts, describe, failWith, natsError } from "../errors.ts"
import { type Address, parseAddress, parseAddresses } from "./address.ts"
import { dial, type Platform, type Socket } from "./dial.ts"
import type { Connector, Link } from "./link.ts"
import { LoginId } from "./login.ts"
import { defaultName, timerMillis } from "./settings.ts"

type Emit = (event: ConnectionEvent) => void

/** Keeps the list of servers, and dials them in turn. */
export const makeConnector: <R>(
  platform: Platform,
  options: ConnectionOptions<R>
) => Effect.Effect<Connector, NatsError, R> = Effect.fnUntraced(function* <R>(
  platform: Platform,
  options: ConnectionOptions<R>
) {
  const context = yield* Effect.context<R>()
  const configured = yield* parseAddresses(options.servers ?? platform.defaultServer, platform.schemes)
  const connectTimeout = yield* timerMillis("connectTimeout", options.connectTimeout ?? "5 seconds")
  yield* checkCounts({ maxPingsOutstanding: options.maxPingsOutstanding })
  yield* checkChoice("serverOrder", options.serverOrder, ["random", "given"])
  yield* checkChoice("firstConnect", options.firstConnect, ["once", "retry", "lazy"])
  const clientOptions = {
    name: options.name ?? defaultName,
    inboxPrefix: options.inboxPrefix ?? "_INBOX",
    pingInterval: yield* timerMillis("pingInterval", options.pingInterval ?? "10 seconds"),
    maxPingOut: options.maxPingsOutstanding ?? 2,
    noEcho: options.noEcho ?? false,
    verbose: options.verbose ?? false,
    pedantic: options.pedantic ?? false
  }
  let discovered: ReadonlyArray<Address> = []
  let last: string | undefined
  const known = (): ReadonlyArray<Address> => [...configured, ...discovered]
  const servers = (): ReadonlyArray<string> => known().map((address) => address.url)

  // A cluster announces bare addresses. Each inherits the scheme, certificate name and login of its announcer.
  const discover = (from: Address, info: ServerInfo, emit: Emit): void => {
    if (options.discoverServers === false || info.connect_urls === undefined) return
    const before = servers()
    discovered = info.connect_urls.flatMap((text) => {
      const address = parseAddress(`${from.scheme}://${text}`, platform.schemes)
      if (typeof address === "string" || configured.some(({ url }) => url === address.url)) return []
      const tlsName = /^[\d.]+$|:/.test(address.hostname) ? from.tlsName : address.hostname
      return [{ ...address, tlsName, path: from.path, credentials: from.credentials }]
    })
    const added = servers().filter((url) => !before.includes(url))
    if (added.length > 0) emit({ _tag: "ServersDiscovered", servers: added })
  }

  const choose = (address: Address): Effect.Effect<Address, NatsError, R> => {
    if (options.beforeDial === undefined) return Effect.succeed(address)
    const refused = (problem: string): NatsError => natsError(new ConnectFailed({ server: address.url, problem }))
    return options.beforeDial(address.url, servers()).pipe(
      Effect.mapError((error) => refused(`beforeDial refused it (${describe(error)})`)),
      Effect.flatMap((url) => {
        if (url === undefined || url === address.url) return Effect.succeed(address)
        const chosen = known().find((each) => each.url === url) ?? parseAddress(url, platform.schemes)
        return typeof chosen === "string"
          ? Effect.fail(refused(`beforeDial returned a URL that cannot be used: ${chosen}`))
          : Effect.succeed(chosen)
      })
    )
  }

  const attempt = (candidate: Address, emit: Emit): Effect.Effect<Link, NatsError> => {
    let socket: Socket | undefined
    return Effect.gen(function* () {
      const address = yield* choose(candidate)
      const login = (address.credentials ?? options.credentials)?.[LoginId]
      socket = yield* platform.socket(address)
      const link = yield* dial({
        address,
        socket,
        options: clientOptions,
        login: login && ((nonce) => Effect.provideContext(login(nonce), context)),
        emit,
        onInfo: (info) => discover(address, info, emit)
      })
      last = address.url
      return link
    }).pipe(
      Effect.provideContext(context),
      // A user's hook that throws, or that interrupts itself, must not end the reconnect loop.
      Effect.catchCause((cause) => {
        if (Cause.hasFails(cause)) return Effect.failCause(cause)
        const problem = Cause.hasDies(cause)
          ? `the dial threw ${nameOf(Cause.squash(cause))}`
          : "a hook was interrupted"
        return failWith(new ConnectFailed({ server: candidate.url, problem }))
      }),
      Effect.timeoutOrElse({
        duration: connectTimeout,
        orElse: () =>
          failWith(
            new ConnectFailed({
              server: candidate.url,
              problem: `no handshake within ${Duration.format(Duration.millis(connectTimeout))}`
            })
          )
      }),
      // The deadline or an interruption can come just as the dial succeeds.
      Effect.onError(() => Effect.sync(() => socket?.destroy())),
      Effect.tapError((error) => Effect.sync(() => emit({ _tag: "AttemptFailed", server: candidate.url, error })))
    )
  }

  const connect = Effect.fnUntraced(function* (emit: Emit) {
    const ordered = options.serverOrder === "given" ? known() : yield* Random.shuffle(known())
    // The server that was just lost is the least likely to answer.
    const round = [...ordered.filter(({ url }) => url !== last), ...ordered.filter(({ url }) => url === last)]
    const errors: Array<NatsError> = []
    for (const address of round) {
      const result = yield* Effect.result(attempt(address, emit))
      if (result._tag === "Success") return result.success
      errors.push(result.failure)
    }
    // A server that answered and refused says more than one that is down.
    return yield* errors.find((error) => !error.isRetryable) ?? errors.at(-1)!
  })

  return { connect, servers }
})

const nameOf = (defect: unknown): string => (defect instanceof Error ? defect.name : "a value")
