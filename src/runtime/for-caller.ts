import type { Context } from "./context.js";
import { ApiError, Code } from "./errors.js";

/** A failure of a call to another server, in words that may describe the network behind this one. */
export class UpstreamError extends ApiError {}

/** Ends a stream that would otherwise hold up a shutdown. It is no fault. */
export class ShuttingDown extends ApiError {
  constructor() {
    super(Code.ServerBusy, "The server is shutting down");
  }
}

/** What the caller is told of what a handler threw. Logs what they are not told. */
export function forCaller(error: unknown, ctx: Context): ApiError {
  if (error instanceof ShuttingDown) return error;
  const known = error instanceof ApiError ? error : undefined;
  const isFault = known
    ? known.status >= 500 && (known.code !== Code.NotImplemented || known instanceof UpstreamError)
    : !(error instanceof Error && error.name === "AbortError" && ctx.signal.aborted);
  if (isFault) ctx.log.error({ err: error }, "The request failed");

  if (!(known instanceof UpstreamError)) return known ?? new ApiError(Code.InternalError);
  const { code, status, grpcStatus } = known;
  return new ApiError(code, undefined, { status, grpcStatus });
}
