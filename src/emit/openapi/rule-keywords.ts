// Rules as JSON Schema's keywords. A rule that none of them measures in the same way is left to the text.
import { withModifiers } from "../../model/rule-bounds.js";
import type { Rule } from "../../model/shape.js";
import { argumentsOf, spellSpec } from "../../runtime/rules/spec.js";

export type JsonSchema = Record<string, unknown>;

/** What a value is to the rules. `other` is any mix, or a type that no keyword measures as they do. */
export type Sort = "string" | "number" | "list" | "record" | "other";

const LENGTHS: Partial<Record<Sort, readonly [min: string, max: string]>> = {
  string: ["minLength", "maxLength"],
  list: ["minItems", "maxItems"],
  record: ["minProperties", "maxProperties"],
};

const FOR_TEXT: Readonly<Record<string, JsonSchema>> = {
  email: { format: "email" },
  url: { format: "uri", pattern: "^(https?|ftp|file)://" },
  ipv4: { format: "ipv4" },
  ipv6: { format: "ipv6" },
  date: { format: "date" },
  integer: { pattern: "^[+-]?[0-9]{1,18}$" },
  numeric: { pattern: "^[0-9]+$" },
  alpha: { pattern: "^[A-Za-z]+$" },
  "alpha-num": { pattern: "^[A-Za-z0-9]+$" },
  "alpha-dash": { pattern: "^[A-Za-z0-9_-]+$" },
  lowercase: { pattern: "^[a-z]+$" },
  uppercase: { pattern: "^[A-Z]+$" },
  postcode: { pattern: "^[0-9]{6}$" },
};

export interface Constraints {
  /** For the value, and for each of its items. */
  readonly own: JsonSchema[];
  readonly items: JsonSchema[];
  /** The rules that no keyword says, as they are written. */
  readonly unsaid: string[];
}

export function constraintsOf(
  rules: readonly Rule[],
  sort: Sort,
  itemSort: () => Sort,
): Constraints {
  const constraints: Constraints = { own: [], items: [], unsaid: [] };
  for (const { rule, foreach, ignoresCase } of withModifiers(rules)) {
    const isCaseless = ignoresCase && rule.name.endsWith("in");
    const keywords = isCaseless ? undefined : keywordsOf(rule, foreach ? itemSort() : sort);
    if (keywords) constraints[foreach ? "items" : "own"].push(keywords);
    else {
      constraints.unsaid.push(
        `${isCaseless ? "ci|" : ""}${foreach ? "foreach|" : ""}${spellSpec({ ...rule, message: "" })}`,
      );
    }
  }
  return constraints;
}

function keywordsOf(rule: Rule, sort: Sort): JsonSchema | undefined {
  const { name, pattern } = rule;
  const args = argumentsOf(rule);
  const [first, second] = args.map(Number);
  const bounds = (
    keys: readonly [string, string] | undefined,
    min?: number,
    max?: number,
  ): JsonSchema | undefined => keys && { [keys[0]]: min, [keys[1]]: max };
  const range = sort === "number" ? (["minimum", "maximum"] as const) : undefined;
  switch (name) {
    case "required":
      return bounds(LENGTHS[sort], 1) ?? {};
    case "enums":
      return {};
    case "length":
      return bounds(LENGTHS[sort], first, second);
    case "size":
      return bounds(LENGTHS[sort], first, first);
    case "min-length":
      return bounds(LENGTHS[sort], first);
    case "max-length":
      return bounds(LENGTHS[sort], undefined, first);
    case "between":
      return bounds(range, first, second);
    case "min":
      return bounds(range, first);
    case "max":
      return bounds(range, undefined, first);
    case "in":
      return enumOf(args, sort);
    case "not-in": {
      const not = enumOf(args, sort);
      return not && { not };
    }
    case "regex":
      return sort === "string" && meansTheSame(pattern) ? { pattern } : undefined;
    case "not-regex":
      return sort === "string" && meansTheSame(pattern) ? { not: { pattern } } : undefined;
    default:
      if (sort === "number" && name === "integer") return { type: "integer" };
      return sort === "string" && Object.hasOwn(FOR_TEXT, name) ? FOR_TEXT[name] : undefined;
  }
}

function enumOf(args: readonly string[], sort: Sort): JsonSchema | undefined {
  if (sort === "string") return { enum: [...new Set(args)] };
  const areNumbers = sort === "number" && args.every((one) => String(Number(one)) === one);
  return areNumbers ? { enum: [...new Set(args.map(Number))] } : undefined;
}

/** A rule's pattern is RE2, and a schema's is JavaScript. */
function meansTheSame(pattern: string): boolean {
  try {
    return !/\(\?[^:]|\[:/.test(pattern) && Boolean(new RegExp(pattern, "u"));
  } catch {
    return false;
  }
}

/** Adds to the schema. Of two bounds the tighter stands, and any other keyword that comes twice goes into an `allOf`. */
export function constrain(schema: JsonSchema, additions: readonly JsonSchema[]): JsonSchema {
  const add = (key: string, value: unknown): void => {
    const present = schema[key];
    if (value === undefined) return;
    if (typeof present === "number") {
      schema[key] = Math[key.startsWith("min") ? "max" : "min"](present, Number(value));
    } else if (present === undefined || (key === "type" && present === "number")) {
      schema[key] = value;
    } else {
      schema["allOf"] = [
        ...((schema["allOf"] as JsonSchema[] | undefined) ?? []),
        { [key]: value },
      ];
    }
  };
  for (const addition of additions) for (const key in addition) add(key, addition[key]);
  return schema;
}

/** For a schema that keywords are added to. Node 20 gives each `{ ...a, b }` a hidden class of its own. */
export function copyOf(schema: JsonSchema): JsonSchema {
  return Object.assign({}, schema);
}
