// Makes a table's operations callable.
import { type Endpoint, linkEndpoint, OWN_TIMEOUT } from "../../src/runtime/wire/endpoint.js";
import { Linker } from "../../src/runtime/wire/link.js";
import type { OperationSchema, Table } from "../../src/runtime/wire/table.js";
import { limitCall } from "./limit.js";
import { readFailure, readReply } from "./reply.js";
import { buildRequest, type OutgoingRequest } from "./request.js";
import { readDownload, readEvents } from "./streams.js";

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
    const invoke = (req: unknown = {}, options: CallOptions = {}): unknown => {
      endpoint ??= linkEndpoint(schema, linker, table.envelope);
      return (schema.events ? listen : call)(endpoint, req, client, options);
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
  given: CallOptions,
): Promise<unknown> {
  const options = ownOptions(given);
  const limit = limitCall(options.signal, options.timeout ?? client.timeout);
  let isStreaming = false;
  try {
    const response = await send(endpoint, req, client, options, limit.signal);
    if (endpoint.reply === "json") return await readReply(endpoint, response);
    if (!response.ok) throw await readFailure(endpoint, response);
    isStreaming = endpoint.reply === "stream";
    return await readDownload(endpoint, response, () => limit.release());
  } finally {
    limit.stopTimer();
    // The caller's signal goes on to cover a stream.
    if (!isStreaming) limit.release();
  }
}

/** Sends the request when it is first iterated. Leaving the loop ends the call. */
async function* listen(
  endpoint: Endpoint,
  req: unknown,
  client: ClientOptions,
  given: CallOptions,
): AsyncGenerator {
  const options = ownOptions(given);
  const limit = limitCall(options.signal, options.timeout ?? client.timeout);
  try {
    const response = await send(endpoint, req, client, options, limit.signal);
    const isStream = response.headers.get("content-type")?.startsWith("text/event-stream");
    if (!response.ok || !isStream) throw await readFailure(endpoint, response);
    limit.stopTimer();
    yield* readEvents(endpoint, response, limit.signal);
  } finally {
    limit.stopTimer();
    limit.release();
  }
}

async function send(
  endpoint: Endpoint,
  req: unknown,
  client: ClientOptions,
  options: OwnOptions,
  signal: AbortSignal | null,
): Promise<Response> {
  const shared = typeof client.headers === "function" ? await client.headers() : client.headers;
  const accept =
    { json: "application/json", events: "text/event-stream" }[endpoint.reply as string] ?? "*/*";
  const headers = mergeHeaders([
    { accept },
    shared,
    { traceparent: options.traceparent },
    options.headers,
  ]);
  const request = buildRequest(endpoint, req, client.url.replace(/\/+$/, ""), headers);
  await client.hooks?.onRequest?.(request);

  const fetcher = client.fetch ?? fetch;
  const response = await fetcher(request.url, {
    method: request.method,
    headers: request.headers,
    body: request.body ?? request.multipart ?? null,
    signal,
    ...((options.timeout ?? client.timeout) !== undefined && { [OWN_TIMEOUT]: true }),
  });
  await client.hooks?.onResponse?.(response, request);
  return response;
}

function mergeHeaders(layers: readonly (HeaderValues | undefined)[]): Headers {
  const headers = new Headers();
  for (const [name, value] of layers.flatMap((layer) => Object.entries(layer ?? {}))) {
    if (value !== undefined) headers.set(name, value);
  }
  return headers;
}
