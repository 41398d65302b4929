// Reads a request's body, within a limit, and tells what it is.
import type { Readable } from "node:stream";
import { ApiError, Code } from "../errors.js";
import { parseJson, TooDeepError } from "../wire/json.js";
import { type Dictionary, isDictionary } from "../wire/objects.js";
import { headerOf, type HttpRequest } from "./exchange.js";

export type Body = { readonly json: Dictionary } | { readonly form: string };

const utf8 = new TextDecoder("utf-8", { fatal: true });

export async function readBody(request: HttpRequest, limit: number): Promise<Body | undefined> {
  const length = Number(headerOf(request, "content-length") ?? 0);
  if (length === 0 && headerOf(request, "transfer-encoding") === undefined) return undefined;
  if (length > limit) throw tooLarge(limit);
  const encoding = headerOf(request, "content-encoding") ?? "identity";
  if (encoding !== "identity") throw unsupported(`Content-Encoding ${encoding}`);

  const type =
    (headerOf(request, "content-type") ?? "").split(";", 1)[0]?.trim().toLowerCase() ?? "";
  const text = decodeText(await collect(request.body, limit)).trim();
  if (text === "") return undefined;
  // As GoFrame does, this takes JSON under any type: `curl -d` calls everything a form.
  if (/[/+]json$/.test(type) || text.startsWith("{")) return { json: parseObject(text) };
  if (type === "" || type === "application/x-www-form-urlencoded") return { form: text };
  throw unsupported(`Content-Type ${type}`);
}

/** Past the limit the rest is read and dropped, so that the caller gets to see the refusal. */
function collect(stream: Readable, limit: number): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    const chunks: Buffer[] = [];
    let size = 0;
    const cutShort = (): void =>
      reject(new ApiError(Code.InvalidRequest, "The request body was cut short"));
    const keep = (chunk: Buffer): void => {
      size += chunk.length;
      if (size <= limit) return void chunks.push(chunk);
      chunks.length = 0;
      stream.off("data", keep).resume();
      reject(tooLarge(limit));
    };
    if (stream.destroyed) return cutShort();
    stream.on("data", keep).on("error", cutShort);
    stream.on("end", () => resolve(Buffer.concat(chunks)));
  });
}

function decodeText(bytes: Buffer): string {
  try {
    return utf8.decode(bytes);
  } catch {
    throw new ApiError(Code.InvalidParameter, "The request body is not UTF-8 text");
  }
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

function tooLarge(limit: number): ApiError {
  const message = `The request body is larger than ${limit} bytes`;
  return new ApiError(Code.InvalidRequest, message, { status: 413 });
}

function unsupported(what: string): ApiError {
  return new ApiError(Code.InvalidRequest, `${what} is not supported: send JSON`, { status: 415 });
}
