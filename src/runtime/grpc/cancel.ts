// Node ends an HTTP/2 stream before it resets it, so that for a moment a cancelled upload looks
// complete to the server, which may act on it. grpc-js has no way round that, so ours is to reach in.
import type { ClientDuplexStream } from "@grpc/grpc-js";
import { http2StreamsOf } from "./internals.js";

/** Tells our servers that this client's cancellations are clean. */
export const USER_AGENT = "gfgen";

export function cancelWithoutEnding(stream: ClientDuplexStream<Buffer, Buffer>): void {
  for (const inner of http2StreamsOf(stream)) Object.assign(inner, { end: () => inner });
  stream.cancel();
}

export function endsBeforeCancelling(userAgent = ""): boolean {
  return userAgent.includes("grpc-node-js") && !userAgent.startsWith(USER_AGENT);
}
