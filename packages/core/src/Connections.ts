/**
 * Other Layers of the `Nats` service: a pool, shards, an adopted nats.js connection, and none at all.
 */
import type { NatsConnection } from "@nats-io/nats-core"
import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import type { ClientOptions } from "./ConnectionOptions.ts"
import { adopt } from "./internal/connection/adopted.ts"
import { makeDisabled } from "./internal/connection/disabled.ts"
import { defaultName } from "./internal/connection/settings.ts"
import { invalidOption } from "./internal/errors.ts"
import { buildMembers } from "./internal/group/members.ts"
import { makePool } from "./internal/group/pool.ts"
import { makeShards } from "./internal/group/shards.ts"
import { Nats } from "./Nats.ts"
import type { NatsError } from "./NatsError.ts"

const maxPoolSize = 1024

/** Builds a connection's Layer `size` times. Each subject and each batch stays on one of the connections. */
export const layerPool = <E, R>(
  connection: Layer.Layer<Nats, E, R>,
  options: { readonly size: number }
): Layer.Layer<Nats, E | NatsError, R> =>
  Layer.effect(
    Nats,
    Effect.gen(function* () {
      const { size } = options
      if (!Number.isInteger(size) || size < 1 || size > maxPoolSize) {
        return yield* invalidOption("size", `${size} is not a whole number from 1 to ${maxPoolSize}`)
      }
      return makePool(yield* buildMembers(Array.from({ length: size }, () => connection)))
    })
  )

/**
 * Spreads subjects over independent servers. A subject's shard follows from the shards' names, so every program must
 * use the same ones. Wildcards, JetStream, KV and services fail with `Unsupported`.
 */
export const layerShards = <Shards extends Readonly<Record<string, Layer.Layer<Nats, unknown, unknown>>>>(
  shards: Shards
): Layer.Layer<Nats, Layer.Error<Shards[keyof Shards]> | NatsError, Layer.Services<Shards[keyof Shards]>> =>
  Layer.effect(
    Nats,
    Effect.gen(function* () {
      const names = Object.keys(shards)
      if (names.length === 0) return yield* invalidOption("shards", "there are none")
      const bad = names.find((name) => !/^[\w-]+$/.test(name))
      if (bad !== undefined) {
        return yield* invalidOption("shards", `a name may only hold letters, digits, "_" and "-"`)
      }
      type Each = Shards[keyof Shards]
      const layers = Object.values(shards) as Array<Layer.Layer<Nats, Layer.Error<Each>, Layer.Services<Each>>>
      const members = yield* buildMembers(layers)
      return makeShards(members.map((nats, index) => ({ name: names[index]!, nats })))
    })
  )

/**
 * Uses a connection of nats.js 3, and leaves it open when the scope closes. nats.js goes on doing the dialling,
 * with its own options and limits.
 */
export const layerAdopted = (connection: NatsConnection, options: ClientOptions = {}): Layer.Layer<Nats, NatsError> =>
  Layer.effect(Nats, adopt(connection, options))

/** For running without NATS: publishes are dropped and counted, and subscribing or requesting fails. */
export const layerDisabled = (options?: Pick<ClientOptions, "name">): Layer.Layer<Nats> =>
  Layer.effect(Nats, makeDisabled(options?.name ?? defaultName))
