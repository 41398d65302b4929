// A `fetch` that takes a URL's host for the name of a service.
import { LONGEST_TIMER } from "../timer.js";
import { OWN_TIMEOUT } from "../wire/endpoint.js";
import { roundRobin } from "./balancers.js";
import {
  DEFAULT_TIMEOUT,
  type Directory,
  directoryOf,
  type DiscoveryOptions,
} from "./directory.js";
import { sendToAny } from "./failover.js";
import { fileRegistry } from "./file.js";
import { checkRegistry } from "./registry.js";

export interface DiscoveryFetchOptions extends DiscoveryOptions {
  /** Milliseconds to wait for a reply, or for a stream to begin, unless the SDK has a timeout. 30 seconds by default. */
  timeout?: number | undefined;
}

/** A service that has not been called for this long is no longer watched. */
const IDLE = 600_000;

/** By hand, since `URL` would change the case of a name. A host with a port is no name. */
const BY_NAME = /^(https?):\/\/([^/?#:@]+)([/?#].*)?$/is;

const idleTimers = new Map<Directory, NodeJS.Timeout>();

export function discoveryFetch(
  options: DiscoveryFetchOptions = {},
): (input: string | URL | Request, init?: RequestInit) => Promise<Response> {
  const { registry = fileRegistry(), balancer = roundRobin(), timeout = DEFAULT_TIMEOUT } = options;
  checkRegistry(registry);
  return async (input, given = {}) => {
    const url = input instanceof Request ? input.url : String(input);
    const [, scheme, name, rest = "/"] = BY_NAME.exec(url) ?? [];
    if (!scheme || !name) return fetch(input, given);

    const init = input instanceof Request ? await initOf(new Request(input, given)) : given;
    const directory = directoryOf(registry, name, "http");
    keepFollowing(directory);
    const timer = new AbortController();
    const expire = (): void =>
      timer.abort(new DOMException(`${name} did not answer in ${timeout} ms`, "TimeoutError"));
    const isTimed = !(OWN_TIMEOUT in given) && timeout > 0 && timeout <= LONGEST_TIMER;
    const handle = isTimed ? setTimeout(expire, timeout) : undefined;
    const signal = init.signal ? AbortSignal.any([init.signal, timer.signal]) : timer.signal;
    try {
      return await sendToAny(directory, balancer, { scheme, rest, init: { ...init, signal } });
    } finally {
      clearTimeout(handle);
    }
  };
}

function keepFollowing(directory: Directory): void {
  if (idleTimers.get(directory)?.refresh()) return;
  const stop = directory.follow(() => {});
  const forget = (): void => {
    idleTimers.delete(directory);
    stop();
  };
  idleTimers.set(directory, setTimeout(forget, IDLE).unref());
}

/** With its body read, so that it can be sent again. */
async function initOf(request: Request): Promise<RequestInit> {
  const { method, headers, redirect, signal } = request;
  return { method, headers, redirect, signal, body: request.body && (await request.blob()) };
}
