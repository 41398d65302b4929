// Functions that have the last word on a response with a given status.
import { validateHeaderValue } from "node:http";
import { Readable } from "node:stream";
import type { BaseContext } from "../context.js";
import type { ApiError } from "../errors.js";
import { stringifyJson } from "../wire/json.js";
import { JSON_TYPE } from "./envelope.js";
import {
  checkStatus,
  headerOf,
  type HttpRequest,
  type HttpResponse,
  isStatus,
  withoutContent,
} from "./exchange.js";

export interface Answered {
  readonly status: number;
  readonly method: string;
  /** The path and the query, as sent. */
  readonly url: string;
  /** As the caller would be told of it. Undefined for a success. */
  readonly error: ApiError | undefined;
}

export type Replacement =
  /** Plain text. */
  | string
  | { body: string | Uint8Array; type?: string | undefined; status?: number | undefined }
  | { json: unknown; status?: number | undefined }
  /** The status is 302 unless one is given. */
  | { redirect: string; status?: number | undefined };

/** If it returns nothing, the response stands. */
export type StatusHandler = (
  ctx: BaseContext,
  answered: Answered,
) => Replacement | void | Promise<Replacement | void>;

type ByStatus = Readonly<Record<number, StatusHandler>>;

export interface StatusOptions {
  /** By status. */
  statusHandlers?: ByStatus | undefined;
  /** By host name, and then by status. One of these is used in place of the general one. */
  statusHandlersByHost?: Readonly<Record<string, ByStatus>> | undefined;
}

export type HandlerFinder = (request: HttpRequest, status: number) => StatusHandler | undefined;

/** Undefined if there is no handler at all. */
export function statusHandlerFinder({
  statusHandlers,
  statusHandlersByHost = {},
}: StatusOptions): HandlerFinder | undefined {
  const hosts = new Map(
    Object.entries(statusHandlersByHost).map(([host, one]) => [host.toLowerCase(), one]),
  );
  for (const [status, handler] of [statusHandlers ?? {}, ...hosts.values()].flatMap((one) =>
    Object.entries(one),
  )) {
    if (isStatus(Number(status)) && typeof handler === "function") continue;
    throw new TypeError(
      `A status handler is a function under a status from 200 to 599, and "${status}" is not`,
    );
  }
  if (hosts.size === 0) return statusHandlers && ((_, status) => statusHandlers[status]);
  return (request, status) => {
    const host = (headerOf(request, "host") ?? headerOf(request, ":authority") ?? "").toLowerCase();
    return (
      hosts.get(host)?.[status] ??
      hosts.get(host.replace(/\.?(?::\d*)?$/, ""))?.[status] ??
      statusHandlers?.[status]
    );
  };
}

/** Throws, and leaves the response as it was, if the replacement is not one. */
export function replaced(response: HttpResponse, given: Replacement): HttpResponse {
  const replacement = typeof given === "string" ? { body: given } : given;
  const { status = "redirect" in replacement ? 302 : response.status } = replacement;
  const { header, value, body } = contentOf(replacement);
  checkStatus(status);
  validateHeaderValue(header, value);

  if (response.body instanceof Readable) response.body.destroy();
  return { status, headers: { ...withoutContent(response.headers), [header]: value }, body };
}

function contentOf(replacement: Exclude<Replacement, string>): {
  header: string;
  value: string;
  body: string | Uint8Array;
} {
  if ("redirect" in replacement) {
    return {
      header: "location",
      value: replacement.redirect.replace(/[^!-~]+/g, encodeURIComponent),
      body: "",
    };
  }
  if ("json" in replacement) {
    return {
      header: "content-type",
      value: JSON_TYPE,
      body: stringifyJson(replacement.json ?? null),
    };
  }
  const { body, type = "text/plain; charset=utf-8" } = replacement;
  if (typeof body === "string" || body instanceof Uint8Array) {
    return { header: "content-type", value: type, body };
  }
  throw new TypeError("A status handler returns text, { body }, { json }, { redirect } or nothing");
}
