/**
 * The client processes, their links, and the resource that their locks guard.
 */
import { FaultProxy, type TestingError } from "@effect-nats/testing"
import { Effect, Latch, type Scope } from "effect"
import { type ChildProcess, fork } from "node:child_process"
import * as Fs from "node:fs"
import * as Os from "node:os"
import * as Path from "node:path"
import { type Command, type FencedWrite, longLock } from "./contract.ts"
import type { Observer } from "./observer.ts"

/** A place for one client process at a time. */
export interface Client {
  /** Its own proxy to each server. */
  readonly links: ReadonlyArray<FaultProxy.FaultProxy>
  /** The name of its present process. */
  readonly name: () => string
  readonly exitCode: () => number | null
  /** Starts a new process, and waits until that has loaded. */
  readonly start: Effect.Effect<void, Error>
  readonly kill: Effect.Effect<void>
  readonly signal: (signal: "SIGSTOP" | "SIGCONT") => Effect.Effect<void>
  readonly send: (command: Command) => Effect.Effect<void>
  /** Closes the channel to it, which is the last thing that should keep it alive. */
  readonly letGo: Effect.Effect<void>
}

/** All the clients. */
export interface Clients {
  readonly all: ReadonlyArray<Client>
  /** The one that last wrote under the long lock. */
  readonly holder: () => Client | undefined
}

const loadWithin = 60_000
/** Node's default place. With it, the process that replaces a killed one loads for less CPU. */
const compileCache = Path.join(Os.tmpdir(), "node-compile-cache")

/** Makes the clients, without starting them. Whatever still runs is killed with the scope. */
export const makeClients: (
  observer: Observer,
  seed: number,
  urls: ReadonlyArray<string>
) => Effect.Effect<Clients, TestingError.TestingError, Scope.Scope> = Effect.fnUntraced(
  function* (observer, seed, urls) {
    const { directory, record } = observer
    const highest = new Map<string, number>()
    let holder: Client | undefined

    const write = (client: Client, { call, lock, token }: FencedWrite): void => {
      const accepted = token >= (highest.get(lock) ?? 0)
      record({ type: "fenced", call, accepted })
      if (!accepted) return
      highest.set(lock, token)
      if (lock === longLock) holder = client
    }

    const make = Effect.fnUntraced(function* (letter: string) {
      const links = yield* Effect.forEach(urls, (url) => FaultProxy.make(url))
      const exited = Latch.makeUnsafe(true)
      let child: ChildProcess | undefined
      let generation = 0
      const name = () => `${letter}${generation}`
      const end = Effect.andThen(
        Effect.sync(() => child?.kill("SIGKILL")),
        exited.await
      )
      yield* Effect.addFinalizer(() => end)

      const client: Client = {
        links,
        name,
        exitCode: () => child?.exitCode ?? null,
        start: Effect.gen(function* () {
          generation++
          const log = Fs.openSync(Path.join(directory, `${name()}.log`), "a")
          const parameters = [directory, name(), String(seed), links.map((link) => link.url).join()]
          exited.closeUnsafe()
          child = fork(Path.join(import.meta.dirname, "client/main.ts"), parameters, {
            env: { ...process.env, NODE_COMPILE_CACHE: compileCache },
            stdio: ["ignore", log, log, "ipc"]
          })
          Fs.closeSync(log)
          child.on("exit", () => exited.openUnsafe())
          child.on("message", (message: FencedWrite) => write(client, message))
          const hasStarted = () => observer.facts(({ type }) => type === "started").all("started", name()).length > 0
          yield* observer.until(loadWithin, () => exited.isOpen() || hasStarted())
          if (!hasStarted())
            return yield* Effect.fail(new Error(`The client ${name()} did not start. See ${name()}.log.`))
        }),
        kill: Effect.map(end, () => record({ type: "killed", client: name() })),
        signal: (signal) => Effect.sync(() => void child?.kill(signal)),
        // A process that has died cannot be told. The checker finds that it never stopped.
        send: (command) => Effect.sync(() => void child?.send(command, () => {})),
        letGo: Effect.sync(() => void (child?.connected === true && child.disconnect()))
      }
      return client
    })

    return { all: yield* Effect.forEach(["a", "b", "c"], make), holder: () => holder }
  }
)
