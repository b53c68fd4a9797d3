/** A TCP relay on loopback that cuts, holds and delays the connections between clients and one server. */
import * as Duration from "effect/Duration"
import * as Effect from "effect/Effect"
import * as Latch from "effect/Latch"
import type * as Scope from "effect/Scope"
import * as Net from "node:net"
import { fail } from "./internal/errors.ts"
import { close, host, listen, reservePort } from "./internal/ports.ts"
import { type Lane, makeLane, maxPatternBytes, relay } from "./internal/relay.ts"
import { InvalidOption, type TestingError } from "./TestingError.ts"

/** Which traffic a fault applies to. */
export type Direction = "toServer" | "toClient" | "both"

/** The moment at which an armed fault starts. */
export type Trigger =
  | {
      readonly direction: "toServer" | "toClient"
      /** The fault starts just before these bytes (1 to 1,024) would be passed on. */
      readonly sees: string | Uint8Array
    }
  | {
      readonly direction: "toServer" | "toClient"
      /** The fault starts when this many more bytes have been passed on. */
      readonly afterBytes: number
    }

/** A fault that is armed, and starts once. */
export interface Armed {
  /** Waits until the fault has started. */
  readonly fired: Effect.Effect<void>
}

/** What a proxy has seen. */
export interface Stats {
  /** Connections accepted so far. */
  readonly connections: number
  /** Connections open now. */
  readonly open: number
  /** Connections turned away. */
  readonly refused: number
  readonly bytesToServer: number
  readonly bytesToClient: number
}

/** A running proxy. Holds and delays apply to present and future connections; a direction defaults to `"both"`. */
export interface FaultProxy {
  /** The target's URL with the proxy's address in it. */
  readonly url: string
  readonly port: number
  /** Drops the open connections, with whatever was held or delayed on them. */
  readonly cut: Effect.Effect<void>
  /** Resets each new connection at once. Open ones go on. */
  readonly refuse: Effect.Effect<void>
  /** Ends `refuse`. */
  readonly accept: Effect.Effect<void>
  /** Stops reading, so that the sender feels back-pressure. Nothing is lost. */
  readonly hold: (direction?: Direction) => Effect.Effect<void>
  /** Ends `hold`, and passes on what waited, in order. */
  readonly release: (direction?: Direction) => Effect.Effect<void>
  /** Adds latency. Zero removes it. */
  readonly delay: (duration: Duration.Input, direction?: Direction) => Effect.Effect<void>
  /** Arms a `hold`, by default of the direction that the trigger watches. */
  readonly holdOn: (trigger: Trigger, direction?: Direction) => Effect.Effect<Armed, TestingError>
  /** Arms a `cut`. */
  readonly cutOn: (trigger: Trigger) => Effect.Effect<Armed, TestingError>
  /** Ends every refusal, hold and delay, and disarms what has not fired. */
  readonly heal: Effect.Effect<void>
  readonly stats: Effect.Effect<Stats>
  /** Waits until `count` connections have been accepted since the proxy started. */
  readonly awaitConnections: (count: number) => Effect.Effect<void>
  /** Waits until `count` connections have been turned away since the proxy started. */
  readonly awaitRefused: (count: number) => Effect.Effect<void>
}

const defaultPorts: Record<string, number> = { "ws:": 80, "wss:": 443, "http:": 80, "https:": 443 }

const invalid = (message: string) => fail(new InvalidOption({ message }))

/** Starts a proxy to the server at `targetUrl`. It closes, with its connections, when the scope does. */
export const make: (targetUrl: string) => Effect.Effect<FaultProxy, TestingError, Scope.Scope> = Effect.fnUntraced(
  function* (targetUrl: string) {
    const url = URL.parse(targetUrl.includes("://") ? targetUrl : `nats://${targetUrl}`)
    // The text is left out of the message because it may hold a password.
    if (!url?.hostname) return yield* invalid("The proxy's target is not one URL such as nats://127.0.0.1:4222.")
    const target = {
      host: url.hostname.replace(/^\[|\]$/g, ""),
      port: url.port === "" ? (defaultPorts[url.protocol] ?? 4222) : Number(url.port)
    }

    const lanes = { toServer: makeLane(), toClient: makeLane() }
    const links = new Set<readonly [Net.Socket, Net.Socket]>()
    const counts = { connections: 0, refused: 0 }
    const waiters = new Set<() => void>()
    let refusing = false

    const change = (direction: Direction, update: (lane: Lane) => void) => {
      const chosen = direction === "both" ? [lanes.toServer, lanes.toClient] : [lanes[direction]]
      chosen.forEach(update)
      for (const lane of chosen) for (const pump of lane.pumps) pump()
    }
    const hold = (direction: Direction) => change(direction, (lane) => (lane.held = true))
    const cut = () => {
      for (const link of links) for (const socket of link) socket.destroy()
      links.clear()
    }

    const connect = (client: Net.Socket) => {
      const server = Net.connect({ ...target, allowHalfOpen: true, noDelay: true })
      const link = [client, server] as const
      links.add(link)
      for (const socket of link) socket.on("close", () => client.destroyed && server.destroyed && links.delete(link))
      // An error is followed by a close, which the relay passes on.
      server.on("error", () => {})
      relay(client, server, lanes.toServer)
      relay(server, client, lanes.toClient)
    }
    const listener = Net.createServer({ allowHalfOpen: true, noDelay: true }, (client) => {
      client.on("error", () => {})
      counts[refusing ? "refused" : "connections"] += 1
      if (refusing) client.resetAndDestroy()
      else connect(client)
      for (const check of waiters) check()
    })

    const port = yield* reservePort
    yield* Effect.acquireRelease(listen(listener, port), () => {
      refusing = true
      cut()
      return close(listener)
    })
    url.host = `${host}:${port}`

    const arm = (trigger: Trigger, fault: () => void) =>
      Effect.suspend(() => {
        const pattern = "sees" in trigger ? Buffer.from(trigger.sees) : undefined
        const remaining = "afterBytes" in trigger ? trigger.afterBytes : 0
        if (pattern !== undefined && (pattern.length === 0 || pattern.length > maxPatternBytes)) {
          return invalid(`A trigger's "sees" takes 1 to ${maxPatternBytes} bytes, not ${pattern.length}.`)
        }
        if (!Number.isInteger(remaining) || remaining < 0) {
          return invalid(`A trigger's "afterBytes" takes a whole number from 0, not ${remaining}.`)
        }
        const fired = Latch.makeUnsafe()
        const fire = () => {
          fault()
          fired.openUnsafe()
        }
        lanes[trigger.direction].tripwires.add({ pattern, remaining, fire })
        return Effect.succeed<Armed>({ fired: fired.await })
      })

    const awaitCount = (name: keyof typeof counts) => (count: number) =>
      Effect.callback<void>((resume) => {
        const check = () => {
          if (counts[name] < count) return
          waiters.delete(check)
          resume(Effect.void)
        }
        waiters.add(check)
        check()
        return Effect.sync(() => waiters.delete(check))
      })

    const proxy: FaultProxy = {
      url: url.href,
      port,
      cut: Effect.sync(cut),
      refuse: Effect.sync(() => void (refusing = true)),
      accept: Effect.sync(() => void (refusing = false)),
      hold: (direction = "both") => Effect.sync(() => hold(direction)),
      release: (direction = "both") => Effect.sync(() => change(direction, (lane) => (lane.held = false))),
      delay: (duration, direction = "both") =>
        Effect.sync(() => change(direction, (lane) => (lane.delayMillis = Duration.toMillis(duration)))),
      holdOn: (trigger, direction = trigger.direction) => arm(trigger, () => hold(direction)),
      cutOn: (trigger) => arm(trigger, cut),
      heal: Effect.sync(() => {
        refusing = false
        change("both", (lane) => {
          lane.held = false
          lane.delayMillis = 0
          lane.tripwires.clear()
        })
      }),
      stats: Effect.sync(() => ({
        ...counts,
        open: links.size,
        bytesToServer: lanes.toServer.bytes,
        bytesToClient: lanes.toClient.bytes
      })),
      awaitConnections: awaitCount("connections"),
      awaitRefused: awaitCount("refused")
    }
    return proxy
  }
)
