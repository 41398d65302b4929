// How a server with a name joins a registry, and leaves it.
import { setTimeout as sleep } from "node:timers/promises";
import type { Logger } from "../context.js";
import { LONGEST_TIMER } from "../timer.js";
import { announce } from "./announce.js";
import { endpointsFrom } from "./endpoints.js";
import { fileRegistry } from "./file.js";
import { checkName, checkRegistry, type Registry } from "./registry.js";

export interface JoiningOptions {
  /** What clients call it by. With a name, the server registers, and its port is any free one by default. */
  name?: string | undefined;
  /** `fileRegistry()` by default. */
  registry?: Registry | undefined;
  /** What it registers, each as `host:port` or `host`, where that is not what it listens on. */
  endpoints?: readonly string[] | undefined;
  /** Its share of the calls, for a weighted balancer. */
  weight?: number | undefined;
  /** Milliseconds from deregistering to closing, for clients to hear of it. 1 second by default. */
  drainDelay?: number | undefined;
}

/** Where a server listens, and what it speaks. */
export interface Listener {
  /** With brackets, if it is IPv6. */
  readonly host: string;
  readonly port: number;
  readonly metadata: Readonly<Record<string, unknown>>;
}

export function checkJoining({ name, registry, weight, endpoints }: JoiningOptions): void {
  if (name !== undefined) checkName(name);
  if (registry !== undefined) checkRegistry(registry);
  if (registry && name === undefined) {
    throw new TypeError("A server with a registry needs a name: give serve one, or the config");
  }
  if (weight !== undefined && !(Number.isSafeInteger(weight) && weight >= 0)) {
    throw new RangeError(`weight must be a whole number from 0 up, not ${weight}`);
  }
  if (endpoints !== undefined && !Array.isArray(endpoints)) {
    throw new TypeError('endpoints takes a list, as ["10.0.0.5:8000"]');
  }
}

/** Returns the function that leaves, or nothing for a server with no name. */
export async function join(
  options: JoiningOptions,
  { host, port, metadata }: Listener,
  logger: Logger,
): Promise<(() => Promise<void>) | undefined> {
  const { name, registry = fileRegistry(), weight, drainDelay = 1000 } = options;
  if (name === undefined) return undefined;
  const endpoints = endpointsFrom(options.endpoints?.length ? options.endpoints : [host], port);
  const deregister = await announce(
    registry,
    { name, endpoints, metadata: { ...metadata, ...(weight !== undefined && { weight }) } },
    logger,
  );
  return async () => {
    await deregister();
    await sleep(Math.min(drainDelay, LONGEST_TIMER));
  };
}
