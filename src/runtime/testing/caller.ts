import type { Context, ContextAdditions } from "../context.js";
import { ApiError } from "../errors.js";
import { loggerFrom } from "../logging.js";
import { continueTrace } from "../trace.js";
import { TracedContext } from "../traced-context.js";

export interface TestOptions {
  /** What `ctx.header` gives. */
  headers?: Readonly<Record<string, string>> | undefined;
  /** What the app adds to `Context`. No guard, middleware or interceptor runs. */
  context?: Partial<ContextAdditions> | undefined;
}

export interface Caller<Req, Res> {
  /** Rejects with whatever the rules or the handler throw. */
  (req: Req, options?: TestOptions): Promise<Res>;
  /** Resolves with the `ApiError` that the call fails with, and rejects if it does not. */
  refusal(req: Req, options?: TestOptions): Promise<ApiError>;
}

/** `isStream` is true if a failure may come only once the response is read. */
export function callerOf<Req, Res>(
  id: string,
  isStream: boolean,
  call: (req: Req, ctx: Context) => Promise<unknown>,
): Caller<Req, Res> {
  const caller = (req: Req, options: TestOptions = {}): Promise<Res> =>
    call(req, contextFor(id, options)) as Promise<Res>;
  async function refusal(req: Req, options?: TestOptions): Promise<ApiError> {
    try {
      const res = await caller(req, options);
      if (isStream) for await (const _ of res as AsyncIterable<unknown>) break;
    } catch (error) {
      if (error instanceof ApiError) return error;
      throw error;
    }
    throw new Error(`${id} did not refuse the request`);
  }
  return Object.assign(caller, { refusal });
}

export function notFound(id: string, known: readonly string[]): Error {
  return new Error(
    `There is no ${id}: run gen again, or name one of ${known.slice(0, 10).join(", ")}`,
  );
}

function contextFor(operation: string, { headers, context }: TestOptions): Context {
  const given = new Headers(headers);
  const traced = new TracedContext(
    operation,
    continueTrace(given.get("traceparent") ?? undefined),
    loggerFrom({}),
  );
  const own = {
    signal: new AbortController().signal,
    header: (name: string) => given.get(name) ?? undefined,
    setHeader() {},
    setStatus() {},
  };
  return Object.assign(traced, own, context);
}
