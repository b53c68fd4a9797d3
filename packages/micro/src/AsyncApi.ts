/**
 * An AsyncAPI 3 document for an application's services and topics. It needs no connection.
 */
import type * as Codec from "@effect-nats/core/Codec"
import * as Rejection from "@effect-nats/core/Rejection"
import type * as Topic from "@effect-nats/core/Topic"
import * as Effect from "effect/Effect"
import * as Option from "effect/Option"
import type * as Schema from "effect/Schema"
import { routesOf } from "./internal/contract.ts"
import { invalidContract, invalidSetup } from "./internal/errors.ts"
import { nothing } from "./internal/nothing.ts"
import { SchemaComponents, toKey } from "./internal/schemaComponents.ts"
import type { MicroError } from "./MicroError.ts"
import type { Service } from "./Service.ts"

/** The application that a document describes. */
export interface Options {
  readonly title: string
  readonly version: string
  readonly description?: string | undefined
  /** URLs by name, as in `{ production: "tls://nats.example.com:4222" }`. Credentials in them are left out. */
  readonly servers?: Readonly<Record<string, string>> | undefined
  /** The services that it serves. */
  readonly services?: ReadonlyArray<Service> | undefined
  /** The topics that it publishes, or sends requests, to. */
  readonly publishes?: ReadonlyArray<Topic.Any> | undefined
  /** The topics that it subscribes to, or answers. */
  readonly subscribes?: ReadonlyArray<Topic.Any> | undefined
}

/** A document, ready for `JSON.stringify`. */
export type Document = {
  readonly asyncapi: "3.0.0"
  readonly info: Schema.JsonObject
  readonly servers: Schema.JsonObject
  readonly channels: Schema.JsonObject
  readonly operations: Schema.JsonObject
  readonly components: { readonly schemas: Schema.JsonObject }
}

/** What endpoints and topics have in common. */
interface Exchange extends Topic.Any {
  readonly error?: Codec.Any | undefined
}

const [descriptionHeader, codeHeader] = Rejection.toHeaders(500, "").map(([name]) => name) as [string, string]

const errorHeaders = {
  type: "object",
  required: [codeHeader, descriptionHeader],
  properties: { [codeHeader]: { type: "string", pattern: "^[0-9]+$" }, [descriptionHeader]: { type: "string" } }
}

const freeKey = (taken: ReadonlyMap<string, unknown>, wanted: string): string => {
  let key = wanted
  for (let number = 2; taken.has(key); number++) key = `${wanted}_${number}`
  return key
}

const serverOf = (url: string): object | undefined => {
  const full = url.includes("://") ? url : `nats://${url}`
  if (!URL.canParse(full)) return undefined
  const { hash, host, pathname, protocol, search } = new URL(full)
  // In a list of URLs, or with "/", "?" or "#" in a password, the login would pass for the host or the path.
  if (host.includes(",") || `${pathname}${search}${hash}`.includes("@")) return undefined
  return {
    host,
    protocol: protocol.startsWith("ws") ? protocol.slice(0, -1) : "nats",
    ...(pathname.length > 1 && { pathname })
  }
}

/** Describes an application. Each endpoint is an operation that it receives, with its replies. */
export const make: (options: Options) => Effect.Effect<Document, MicroError> = Effect.fnUntraced(function* (options) {
  const components = new SchemaComponents()
  const channels = new Map<string, object>()
  const operations = new Map<string, object>()

  const messageOf = (codec: Codec.Any): object =>
    codec === nothing
      ? { summary: "An empty payload" }
      : { contentType: codec.contentType, payload: components.payloadOf(codec) }

  const addChannel = (wanted: string, channel: object, messages: object): object => {
    const key = freeKey(channels, wanted)
    channels.set(key, { ...channel, messages })
    return {
      channel: { $ref: `#/channels/${key}` },
      messages: Object.keys(messages).map((name) => ({ $ref: `#/channels/${key}/messages/${name}` }))
    }
  }

  /** Adds an exchange's channels, and gives the fields by which an operation refers to them. */
  const addExchange = (key: string, { codec, error, pattern, response }: Exchange): object => {
    const parameters =
      pattern.names.length === 0 ? undefined : Object.fromEntries(pattern.names.map((name) => [name, {}]))
    const address = { address: pattern.text, parameters }
    if (response === undefined) return addChannel(key, address, { message: messageOf(codec) })
    return {
      ...addChannel(key, address, { request: messageOf(codec) }),
      reply: addChannel(
        `${key}.reply`,
        { address: null, description: "The reply subject of the request" },
        {
          response: messageOf(response),
          ...(error && { error: { ...messageOf(error), headers: errorHeaders } }),
          rejection: { summary: "An error without a body, such as 400, 500 or 503", headers: errorHeaders }
        }
      )
    }
  }

  for (const service of options.services ?? []) {
    const description = Option.getOrUndefined(service.description)
    for (const route of yield* routesOf(service)) {
      const key = freeKey(operations, `${service.name}.${route.path}`)
      operations.set(key, {
        action: "receive",
        description: route.description,
        tags: [{ name: service.name, description }],
        bindings: route.queueGroup && { nats: { queue: route.queueGroup, bindingVersion: "0.1.0" } },
        ...addExchange(key, { ...route, codec: route.request })
      })
    }
  }

  const known = new Map<Topic.Any, object>()
  for (const [action, topics] of [
    ["send", options.publishes],
    ["receive", options.subscribes]
  ] as const) {
    for (const topic of new Set(topics)) {
      yield* Effect.catch(topic.pattern.check, (error) => invalidContract(topic.pattern.text, error.message))
      const key = toKey(topic.pattern.text.replace(/[{}]/g, ""))
      if (!known.has(topic)) known.set(topic, addExchange(key, topic))
      operations.set(freeKey(operations, `${action}.${key}`), { action, ...known.get(topic) })
    }
  }

  const servers = new Map<string, object>()
  for (const [name, url] of Object.entries(options.servers ?? {})) {
    const server = serverOf(url)
    if (server === undefined) return yield* invalidSetup(options.title, `the server "${name}" needs one URL`)
    servers.set(freeKey(servers, toKey(name).replaceAll(".", "_")), server)
  }

  // The round trip drops the fields that are undefined.
  return JSON.parse(
    JSON.stringify({
      asyncapi: "3.0.0",
      info: { title: options.title, version: options.version, description: options.description },
      servers: Object.fromEntries(servers),
      channels: Object.fromEntries(channels),
      operations: Object.fromEntries(operations),
      components: { schemas: Object.fromEntries(components.schemas) }
    })
  ) as Document
})
