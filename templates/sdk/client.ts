// Makes a table's operations callable.
import { type Endpoint, linkEndpoint } from "../../src/runtime/wire/endpoint.js";
import { Linker } from "../../src/runtime/wire/link.js";
import type { OperationSchema, Table } from "../../src/runtime/wire/table.js";
import { readReply } from "./reply.js";
import { buildRequest, type OutgoingRequest } from "./request.js";

export type HeaderValues = Readonly<Record<string, string | undefined>>;

type Fetch = (url: string, init: RequestInit) => Promise<Response>;
type HeaderSource = () => HeaderValues | Promise<HeaderValues>;

export interface ClientOptions {
  /** Where the API is, with any path that comes before its routes. */
  url: string;
  /** Used in place of the global `fetch`. */
  fetch?: Fetch | undefined;
  /** Sent with every call. A function is asked each time, as for a token that expires. */
  headers?: HeaderValues | HeaderSource | undefined;
  /** Milliseconds after which a call fails with a `TimeoutError`. No limit by default. */
  timeout?: number | undefined;
  hooks?: Hooks | undefined;
}

/** A hook that returns a promise is waited for. */
export interface Hooks {
  /** Runs before each request, and may change it. */
  onRequest?(request: OutgoingRequest): unknown;
  /** Runs on each response before it is read. To read it here, clone it. */
  onResponse?(response: Response, request: OutgoingRequest): unknown;
}

interface OwnOptions {
  signal?: AbortSignal | undefined;
  headers?: HeaderValues | undefined;
  timeout?: number | undefined;
  traceparent?: string | undefined;
}

/** A handler's `Context`. Only its cancellation and its trace are passed on. */
interface HandlerContext {
  readonly signal: AbortSignal;
  readonly traceparent: string;
  setStatus(status: number): void;
}

export type CallOptions = OwnOptions | HandlerContext;

export function connect<Api>(table: Table<Api>, client: ClientOptions): Api {
  const linker = new Linker(table.types);
  const methods = Object.entries<OperationSchema>(table.operations).map(([method, schema]) => {
    let endpoint: Endpoint | undefined;
    const invoke = async (req: unknown = {}, options: CallOptions = {}): Promise<unknown> => {
      endpoint ??= linkEndpoint(schema, linker);
      return call(endpoint, req, client, ownOptions(options));
    };
    return [method, invoke] as const;
  });
  return Object.fromEntries(methods) as Api;
}

function ownOptions(options: CallOptions): OwnOptions {
  if (!("setStatus" in options)) return options;
  return { signal: options.signal, traceparent: options.traceparent };
}

async function call(
  endpoint: Endpoint,
  req: unknown,
  client: ClientOptions,
  options: OwnOptions,
): Promise<unknown> {
  const limit = limitCall(options.signal, options.timeout ?? client.timeout);
  try {
    const shared = typeof client.headers === "function" ? await client.headers() : client.headers;
    const trace = { traceparent: options.traceparent };
    const headers = mergeHeaders([{ accept: "application/json" }, shared, trace, options.headers]);
    const request = buildRequest(endpoint, req, client.url.replace(/\/+$/, ""), headers);
    await client.hooks?.onRequest?.(request);

    const send = client.fetch ?? fetch;
    const response = await send(request.url, {
      method: request.method,
      headers: request.headers,
      body: request.body ?? null,
      signal: limit.signal,
    });
    await client.hooks?.onResponse?.(response, request);
    return await readReply(endpoint, response);
  } finally {
    limit.release();
  }
}

function mergeHeaders(layers: readonly (HeaderValues | undefined)[]): Headers {
  const headers = new Headers();
  for (const [name, value] of layers.flatMap((layer) => Object.entries(layer ?? {}))) {
    if (value !== undefined) headers.set(name, value);
  }
  return headers;
}

/** A timer that is set for longer than this fires at once. */
const LONGEST_TIMER = 2 ** 31 - 1;

interface CallLimit {
  signal: AbortSignal | null;
  release(): void;
}

/**
 * Joins the caller's signal and a timeout, without `AbortSignal.any`, which not every runtime has.
 */
function limitCall(signal: AbortSignal | undefined, timeout: number | undefined): CallLimit {
  if (!timeout || timeout > LONGEST_TIMER) return { signal: signal ?? null, release: () => {} };

  const controller = new AbortController();
  const cancel = (): void => controller.abort(signal?.reason);
  const timer = setTimeout(() => {
    const error = new Error(`The call took more than ${timeout} ms`);
    controller.abort(Object.assign(error, { name: "TimeoutError" }));
  }, timeout);
  if (signal?.aborted) cancel();
  signal?.addEventListener("abort", cancel);
  return {
    signal: controller.signal,
    release: () => {
      clearTimeout(timer);
      signal?.removeEventListener("abort", cancel);
    },
  };
}
