import { ChannelCredentials, type ChannelOptions, Client as Channel } from "@grpc/grpc-js";
import { Code } from "../errors.js";
import { UpstreamError } from "../for-caller.js";
import type { ServiceType } from "../proto/file.js";
import { type CallOptions, type MetadataValues, ownOptions } from "./call-options.js";
import { exchange, type OutgoingCall } from "./exchange.js";
import { pull } from "./pull.js";
import { limitOptions, type Rpc, rpcsOf } from "./rpc.js";
import { type Pem, toPemBuffer } from "./tls.js";

/**
 * Runs around a call. `next` makes it, and may be called again to retry. It resolves with the
 * response, or once the last of a stream is read. What the interceptor returns is the response.
 */
export type ClientInterceptor = (call: OutgoingCall, next: () => Promise<unknown>) => unknown;

interface ClientTls {
  /** In place of the system's authorities. */
  ca?: Pem | undefined;
  /** For a server that asks who is calling. */
  cert?: Pem | undefined;
  key?: Pem | undefined;
  /** The name on the server's certificate, where it is not the address's host. */
  serverName?: string | undefined;
}

export interface ConnectOptions {
  /** Plaintext by default. */
  tls?: boolean | ClientTls | undefined;
  /** Sent with every call. */
  metadata?: MetadataValues | undefined;
  /** Milliseconds from the start of each call to its deadline. No limit by default. */
  timeout?: number | undefined;
  /** The outermost first. */
  interceptors?: readonly ClientInterceptor[] | undefined;
  /** The largest message that is taken, in bytes. 4 MiB by default. */
  messageLimit?: number | undefined;
}

const channels = new WeakMap<object, Channel>();

/** It connects at the first call, and again whenever it has to. */
export function connect<Client>(
  service: ServiceType<Client, unknown>,
  address: string,
  options: ConnectOptions = {},
): Client {
  if (!/^(?!https?:).*:/.test(address)) {
    throw new TypeError(`"${address}" is not an address: write host:port, as in 127.0.0.1:50051`);
  }
  const channel = new Channel(address, credentialsFor(options), channelOptions(address, options));
  const client = Object.fromEntries(
    rpcsOf(service.typeName, service.internal).map((rpc) => [
      rpc.method,
      methodFor(rpc, channel, options),
    ]),
  );
  channels.set(client, channel);
  return client as Client;
}

/** Closes the client's connection. Calls that are under way run to their end. */
export function disconnect(client: object): void {
  const channel = channels.get(client);
  if (!channel) throw new TypeError("disconnect takes what connect returned");
  channel.close();
}

function methodFor(
  rpc: Rpc,
  channel: Channel,
  shared: ConnectOptions,
): (req: unknown, options?: CallOptions) => unknown {
  const { interceptors = [] } = shared;
  return (req, given = {}) => {
    const options = ownOptions(given);
    const layers = [shared.metadata, { traceparent: options.traceparent }, options.metadata];
    const call: OutgoingCall = {
      operation: rpc.operation,
      req,
      metadata: mergeMetadata(layers),
      timeout: options.timeout ?? shared.timeout,
    };
    const responses = (): AsyncGenerator => exchange(channel, rpc, call, options);
    const intercept = async (make: () => Promise<unknown>, index = 0): Promise<unknown> => {
      const interceptor = interceptors[index];
      return interceptor ? interceptor(call, () => intercept(make, index + 1)) : make();
    };

    if (!rpc.resStream) return intercept(() => onlyOne(responses(), rpc));
    return pull((emit) =>
      intercept(async () => {
        for await (const message of responses()) if (!(await emit(message))) break;
      }),
    );
  };
}

function mergeMetadata(layers: readonly (MetadataValues | undefined)[]): OutgoingCall["metadata"] {
  const entries = layers
    .flatMap((layer) => Object.entries(layer ?? {}))
    .filter(([, value]) => value !== undefined);
  return Object.fromEntries(entries.map(([key, value]) => [key.toLowerCase(), value]));
}

async function onlyOne(responses: AsyncIterable<unknown>, { operation }: Rpc): Promise<unknown> {
  const received: unknown[] = [];
  for await (const message of responses) if (received.push(message) > 1) break;
  if (received.length === 1) return received[0];
  throw new UpstreamError(Code.InternalError, `${operation} did not answer with one message`);
}

function credentialsFor({ tls }: ConnectOptions): ChannelCredentials {
  if (!tls) return ChannelCredentials.createInsecure();
  const pem = (option: "ca" | "cert" | "key"): Buffer | null =>
    tls === true || tls[option] === undefined ? null : toPemBuffer(option, tls[option]);
  return ChannelCredentials.createSsl(pem("ca"), pem("key"), pem("cert"));
}

function channelOptions(address: string, { tls, messageLimit }: ConnectOptions): ChannelOptions {
  const serverName = typeof tls === "object" ? tls.serverName : undefined;
  const isLoopback = /^(?:localhost|127\.[\d.]+|\[::1\]):\d+$/.test(address);
  return {
    ...limitOptions(messageLimit),
    ...(serverName && { "grpc.ssl_target_name_override": serverName }),
    // grpc-js would send even these to the proxy that https_proxy names.
    ...(isLoopback && { "grpc.enable_http_proxy": 0 }),
  };
}
