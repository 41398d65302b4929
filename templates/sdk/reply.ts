// Opens the `{ code, message, data }` envelope.
import { type Endpoint, isBodiless } from "../../src/runtime/wire/endpoint.js";
import { parseJson, plainJson } from "../../src/runtime/wire/json.js";
import { INVALID } from "../../src/runtime/wire/leaves.js";
import { type Dictionary, isDictionary } from "../../src/runtime/wire/objects.js";
import { decode } from "./decode.js";
import { ApiError, type ErrorDetail } from "./error.js";

const UNKNOWN = 64;
const CODE_BY_STATUS: Readonly<Record<number, number>> = { 401: 61, 403: 61, 404: 65, 503: 63 };
const LONGEST_EXCERPT = 200;

export async function readReply(endpoint: Endpoint, response: Response): Promise<unknown> {
  const { status } = response;
  const text = await response.text();
  const succeeded = response.ok || status === endpoint.schema.status;
  const hasNoBody = isBodiless(status) || endpoint.schema.methods[0] === "HEAD";
  const body = parseIfJson(text);
  const envelope: Dictionary = isDictionary(body) ? body : {};
  const { code, message, data, details } = envelope;
  if (succeeded && (hasNoBody || code === 0)) {
    const res = decode(endpoint.res, data);
    if (res !== INVALID) return res;
  }

  const excerpt = text.length > LONGEST_EXCERPT ? `${text.slice(0, LONGEST_EXCERPT)}...` : text;
  const explained = typeof message === "string" && code !== 0;
  throw new ApiError({
    code: typeof code === "number" && code !== 0 ? code : (CODE_BY_STATUS[status] ?? UNKNOWN),
    status,
    message: explained ? message : `Unexpected reply (HTTP ${status}): ${excerpt}`,
    details: Array.isArray(details) ? details.filter(isDetail) : [],
    body: plainJson(body),
  });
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
