/** Starts one instance of a service: a worker for each endpoint, then discovery. */
import { Nats } from "@effect-nats/core/Nats"
import type { NatsError } from "@effect-nats/core/NatsError"
import * as Subject from "@effect-nats/core/Subject"
import type { Workers } from "@effect-nats/core/Workers"
import * as Effect from "effect/Effect"
import * as Exit from "effect/Exit"
import * as Option from "effect/Option"
import * as Predicate from "effect/Predicate"
import * as Scope from "effect/Scope"
import type { MicroError } from "../MicroError.ts"
import type { Instance, MemberOptions, Options, Service } from "../Service.ts"
import { isName, type Route, routesOf } from "./contract.ts"
import { noCounts, runEndpoint, type Settings } from "./endpointWorker.ts"
import { checkCount, invalidContract, invalidOption, invalidSetup } from "./errors.ts"
import { answerDiscovery, discoverySubjects, makeMonitor } from "./monitoring.ts"
import * as Protocol from "./protocol.ts"
import type { Stack } from "./types.ts"

// The public signatures ask for what these require.
type AnyOptions = Options<string, Stack, Readonly<Record<string, MemberOptions | undefined>>, never>

const pathsTo = (route: Route): Array<string> => route.keys.map((_, i) => route.keys.slice(0, i + 1).join("."))

const settingsOf: (
  service: string,
  route: Route,
  handlers: unknown,
  options: AnyOptions
) => Effect.Effect<Settings, MicroError | NatsError> = Effect.fnUntraced(function* (service, route, handlers, options) {
  const handler = route.keys.reduce(
    (group, key) => (Predicate.hasProperty(group, key) ? group[key] : undefined),
    handlers
  )
  if (!Predicate.isFunction(handler)) return yield* invalidSetup(service, `"${route.path}" has no handler`)

  const overrides = new Map(Object.entries(options.at ?? {}))
  const innermostFirst = [options, ...pathsTo(route).map((path) => overrides.get(path) ?? {})].reverse()
  const nearest = (read: (level: MemberOptions) => number | undefined): number | undefined =>
    innermostFirst.map(read).find(Predicate.isNotUndefined)
  const maxMessages = nearest((level) => level.backlog?.maxMessages) ?? 16_384
  const maxBytes = nearest((level) => level.backlog?.maxBytes) ?? 64 * 1024 * 1024
  yield* checkCount("backlog.maxMessages", maxMessages, 0)
  yield* checkCount("backlog.maxBytes", maxBytes, 0)

  return {
    service,
    route,
    processor: innermostFirst
      .flatMap((level) => level.middleware ?? [])
      .reduce<unknown>((inner, middleware) => middleware(inner as never), handler) as Settings["processor"],
    counts: noCounts(),
    concurrency: nearest((level) => level.concurrency) ?? 256,
    maxMessages,
    maxBytes,
    shutdownTimeout: options.shutdownTimeout
  }
})

const randomId = (): string =>
  Array.from(crypto.getRandomValues(new Uint8Array(11)), (byte) => byte.toString(16).padStart(2, "0")).join("")

/** Serves a contract until the scope closes. */
export const start: (
  service: Service,
  handlers: unknown,
  options: AnyOptions
) => Effect.Effect<Instance, MicroError | NatsError, Nats | Workers | Scope.Scope> = Effect.fnUntraced(
  function* (service, handlers, options) {
    const { name, version } = service
    const routes = yield* routesOf(service)
    const paths = new Set(routes.flatMap(pathsTo))
    const stray = Object.keys(options.at ?? {}).find((path) => !paths.has(path))
    if (stray !== undefined) return yield* invalidSetup(name, `"${stray}" in \`at\` is no endpoint or group`)

    const identity = {
      name,
      id: options.id ?? randomId(),
      version,
      metadata: { ...service.metadata, ...options.metadata }
    }
    if (!isName(identity.id)) return yield* invalidOption("id", "it may hold only letters, digits, - and _")
    const prefix = yield* Subject.validate(options.discoveryPrefix ?? Protocol.defaultPrefix)
    for (const { subject } of discoverySubjects(prefix, identity)) {
      const route = routes.find((each) => Subject.matches(each.pattern.wildcard, subject))
      if (route === undefined) continue
      return yield* invalidContract(name, `"${route.pattern.text}" would also receive "${subject}". Give it a prefix`)
    }

    const endpoints = yield* Effect.forEach(routes, (route) => settingsOf(name, route, handlers, options))
    const nats = yield* Nats.use((nats) => nats.pin("services"))
    const description = Option.getOrElse(service.description, () => "")
    const monitor = yield* makeMonitor({ identity, description, endpoints, statsData: options.statsData })

    // A start that fails halfway leaves nothing running, even if the caller's scope lives on.
    const scope = yield* Scope.fork(yield* Effect.scope)
    // Endpoints stop side by side, so that they share one shutdown timeout and none goes on taking requests.
    const together = yield* Scope.fork(scope, "parallel")
    yield* Effect.forEach(
      endpoints,
      (settings) => Effect.flatMap(Scope.fork(together), (own) => Scope.provide(runEndpoint(nats, settings), own)),
      { concurrency: "unbounded", discard: true }
    ).pipe(
      // Last to start and first to stop: an instance that can be found is ready.
      Effect.andThen(Scope.provide(answerDiscovery(nats, prefix, monitor), scope)),
      Effect.onError((cause) => Scope.close(scope, Exit.failCause(cause)))
    )

    return {
      info: Protocol.toInfo(monitor.info),
      stats: Effect.map(monitor.stats, Protocol.toStats),
      resetStats: monitor.reset
    }
  }
)
