import type { Subscription as ClientSubscription } from "@nats-io/nats-core"
import type * as Context from "effect/Context"
import * as Duration from "effect/Duration"
import * as Effect from "effect/Effect"
import * as Latch from "effect/Latch"
import type { ConnectionEvent } from "../../ConnectionEvent.ts"
import type { State } from "../../Nats.ts"
import { Disconnected, type NatsError, NotConnected, Timeout } from "../../NatsError.ts"
import { failWith, natsError } from "../errors.ts"
import { counter, gauge } from "../metrics.ts"
import { fromServerError, type Link } from "./link.ts"
import { Outbox, type Waiter } from "./outbox.ts"
import type { Direct } from "./reader.ts"
import { Received } from "./received.ts"
import type { Settings } from "./settings.ts"

/** An interest in a subject, which is registered again on every new link. */
export interface Interest {
  readonly subject: string
  readonly queueGroup?: string | undefined
  /** How many more messages are wanted, if that is limited. */
  readonly remaining?: (() => number) | undefined
  readonly deliver: (message: Received) => void
  /** The server refused it, or the connection ended. `undefined` is an orderly close. */
  readonly end: (error: NatsError | undefined) => void
}

/** Told when a link comes up, when it goes down, and when the connection ends. */
export type Watcher = (state: State) => void

/** The state of a connection that outlives its links. */
export class Session {
  readonly settings: Settings
  readonly emit: (event: ConnectionEvent) => void
  readonly outbox: Outbox
  /** Opened by the first use, which a lazy connection waits for. */
  readonly wanted: Latch.Latch = Latch.makeUnsafe()
  readonly watchers: Set<Watcher> = new Set()
  readonly counts = {
    messagesSent: 0,
    bytesSent: 0,
    messagesReceived: 0,
    bytesReceived: 0,
    messagesDropped: 0,
    reconnects: 0
  }
  readonly #interests = new Map<Interest, ClientSubscription | undefined>()
  readonly #metrics: Record<"sent" | "received" | "dropped" | "reconnects" | "up", (amount: number) => void>
  state: State = "Connecting"
  link: Link | undefined
  /** The server's default, until one has told its own. */
  maxPayload: number = 1024 * 1024
  /** What every operation fails with, once the connection has ended. */
  closedError: NatsError | undefined

  constructor(settings: Settings, emit: (event: ConnectionEvent) => void, context: Context.Context<never>) {
    const labels = { connection: settings.name }
    this.settings = settings
    this.emit = emit
    this.#metrics = {
      sent: counter("nats_messages_sent_total", "Messages published", labels, context),
      received: counter("nats_messages_received_total", "Messages received", labels, context),
      dropped: counter("nats_messages_dropped_total", "Messages lost in this client", labels, context),
      reconnects: counter("nats_reconnects_total", "Links restored", labels, context),
      up: gauge("nats_connections_up", "Connections that have a link", labels, context)
    }
    this.outbox = new Outbox(
      settings.maxBufferedBytes,
      (messages, bytes) => {
        this.counts.messagesSent += messages
        this.counts.bytesSent += bytes
        this.#metrics.sent(messages)
      },
      (why) => {
        this.countDropped(1)
        // Later, because a reader of events may publish, and the outbox is in the middle of a chunk.
        queueMicrotask(() => emit({ _tag: "ServerError", error: natsError(why) }))
      }
    )
  }

  countDropped(messages: number): void {
    this.counts.messagesDropped += messages
    this.#metrics.dropped(messages)
  }

  addInterest(interest: Interest): void {
    this.#interests.set(interest, this.link && this.#register(this.link, interest))
  }

  /** With `draining`, messages on their way are still delivered, until it is called again without. */
  removeInterest(interest: Interest, draining = false): void {
    const registered = this.#interests.get(interest)
    // What was published before this call may still be meant for this subscription.
    if (registered !== undefined) this.outbox.pump()
    if (draining) return void registered?.drain().catch(() => {})
    this.#interests.delete(interest)
    registered?.unsubscribe()
  }

  linkUp(link: Link): void {
    if (this.state === "Reconnecting") {
      this.counts.reconnects++
      this.#metrics.reconnects(1)
    }
    this.link = link
    this.maxPayload = link.client.info?.max_payload ?? this.maxPayload
    this.#metrics.up(1)
    for (const interest of this.#interests.keys()) this.#interests.set(interest, this.#register(link, interest))
    this.state = "Connected"
    this.outbox.attach(link)
    this.#notify()
  }

  linkDown(): void {
    this.#detach()
    this.state = "Reconnecting"
    this.#notify()
  }

  /** Ends everything. Gives the number of published messages that were never sent. */
  close(error: NatsError, orderly: boolean): number {
    this.#detach()
    this.state = "Closed"
    this.closedError = error
    const lost = this.outbox.close(error)
    this.countDropped(lost)
    for (const interest of Array.from(this.#interests.keys())) interest.end(orderly ? undefined : error)
    this.#interests.clear()
    this.#notify()
    return lost
  }

  /** Waits, within `timeout`, for a link. */
  awaitLink(operation: string): Effect.Effect<Link, NatsError> {
    return Effect.callback<Link, NatsError>((resume) => {
      const watcher = (): void => {
        if (this.closedError === undefined && this.link === undefined) return
        this.watchers.delete(watcher)
        resume(this.link === undefined ? Effect.fail(this.closedError!) : Effect.succeed(this.link))
      }
      this.watchers.add(watcher)
      this.wanted.openUnsafe()
      watcher()
      return Effect.sync(() => this.watchers.delete(watcher))
    }).pipe(
      Effect.timeoutOrElse({
        duration: this.settings.requestTimeout,
        orElse: () => failWith(new NotConnected({ operation }))
      })
    )
  }

  /** One round trip to the server. With `afterPublished`, it follows all that was published before it. */
  roundTrip(operation: string, timeout: number, afterPublished: boolean): Effect.Effect<void, NatsError> {
    return Effect.callback<void, NatsError>((resume) => {
      if (this.closedError !== undefined) return resume(Effect.fail(this.closedError))
      this.wanted.openUnsafe()
      const leave = (): void => {
        clearTimeout(timer)
        this.watchers.delete(watcher)
        this.outbox.cancel(mark)
      }
      const finish = (error?: NatsError): void => {
        leave()
        resume(error === undefined ? Effect.void : Effect.fail(error))
      }
      const watcher: Watcher = (state) => {
        if (state !== "Connected") finish(this.closedError ?? natsError(new Disconnected({ operation })))
      }
      const ping = (error?: NatsError): void => {
        if (error !== undefined) return finish(error)
        if (this.link === undefined) return finish(natsError(new NotConnected({ operation })))
        this.link.client.flush().then(
          () => finish(),
          () => finish(natsError(new Disconnected({ operation })))
        )
      }
      const mark: Waiter = { frame: undefined, done: ping }
      const timer = setTimeout(() => {
        const late = new Timeout({ operation, timeout: Duration.millis(timeout) })
        finish(natsError(this.link === undefined ? new NotConnected({ operation }) : late))
      }, timeout)
      this.watchers.add(watcher)
      if (afterPublished) this.outbox.wait(mark)
      else ping()
      return Effect.sync(leave)
    })
  }

  /** Breaks the link on purpose, and returns once it is down. */
  dropLink(): Effect.Effect<void> {
    return Effect.suspend(() => {
      const { link } = this
      if (link === undefined) return Effect.void
      const { requestTimeout } = this.settings
      // Further publishes wait for the next link, and a round trip confirms those that this one has taken.
      this.outbox.pump()
      this.outbox.attach(undefined)
      const down = Effect.callback<void>((resume) => {
        if (this.link !== link) return resume(Effect.void)
        const watcher = (): void => {
          this.watchers.delete(watcher)
          resume(Effect.void)
        }
        this.watchers.add(watcher)
        return Effect.sync(() => this.watchers.delete(watcher))
      })
      return Effect.ignore(this.roundTrip("reconnect", requestTimeout, false)).pipe(
        Effect.ensuring(Effect.sync(() => this.link === link && link.drop())),
        Effect.andThen(Effect.ignore(Effect.timeout(down, requestTimeout)))
      )
    })
  }

  #register(link: Link, interest: Interest): ClientSubscription | undefined {
    if (link.client.isClosed() || link.client.isDraining()) return undefined
    // What was published before this call is not meant for this subscription.
    this.outbox.pump()
    const receive = (message: Received): void => {
      this.counts.messagesReceived++
      this.counts.bytesReceived += message.size
      this.#metrics.received(1)
      interest.deliver(message)
    }
    const subscription: Direct = link.client.subscribe(interest.subject, {
      ...(interest.queueGroup !== undefined && { queue: interest.queueGroup }),
      ...(interest.remaining !== undefined && { max: interest.remaining() }),
      callback: (error, source) => {
        if (error === null) return receive(Received.from(source))
        this.#interests.delete(interest)
        interest.end(fromServerError(link.url, error))
      }
    })
    subscription.receive = receive
    return subscription
  }

  #detach(): void {
    const { link } = this
    if (link === undefined) return
    this.link = undefined
    this.outbox.attach(undefined)
    this.#metrics.up(-1)
    for (const [interest, registered] of this.#interests) {
      registered?.unsubscribe()
      this.#interests.set(interest, undefined)
    }
    link.close()
  }

  #notify(): void {
    const { state } = this
    for (const watcher of Array.from(this.watchers)) watcher(state)
  }
}
