// What grpc-js does not offer, taken from inside it. Tests fail if that changes.
import type { ClientHttp2Stream } from "node:http2";
import { isIP } from "node:net";
import type { ConnectionOptions } from "node:tls";
import type { ChannelCredentials } from "@grpc/grpc-js";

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

interface Connector {
  readonly connectionOptions?: ConnectionOptions;
}

/**
 * grpc-js gives TLS the host as the server's name even when it is an IP address. RFC 6066 forbids that,
 * and Node 26 throws. With no name, the certificate is still checked against the address.
 */
export function omitIpServerName(credentials: ChannelCredentials): ChannelCredentials {
  const create = credentials._createSecureConnector.bind(credentials);
  credentials._createSecureConnector = (...args) => {
    const connector = create(...args);
    const { connectionOptions: options } = connector as Connector;
    if (isIP(options?.servername ?? "")) delete options?.servername;
    return connector;
  };
  return credentials;
}
