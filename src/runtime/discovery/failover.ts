// Sends an HTTP request to one instance, and to another when that can do no harm.
import { Code } from "../errors.js";
import { UpstreamError } from "../for-caller.js";
import { reasonOf } from "../reason.js";
import { unlessAborted } from "../timer.js";
import { type Balancer, pick } from "./balancers.js";
import { buffered } from "./buffered-response.js";
import type { Directory, Listed } from "./directory.js";

export interface Outgoing {
  readonly scheme: string;
  /** The path and the query. */
  readonly rest: string;
  readonly init: RequestInit & { readonly signal: AbortSignal };
}

const IDEMPOTENT = ["GET", "HEAD", "OPTIONS", "PUT", "DELETE"];
/** A request that kills whatever it reaches must not reach them all. */
export const MOST_SENDS = 3;
/** For this many milliseconds after it failed, an instance is tried last. */
const AVOIDED = 2000;

const failedAt = new WeakMap<Listed, number>();

export async function sendToAny(
  directory: Directory,
  balancer: Balancer,
  outgoing: Outgoing,
): Promise<Response> {
  const { signal, method = "GET", body, redirect = "follow" } = outgoing.init;
  const isIdempotent = IDEMPOTENT.includes(method.toUpperCase());
  const isOneOff = typeof body === "object" && body !== null && Symbol.asyncIterator in body;
  // Behind a redirect, a refused connection would pass for a request that was never sent.
  const stopsAtRedirect = !isOneOff && redirect === "follow";
  const init: RequestInit = { ...outgoing.init, redirect: stopsAtRedirect ? "manual" : redirect };

  const tried = new Set<string>();
  const untried = (): Listed[] => directory.candidates.filter(({ address }) => !tried.has(address));
  let failure: UpstreamError | undefined;
  for (let sends = 0; ;) {
    if (untried().length === 0 || directory.isStale) await unlessAborted(signal, directory.look());
    if (untried().length === 0) throw failure ?? directory.absence();
    const target = pick(balancer, healthiest(untried()));
    tried.add(target.address);

    const response = await sendTo(target, outgoing, init);
    if (!(response instanceof Error)) {
      return stopsAtRedirect ? follow(response, outgoing.init) : response;
    }
    const message = `The call to ${directory.name} at ${target.address} failed: ${reasonOf(response)}`;
    failure = new UpstreamError(Code.ServerBusy, message, { cause: response });
    const isSafe =
      wasNeverSent(response) || (isIdempotent && wasCutOff(response) && ++sends < MOST_SENDS);
    if (isOneOff || !isSafe) throw failure;
  }
}

function healthiest(candidates: Listed[]): Listed[] {
  const since = performance.now() - AVOIDED;
  const healthy = candidates.filter((one) => (failedAt.get(one) ?? -Infinity) < since);
  return healthy.length > 0 ? healthy : candidates;
}

/** Gives the network's error. Any other, such as the caller's own, is thrown. */
async function sendTo(
  target: Listed,
  { scheme, rest }: Outgoing,
  init: RequestInit,
): Promise<Response | Error> {
  const origin = `${target.metadata["protocol"] === "https" ? "https" : scheme}://${target.address}`;
  target.inFlight++;
  try {
    const response = await fetch(origin + rest, init);
    // A reply in JSON is of use only whole, so a break or a stall in it counts as one before it.
    const wantsJson = new Headers(init.headers).get("accept") === "application/json";
    const isJson = response.headers.get("content-type")?.includes("json");
    return wantsJson && isJson ? await buffered(response) : response;
  } catch (error) {
    const { cause } = (error ?? {}) as Error;
    if (init.signal?.aborted || !(cause instanceof Error)) throw error;
    failedAt.set(target, performance.now());
    // A host with several addresses has an error for each.
    return cause instanceof AggregateError ? (cause.errors[0] as Error) : cause;
  } finally {
    target.inFlight--;
  }
}

function wasNeverSent({ code = "", syscall, message }: NodeJS.ErrnoException): boolean {
  return (
    syscall === "connect" ||
    syscall === "getaddrinfo" ||
    ["UND_ERR_CONNECT_TIMEOUT", "ERR_INVALID_URL"].includes(code) ||
    message === "bad port"
  );
}

function wasCutOff({ code = "" }: NodeJS.ErrnoException): boolean {
  return [
    "UND_ERR_SOCKET",
    "UND_ERR_RES_CONTENT_LENGTH_MISMATCH",
    "ECONNRESET",
    "EPIPE",
    "ETIMEDOUT",
  ].includes(code);
}

/** The first step of what `fetch` would have done. */
async function follow(response: Response, init: RequestInit): Promise<Response> {
  const { status, url } = response;
  const location = response.headers.get("location");
  if (location === null || ![301, 302, 303, 307, 308].includes(status)) return response;
  await response.body?.cancel();

  const next = new URL(location, url);
  const headers = new Headers(init.headers);
  const keepsBody = status >= 307 || (status < 303 && init.method?.toUpperCase() !== "POST");
  const dropped = [
    ...(next.origin === new URL(url).origin
      ? []
      : ["authorization", "proxy-authorization", "cookie"]),
    ...(keepsBody ? [] : ["content-type", "content-length", "content-encoding"]),
  ];
  for (const name of dropped) headers.delete(name);
  return fetch(next, { ...init, headers, ...(!keepsBody && { method: "GET", body: null }) });
}
