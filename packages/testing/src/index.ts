/** A relay that cuts, holds and delays connections. */
export * as FaultProxy from "./FaultProxy.ts"
/** Three real servers with clustered JetStream. */
export * as TestCluster from "./TestCluster.ts"
/** The error of this package. */
export * as TestingError from "./TestingError.ts"
/** A real server that lives as long as a scope. */
export * as TestServer from "./TestServer.ts"
