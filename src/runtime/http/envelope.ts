// GoFrame's `{ code, message, data }`, or the project's own, as the text of a response.
import { type ApiError, Code } from "../errors.js";
import { encode } from "../wire/encode.js";
import type { Endpoint } from "../wire/endpoint.js";
import type { Envelope } from "../wire/envelope.js";

export const JSON_TYPE = "application/json; charset=utf-8";

/** From the JSON text of a success's data to that of its response. */
export type Wrap = (data: string, traceId: string) => string;

export function wrapperOf(envelope: Envelope): Wrap {
  if (envelope.bare) return (data) => data;
  const [code, message, key, trace] = [
    envelope.code,
    envelope.message,
    envelope.data,
    envelope.traceId,
  ].map((name) => name && JSON.stringify(name));
  const start = `{${code}:${envelope.ok},${message}:"OK",${key}:`;
  return trace
    ? (data, traceId) => `${start}${data},${trace}:"${traceId}"}`
    : (data) => `${start}${data}}`;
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
