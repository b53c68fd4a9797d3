import type { JetStreamAccountStats, JetStreamUsageAccountLimits } from "@nats-io/jetstream"
import * as Option from "effect/Option"
import type { AccountInfo, Usage } from "../JetStream.ts"

/** The reply to the API's `INFO`. */
export type WireAccountInfo = JetStreamAccountStats

// For memory and storage, 0 allows none. For the other limits it is the same as -1.
const sizeLimit = (wire: number): number => (wire < 0 ? Infinity : wire)
const limit = (wire: number): number => (wire > 0 ? wire : Infinity)

const toUsage = ({ consumers, limits, memory, storage, streams }: JetStreamUsageAccountLimits): Usage => ({
  memory,
  storage,
  streams,
  consumers,
  limits: {
    maxMemory: sizeLimit(limits.max_memory),
    maxStorage: sizeLimit(limits.max_storage),
    maxStreams: limit(limits.max_streams),
    maxConsumers: limit(limits.max_consumers),
    maxAckPending: limit(limits.max_ack_pending),
    maxMemoryPerStream: limit(limits.memory_max_stream_bytes),
    maxStoragePerStream: limit(limits.storage_max_stream_bytes),
    maxBytesRequired: Boolean(limits.max_bytes_required)
  }
})

/** An account's info, from its wire form. */
export const toAccountInfo = (wire: WireAccountInfo): AccountInfo => ({
  ...toUsage(wire),
  domain: Option.fromUndefinedOr(wire.domain),
  api: { level: wire.api.level ?? 0, requests: wire.api.total, errors: wire.api.errors },
  tiers: Object.fromEntries(Object.entries(wire.tiers ?? {}).map(([name, tier]) => [name, toUsage(tier!)]))
})
