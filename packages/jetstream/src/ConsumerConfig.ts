/**
 * The settings of a consumer.
 */
import type * as Duration from "effect/Duration"
import type { Start } from "./Delivery.ts"

/** A consumer's settings. One that is left out keeps the server's default or, on an existing consumer, its value. */
export interface ConsumerConfig<Time = Duration.Input> {
  readonly description?: string | undefined
  /** Delivers only the subjects that these filters select. More than one needs server 2.10. */
  readonly subjects?: ReadonlyArray<string> | undefined
  /** Default: `all`. It cannot be changed later; another `time` is passed over, so that it may be computed. */
  readonly start?: Start | undefined
  /** Default: `explicit`. With `all`, an ack also covers every earlier message. */
  readonly ackPolicy?: "explicit" | "all" | "none" | undefined
  /** How long the server waits for word of a message before it delivers it again. Default: 30 seconds. */
  readonly ackWait?: Time | undefined
  /** After this many deliveries the server gives a message up. Default: `Infinity`. */
  readonly maxDeliver?: number | undefined
  /** The `ackWait` of each delivery in turn; the last repeats. */
  readonly backoff?: ReadonlyArray<Time> | undefined
  /** How many messages may be unsettled at once, over all readers. Default: 1,000. */
  readonly maxAckPending?: number | undefined
  /** How many pulls may wait at once. Default: 512. */
  readonly maxWaiting?: number | undefined
  /** The most messages that one pull may ask for. */
  readonly maxPullMessages?: number | undefined
  /** The most bytes that one pull may ask for. */
  readonly maxPullBytes?: number | undefined
  /** The longest that one pull may wait. */
  readonly maxPullWait?: Time | undefined
  /** `original` delivers at the pace at which the messages were stored. Default: `instant`. */
  readonly replayPolicy?: "instant" | "original" | undefined
  /** Leaves payloads out. The header `Nats-Msg-Size` then has their size. */
  readonly headersOnly?: boolean | undefined
  /** The server deletes the consumer after this long without a reader. */
  readonly inactiveThreshold?: Time | undefined
  /** Default: as many as the stream has. */
  readonly replicas?: number | undefined
  /** Keeps its state in memory, whatever the stream does. */
  readonly memoryStorage?: boolean | undefined
  /** The percentage of acks that the server reports as metrics. */
  readonly samplePercent?: number | undefined
  /** Needs server 2.10. */
  readonly metadata?: { readonly [name: string]: string } | undefined
  /** Needs server 2.11. Each reader then names its `group`. */
  readonly priorityGroups?: ReadonlyArray<string> | undefined
  /** Needs server 2.11, and `prioritized` 2.12. */
  readonly priorityPolicy?: "overflow" | "pinnedClient" | "prioritized" | undefined
  /** How long a pinned client may go without pulling before another is pinned. Default: 2 minutes. */
  readonly priorityTimeout?: Time | undefined
}
