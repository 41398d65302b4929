// What passes between a web framework and gfgen's own handling of a request.
import type { IncomingHttpHeaders } from "node:http";
import type { Readable } from "node:stream";

export interface HttpRequest {
  readonly method: string;
  /** The path and the query, as sent. */
  readonly url: string;
  /** By lower-case name. */
  readonly headers: IncomingHttpHeaders;
  readonly body: Readable;
  /** Calls back if the connection ends, or has ended, before the response does. */
  onAbort(listener: () => void): void;
}

export type ResponseHeaders = Record<string, string | string[]>;

export interface HttpResponse {
  readonly status: number;
  readonly headers: ResponseHeaders;
  readonly body: string | undefined;
}

export function headerOf({ headers }: HttpRequest, name: string): string | undefined {
  const value = Object.hasOwn(headers, name) ? headers[name] : undefined;
  return Array.isArray(value) ? value.join(", ") : value;
}
