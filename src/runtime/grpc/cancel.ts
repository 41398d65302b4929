// Node ends an HTTP/2 stream before it resets it, so that for a moment a cancelled upload looks
// complete to the server, which may act on it. grpc-js has no way round that, so ours is to reach in.
import type { ClientDuplexStream } from "@grpc/grpc-js";

/** Tells our servers that this client's cancellations are clean. */
export const USER_AGENT = "gfgen";

/** What leads from a grpc-js call to its HTTP/2 streams. A test fails if this changes. */
const LINKS = ["call", "nextCall", "child", "underlyingCalls"];

export function cancelWithoutEnding(stream: ClientDuplexStream<Buffer, Buffer>): void {
  const layers = new Set<Record<string, unknown>>([{ call: stream.call }]);
  for (const layer of layers) {
    const { http2Stream } = layer;
    if (http2Stream) Object.assign(http2Stream, { end: () => http2Stream });
    for (const inner of LINKS.flatMap((link) => layer[link] ?? [])) {
      layers.add(inner as Record<string, unknown>);
    }
  }
  stream.cancel();
}

export function endsBeforeCancelling(userAgent = ""): boolean {
  return userAgent.includes("grpc-node-js") && !userAgent.startsWith(USER_AGENT);
}
