// Opens the envelope: `{ code, message, data }`, or the one that the API has in its place.
import { type Endpoint, isBodiless } from "../../src/runtime/wire/endpoint.js";
import { type Envelope, envelopeOf } from "../../src/runtime/wire/envelope.js";
import { parseJson, plainJson } from "../../src/runtime/wire/json.js";
import { INVALID } from "../../src/runtime/wire/leaves.js";
import { unionOf } from "../../src/runtime/wire/link.js";
import { getKey, isDictionary } from "../../src/runtime/wire/objects.js";
import { decode } from "./decode.js";
import { ApiError, type ErrorDetail } from "./error.js";

const UNKNOWN = 64;
const CODE_BY_STATUS: Readonly<Record<number, number>> = { 401: 61, 403: 61, 404: 65, 503: 63 };
const LONGEST_EXCERPT = 200;

export async function readReply(endpoint: Endpoint, response: Response): Promise<unknown> {
  const { status } = response;
  const { schema, envelope } = endpoint;
  const text = await response.text();
  const body = parseIfJson(text);
  const succeeded = response.ok || status === schema.status;
  const hasNoBody = isBodiless(status) || schema.methods[0] === "HEAD";
  const isSuccess = envelope.bare ? body !== text : keyOf(body, envelope.code) === envelope.ok;
  if (succeeded && (hasNoBody || isSuccess)) {
    const res = decode(
      endpoint.res,
      hasNoBody ? undefined : envelope.bare ? body : keyOf(body, envelope.data),
    );
    if (res !== INVALID) return res;
  }
  throw failureOf(endpoint, envelope, status, text);
}

export async function readFailure(endpoint: Endpoint, response: Response): Promise<ApiError> {
  return failureOf(endpoint, endpoint.envelope, response.status, await response.text());
}

/** The failure that ends a stream of events. It has its status inside. */
export function failureInStream(endpoint: Endpoint, text: string): ApiError {
  const status = keyOf(parseIfJson(text), "status");
  return failureOf(
    endpoint,
    envelopeOf(undefined),
    typeof status === "number" ? status : 500,
    text,
  );
}

function failureOf(
  { failures }: Endpoint,
  envelope: Envelope,
  status: number,
  text: string,
): ApiError {
  const body = parseIfJson(text);
  const [code, message, data, details] = [
    envelope.code,
    envelope.message,
    envelope.data,
    envelope.details,
  ].map((key) => keyOf(body, key));
  const excerpt = text.length > LONGEST_EXCERPT ? `${text.slice(0, LONGEST_EXCERPT)}...` : text;
  const explained = typeof message === "string" && code !== envelope.ok;
  // Under status 200, any of the declared types may be meant.
  const declared =
    status === 200 && failures.size > 0 ? unionOf([...failures.values()]) : failures.get(status);
  const decoded = declared && data !== null ? decode(declared, data) : INVALID;
  return new ApiError({
    code:
      typeof code === "number" && code !== envelope.ok ? code : (CODE_BY_STATUS[status] ?? UNKNOWN),
    status,
    message: explained ? message : `Unexpected reply (HTTP ${status}): ${excerpt}`,
    details: Array.isArray(details) ? details.filter(isDetail) : [],
    data: decoded === INVALID ? (plainJson(data) ?? undefined) : decoded,
    body: plainJson(body),
  });
}

function keyOf(body: unknown, key: string): unknown {
  return isDictionary(body) ? getKey(body, key) : undefined;
}

function parseIfJson(text: string): unknown {
  try {
    return parseJson(text, Infinity);
  } catch {
    return text;
  }
}

function isDetail(value: unknown): value is ErrorDetail {
  if (!isDictionary(value)) return false;
  return ["path", "rule", "message"].every((key) => typeof value[key] === "string");
}
