// The settings that are more than a word: the envelope, and what goes into an OpenAPI document.
import { type Document, isMap, isNode, isScalar } from "yaml";
import type { Problem } from "../model/diagnostic.js";
import { didYouMean } from "../model/suggest.js";
import { envelopeOf } from "../runtime/wire/envelope.js";
import { isDictionary } from "../runtime/wire/objects.js";
import type { ValueOfKind } from "./setting.js";

type Read<Value> = { readonly value: Value } | Problem;

const ENVELOPE_KEYS = ["code", "message", "data", "details", "traceId"];
const SCHEME_TYPES = ["http", "apiKey", "oauth2", "openIdConnect", "mutualTLS"];

const READERS = {
  envelope(json: unknown): Read<ValueOfKind["envelope"]> {
    if (json === "none") return { value: { bare: true } };
    const help =
      "write `none`, or names for its keys, as in `{ code: errno, data: result, ok: 200 }`";
    if (!isDictionary(json)) return { message: "this is not an envelope", help };
    for (const [key, value] of Object.entries(json)) {
      if (
        key === "ok" ? Number.isSafeInteger(value) : ENVELOPE_KEYS.includes(key) && isName(value)
      ) {
        continue;
      }
      const known = [...ENVELOPE_KEYS, "ok"];
      return known.includes(key)
        ? {
            message: `the envelope's ${key} takes ${key === "ok" ? "an integer" : "the name of a key"}`,
            help,
          }
        : {
            message: `an envelope has no ${key}`,
            help: didYouMean(key, known) ?? `it has ${known.join(", ")}`,
          };
    }
    const names = Object.values(envelopeOf(json)).filter(isName);
    return new Set(names).size === names.length
      ? { value: json }
      : { message: "two keys of the envelope have one name", help };
  },

  info(json: unknown): Read<ValueOfKind["info"]> {
    return isDictionary(json)
      ? { value: json }
      : { message: "info takes a map", help: "write `info: { title: Shop, version: 1.0.0 }`" };
  },

  servers(json: unknown): Read<ValueOfKind["servers"]> {
    const servers = [json].flat().map((one: unknown) => (isDictionary(one) ? one : { url: one }));
    return servers.every(({ url }) => typeof url === "string")
      ? { value: servers }
      : {
          message: "each server is a URL, or a map with a url",
          help: "write `servers: [https://api.example.com]`",
        };
  },

  schemes(json: unknown): Read<ValueOfKind["schemes"]> {
    const isScheme = (one: unknown): boolean =>
      isDictionary(one) && SCHEME_TYPES.includes(String(one["type"]));
    if (isDictionary(json) && Object.values(json).every(isScheme)) return { value: json };
    return {
      message: `each security scheme is a map with a type: ${SCHEME_TYPES.join(", ")}`,
      help: "write `securitySchemes: { key: { type: apiKey, in: header, name: X-Key } }`",
    };
  },
};

function isName(value: unknown): value is string {
  return typeof value === "string" && value !== "" && value !== "__proto__";
}

export function isStructured(kind: string): kind is keyof typeof READERS {
  return Object.hasOwn(READERS, kind);
}

export function readStructured(
  kind: keyof typeof READERS,
  node: unknown,
  document: Document,
): Read<ValueOfKind[typeof kind]> {
  // OpenAPI wants text of these, and `version: 1.10` is not 1.1.
  for (const key of kind === "info" && isMap(node) ? ["title", "version"] : []) {
    const scalar = isMap(node) && node.get(key, true);
    if (isScalar(scalar)) scalar.value = scalar.source;
  }
  return READERS[kind](isNode(node) ? node.toJS(document) : undefined);
}
