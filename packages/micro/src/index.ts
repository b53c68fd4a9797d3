/** AsyncAPI documents from contracts. */
export * as AsyncApi from "./AsyncApi.ts"
/** Typed clients, derived from a contract. */
export * as Client from "./Client.ts"
/** Finding running services, with their info and statistics. */
export * as Discovery from "./Discovery.ts"
/** Endpoints and their groups. */
export * as Endpoint from "./Endpoint.ts"
/** The package's error and its reasons. */
export * as MicroError from "./MicroError.ts"
/** Service contracts, and the Layers that serve them. */
export * as Service from "./Service.ts"
