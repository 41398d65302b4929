// Gives grpc-js the instances of a service, through its own interfaces.
import { type ChannelOptions, experimental, status as Status } from "@grpc/grpc-js";
import type { Balancer } from "../../discovery/balancers.js";
import type { Directory } from "../../discovery/directory.js";
import { MOST_SENDS } from "../../discovery/failover.js";
import { parseEndpoint } from "../../discovery/registry.js";
import type { Rpc } from "../rpc.js";
import { POLICY, type Routing, ROUTING, registerBalancer } from "./balancer.js";

const SCHEME = "gfgen";

class NameResolver implements experimental.Resolver {
  readonly #directory: Directory;
  readonly #listener: experimental.ResolverListener;
  #stop: (() => void) | undefined;

  constructor(
    _: experimental.GrpcUri,
    listener: experimental.ResolverListener,
    options: ChannelOptions,
  ) {
    this.#directory = (options[ROUTING] as () => Routing)().directory;
    this.#listener = listener;
  }

  /** It is also the name that a server's certificate must have. */
  static getDefaultAuthority({ path }: experimental.GrpcUri): string {
    return path;
  }

  updateResolution(): void {
    this.#stop ??= this.#directory.follow(() => this.#report());
    process.nextTick(() => {
      if (this.#stop && !this.#directory.isStale) this.#report();
    });
  }

  destroy(): void {
    this.#stop?.();
    this.#stop = undefined;
  }

  #report(): void {
    const endpoints = this.#directory.candidates.map(({ address }) => ({
      addresses: [parseEndpoint(address) ?? []].flat(),
    }));
    this.#listener(experimental.statusOrFromValue(endpoints), {}, null, "");
  }
}

/** What a grpc-js client needs to call a service by its name. */
export function channelByName(
  directory: Directory,
  balancer: Balancer,
  rpcs: readonly Rpc[],
): { target: string; options: ChannelOptions } {
  experimental.registerResolver(SCHEME, NameResolver);
  registerBalancer();
  // grpc-js itself sends again what never left, and these it sends again if no response had begun.
  const repeatable = rpcs
    .filter(({ idempotent }) => idempotent)
    .map(({ operation }) => operation.split("/"))
    .map(([service, method]) => ({ service, method }));
  const retryPolicy = {
    maxAttempts: MOST_SENDS,
    initialBackoff: "0.01s",
    maxBackoff: "0.1s",
    backoffMultiplier: 2,
    retryableStatusCodes: [Status.UNAVAILABLE],
  };
  const config = {
    loadBalancingConfig: [{ [POLICY]: {} }],
    methodConfig: repeatable.length > 0 ? [{ name: repeatable, retryPolicy }] : [],
  };
  return {
    target: `${SCHEME}:///${encodeURIComponent(directory.name)}`,
    options: {
      // A function, since grpc-js prints its options as JSON.
      [ROUTING]: (): Routing => ({ directory, balancer }),
      "grpc.service_config": JSON.stringify(config),
      "grpc.max_reconnect_backoff_ms": 3000,
      "grpc.enable_http_proxy": 0,
    },
  };
}
