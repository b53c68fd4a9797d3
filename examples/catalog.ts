import type { Nats } from "@effect-nats/core"
import type { Effect } from "effect"

/** The short examples, by name. Each file's default export is a program that needs at most a connection. */
export const examples = {
  "publish-subscribe": () => import("./short/publish-subscribe.ts"),
  "request-reply": () => import("./short/request-reply.ts"),
  middleware: () => import("./short/middleware.ts"),
  "dead-letters": () => import("./short/dead-letters.ts"),
  schedules: () => import("./short/schedules.ts"),
  "live-config": () => import("./short/live-config.ts"),
  locks: () => import("./short/locks.ts"),
  objects: () => import("./short/objects.ts"),
  observability: () => import("./short/observability.ts"),
  "http-gateway": () => import("./short/http-gateway.ts"),
  "unit-test": () => import("./short/unit-test.ts")
} satisfies Record<string, () => Promise<{ readonly default: Effect.Effect<unknown, Error, Nats.Nats> }>>
