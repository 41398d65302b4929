import { ChannelCredentials, type ChannelOptions, Client } from "@grpc/grpc-js";
import { USER_AGENT } from "./cancel.js";
import { limitOptions } from "./rpc.js";
import { type Pem, toPemBuffer } from "./tls.js";

interface ClientTls {
  /** In place of the system's authorities. */
  ca?: Pem | undefined;
  /** For a server that asks who is calling. */
  cert?: Pem | undefined;
  key?: Pem | undefined;
  /** The name on the server's certificate, where it is not the address's host. */
  serverName?: string | undefined;
}

export interface ConnectionOptions {
  /** Plaintext by default. */
  tls?: boolean | ClientTls | undefined;
  /** The largest message that is taken, in bytes. 4 MiB by default. */
  messageLimit?: number | undefined;
}

/** A channel that closes only after its last call. grpc-js would fail those still connecting. */
export class Connection {
  readonly channel: Client;
  #calls = 0;
  #closing = false;

  constructor(address: string, options: ConnectionOptions) {
    if (!/^(?!https?:).*:/.test(address)) {
      throw new TypeError(`"${address}" is not an address: write host:port, as in 127.0.0.1:50051`);
    }
    this.channel = new Client(address, credentialsFor(options), channelOptions(address, options));
  }

  async during<Result>(call: () => Promise<Result>): Promise<Result> {
    if (this.#closing) throw new Error("This client has been disconnected");
    this.#calls++;
    try {
      return await call();
    } finally {
      if (--this.#calls === 0 && this.#closing) this.channel.close();
    }
  }

  close(): void {
    this.#closing = true;
    if (this.#calls === 0) this.channel.close();
  }
}

function credentialsFor({ tls }: ConnectionOptions): ChannelCredentials {
  if (!tls) return ChannelCredentials.createInsecure();
  const pem = (option: "ca" | "cert" | "key"): Buffer | null =>
    tls === true || tls[option] === undefined ? null : toPemBuffer(option, tls[option]);
  return ChannelCredentials.createSsl(pem("ca"), pem("key"), pem("cert"));
}

function channelOptions(address: string, { tls, messageLimit }: ConnectionOptions): ChannelOptions {
  const serverName = typeof tls === "object" ? tls.serverName : undefined;
  const isLoopback = /^(?:localhost|127\.[\d.]+|\[::1\]):\d+$/.test(address);
  return {
    ...limitOptions(messageLimit),
    "grpc.primary_user_agent": USER_AGENT,
    ...(serverName && { "grpc.ssl_target_name_override": serverName }),
    // grpc-js would send even these to the proxy that https_proxy names.
    ...(isLoopback && { "grpc.enable_http_proxy": 0 }),
  };
}
