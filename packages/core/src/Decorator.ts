/**
 * Middleware for any Effect service: a Layer that overrides some methods, and is handed the next implementation.
 *
 * Stack decorators with `Layer.provide`. The one nearest to the service's user is called first.
 */
import type * as Config from "effect/Config"
import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import * as Scope from "effect/Scope"
import { evaluate } from "./internal/condition.ts"
import { overlay } from "./internal/overlay.ts"
import { Nats, type Service } from "./Nats.ts"

/** Gives the members to override. All others fall through to `next`. */
export type Decorate<Shape> = (next: Shape) => { readonly [Key in keyof Shape]?: Shape[Key] | undefined }

// JetStream, KV and services work on what `pin` returns, which must not be a way round the decorator.
const decorateNats = (root: Service, decorate: Decorate<Service>): Service => {
  const known = new WeakMap<Service, Service>()
  const decorated = (next: Service): Service => {
    const existing = known.get(next)
    if (existing !== undefined) return existing
    const overrides = decorate(next)
    const pin = overrides.pin ?? ((feature: string) => next.pin(feature))
    const self = overlay(overlay(next, overrides), { pin: (feature: string) => Effect.map(pin(feature), decorated) })
    known.set(next, self).set(self, self)
    return self
  }
  return decorated(root)
}

/**
 * A Layer that decorates a service, and requires the one to decorate. To hold state or use other services, give an
 * Effect that makes the function. On `Nats` it also decorates each connection that `pin` returns.
 *
 * It is built anew wherever it is provided, so one decorator can wrap two implementations.
 */
export const layer: {
  <Id, Shape extends object>(
    service: Context.Key<Id, Shape>,
    decorate: Decorate<NoInfer<Shape>>
  ): Layer.Layer<Id, never, Id>
  <Id, Shape extends object, E, R>(
    service: Context.Key<Id, Shape>,
    make: Effect.Effect<Decorate<NoInfer<Shape>>, E, R>
  ): Layer.Layer<Id, E, Id | Exclude<R, Scope.Scope>>
} = <Id, Shape extends object, E, R>(
  service: Context.Key<Id, Shape>,
  make: Decorate<Shape> | Effect.Effect<Decorate<Shape>, E, R>
): Layer.Layer<Id, never, Id> =>
  Layer.fromBuild((_, scope) =>
    Effect.gen(function* () {
      const next = yield* service
      const decorate = Effect.isEffect(make) ? yield* Scope.provide(make, scope) : make
      const decorated =
        service.key === Nats.key ? decorateNats(next as Service, decorate as never) : overlay(next, decorate(next))
      return Context.make(service, decorated as Shape)
    })
  ) as Layer.Layer<Id, never, Id>

/** Applies a decorator only if a flag or a `Config` says so, and does not even make it otherwise. */
export const when: {
  <Id, Shape, E = never, R = never>(
    service: Context.Key<Id, Shape>,
    condition: boolean,
    decorator: () => Layer.Layer<NoInfer<Id>, E, R>
  ): Layer.Layer<Id, E, Id | R>
  <Id, Shape, E = never, R = never>(
    service: Context.Key<Id, Shape>,
    condition: boolean | Config.Config<boolean>,
    decorator: () => Layer.Layer<NoInfer<Id>, E, R>
  ): Layer.Layer<Id, E | Config.ConfigError, Id | R>
} = <Id, Shape, E, R>(
  service: Context.Key<Id, Shape>,
  condition: boolean | Config.Config<boolean>,
  decorator: () => Layer.Layer<Id, E, R>
): Layer.Layer<Id, E, Id | R> =>
  Layer.fromBuild((memoMap, scope) =>
    Effect.gen(function* () {
      if (yield* evaluate(condition)) return yield* Layer.buildWithMemoMap(decorator(), memoMap, scope)
      return Context.make(service, yield* service)
    })
  ) as Layer.Layer<Id, E, Id | R>
