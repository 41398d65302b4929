// What this process knows of one service's instances. It is shared by all the clients of that service.
import { Code } from "../errors.js";
import { UpstreamError } from "../for-caller.js";
import { reasonOf } from "../reason.js";
import { within } from "../timer.js";
import type { Balancer, Candidate } from "./balancers.js";
import {
  checkName,
  checkRegistry,
  type Instance,
  PACE,
  parseEndpoint,
  type Registry,
} from "./registry.js";

export interface DiscoveryOptions {
  /** Where names are looked up. `fileRegistry()` by default. */
  registry?: Registry | undefined;
  /** `roundRobin()` by default. */
  balancer?: Balancer | undefined;
}

/** For a call by name that has no timeout of its own, in milliseconds. */
export const DEFAULT_TIMEOUT = 30_000;

/** A registry that is back from an outage may be empty, until each instance has registered again. */
const GRACE = 15_000;

export type Protocol = "http" | "grpc";
export type Listed = { -readonly [Key in keyof Candidate]: Candidate[Key] };

const directories = new WeakMap<Registry, Map<string, Directory>>();

export function directoryOf(registry: Registry, name: string, protocol: Protocol): Directory {
  checkName(name);
  checkRegistry(registry);
  const known = directories.get(registry) ?? new Map<string, Directory>();
  const directory = known.get(`${protocol} ${name}`) ?? new Directory(registry, name, protocol);
  directories.set(registry, known.set(`${protocol} ${name}`, directory));
  return directory;
}

export class Directory {
  readonly name: string;
  readonly #registry: Registry;
  readonly #protocol: Protocol;
  readonly #followers = new Set<() => void>();
  #candidates: readonly Listed[] = [];
  #isOfOtherProtocol = false;
  /** Of the last look. */
  #failure: { readonly error: unknown } | undefined;
  /** The addresses that were in use when the registry last failed, and until when they are kept. */
  #spared = { addresses: new Set<string>(), until: 0 };
  #looking: Promise<void> | undefined;
  #hasChanged = false;
  #isStale = true;
  #timer: NodeJS.Timeout | undefined;
  #unwatch: (() => void) | undefined;

  constructor(registry: Registry, name: string, protocol: Protocol) {
    this.name = name;
    this.#registry = registry;
    this.#protocol = protocol;
  }

  get candidates(): readonly Listed[] {
    return this.#candidates;
  }

  /** Whether the registry has yet to be asked, since this began to be followed. */
  get isStale(): boolean {
    return this.#isStale;
  }

  /** Keeps the candidates up to date, and calls `onUpdate`, until what it returns is called. */
  follow(onUpdate: () => void): () => void {
    if (this.#followers.size === 0) {
      this.#isStale = true;
      this.#unwatch = this.#registry.watch?.(this.name, () => this.#onChange());
      void this.look();
    }
    this.#followers.add(onUpdate);
    return () => {
      if (!this.#followers.delete(onUpdate) || this.#followers.size > 0) return;
      clearTimeout(this.#timer);
      this.#unwatch?.();
    };
  }

  /** Asks the registry, unless that is under way. Never rejects. */
  look(): Promise<void> {
    return (this.#looking ??= this.#look());
  }

  /** Why there is no candidate. */
  absence(): UpstreamError {
    const { name } = this;
    const { description } = this.#registry;
    const failure = this.#failure;
    if (failure) {
      const message = `The service ${name} cannot be looked up in ${description}: ${reasonOf(failure.error)}`;
      return new UpstreamError(Code.ServerBusy, message, { cause: failure.error });
    }
    const protocol = this.#protocol === "http" ? "HTTP" : "gRPC";
    const message = this.#isOfOtherProtocol
      ? `The service ${name} is in ${description}, but no instance of it speaks ${protocol}`
      : `No service named ${name} is in ${description}: start it with that name and that registry`;
    return new UpstreamError(Code.ServerBusy, message);
  }

  #onChange(): void {
    this.#hasChanged = true;
    // A registry that is down is asked at a steady pace, however often it says so.
    if (!this.#failure) void this.look();
  }

  async #look(): Promise<void> {
    clearTimeout(this.#timer);
    // A registry's own code may throw at once, or tell of a change from inside `find`.
    await Promise.resolve();
    await this.#ask();
    // The callers that are waiting would fail for want of an instance that has just come.
    if (this.#hasChanged && !this.#failure && this.#candidates.length === 0) await this.#ask();
    this.#looking = undefined;
    if (this.#followers.size === 0) return;
    const pause = this.#failure ? PACE.retry : this.#hasChanged ? 10 : PACE.poll;
    this.#timer = setTimeout(() => void this.look(), pause).unref();
  }

  async #ask(): Promise<void> {
    this.#hasChanged = false;
    try {
      this.#take(await within(PACE.timeout, this.#registry.find(this.name)));
    } catch (error) {
      this.#failure = { error };
    }
    this.#isStale = false;
    for (const onUpdate of this.#followers) onUpdate();
  }

  #take(instances: readonly Instance[]): void {
    const before = new Map(this.#candidates.map((one) => [one.address, one]));
    if (this.#failure) {
      this.#spared = { addresses: new Set(before.keys()), until: performance.now() + GRACE };
    }
    const fitting = instances.filter(({ metadata }) => speaks(metadata, this.#protocol));
    const after = new Map<string, Listed>();
    for (const { endpoints, metadata } of fitting) {
      for (const address of endpoints.filter(parseEndpoint)) {
        const listed = before.get(address) ?? { address, inFlight: 0 };
        after.set(address, Object.assign(listed, { metadata, weight: weightIn(metadata) }));
      }
    }
    for (const address of performance.now() < this.#spared.until ? this.#spared.addresses : []) {
      const listed = before.get(address);
      if (listed) after.set(address, listed);
    }
    this.#candidates = [...after.values()];
    this.#isOfOtherProtocol = fitting.length < instances.length;
    this.#failure = undefined;
  }
}

/** One that does not say is taken to speak either. */
function speaks({ protocol: said }: Instance["metadata"], protocol: Protocol): boolean {
  return typeof said !== "string" || said.startsWith(protocol);
}

function weightIn({ weight }: Instance["metadata"]): number {
  const number = Number(weight ?? 1);
  return Number.isFinite(number) && number >= 0 ? number : 1;
}
