// GoFrame's `{ code, message, data }`, with an HTTP status that tells the truth.
import { type ApiError, Code } from "../errors.js";
import { isBodiless } from "../wire/endpoint.js";
import { stringifyJson } from "../wire/json.js";
import type { HttpResponse, ResponseHeaders } from "./exchange.js";

export function success(status: number, headers: ResponseHeaders, data: unknown): HttpResponse {
  if (isBodiless(status)) return { status, headers, body: undefined };
  return json(status, headers, { code: Code.OK, message: "OK", data });
}

export function failure(error: ApiError, headers: ResponseHeaders): HttpResponse {
  const { code, message, details } = error;
  return json(error.status, headers, {
    code,
    message,
    data: null,
    ...(details.length > 0 && { details }),
  });
}

function json(status: number, headers: ResponseHeaders, envelope: object): HttpResponse {
  return {
    status,
    headers: { "content-type": "application/json; charset=utf-8", ...headers },
    body: stringifyJson(envelope),
  };
}
