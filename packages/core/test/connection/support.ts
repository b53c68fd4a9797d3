import {
  type ConnectionEvent,
  Message,
  Nats,
  type NatsError,
  type Subscription,
  WebSocketNats
} from "@effect-nats/core"
import * as NodeNats from "@effect-nats/core/NodeNats"
import { FaultProxy, TestServer } from "@effect-nats/testing"
import { Cause, Context, Effect, Exit, Layer, Logger, Option, References, Schedule, Scope, Stream } from "effect"
import * as Fs from "node:fs"
import * as Net from "node:net"
import * as Os from "node:os"
import * as Path from "node:path"
import { inspect } from "node:util"

/** A server gives a client 2 seconds to log in, which a busy machine can miss. */
export const patient = (config: TestServer.Options["config"] = {}) =>
  typeof config === "string"
    ? config
    : { ...config, authorization: { timeout: 30, ...(config["authorization"] as object | undefined) } }

/** A server without JetStream, which starts faster. */
export const startServer = <const O extends TestServer.Options>(options?: O) =>
  TestServer.make({ ...(options as O), config: patient(options?.config), jetstream: false })

/** One server for a whole file, started by the first test that asks. */
export const sharedServer = <const O extends TestServer.Options>(
  afterAll: (hook: () => Promise<void>) => void,
  options?: O
) => {
  const scope = Scope.makeUnsafe()
  let started: Promise<Effect.Success<ReturnType<typeof startServer<O>>>> | undefined
  afterAll(() => Effect.runPromise(Scope.close(scope, Exit.void)))
  return Effect.promise(() => (started ??= Effect.runPromise(Scope.provide(startServer(options), scope))))
}

/** Tests share an event loop, so on a busy machine a round trip can outlast the default deadlines. */
export const unhurried = { connectTimeout: "30 seconds", requestTimeout: "30 seconds" } as const

export const overTcp = <R = never>(options: NodeNats.Options<R>) => NodeNats.make({ ...unhurried, ...options })

export const overWebSocket = (options: WebSocketNats.Options) => WebSocketNats.make({ ...unhurried, ...options })

export const build = <E, R>(layer: Layer.Layer<Nats.Nats, E, R>) =>
  Effect.map(Layer.build(layer), Context.get(Nats.Nats))

/** A resource that a test closes by hand. */
export const closable = Effect.fnUntraced(function* <A, E>(acquire: Effect.Effect<A, E, Scope.Scope>) {
  const scope = yield* Scope.fork(yield* Effect.scope)
  return [yield* Scope.provide(acquire, scope), Scope.close(scope, Exit.void)] as const
})

export const quickly = Schedule.spaced("20 millis")

/** Waits for a state that sends no event. */
export const eventually = <A, E>(effect: Effect.Effect<A, E>, until: (value: A) => boolean) =>
  effect.pipe(Effect.repeat({ until, schedule: quickly }), Effect.timeout("30 seconds"))

export const untilState = (nats: Nats.Service, state: Nats.State) => eventually(nats.state, (now) => now === state)

/** Takes the server away, and returns once the connection knows. */
export const outage = (proxy: FaultProxy.FaultProxy, nats: Nats.Service) =>
  Effect.all([proxy.refuse, proxy.cut, untilState(nats, "Reconnecting")])

export const reasonOf = <A, R>(effect: Effect.Effect<A, NatsError.NatsError, R>) =>
  Effect.map(Effect.flip(effect), ({ reason }) => reason)

export const texts = (subscription: Subscription.Subscription<Message.Message>, count: number) =>
  Effect.replicateEffect(
    Effect.map(subscription.next, (next) => Message.text(Option.getOrThrow(next))),
    count
  )

export const numbers = (count: number) => Array.from({ length: count }, (_, index) => String(index))

/** Answers each request on a subject with its own payload. */
export const echo = Effect.fnUntraced(function* (nats: Nats.Service, subject: string) {
  const requests = yield* nats.subscribe(subject)
  yield* Stream.runForEach(requests.stream, (request) => Nats.respond(request, request.data)).pipe(
    Effect.provideService(Nats.Nats, nats),
    Effect.forkScoped
  )
})

export const record = Effect.fnUntraced(function* (nats: Nats.Service) {
  const all: Array<ConnectionEvent.ConnectionEvent> = []
  const events = yield* nats.subscribeEvents
  yield* Effect.forkScoped(Stream.runForEach(events, (event) => Effect.sync(() => all.push(event))))
  const seen = (tag: ConnectionEvent.ConnectionEvent["_tag"], count = 1) =>
    eventually(
      Effect.sync(() => all.filter(({ _tag }) => _tag === tag)),
      (found) => found.length >= count
    )
  return { all, seen }
})

/** Runs a test with its log, at every level, in an array instead of on the console. */
export const logged = <A, E, R>(test: (lines: ReadonlyArray<string>) => Effect.Effect<A, E, R>) => {
  const lines: Array<string> = []
  const logger = Logger.make(({ cause, logLevel, message }) => {
    lines.push(`${logLevel} ${String(message)} ${Cause.pretty(cause)}`)
  })
  return test(lines).pipe(
    Effect.provide(Logger.layer([logger])),
    Effect.provideService(References.MinimumLogLevel, "All")
  )
}

/** A test whose expected warnings stay off the console. */
export const quiet = <Yielded extends Effect.Effect<unknown, unknown, Scope.Scope>>(
  test: (lines: ReadonlyArray<string>) => Generator<Yielded, void, never>
) => logged((lines) => Effect.gen(() => test(lines))) as Effect.Effect<void, unknown, Scope.Scope>

/** Every way in which a value might be shown. */
export const shown = (value: unknown) => `${String(value)} ${JSON.stringify(value)} ${inspect(value, { depth: 10 })}`

/** Writes files into a folder that goes with the scope. */
export const folder = Effect.acquireRelease(
  Effect.sync(() => {
    const path = Fs.mkdtempSync(Path.join(Os.tmpdir(), "effect-nats-"))
    const write = (name: string, content: string | Uint8Array) => {
      const file = Path.join(path, name)
      Fs.mkdirSync(Path.dirname(file), { recursive: true })
      Fs.writeFileSync(file, content)
      return file
    }
    return { path, write }
  }),
  ({ path }) => Effect.sync(() => Fs.rmSync(path, { recursive: true, force: true }))
)

/** The same text as editors and shells save it. */
export const savedForms = (text: string): ReadonlyArray<string | Uint8Array> => {
  const windows = text.replaceAll("\n", "\r\n")
  return [
    text,
    text.trimEnd(),
    windows,
    `\ufeff${windows}`,
    Buffer.from(`\ufeff${windows}`, "utf16le"),
    Buffer.from(`\ufeff${text}`, "utf16le").swap16(),
    Buffer.from(text, "utf16le"),
    `\n${text.replace(/^/gm, "  ").replaceAll("\n", " \n")}\n`
  ]
}

/** A TCP server of the test's own. */
export const listen = (onSocket: (socket: Net.Socket) => void, host = "127.0.0.1") =>
  Effect.acquireRelease(
    Effect.callback<{ port: number; listener: Net.Server; sockets: Set<Net.Socket> }>((resume) => {
      const sockets = new Set<Net.Socket>()
      const listener = Net.createServer((socket) => {
        sockets.add(socket.on("error", () => {}).on("close", () => sockets.delete(socket)))
        onSocket(socket)
      })
      listener.on("error", (error) => resume(Effect.die(error)))
      listener.listen(0, host, () =>
        resume(Effect.succeed({ port: (listener.address() as Net.AddressInfo).port, listener, sockets }))
      )
    }),
    ({ listener, sockets }) =>
      Effect.sync(() => {
        listener.close()
        for (const socket of sockets) socket.destroy()
      })
  )

/** What the server's monitoring says of its clients. */
export const clientsOf = (server: { readonly monitoringUrl: string }) =>
  Effect.promise(async () => {
    const response = await fetch(`${server.monitoringUrl}/connz?auth=true&subs=true`)
    return ((await response.json()) as { connections: Array<Record<string, unknown>> }).connections
  })

export const behindProxy = <E>(server: Effect.Effect<{ readonly url: string }, E, Scope.Scope>) =>
  Effect.flatMap(server, ({ url }) => FaultProxy.make(url))
