// Keeps a connection to each instance, and has the user's balancer choose among those that are up.
import {
  type ChannelOptions,
  connectivityState as State,
  experimental,
  Metadata,
  status as Status,
} from "@grpc/grpc-js";
import { type Balancer, pick } from "../../discovery/balancers.js";
import type { Directory, Listed } from "../../discovery/directory.js";
import { reasonOf } from "../../reason.js";

export const POLICY = "gfgen";
/** The channel option that gives a `Routing`. */
export const ROUTING = `${experimental.SUBCHANNEL_ARGS_EXCLUDE_KEY_PREFIX}.gfgen`;

/** The calls that are waiting would all go to the first to connect, so the others get this many milliseconds. */
const PATIENCE = 100;

export interface Routing {
  readonly directory: Directory;
  readonly balancer: Balancer;
}

export function registerBalancer(): void {
  experimental.registerLoadBalancerType(POLICY, InstanceBalancer, Config);
}

class Config implements experimental.TypedLoadBalancingConfig {
  static createFromJson(): Config {
    return new Config();
  }

  getLoadBalancerName(): string {
    return POLICY;
  }

  toJsonObject(): object {
    return { [POLICY]: {} };
  }
}

class InstanceBalancer implements experimental.LoadBalancer {
  readonly #helper: experimental.ChannelControlHelper;
  readonly #leaves = new Map<Listed, experimental.LeafLoadBalancer>();
  #routing: Routing | undefined;
  #lastError = "";
  #isServing = false;
  #patience: NodeJS.Timeout | undefined;

  constructor(helper: experimental.ChannelControlHelper) {
    this.#helper = helper;
  }

  updateAddressList(
    endpoints: experimental.StatusOr<experimental.Endpoint[]>,
    _: experimental.TypedLoadBalancingConfig,
    options: ChannelOptions,
  ): boolean {
    const routing = (options[ROUTING] as () => Routing)();
    const { candidates } = routing.directory;
    // Nothing is reported of a list that is half made.
    this.#routing = undefined;
    for (const [candidate, leaf] of this.#leaves) {
      if (!candidates.includes(candidate) && this.#leaves.delete(candidate)) leaf.destroy();
    }
    const helper = experimental.createChildChannelControlHelper(this.#helper, {
      updateState: (_state, _picker, error) => {
        this.#lastError = error ?? this.#lastError;
        this.#report();
      },
      requestReresolution: () => {},
    });
    for (const [index, candidate] of candidates.entries()) {
      const endpoint = endpoints.ok && endpoints.value[index];
      if (!endpoint || this.#leaves.has(candidate)) continue;
      const leaf = new experimental.LeafLoadBalancer(endpoint, helper, options, "");
      this.#leaves.set(candidate, leaf);
      leaf.startConnecting();
    }
    this.#routing = routing;
    this.#report();
    return true;
  }

  /** Each connection is made again as soon as it is lost. */
  exitIdle(): void {}

  resetBackoff(): void {}

  destroy(): void {
    for (const leaf of this.#leaves.values()) leaf.destroy();
    this.#leaves.clear();
    clearTimeout(this.#patience);
    this.#routing = undefined;
  }

  getTypeName(): string {
    return POLICY;
  }

  #report(isOutOfPatience = false): void {
    if (!this.#routing) return;
    const { directory, balancer } = this.#routing;
    const inState = (state: State): [Listed, experimental.LeafLoadBalancer][] =>
      [...this.#leaves].filter(([, leaf]) => leaf.getConnectivityState() === state);
    const ready = new Map(inState(State.READY).map(([one, leaf]) => [one, leaf.getPicker()]));
    this.#isServing =
      ready.size > 0 &&
      (this.#isServing || isOutOfPatience || inState(State.CONNECTING).length === 0);
    if (ready.size > 0 && !this.#isServing) {
      this.#patience ??= setTimeout(() => this.#report(true), PATIENCE);
    } else {
      clearTimeout(this.#patience);
      this.#patience = undefined;
    }

    if (this.#isServing) {
      this.#helper.updateState(State.READY, pickerAmong(ready, balancer), null);
    } else if (inState(State.TRANSIENT_FAILURE).length < this.#leaves.size) {
      this.#helper.updateState(State.CONNECTING, new experimental.QueuePicker(this), null);
    } else {
      const details =
        this.#leaves.size === 0
          ? directory.absence().message
          : `No instance of ${directory.name} can be reached: ${this.#lastError}`;
      const picker = new experimental.UnavailablePicker({ details });
      this.#helper.updateState(State.TRANSIENT_FAILURE, picker, details);
    }
    for (const [, leaf] of inState(State.IDLE)) leaf.exitIdle();
  }
}

function pickerAmong(
  ready: ReadonlyMap<Listed, experimental.Picker>,
  balancer: Balancer,
): experimental.Picker {
  const candidates = [...ready.keys()];
  const choose = (args: experimental.PickArgs): experimental.PickResult => {
    const chosen = pick(balancer, candidates);
    return {
      ...(ready.get(chosen) as experimental.Picker).pick(args),
      onCallStarted: () => chosen.inFlight++,
      onCallEnded: () => chosen.inFlight--,
    };
  };
  return {
    pick(args) {
      try {
        return choose(args);
      } catch (error) {
        return {
          pickResultType: experimental.PickResultType.DROP,
          status: { code: Status.INTERNAL, details: reasonOf(error), metadata: new Metadata() },
          subchannel: null,
          onCallStarted: null,
          onCallEnded: null,
        };
      }
    },
  };
}
