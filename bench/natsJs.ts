// The workloads on nats.js. `documented` follows its README: async iterators and default options. `tuned` turns off
// the stack trace that it captures for each request, takes messages by callback, and pulls 2,000 at a time.
import { AckPolicy, jetstream, jetstreamManager, type JsMsg } from "@nats-io/jetstream"
import { startFastIngest } from "@nats-io/jetstream/internal"
import { Kvm } from "@nats-io/kv"
import { Objm } from "@nats-io/obj"
import { connect, type Msg, type NatsConnection } from "@nats-io/transport-node"
import * as Nats2 from "nats"
import { setTimeout } from "node:timers/promises"
import { batchSize, expectOrder, holdMillis, inFlight, names, objectPart, orderAt, receiptFor } from "./orders.ts"
import type { Order, Receipt } from "./orders.ts"
import { type Measurement, type Round, Stopwatch } from "./stopwatch.ts"
import type { Name } from "./workloads.ts"

const inLanes = async <A>(
  count: number,
  lanes: number,
  operation: (index: number) => Promise<A>,
  check?: (index: number, answer: A) => void
): Promise<Measurement> => {
  const stopwatch = new Stopwatch(count)
  let next = 0
  const lane = async (): Promise<void> => {
    while (next < count) {
      const index = next++
      const since = performance.now()
      const answer = await operation(index)
      check?.(index, answer)
      stopwatch.lap(since)
    }
  }
  await Promise.all(Array.from({ length: lanes }, lane))
  return stopwatch.stop()
}

const encoded = (index: number): string => JSON.stringify(orderAt(index))
const answer = (message: Pick<Msg, "json"> & { respond(payload: string): unknown }): void =>
  void message.respond(JSON.stringify(receiptFor(message.json<Order>())))
const expectReceipt = (index: number, reply: Pick<Msg, "json">): void => expectOrder(index, reply.json<Receipt>())

const each = async <A>(messages: AsyncIterable<A>, handle: (message: A) => void): Promise<void> => {
  for await (const message of messages) handle(message)
}

/** A round of each workload. */
export const rounds = (tuned: boolean): Record<Name, Round> => {
  const options = (url: string) => ({ servers: url, noAsyncTraces: tuned })

  const round =
    (run: (count: number, nc: NatsConnection, other: NatsConnection) => Promise<Measurement>): Round =>
    async (url, count) => {
      const [nc, other] = await Promise.all([connect(options(url)), connect(options(url))])
      return run(count, nc, other).finally(() => Promise.all([nc.close(), other.close()]))
    }

  const listen = async (nc: NatsConnection, handle: (message: Msg) => void): Promise<void> => {
    if (tuned) nc.subscribe(names.subject, { callback: (_, message) => handle(message) })
    else void each(nc.subscribe(names.subject), handle)
    await nc.flush()
  }

  const subscribe = round(async (count, nc) => {
    const last = Promise.withResolvers<void>()
    let seen = 0
    await listen(nc, (message) => {
      expectOrder(seen++, message.json<Order>())
      if (seen === count) last.resolve()
    })
    const stopwatch = new Stopwatch(count)
    nc.publish(names.flood)
    await last.promise
    return stopwatch.stop(seen)
  })

  const request = (lanes: number) =>
    round(async (count, nc, responder) => {
      await listen(responder, answer)
      return inLanes(count, lanes, (index) => nc.request(names.subject, encoded(index)), expectReceipt)
    })

  const kvGet = (fromReplica: boolean) =>
    round(async (count, nc) => {
      const kv = await new Kvm(nc).open(names.bucket, { allow_direct: fromReplica })
      if ((kv as unknown as { direct: boolean }).direct !== fromReplica)
        throw new Error("It is not the same kind of read")
      const check = (index: number, entry: Pick<Msg, "json"> | null) => expectOrder(index, entry?.json<Order>())
      return inLanes(count, inFlight, (index) => kv.get(orderAt(index).id), check)
    })

  return {
    publish: round(async (count, nc) => {
      const stopwatch = new Stopwatch(count)
      for (let index = 0; index < count; index++) nc.publish(names.subject, encoded(index))
      await nc.flush()
      return stopwatch.stop(count)
    }),

    subscribe,

    "subscriber-layer": subscribe,

    request: request(inFlight),

    "request-sequential": request(1),

    service: async (url, count) => {
      const [nc, responder] = await Promise.all([Nats2.connect(options(url)), Nats2.connect(options(url))])
      const service = await responder.services.add({ name: "bench", version: "1.0.0" })
      if (tuned) service.addEndpoint("place", { subject: names.subject, handler: (_, message) => answer(message) })
      else void each(service.addEndpoint("place", { subject: names.subject }), answer)
      await responder.flush()
      const measurement = await inLanes(count, inFlight, (i) => nc.request(names.subject, encoded(i)), expectReceipt)
      await Promise.all([nc.close(), responder.close()])
      return measurement
    },

    "jetstream-publish": round((count, nc) => {
      const js = jetstream(nc)
      return inLanes(count, inFlight, (index) => js.publish(names.subject, encoded(index)))
    }),

    consume: round(async (count, nc) => {
      const last = Promise.withResolvers<void>()
      let seen = 0
      const handle = (message: JsMsg): void => {
        expectOrder(seen++, message.json<Order>())
        message.ack()
        if (seen === count) last.resolve()
      }
      const { consumers } = await jetstreamManager(nc)
      const stopwatch = new Stopwatch(count)
      // The limit that the toolkit's workers have. The server's own, 1,000, would cut a pull of 2,000 short.
      await consumers.add(names.stream, {
        durable_name: "bench",
        ack_policy: AckPolicy.Explicit,
        max_ack_pending: 20_000
      })
      const consumer = await jetstream(nc).consumers.get(names.stream, "bench")
      const messages = await consumer.consume(tuned ? { callback: handle, max_messages: 2000 } : {})
      if (!tuned) void each(messages, handle)
      await last.promise
      await nc.flush()
      const measurement = stopwatch.stop(seen)
      await messages.close()
      return measurement
    }),

    "kv-get": kvGet(false),

    "kv-get-replica": kvGet(true),

    "kv-put": round(async (count, nc) => {
      const kv = await new Kvm(nc).open(names.bucket)
      return inLanes(count, inFlight, (index) => kv.put(orderAt(index).id, encoded(index)))
    }),

    "lock-handoff": round(async (count, ...connections) => {
      const rivals = [await new Kvm(connections[0]).create("locks"), await new Kvm(connections[1]).open("locks")]
      const take = async (index: number): Promise<void> => {
        while (!(await rivals[index % 2]!.create("bench", "held").catch(() => 0))) {
          await setTimeout(tuned ? 10 : 50 + Math.random() * 70)
        }
      }
      await take(1)
      const stopwatch = new Stopwatch(count)
      for (let index = 0; index < count; index++) {
        let releasedAt = 0
        const waiter = take(index).then(() => stopwatch.lap(releasedAt))
        await setTimeout(holdMillis(index))
        releasedAt = performance.now()
        await rivals[(index + 1) % 2]!.delete("bench")
        await waiter
      }
      return stopwatch.stopByMedian()
    }),

    "fast-ingest": round(async (count, nc) => {
      const stopwatch = new Stopwatch(count)
      const ingest = await startFastIngest(nc, names.subject, encoded(0), {
        allowGaps: false,
        ...(tuned && { ackInterval: 500 })
      })
      for (let index = 1; index < count - 1; index++) await ingest.add(names.subject, encoded(index))
      return stopwatch.stop((await ingest.last(names.subject, encoded(count - 1))).count)
    }),

    "atomic-batch": round(async (count, nc) => {
      const js = jetstream(nc)
      const stopwatch = new Stopwatch(count)
      for (let first = 0; first < count; first += batchSize) {
        const batch = await js.startBatch(names.subject, encoded(first))
        for (let index = 1; index < batchSize - 1; index++) batch.add(names.subject, encoded(first + index))
        await batch.commit(names.subject, encoded(first + batchSize - 1))
      }
      return stopwatch.stop(count)
    }),

    "object-put-mib": round(async (count, nc) => {
      const store = await new Objm(nc).open(names.bucket)
      const stopwatch = new Stopwatch(count)
      let left = count
      const pull = (source: ReadableStreamDefaultController) =>
        left-- > 0 ? source.enqueue(objectPart) : source.close()
      await store.put({ name: "object" }, new ReadableStream({ pull }))
      return stopwatch.stop(count)
    }),

    "object-get-mib": round(async (count, nc) => {
      const store = await new Objm(nc).open(names.bucket)
      const stopwatch = new Stopwatch(count)
      const { data, error } = (await store.get("object"))!
      let bytes = 0
      await data.pipeTo(new WritableStream({ write: (part) => void (bytes += part.length) }))
      if (await error) throw await error
      return stopwatch.stop(bytes / objectPart.length)
    })
  }
}
