// The checker's types that have nothing inside them to read.
import { ts } from "ts-morph";
import { ANY_OBJECT, NEVER, type Shape } from "../../../model/shape.js";
import type { Hole } from "../../../runtime/wire/table.js";
import {
  builtInClass,
  EVENT_SOURCE,
  FUNCTION,
  hasStandIn,
  SYMBOL,
  TRAVELLERS,
  UNRESOLVED,
} from "../unsupported.js";
import { isBuiltIn } from "./nodes.js";
import { hasToJson } from "./to-json.js";

const { TypeFlags } = ts;

const BY_FLAGS: readonly (readonly [flags: number, shape: Shape])[] = [
  [TypeFlags.Unknown, { kind: "unknown" }],
  [TypeFlags.String | TypeFlags.StringMapping, { kind: "string" }],
  [TypeFlags.Number | TypeFlags.Enum, { kind: "number" }],
  [TypeFlags.Boolean, { kind: "boolean" }],
  [TypeFlags.BigInt, { kind: "bigint" }],
  [TypeFlags.Null, { kind: "null" }],
  [TypeFlags.Undefined | TypeFlags.Void, { kind: "undefined" }],
  [TypeFlags.NonPrimitive, ANY_OBJECT],
  [TypeFlags.Never, NEVER],
  [TypeFlags.ESSymbolLike, SYMBOL],
];

/** Undefined for a union, an intersection, a list, an object or events. */
export function leafShapeOf(type: ts.Type, checker: ts.TypeChecker): Shape | undefined {
  // An error has a type of its own, which only looks like `any`.
  if (type.flags & TypeFlags.Any) {
    return type === checker.getAnyType() ? { kind: "unknown" } : UNRESOLVED;
  }
  if (type.flags & TypeFlags.BooleanLiteral) {
    return { kind: "literal", value: checker.typeToString(type) === "true" };
  }
  if (type.isLiteral()) {
    const { value } = type;
    if (typeof value !== "object") return { kind: "literal", value };
    return { kind: "literal", value: BigInt(value.base10Value) * (value.negative ? -1n : 1n) };
  }
  if (type.flags & TypeFlags.TemplateLiteral) {
    const { texts, types } = type as ts.TemplateLiteralType;
    return { kind: "template", texts, holes: types.map(holeOf) };
  }
  if (type.flags & TypeFlags.Object) return classShapeOf(type, checker);
  const byFlags = BY_FLAGS.find(([flags]) => type.flags & flags)?.[1];
  return byFlags ?? (type.isUnionOrIntersection() ? undefined : UNRESOLVED);
}

function holeOf({ flags }: ts.Type): Hole {
  if (flags & TypeFlags.Number) return "number";
  return flags & TypeFlags.BigInt ? "bigint" : "string";
}

function classShapeOf(type: ts.Type, checker: ts.TypeChecker): Shape | undefined {
  if (type.getCallSignatures().length + type.getConstructSignatures().length > 0) return FUNCTION;
  const symbol = type.getSymbol();
  const isNamed = symbol && symbol.flags & (ts.SymbolFlags.Interface | ts.SymbolFlags.Class);
  if (!isNamed || !isBuiltIn(symbol) || checker.isArrayType(type)) return undefined;
  if (TRAVELLERS.has(symbol.name) || symbol.name === EVENT_SOURCE) {
    return TRAVELLERS.get(symbol.name);
  }
  if (!hasStandIn(symbol.name) && hasToJson(type, checker)) return undefined;
  const hasMethods = type.getProperties().some(({ flags }) => flags & ts.SymbolFlags.Method);
  return hasMethods || symbol.name === "Error" ? builtInClass(symbol.name) : undefined;
}

/** The `T` of an `AsyncIterable<T>`. */
export function eventTypeOf(type: ts.Type, checker: ts.TypeChecker): ts.Type | undefined {
  const symbol = type.getSymbol();
  if (symbol?.name !== EVENT_SOURCE || !isBuiltIn(symbol)) return undefined;
  return checker.getTypeArguments(type as ts.TypeReference)[0];
}
