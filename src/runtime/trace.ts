// W3C Trace Context.
import { randomUUID } from "node:crypto";

export interface Trace {
  readonly traceId: string;
  readonly flags: string;
}

const TRACEPARENT =
  /^(?!ff)[\da-f]{2}-(?!0{32})([\da-f]{32})-(?!0{16})[\da-f]{16}-([\da-f]{2})(?:-|$)/;
const SAMPLED = "01";

/** Joins the caller's trace, or starts one. */
export function continueTrace(traceparent: string | undefined): Trace {
  const [, traceId = randomHex(), flags = SAMPLED] = TRACEPARENT.exec(traceparent ?? "") ?? [];
  return { traceId, flags };
}

export function newSpan({ traceId, flags }: Trace): string {
  return `00-${traceId}-${randomHex().slice(16)}-${flags}`;
}

/** Node draws UUIDs from a pool, which is far quicker than asking for bytes each time. */
function randomHex(): string {
  return randomUUID().replaceAll("-", "");
}
