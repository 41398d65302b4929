import { ChannelCredentials, type ChannelOptions, Client } from "@grpc/grpc-js";
import { roundRobin } from "../discovery/balancers.js";
import { type Directory, directoryOf, type DiscoveryOptions } from "../discovery/directory.js";
import { fileRegistry } from "../discovery/file.js";
import { channelByName } from "./by-name/resolver.js";
import { USER_AGENT } from "./cancel.js";
import { omitIpServerName } from "./internals.js";
import { proxyOptionsFor } from "./proxy.js";
import { limitOptions, type Rpc } from "./rpc.js";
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

export interface ConnectionOptions extends DiscoveryOptions {
  /** Plaintext by default. */
  tls?: boolean | ClientTls | undefined;
  /** The largest message that is taken, in bytes. 4 MiB by default. */
  messageLimit?: number | undefined;
}

/** A channel that closes only after its last call. grpc-js would fail those still connecting. */
export class Connection {
  readonly channel: Client;
  readonly #directory: Directory | undefined;
  #unfollow: (() => void) | undefined;
  #calls = 0;
  #closing = false;

  /** As in GoFrame, a target with no colon is the name of a service. */
  constructor(target: string, rpcs: readonly Rpc[], options: ConnectionOptions) {
    if (/^https?:/.test(target)) {
      throw new TypeError(`"${target}" is not an address: write host:port, as in 127.0.0.1:50051`);
    }
    const { registry = fileRegistry(), balancer = roundRobin() } = options;
    this.#directory = target.includes(":") ? undefined : directoryOf(registry, target, "grpc");
    const route = this.#directory
      ? channelByName(this.#directory, balancer, rpcs)
      : { target, options: proxyOptionsFor(target) };
    this.channel = new Client(route.target, credentialsFor(options), {
      ...channelOptions(options),
      ...route.options,
    });
  }

  get isByName(): boolean {
    return this.#directory !== undefined;
  }

  /** Undefined if there is an instance to call. Otherwise it asks for one, and rejects if there is none. */
  lookUp(): Promise<void> | undefined {
    const directory = this.#directory;
    if (!directory) return undefined;
    this.#unfollow ??= directory.follow(() => {});
    if (directory.candidates.length > 0 && !directory.isStale) return undefined;
    return directory.look().then(() => {
      if (directory.candidates.length === 0) throw directory.absence();
    });
  }

  async during<Result>(call: () => Promise<Result>): Promise<Result> {
    if (this.#closing) throw new Error("This client has been disconnected");
    this.#calls++;
    try {
      return await call();
    } finally {
      if (--this.#calls === 0 && this.#closing) this.#end();
    }
  }

  close(): void {
    this.#closing = true;
    if (this.#calls === 0) this.#end();
  }

  #end(): void {
    this.channel.close();
    this.#unfollow?.();
  }
}

function credentialsFor({ tls }: ConnectionOptions): ChannelCredentials {
  if (!tls) return ChannelCredentials.createInsecure();
  const pem = (option: "ca" | "cert" | "key"): Buffer | null =>
    tls === true || tls[option] === undefined ? null : toPemBuffer(option, tls[option]);
  return omitIpServerName(ChannelCredentials.createSsl(pem("ca"), pem("key"), pem("cert")));
}

function channelOptions({ tls, messageLimit }: ConnectionOptions): ChannelOptions {
  const serverName = typeof tls === "object" ? tls.serverName : undefined;
  return {
    ...limitOptions(messageLimit),
    "grpc.primary_user_agent": USER_AGENT,
    ...(serverName && { "grpc.ssl_target_name_override": serverName }),
  };
}
