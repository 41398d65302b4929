// What grpc-js does not offer, taken from inside it. Tests fail if that changes.
import type { ClientHttp2Stream } from "node:http2";

/** What leads from a call to its HTTP/2 streams. */
const LINKS = ["call", "nextCall", "child", "underlyingCalls"];

export function http2StreamsOf(stream: object): ClientHttp2Stream[] {
  const layers = new Set([stream as Record<string, unknown>]);
  for (const layer of layers) {
    for (const inner of LINKS.flatMap((link) => layer[link] ?? [])) {
      layers.add(inner as Record<string, unknown>);
    }
  }
  return [...layers].flatMap(({ http2Stream }) =>
    http2Stream ? [http2Stream as ClientHttp2Stream] : [],
  );
}
