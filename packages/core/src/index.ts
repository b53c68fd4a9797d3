/** Codecs: values to payloads and back. */
export * as Codec from "./Codec.ts"
/** What happens to a connection. */
export * as ConnectionEvent from "./ConnectionEvent.ts"
/** The options of every connection Layer. */
export * as ConnectionOptions from "./ConnectionOptions.ts"
/** Pools, shards, adopted and disabled connections. */
export * as Connections from "./Connections.ts"
/** Ways to log in. */
export * as Credentials from "./Credentials.ts"
/** Layers that override some methods of a service. */
export * as Decorator from "./Decorator.ts"
/** The engine under every kind of worker. */
export * as Engine from "./Engine.ts"
/** Message headers. */
export * as Headers from "./Headers.ts"
/** Received and outgoing messages. */
export * as Message from "./Message.ts"
/** Transformers of a handler's Effect. */
export * as Middleware from "./Middleware.ts"
/** The connection service. */
export * as Nats from "./Nats.ts"
/** The package's error and its reasons. */
export * as NatsError from "./NatsError.ts"
/** Handlers, and ways to compose them. */
export * as Processor from "./Processor.ts"
/** Error replies with a chosen code. */
export * as Rejection from "./Rejection.ts"
/** One subscription, several typed processors. */
export * as Router from "./Router.ts"
/** Subjects, filters and patterns. */
export * as Subject from "./Subject.ts"
/** Workers for core NATS. */
export * as Subscriber from "./Subscriber.ts"
/** Live subscriptions. */
export * as Subscription from "./Subscription.ts"
/** Typed publish, subscribe and request. */
export * as Topic from "./Topic.ts"
/** Spans that cross the wire. */
export * as Tracing from "./Tracing.ts"
/** Connections over WebSocket. */
export * as WebSocketNats from "./WebSocketNats.ts"
/** Supervision of background work. */
export * as Workers from "./Workers.ts"
