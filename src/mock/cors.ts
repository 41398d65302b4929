// Lets a front end on this machine call the mock from its own port. No other site may.
import type { IncomingMessage, ServerResponse } from "node:http";

const LOCAL = /^https?:\/\/(?:(?:[\w-]+\.)*localhost|127(?:\.\d+){3}|\[::1\])(?::\d+)?$/;

/** Returns whether it has answered the request, as it does a preflight. */
export function allowLocalOrigins(
  { method, headers }: IncomingMessage,
  response: ServerResponse,
): boolean {
  const { origin = "", "access-control-request-method": asked } = headers;
  response.setHeader("vary", "Origin");
  if (!LOCAL.test(origin)) return false;
  response.setHeader("access-control-allow-origin", origin);
  response.setHeader("access-control-allow-credentials", "true");
  response.setHeader("access-control-expose-headers", "Trace-Id, Content-Disposition");
  if (method !== "OPTIONS" || asked === undefined) return false;
  response.setHeader("access-control-allow-methods", asked);
  response.setHeader(
    "access-control-allow-headers",
    headers["access-control-request-headers"] ?? "",
  );
  response.writeHead(204).end();
  return true;
}
