// What passes between a web framework and gfgen's own handling of a request.
import type { IncomingHttpHeaders } from "node:http";
import type { Readable } from "node:stream";

export interface HttpRequest {
  readonly method: string;
  /** The path and the query, as sent. */
  readonly url: string;
  /** The start of the path that the framework has matched itself. */
  readonly base: string;
  /** By lower-case name. */
  readonly headers: IncomingHttpHeaders;
  readonly hasBody: boolean;
  body(): Readable;
  /** Calls back if the connection ends, or has ended, before the response does. */
  onAbort(listener: () => void): void;
}

export type ResponseHeaders = Record<string, string | string[]>;

export interface HttpResponse {
  readonly status: number;
  readonly headers: ResponseHeaders;
  /** A stream must be read to its end, or destroyed. */
  readonly body: string | Uint8Array | Readable | undefined;
}

export function headerOf({ headers }: HttpRequest, name: string): string | undefined {
  const value = Object.hasOwn(headers, name) ? headers[name] : undefined;
  return Array.isArray(value) ? value.join(", ") : value;
}

/** Less those that describe a body, for when another is sent in its place. */
export function withoutContent(headers: ResponseHeaders): ResponseHeaders {
  const describesBody = /^content-(?:type|length|disposition|encoding|range)$/;
  return Object.fromEntries(Object.entries(headers).filter(([name]) => !describesBody.test(name)));
}

export function isStatus(status: number): boolean {
  return Number.isInteger(status) && status >= 200 && status <= 599;
}

export function checkStatus(status: number): void {
  if (!isStatus(status)) {
    throw new RangeError(`An HTTP status must be from 200 to 599, not ${status}`);
  }
}

/** These add to what an app's middleware has set. Any other header replaces it. */
export const CUMULATIVE: readonly string[] = ["set-cookie", "vary"];
