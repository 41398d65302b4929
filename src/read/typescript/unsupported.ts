// Why a type cannot travel, in the same words from both readers.
import type { Diagnostic } from "../../model/diagnostic.js";
import type { Shape, UnsupportedShape } from "../../model/shape.js";

export const MAX_NESTING = 200;

export function tooDeep(at: Diagnostic["at"]): Diagnostic {
  const message = `types are nested or inherited more than ${MAX_NESTING} levels deep here, which is the limit`;
  return { code: "too-large", message, at, help: "flatten them" };
}

const LEAVE_OUT = "remove it, or leave it out with Omit";

const STAND_INS: Readonly<Record<string, string>> = {
  Map: "a Record",
  ReadonlyMap: "a Record",
  Set: "an array",
  ReadonlySet: "an array",
  Buffer: "Uint8Array",
  ArrayBuffer: "Uint8Array",

  AsyncGenerator: "AsyncIterable",
  AsyncIterableIterator: "AsyncIterable",
  RegExp: "a string",
  String: "string",
  Number: "number",
  Boolean: "boolean",
  BigInt: "bigint",
  Object: "an object type, or unknown",
};

export function unsupported(what: string, help = LEAVE_OUT): UnsupportedShape {
  return { kind: "unsupported", what, help };
}

export const FUNCTION = unsupported("a function");
export const PRIVATE = unsupported(
  "private to its class",
  "put plain data in place of the class, with Omit or a mapped type",
);
export const ODD_INTERSECTION = unsupported(
  "an intersection of tuples or of patterns",
  "write the one type that is meant, such as [Item, ...Item[]]",
);
export const MIXED_INDEXES = unsupported(
  "an object whose index signatures have different types",
  "give it one index signature",
);
export const SYMBOL = unsupported("a symbol");
export const UNRESOLVED = unsupported("a type that does not resolve", "run tsc to see why");
export const CIRCULAR = unsupported(
  "nothing but itself",
  "put the reference in an object or an array",
);
export const TOO_DEEP = unsupported(
  `nested more than ${MAX_NESTING} levels deep`,
  "a generic type that refers to itself with a larger argument has no end; give it one",
);

/** The built-in classes that can travel. */
export const TRAVELLERS: ReadonlyMap<string, Shape> = new Map([
  ["Date", { kind: "date" }],
  ["Uint8Array", { kind: "bytes" }],
  ["File", { kind: "file" }],
  ["Blob", { kind: "blob" }],
  ["ReadableStream", { kind: "stream" }],
]);

export const EVENT_SOURCE = "AsyncIterable";

export function hasStandIn(name: string): boolean {
  return Object.hasOwn(STAND_INS, name);
}

/** For a built-in class, whose data is not in its fields. */
export function builtInClass(name: string): UnsupportedShape {
  return unsupported(`of type ${name}`, hasStandIn(name) ? `use ${STAND_INS[name]}` : LEAVE_OUT);
}
