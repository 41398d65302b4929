// Reads a request's body, within a limit, and tells what it is.
import { isUtf8 } from "node:buffer";
import type { Readable } from "node:stream";
import { Budget } from "../bind/budget.js";
import { ApiError, Code } from "../errors.js";
import { splitOnce } from "../rules/spec.js";
import type { Endpoint } from "../wire/endpoint.js";
import { parseJson, TooDeepError } from "../wire/json.js";
import { type Dictionary, isDictionary } from "../wire/objects.js";
import { ChunkJoiner, joined } from "./chunks.js";
import type { HttpRequest } from "./exchange.js";
import { cutShort, type Limits, tooLarge } from "./limits.js";
import type { Entry } from "./query.js";

type Content =
  { readonly json: Dictionary } | { readonly form: string } | { readonly parts: readonly Entry[] };

export type Body = Content & { readonly budget: Budget };

const JSON_TYPE = "application/json";

/** A refusal may be thrown at once. */
export function readBody(
  request: HttpRequest,
  endpoint: Endpoint,
  limits: Limits,
): Promise<Body | undefined> | undefined {
  if (!request.hasBody) return undefined;
  const {
    "content-encoding": encoding = "identity",
    "content-type": given = "",
    "content-length": length,
  } = request.headers;
  if (encoding !== "identity") throw unsupported(`Content-Encoding ${encoding}`);

  const type = given === JSON_TYPE ? given : splitOnce(given, ";")[0].trim().toLowerCase();
  if (type === "multipart/form-data") {
    return import("./multipart.js").then(async ({ readParts }) => {
      const parts = await readParts(request, endpoint, limits);
      return { parts, budget: new Budget(textSizeOf(parts), limits.valueMemoryLimit) };
    });
  }
  if (Number(length) > limits.bodyLimit) throw tooLarge(limits.bodyLimit);
  return collect(request.body(), limits.bodyLimit).then((bytes) => parse(bytes, type, limits));
}

/** Past the limit the rest is read and dropped, so that the caller gets to see the refusal. */
function collect(stream: Readable, limit: number): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    const chunks: Buffer[] = [];
    const joiner = new ChunkJoiner((block) => chunks.push(block));
    let size = 0;
    const keep = (chunk: Buffer): void => {
      size += chunk.length;
      if (size <= limit) return joiner.add(chunk);
      chunks.length = 0;
      stream.off("data", keep).resume();
      reject(tooLarge(limit));
    };
    if (stream.destroyed) return reject(cutShort());
    stream.on("data", keep).on("error", () => reject(cutShort()));
    stream.on("end", () => {
      joiner.flush();
      resolve(joined(chunks.splice(0)));
    });
  });
}

function textSizeOf(parts: readonly Entry[]): number {
  const lengthOf = (value: unknown): number => (typeof value === "string" ? value.length : 0);
  return parts.reduce((size, [key, value]) => size + key.length + lengthOf(value), 0);
}

function parse(bytes: Buffer, type: string, limits: Limits): Body | undefined {
  const text = bytes.toString().trim();
  if (text.includes("\uFFFD") && !isUtf8(bytes)) {
    throw new ApiError(Code.InvalidParameter, "The request body is not UTF-8 text");
  }
  if (text === "") return undefined;
  const budget = new Budget(bytes.length, limits.valueMemoryLimit);
  // As GoFrame does, this takes JSON under any type: `curl -d` calls everything a form.
  if (text.startsWith("{") || /[/+]json$/.test(type)) {
    budget.spendOnJson(text);
    return { json: parseObject(text), budget };
  }
  if (type === "" || type === "application/x-www-form-urlencoded") return { form: text, budget };
  throw unsupported(`Content-Type ${type}`);
}

function parseObject(text: string): Dictionary {
  let cause = "the body must be an object";
  try {
    const json = parseJson(text);
    if (isDictionary(json)) return json;
  } catch (error) {
    if (error instanceof TooDeepError || !(error instanceof Error)) throw error;
    cause = error.message;
  }
  throw new ApiError(Code.InvalidParameter, `Parse JSON body failed: ${cause}`);
}

function unsupported(what: string): ApiError {
  return new ApiError(Code.InvalidRequest, `${what} is not supported: send JSON`, { status: 415 });
}
