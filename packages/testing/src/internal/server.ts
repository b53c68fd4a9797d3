import * as Effect from "effect/Effect"
import type * as Scope from "effect/Scope"
import * as Semaphore from "effect/Semaphore"
import * as Fs from "node:fs"
import * as Path from "node:path"
import { NotRunning, ReloadFailed, StartFailed, type TestingError, Timeout } from "../TestingError.ts"
import { findBinary } from "./binary.ts"
import { fail, setupError } from "./errors.ts"
import { host, reservePort } from "./ports.ts"
import { within } from "./realTime.ts"
import { type ServerProcess, spawnServer } from "./serverProcess.ts"
import { makeWorkspace } from "./workspace.ts"

/** Server configuration: text in the server's own format, or the same as an object. */
export type ServerConfig = string | { readonly [key: string]: unknown }

/** How to run a server. */
export interface Options {
  /** Further configuration: authorization, accounts, TLS, `max_payload` and so on. */
  readonly config?: ServerConfig | undefined
  /** Whether JetStream is on. Default: `true`. */
  readonly jetstream?: boolean | undefined
  /** Opens a WebSocket port. A configuration goes inside the server's `websocket` block. */
  readonly websocket?: boolean | ServerConfig | undefined
  /** Opens the HTTP monitoring port. */
  readonly monitoring?: boolean | undefined
  /** The executable. Default: `NATS_SERVER_BIN`, then the npm package for this platform, then `PATH`. */
  readonly binary?: string | undefined
}

/** A real `nats-server` on loopback. */
export interface Server {
  /** The server's `server_name`. */
  readonly name: string
  /** `nats://127.0.0.1:<port>`, the same across restarts. */
  readonly url: string
  readonly port: number
  /** The id of the latest process. It changes with each start. */
  readonly pid: number
  /** The version that the server reports, such as `2.14.0`. */
  readonly version: string
  /** The temporary folder with the configuration and the JetStream store. */
  readonly directory: string
  /** Present with the `websocket` option. */
  readonly websocketUrl: string | undefined
  /** Present with the `monitoring` option. */
  readonly monitoringUrl: string | undefined
  /** Whether the process exists. A paused one does. */
  readonly isRunning: Effect.Effect<boolean>
  /** The last 1,000 lines of the log, across restarts. */
  readonly log: Effect.Effect<string>
  /** Starts a stopped server on the same ports and store, and waits until it is ready. */
  readonly start: Effect.Effect<void, TestingError>
  /** Shuts down gracefully and waits for the exit. Kills the server if that takes 10 seconds. */
  readonly stop: Effect.Effect<void>
  /** Crashes the server with SIGKILL and waits for the exit. */
  readonly kill: Effect.Effect<void>
  /** `stop`, then `start`. */
  readonly restart: Effect.Effect<void, TestingError>
  /** Freezes the process: its sockets stay open, and nothing answers. */
  readonly pause: Effect.Effect<void, TestingError>
  /** Lets a paused server go on. */
  readonly resume: Effect.Effect<void>
  /** Enters lame duck mode: the server warns its clients, starts closing them a second later, then exits. */
  readonly lameDuck: Effect.Effect<void, TestingError>
  /** Replaces the `config` option and waits until it applies. A stopped server takes it at its next start. */
  readonly reload: (config: ServerConfig) => Effect.Effect<void, TestingError>
}

/** A server with the fields that its options promise. */
export type ServerFor<O extends Options> = Server &
  (O extends { readonly websocket: true | ServerConfig } ? { readonly websocketUrl: string } : unknown) &
  (O extends { readonly monitoring: true } ? { readonly monitoringUrl: string } : unknown)

const logLines = 1_000
const readyMillis = 30_000
const exitMillis = 10_000

const render = (config: ServerConfig): string =>
  typeof config === "string"
    ? config
    : Object.entries(config)
        .filter(([, value]) => value !== undefined)
        .map(([key, value]) => `${key}: ${JSON.stringify(value, undefined, 2)}`)
        .join("\n")

/** Prepares a server without starting it. A cluster gives it a name and its routes. */
export const prepareServer: (
  options: Options,
  member?: { readonly name: string; readonly config: string }
) => Effect.Effect<Server, TestingError, Scope.Scope> = Effect.fnUntraced(function* (options, member) {
  const binary = yield* findBinary(options.binary)
  const port = yield* reservePort
  const websocketPort = options.websocket || options.websocket === "" ? yield* reservePort : undefined
  const monitoringPort = options.monitoring ? yield* reservePort : undefined
  const workspace = yield* makeWorkspace

  const name = member?.name ?? `test-${port}`
  const configFile = Path.join(workspace.directory, "server.conf")
  const websocket = typeof options.websocket === "boolean" ? "" : render(options.websocket ?? "")
  const secureWebsocket = /(^|[\s,;"])tls"?\s*[:={]/.test(websocket)
  // The last of a repeated key wins: defaults come before the user's text, and what we rely on comes after.
  const writeConfig = (config: ServerConfig) =>
    Effect.try({
      try: () =>
        Fs.writeFileSync(
          configFile,
          [
            `jetstream: ${options.jetstream ?? true}, lame_duck_grace_period: "1s", lame_duck_duration: "30s"`,
            render(config),
            `server_name: "${name}"`,
            `listen: "${host}:${port}"`,
            `store_dir: ${JSON.stringify(workspace.directory)}`,
            monitoringPort ? `http: "${host}:${monitoringPort}"` : "",
            websocketPort
              ? `websocket {\nno_tls: ${!secureWebsocket}\n${websocket}\nlisten: "${host}:${websocketPort}"\n}`
              : "",
            member?.config ?? "",
            ""
          ].join("\n")
        ),
      catch: setupError("write the server's configuration")
    })

  let current: ServerProcess | undefined
  let paused = false
  let leaving = false
  let config = options.config ?? ""
  let version = ""
  const log: Array<string> = []
  const onLine = (line: string) => {
    version ||= /Version:\s+(\S+)/.exec(line)?.[1] ?? ""
    if (log.push(line) > logLines) log.shift()
  }
  const logTail = () => log.slice(-10).join("\n")
  const running = () => (current?.isRunning() ? current : undefined)
  const exclusive = Semaphore.makeUnsafe(1).withPermits(1)

  const inTime = (what: string) =>
    within(readyMillis, () =>
      fail(new Timeout({ message: `Server ${name} did not ${what} in 30 seconds. Its log ends:\n${logTail()}` }))
    )
  const notRunning = (action: string) =>
    fail(new NotRunning({ message: `Cannot ${action} server ${name}: it is stopped or paused. Start or resume it.` }))

  const resume = Effect.sync(() => {
    if (!paused) return
    paused = false
    running()?.signal("SIGCONT")
  })

  const end = (signal: NodeJS.Signals, orElse: Effect.Effect<void>) =>
    Effect.suspend(() => {
      const run = running()
      if (run === undefined) return Effect.void
      run.signal(signal)
      leaving = true
      return Effect.andThen(resume, within(exitMillis, () => orElse)(run.exited))
    })
  const kill = end("SIGKILL", Effect.logWarning(`Server ${name} has not exited 10 seconds after SIGKILL`))
  const stop = end("SIGINT", kill)

  let closed = false
  const start = Effect.gen(function* () {
    const previous = running()
    if (previous !== undefined) {
      if (!leaving) return
      yield* within(exitMillis, () => kill)(previous.exited)
    }
    if (closed) return yield* fail(new NotRunning({ message: `Cannot start server ${name}: its scope has closed.` }))
    const ready = yield* Effect.try({
      try: () => {
        paused = leaving = false
        current = spawnServer(binary, configFile, workspace, onLine)
        return Effect.all([current.expect(/Listening for client connections/), current.expect(/Server is ready/)])
      },
      catch: setupError(`run ${binary}`)
    })
    const lines = yield* ready.pipe(
      inTime("become ready"),
      Effect.onError(() => kill)
    )
    if (lines.includes(undefined)) {
      return yield* fail(
        new StartFailed({ message: `Server ${name} exited while starting. Check its configuration:\n${logTail()}` })
      )
    }
  })

  const reload = Effect.fnUntraced(function* (next: ServerConfig) {
    const run = running()
    if (run !== undefined && paused) return yield* notRunning("reload")
    yield* writeConfig(next)
    if (run !== undefined) {
      const outcome = run.expect(/Reloaded server configuration|Failed to reload server configuration/)
      run.signal("SIGHUP")
      const line = yield* inTime("reload")(outcome)
      if (!line?.includes("Reloaded server configuration")) {
        yield* writeConfig(config)
        return yield* fail(
          new ReloadFailed({ message: `Server ${name} keeps its old configuration: ${line ?? logTail()}` })
        )
      }
    }
    config = next
  })

  const lameDuck = Effect.suspend(() => {
    const run = running()
    if (run === undefined || paused) return notRunning("drain")
    if (leaving) return Effect.void
    leaving = true
    const entered = run.expect(/Entering lame duck mode/)
    run.signal("SIGUSR2")
    return Effect.asVoid(inTime("enter lame duck mode")(entered))
  })

  const pause = Effect.suspend(() => {
    const run = running()
    if (run === undefined) return notRunning("pause")
    paused = true
    run.signal("SIGSTOP")
    return run.frozen
  })

  yield* writeConfig(config)
  // The store is about to be deleted, so a graceful shutdown would only cost time.
  yield* Effect.addFinalizer(() => {
    closed = true
    return kill
  })

  return {
    name,
    url: `nats://${host}:${port}`,
    port,
    get pid() {
      return current?.pid ?? Number.NaN
    },
    get version() {
      return version
    },
    directory: workspace.directory,
    websocketUrl: websocketPort ? `${secureWebsocket ? "wss" : "ws"}://${host}:${websocketPort}` : undefined,
    monitoringUrl: monitoringPort ? `http://${host}:${monitoringPort}` : undefined,
    isRunning: Effect.sync(() => running() !== undefined),
    log: Effect.sync(() => log.join("\n")),
    start: exclusive(start),
    stop: exclusive(stop),
    kill: exclusive(kill),
    restart: exclusive(Effect.andThen(stop, start)),
    pause: exclusive(pause),
    resume: exclusive(resume),
    lameDuck: exclusive(lameDuck),
    reload: (next: ServerConfig) => exclusive(reload(next))
  }
})
