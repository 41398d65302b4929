// Collects a request's fields from their places into one object, as if all had come as JSON.
import type { Budget } from "../bind/budget.js";
import { TABLE_ENTRY } from "../bind/memory.js";
import { respell } from "../bind/respell.js";
import { foldName } from "../names.js";
import { splitOnce } from "../rules/spec.js";
import type { Endpoint } from "../wire/endpoint.js";
import { hasKind, itemAt, membersOf, type Node, unionOf } from "../wire/link.js";
import { type Dictionary, getKey, isBlob, setKey } from "../wire/objects.js";
import { decodeIfValid, fromText, type Place, unescapeText } from "../wire/text.js";
import type { Body } from "./body.js";
import { headerOf, type HttpRequest } from "./exchange.js";
import { nest, parseQuery } from "./query.js";

export interface Sent {
  readonly request: HttpRequest;
  readonly pathValues: ReadonlyMap<string, string>;
  readonly query: string;
  readonly body: Body | undefined;
  readonly budget: Budget;
}

/** Where a field may be when it has no place of its own. */
interface Source {
  readonly values: Dictionary;
  /** Whose way of writing values as text it has. Undefined for JSON. */
  readonly text: Place | undefined;
}

export function gather(endpoint: Endpoint, sent: Sent): Dictionary {
  const { parameters, rest } = endpoint;
  const sources = sourcesOf(endpoint, sent);
  const gathered: Dictionary = {};
  const take = (name: string, node: Node): void => {
    for (const { values, text } of sources) {
      const value = getKey(values, name);
      if (value !== undefined) {
        return setKey(gathered, name, text ? fromForm(node, value, text, sent.budget) : value);
      }
    }
  };

  for (const [name, { node, place }] of parameters) {
    if (place === "query" || place === "body") {
      take(name, node);
    } else {
      const text = textIn(place, name, endpoint, sent);
      if (text !== undefined) setKey(gathered, name, fromText(node, text, place, sent.budget));
    }
  }
  for (const key of rest ? sources.flatMap(({ values }) => Object.keys(values)) : []) {
    sent.budget.spend(TABLE_ENTRY);
    if (rest && !parameters.has(key)) take(key, rest.node);
  }
  // A form has no way to say that it chose no file.
  for (const { name, node, optional } of endpoint.req.kind === "object" && endpoint.files.size > 0
    ? endpoint.req.fields
    : []) {
    const isUnsaid = endpoint.files.has(name) && !optional && getKey(gathered, name) === undefined;
    if (isUnsaid && node.kind === "list") setKey(gathered, name, []);
  }
  return gathered;
}

/** The body comes first, and so wins over the query, as in GoFrame. */
function sourcesOf({ parameters, rest }: Endpoint, { body, query, budget }: Sent): Source[] {
  const source = (values: Dictionary, text?: Place): Source => ({
    values: rest ? values : respell(values, parameters, budget),
    text,
  });
  const isPlainKey = (key: string): boolean =>
    parameters.has(key) || (rest !== undefined && !parameters.has(splitOnce(key, "[")[0]));

  const sources: Source[] = [];
  if (body && "json" in body) sources.push(source(body.json));
  if (body && "form" in body) {
    sources.push(source(parseQuery(body.form, isPlainKey, budget), "query"));
  }
  if (body && "parts" in body) sources.push(source(nest(body.parts, isPlainKey, budget), "body"));
  if (query !== "") sources.push(source(parseQuery(query, isPlainKey, budget), "query"));
  return sources;
}

function fromForm(node: Node, value: unknown, place: Place, budget: Budget): unknown {
  if (typeof value === "string") return fromText(node, value, place, budget);
  if (isBlob(value) && !hasKind(node, "file") && !hasKind(node, "blob")) return [value];
  if (!Array.isArray(value) || hasKind(node, "unknown")) return value;
  // A key that is repeated for a single value keeps the last, as in GoFrame.
  if (!hasKind(node, "list")) return fromForm(node, value.at(-1), place, budget);

  const lists = membersOf(node).flatMap((member) => (member.kind === "list" ? [member] : []));
  let itemNode: Node | undefined;
  return value.map((item: unknown, index) => {
    // Past the items of every tuple, the type stays the same.
    if (!itemNode || lists.some(({ items }) => index <= items.length)) {
      itemNode = unionOf(lists.flatMap((list) => itemAt(list, index) ?? []));
    }
    return typeof item === "string" ? fromText(itemNode, item, place, budget) : item;
  });
}

function textIn(place: Place, name: string, endpoint: Endpoint, sent: Sent): string | undefined {
  if (place === "cookie") {
    return getKey(respell(cookiesOf(sent.request), endpoint.parameters), name) as
      string | undefined;
  }
  const text =
    place === "path" ? sent.pathValues.get(name) : findHeader(sent.request, name, endpoint);
  return text && unescapeText(text);
}

function findHeader(request: HttpRequest, name: string, { schema }: Endpoint): string | undefined {
  const exact = headerOf(request, name.toLowerCase());
  if (exact !== undefined) return exact;
  const isAnotherFields = (header: string): boolean =>
    schema.header?.some((one) => one.toLowerCase() === header) ?? false;
  const loose = Object.keys(request.headers).find(
    (header) => foldName(header) === foldName(name) && !isAnotherFields(header),
  );
  return loose && headerOf(request, loose);
}

/** Of two cookies with one name, browsers send the more specific first. */
function cookiesOf(request: HttpRequest): Dictionary {
  const cookies: Dictionary = {};
  for (const cookie of headerOf(request, "cookie")?.split(";") ?? []) {
    const [name, value] = splitOnce(cookie.trim(), "=");
    if (getKey(cookies, name) !== undefined) continue;
    setKey(cookies, name, decodeIfValid(value.replace(/^"(.*)"$/, "$1")));
  }
  return cookies;
}
