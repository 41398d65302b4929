// W3C Trace Context.
import { randomBytes } from "node:crypto";

export interface Trace {
  readonly traceId: string;
  readonly flags: string;
}

const TRACEPARENT =
  /^(?!ff)[\da-f]{2}-(?!0{32})([\da-f]{32})-(?!0{16})[\da-f]{16}-([\da-f]{2})(?:-|$)/;
const SAMPLED = "01";

/** Joins the caller's trace, or starts one. */
export function continueTrace(traceparent: string | undefined): Trace {
  const match = traceparent === undefined ? null : TRACEPARENT.exec(traceparent);
  return { traceId: match?.[1] ?? randomHex(32), flags: match?.[2] ?? SAMPLED };
}

export function newSpan({ traceId, flags }: Trace): string {
  return `00-${traceId}-${randomHex(16)}-${flags}`;
}

let pool = "";
let drawn = 0;

/** From a pool, which is far quicker than asking for bytes each time. */
function randomHex(length: number): string {
  if (drawn + length > pool.length) [pool, drawn] = [randomBytes(4096).toString("hex"), 0];
  return pool.slice(drawn, (drawn += length));
}
