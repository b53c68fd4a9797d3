import * as Headers from "@effect-nats/core/Headers"
import * as Effect from "effect/Effect"
import type { PublishOptions, Service } from "../JetStream.ts"
import { type Failure, invalidOption } from "./errors.ts"
import { isCount, ttlRange, ttlText } from "./values.ts"

/** The header by which a stream recognises a repeated message. */
export const messageIdHeader = "Nats-Msg-Id"

// The server takes an empty header for none, and trims the others, so a guard would be dropped or two ids merged.
const isHeaderText = (value: unknown): boolean => typeof value === "string" && value !== "" && value === value.trim()
const notHeaderText = "it must be text that is not empty, and has no space at either end"
const notCount = "it must be a whole number from 0 up"
const expectations = new Set(["stream", "lastSequence", "lastSubjectSequence", "subject", "lastMessageId"])

/** The headers that stand for a publish's options, after the caller's own. Generates no message id. */
export const publishHeaders = (
  server: Pick<Service, "requireVersion">,
  options: Pick<PublishOptions, "headers" | "messageId" | "expect" | "ttl" | "rollup"> | undefined
): Effect.Effect<Headers.Headers, Failure> => {
  if (options === undefined) return Effect.succeed(Headers.empty)
  const { expect, messageId, rollup, ttl } = options
  const entries: Array<Headers.Entry> = []
  // An older server would ignore these headers, and store the message regardless.
  let newFeature: string | undefined

  if (messageId !== undefined && messageId !== false) {
    if (!isHeaderText(messageId)) return invalidOption("messageId", notHeaderText)
    entries.push([messageIdHeader, messageId])
  }
  if (expect !== undefined) {
    if (typeof expect !== "object" || expect === null) return invalidOption("expect", "it must be an object")
    for (const name in expect) {
      if (!expectations.has(name)) return invalidOption(`expect.${name}`, "there is no such expectation")
    }
  }
  if (expect?.stream !== undefined) {
    if (!isHeaderText(expect.stream)) return invalidOption("expect.stream", notHeaderText)
    entries.push(["Nats-Expected-Stream", expect.stream])
  }
  if (expect?.lastMessageId !== undefined) {
    if (!isHeaderText(expect.lastMessageId)) return invalidOption("expect.lastMessageId", notHeaderText)
    entries.push(["Nats-Expected-Last-Msg-Id", expect.lastMessageId])
  }
  if (expect?.lastSequence !== undefined) {
    if (!isCount(expect.lastSequence)) return invalidOption("expect.lastSequence", notCount)
    entries.push(["Nats-Expected-Last-Sequence", String(expect.lastSequence)])
  }
  if (expect?.lastSubjectSequence !== undefined) {
    if (!isCount(expect.lastSubjectSequence)) return invalidOption("expect.lastSubjectSequence", notCount)
    entries.push(["Nats-Expected-Last-Subject-Sequence", String(expect.lastSubjectSequence)])
  }
  if (expect?.subject !== undefined) {
    if (expect.lastSubjectSequence === undefined) return invalidOption("expect.subject", "it needs lastSubjectSequence")
    if (!isSubjectFilter(expect.subject)) return invalidOption("expect.subject", "it must be a subject or a filter")
    entries.push(["Nats-Expected-Last-Subject-Sequence-Subject", expect.subject])
    newFeature = "an expectation on another subject"
  }
  if (ttl !== undefined) {
    const text = ttlText(ttl)
    if (text === undefined) return invalidOption("ttl", ttlRange)
    entries.push(["Nats-TTL", text])
    newFeature = "a message TTL"
  }
  if (rollup !== undefined) {
    if (rollup !== "subject" && rollup !== "all") return invalidOption("rollup", `it must be "subject" or "all"`)
    entries.push(["Nats-Rollup", rollup === "all" ? "all" : "sub"])
  }

  const headers = Headers.merge(options.headers, entries)
  return newFeature === undefined
    ? Effect.succeed(headers)
    : Effect.as(server.requireVersion(newFeature, "2.11"), headers)
}

const isSubjectFilter = (text: string): boolean => /^[^\s.]+(?:\.[^\s.]+)*$/.test(text)
