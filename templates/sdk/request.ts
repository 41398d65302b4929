// Spreads a request's fields over the path, the query, the headers and the body.
import { encode } from "../../src/runtime/wire/encode.js";
import type { Endpoint } from "../../src/runtime/wire/endpoint.js";
import { stringifyJson } from "../../src/runtime/wire/json.js";
import { type Dictionary, isDictionary, setKey } from "../../src/runtime/wire/objects.js";
import type { Part, Segment } from "../../src/runtime/wire/pattern.js";
import { escapeHeader, escapePathValue, isDotSegment } from "../../src/runtime/wire/text.js";
import { textOf } from "./as-text.js";
import { multipartOf } from "./multipart.js";

export interface OutgoingRequest {
  method: string;
  url: string;
  headers: Headers;
  body: string | undefined;
  /** The body of a request with files. */
  multipart?: Blob | undefined;
}

/** Adds to `headers`. Whether the values are valid is left for the server to say. */
export function buildRequest(
  endpoint: Endpoint,
  req: unknown,
  baseUrl: string,
  headers: Headers,
): OutgoingRequest {
  const label = `${endpoint.schema.name}Req`;
  const wire = encode(endpoint.req, req, label, "send");
  if (!isDictionary(wire)) throw new TypeError(`${label} must be an object`);

  const pathValues = new Map<string, string>();
  const query: string[] = [];
  const body: Dictionary = {};
  for (const [name, value] of Object.entries(wire)) {
    const { node, place } = endpoint.parameters.get(name) ?? endpoint.rest ?? {};
    if (node === undefined || place === undefined) continue;
    if (place === "body") {
      setKey(body, name, value);
      continue;
    }
    const text = textOf(node, value, place, `${label}.${name}`);
    if (place === "path") pathValues.set(name, text);
    else if (place === "header") headers.set(name, escapeHeader(text));
    else if (place === "cookie") addCookie(headers, name, text);
    else query.push(queryPair(name, value === null ? undefined : text));
  }

  const path = endpoint.segments.map((one) => fillSegment(one, pathValues, label)).join("/");
  const [method] = endpoint.schema.methods;
  const url = `${baseUrl}/${path}${query.length > 0 ? "?" : ""}${query.join("&")}`;
  if (endpoint.files.size > 0) {
    const multipart = multipartOf(body, endpoint);
    headers.set("content-type", multipart.type);
    return { method, url, headers, body: undefined, multipart };
  }
  const hasBody = Object.keys(body).length > 0 || ["POST", "PUT", "PATCH"].includes(method);
  if (hasBody && !headers.has("content-type")) headers.set("content-type", "application/json");
  return { method, url, headers, body: hasBody ? stringifyJson(body) : undefined };
}

/** A key alone stands for null. */
function queryPair(name: string, text: string | undefined): string {
  const key = encodeURIComponent(name);
  return text === undefined ? key : `${key}=${encodeURIComponent(text)}`;
}

function addCookie(headers: Headers, name: string, text: string): void {
  const others = headers.get("cookie");
  headers.set("cookie", `${others ? `${others}; ` : ""}${name}=${encodeURIComponent(text)}`);
}

function fillSegment(segment: Segment, values: ReadonlyMap<string, string>, label: string): string {
  // In `{from}-{to}`, a dash inside a value is encoded so that it cannot pass for the separator.
  const between = segment.slice(1, -1).map((part) => (part.kind === "text" ? part.text : ""));
  const separators = between.join("");
  const protect = (unit: string): string =>
    unit.length === 1 && separators.includes(unit) ? `%${unit.charCodeAt(0).toString(16)}` : unit;
  const fill = (part: Part): string => {
    const text = fillPart(part, values, label);
    return part.kind === "text" ? text : text.replace(/%..|./g, protect);
  };
  return segment.map(fill).join("");
}

function fillPart(part: Part, values: ReadonlyMap<string, string>, label: string): string {
  if (part.kind === "text") return encodeURI(part.text);
  const text = values.get(part.name);
  if (part.kind === "rest" && !text) return "";
  if (text === undefined) throw new TypeError(`${label}.${part.name} is missing`);

  const escaped = encodeURIComponent(escapePathValue(text));
  if (part.kind === "rest") {
    return text.split("/").some(isDotSegment) ? escaped : escaped.replace(/%2F/g, "/");
  }
  return escaped;
}
