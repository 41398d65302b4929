// GoFrame's `{ code, message, data }`, or the project's own, as the text of a response.
import { type ApiError, Code } from "../errors.js";
import { encode } from "../wire/encode.js";
import type { Endpoint } from "../wire/endpoint.js";
import type { Envelope } from "../wire/envelope.js";
import { stringifyJson } from "../wire/json.js";

export const JSON_TYPE = "application/json; charset=utf-8";

/** `data` is as it goes on the wire. */
export function successText(envelope: Envelope, data: unknown, traceId: string): string {
  if (envelope.bare) return stringifyJson(data);
  const body = { [envelope.code]: envelope.ok, [envelope.message]: "OK", [envelope.data]: data };
  if (envelope.traceId) body[envelope.traceId] = traceId;
  return stringifyJson(body);
}

/** Throws if the error's data is not of the type that its status has. */
export function failureBody(
  envelope: Envelope,
  error: ApiError,
  traceId: string,
  endpoint?: Endpoint,
): object {
  const { code, message, details, data, status } = error;
  const declared = endpoint?.failures.get(status);
  return {
    // A failure must not pass for a success.
    [envelope.code]: code === envelope.ok ? Code.Unknown : code,
    [envelope.message]: message,
    [envelope.data]:
      declared && data !== undefined
        ? encode(declared, data, `The data of a ${status}`, "throw")
        : null,
    ...(details.length > 0 && { [envelope.details]: details }),
    ...(envelope.traceId && { [envelope.traceId]: traceId }),
  };
}
