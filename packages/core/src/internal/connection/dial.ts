/**
 * Opens one link, on nats.js's own protocol handler and transports.
 *
 * Its `connect` cannot be interrupted, signs only synchronously, and takes its transport from a process-wide setting
 * that other connections rely on. So the handler is given its transport directly. This is why nats.js is pinned.
 */
import type { Auth, ConnectionOptions, ServerInfo, Status } from "@nats-io/nats-core"
import {
  deferred,
  NatsConnectionImpl,
  ProtocolHandler,
  type SubscriptionImpl,
  type Transport
} from "@nats-io/nats-core/internal"
import * as Effect from "effect/Effect"
import type { ConnectionEvent } from "../../ConnectionEvent.ts"
import { AuthenticationFailed, ConnectFailed, type NatsError } from "../../NatsError.ts"
import { describe, natsError } from "../errors.ts"
import type { Address, Schemes } from "./address.ts"
import { endRevoked, endSubscription, fromServerError, type Link } from "./link.ts"
import type { Login, LoginFields } from "./login.ts"
import { read } from "./reader.ts"

/** A nats.js transport for one dial, with what a link needs to know of its socket. */
export interface Socket extends Pick<Link, "unsent" | "onDrain"> {
  readonly transport: Transport
  /** What this transport adds to nats.js's options. */
  readonly options: ConnectionOptions
  /** Ends the socket in whatever state it is. */
  readonly destroy: () => void
}

/** What differs between TCP and WebSocket. */
export interface Platform {
  readonly schemes: Schemes
  readonly defaultServer: string
  readonly socket: (address: Address) => Effect.Effect<Socket, NatsError>
}

/** What one dial needs. */
export interface Dial {
  readonly address: Address
  readonly socket: Socket
  readonly options: ConnectionOptions
  readonly login: Login<never> | undefined
  readonly emit: (event: ConnectionEvent) => void
  /** Called with what the server says of itself, once logged in and whenever it changes. */
  readonly onInfo: (info: ServerInfo) => void
}

interface Hooks {
  greeted(info: Uint8Array): void
  informed(): void
  erred(error: Error): void
  answered(): void
  stalled(): void
}

class Handler extends ProtocolHandler {
  hooks!: Hooks
  readonly #awaitingVerdict = new WeakMap<object, SubscriptionImpl>()

  // The first INFO is held back until the credentials for its nonce are ready.
  override processInfo(info: Uint8Array): void {
    if (!this.infoReceived) return this.hooks.greeted(info.slice())
    super.processInfo(info)
    this.hooks.informed()
  }

  logIn(greeting: Uint8Array): void {
    super.processInfo(greeting)
  }

  // A server at its limit refuses a subscription without naming it. A ping after each one tells which it means.
  override subscribe(subscription: SubscriptionImpl): ReturnType<ProtocolHandler["subscribe"]> {
    const subscribed = super.subscribe(subscription)
    const pong = deferred<void>()
    this.#awaitingVerdict.set(pong, subscription)
    this.pongs.push(pong)
    this.sendCommand("PING\r\n")
    return subscribed
  }

  override processPong(): void {
    this.hooks.answered()
    super.processPong()
  }

  override dispatchStatus(status: Status): void {
    if (status.type === "error") {
      const refused = /maximum subscriptions/i.test(status.error.message) && this.#awaitingVerdict.get(this.pongs[0]!)
      if (refused) endSubscription(refused, status.error)
      this.hooks.erred(status.error)
    }
    super.dispatchStatus(status)
  }

  // nats.js would first wait for the socket to drain, which a dead one never does.
  override disconnect(): void {
    this.hooks.stalled()
  }
}

const Client = NatsConnectionImpl as unknown as new (options: ConnectionOptions) => NatsConnectionImpl

/** Dials, logs in, and gives the link. Failure or interruption leaves no socket behind. */
export const dial = ({ address, emit, login, onInfo, options, socket }: Dial): Effect.Effect<Link, NatsError> =>
  Effect.suspend(() => {
    const server = address.url
    const { transport } = socket
    let fields: LoginFields | undefined
    const client = new Client({
      ...options,
      ...socket.options,
      servers: ["localhost"],
      reconnect: false,
      resolve: false,
      ignoreClusterUpdates: true,
      authenticator: () => fields as unknown as Auth
    })
    const handler = new Handler(client.options, client)
    const greeting = deferred<Uint8Array>()
    const broken = deferred<NatsError>()
    const failure = (problem: string): NatsError => natsError(new ConnectFailed({ server, problem }))
    let lastError: NatsError | undefined
    let ended = false

    const end = (error: NatsError): void => {
      if (ended) return
      ended = true
      handler.connected = false
      broken.resolve(error)
      socket.destroy()
      handler.close(error).catch(() => {})
    }
    const endBy = (thrown: unknown): void =>
      end(lastError ?? failure(thrown ? describe(thrown) || "the socket failed" : "the server closed the connection"))

    const informed = (): void => {
      if (!handler.connected || handler.info === undefined) return
      onInfo(handler.info)
      if (handler.info.ldm === true) emit({ _tag: "LameDuck", server })
    }

    const { subscriptions } = handler
    const endBySubject = subscriptions.handleError.bind(subscriptions)
    subscriptions.handleError = (error) => endRevoked(client, error) || endBySubject(error)
    client.protocol = handler
    handler.transport = transport
    handler.server = Object.assign(handler.servers.getCurrentServer(), {
      src: server + address.path,
      listen: server.slice(server.indexOf("//") + 2),
      hostname: address.hostname,
      port: address.port
    })
    handler.hooks = {
      greeted: greeting.resolve,
      informed,
      erred: (thrown) => {
        const error = fromServerError(server, thrown)
        if (handler.connected) emit({ _tag: "ServerError", error })
        if (error.reason._tag === "AuthenticationFailed") return end(error)
        // A server that is full, or tired of waiting for the login, may well accept the next dial.
        if (!handler.connected) return end(failure(`the server reported "${thrown.message}"`))
        // Most other errors are the server's last words before it closes the socket.
        if (error.reason._tag !== "PermissionDenied") lastError = error
      },
      answered: () => {
        lastError = undefined
      },
      stalled: () => {
        if (!ended) emit({ _tag: "Stale", server })
        end(failure("it stopped answering pings"))
      }
    }

    const listen = async (): Promise<void> => {
      await transport.connect(handler.server, client.options)
      void transport.closed().then(endBy)
      for await (const bytes of transport) {
        if (ended) return
        read(handler, bytes)
      }
    }
    listen().catch(endBy)

    const unlessBroken = <A>(promise: Promise<A>): Effect.Effect<A, NatsError> =>
      Effect.callback((resume) => {
        void promise.then((value) => resume(Effect.succeed(value)))
        void broken.then((error) => resume(Effect.fail(error)))
      })

    return Effect.gen(function* () {
      const info = yield* unlessBroken(greeting)
      const nonce = yield* Effect.try({
        try: () => (JSON.parse(new TextDecoder().decode(info)) as ServerInfo).nonce ?? "",
        catch: () => failure("its greeting is not that of a NATS server")
      })
      if (login !== undefined) {
        fields = yield* Effect.mapError(login(nonce), (problem) =>
          natsError(new AuthenticationFailed({ server, problem }))
        )
      }
      const accepted = deferred<void>()
      handler.pongs.push(accepted)
      yield* Effect.try({ try: () => handler.logIn(info), catch: (thrown) => failure(describe(thrown)) })
      yield* unlessBroken(accepted)
      if (ended) return yield* Effect.flip(Effect.promise(() => broken))
      handler.connected = true
      handler.heartbeats.start()
      informed()
      const close = (): void => end(failure("the client closed the link"))
      return { url: server, client, unsent: socket.unsent, onDrain: socket.onDrain, broken, drop: close, close }
    }).pipe(Effect.onError(() => Effect.sync(() => end(failure("the dial was abandoned")))))
  })
