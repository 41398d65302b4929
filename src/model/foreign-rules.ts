// The validation tags of tsoa, typia and ts-json-schema-generator, as gfgen's rules.
import { BUILT_IN_NAMES } from "../runtime/rules/catalogue.js";
import { parseSpec } from "../runtime/rules/spec.js";

export interface Translation {
  /** As written after `@v`. Empty where no built-in rule does the same. */
  readonly rules: readonly string[];
  /** What follows the value in tsoa's tags. */
  readonly message?: string;
  /** Whether it is about a list or a record as a whole, and not about each item. */
  readonly ofWhole?: true;
  /** Whether a `Date` needs no such rule. */
  readonly isForTimes?: true;
}

/** Undefined for a value that asks for no check, as in `@format password`. */
type Translate = (value: string) => Translation | undefined;

const NO_RULE: Translation = { rules: [] };
const INTEGER: Translation = { rules: ["integer"] };
const DATE: Translation = { rules: ["date-format:Y-m-d"], isForTimes: true };
const DATE_TIME: Translation = { rules: [], isForTimes: true };

const FORMATS: ReadonlyMap<string, Translation | undefined> = new Map([
  ...["email", "url", "ipv4", "ipv6"].map((name) => [name, { rules: [name] }] as const),
  ...["", "password", "binary", "byte", "float", "double"].map(
    (name) => [name, undefined] as const,
  ),
  ["uri", { rules: ["url"] }],
  ["hostname", { rules: ["domain"] }],
  ["uuid", { rules: ["regex:^[0-9a-fA-F]{8}(-[0-9a-fA-F]{4}){3}-[0-9a-fA-F]{12}$"] }],
  ["int32", INTEGER],
  ["int64", INTEGER],
  ["date", DATE],
  ["date-time", DATE_TIME],
]);

const bound =
  (...names: string[]): Translate =>
  (value) => {
    const [, number, message = ""] = /^(-?\d[\d.e]*)(?:\s+(.*))?$/.exec(value) ?? [];
    return number ? { rules: names.map((name) => `${name}:${number}`), message } : undefined;
  };

const count =
  (name: string): Translate =>
  (value) => {
    const translation = bound(name)(value);
    return translation && { ...translation, ofWhole: true };
  };

const integerType: Translate = (value) => {
  const [found, unsigned] = /^\{?(u)?int(?:eger|\d*)\b/.exec(value) ?? [];
  return found ? { rules: unsigned ? ["integer", "min:0"] : ["integer"] } : undefined;
};

/** From JavaScript's syntax to RE2's, with nothing that the grammar of rules would take for its own. */
const pattern: Translate = (value) => {
  const text = value.replace(/\\u([\da-f]{4})/gi, "\\x{$1}").replace(/\\?#/g, "\\x23");
  const startsRule = (piece: string): boolean => BUILT_IN_NAMES.includes(parseSpec(piece).name);
  const regex = text.split("|").slice(1).some(startsRule) ? `(?:${text})` : text;
  return text ? { rules: [`regex:${regex}`] } : undefined;
};

const TAGS: Readonly<Record<string, Translate>> = {
  minLength: bound("min-length"),
  maxLength: bound("max-length"),
  minItems: count("min-length"),
  maxItems: count("max-length"),
  minProperties: count("min-length"),
  maxProperties: count("max-length"),
  minimum: bound("min"),
  maximum: bound("max"),
  min: bound("min"),
  max: bound("max"),
  exclusiveMinimum: bound("min", "not-in"),
  exclusiveMaximum: bound("max", "not-in"),
  pattern,
  format: (value) => (FORMATS.has(value) ? FORMATS.get(value) : NO_RULE),
  type: integerType,
  asType: integerType,
  isInt: (message) => ({ ...INTEGER, message }),
  isLong: (message) => ({ ...INTEGER, message }),
  isDate: (message) => ({ ...DATE, message }),
  isDateTime: () => DATE_TIME,
  minDate: () => NO_RULE,
  maxDate: () => NO_RULE,
  multipleOf: (value) => (value === "1" ? INTEGER : NO_RULE),
  uniqueItems: (value) => (value === "false" ? undefined : NO_RULE),
};

/** typescript-json-schema also takes each tag with `TJS-` before it. */
function plainName(tag: string): string {
  return tag.startsWith("TJS-") ? tag.slice("TJS-".length) : tag;
}

export function isForeignRule(tag: string): boolean {
  return Object.hasOwn(TAGS, plainName(tag));
}

export function translate(tag: string, value: string): Translation | undefined {
  return TAGS[plainName(tag)]?.(value);
}

/** Whether the tag refuses `""`, which in a field only `required` does here. */
export function refusesEmpty(tag: string, value: string): boolean {
  const name = plainName(tag);
  if (name === "minLength") return Number.parseFloat(value) > 0;
  if (name !== "pattern") return name === "format" || name === "isDate";
  try {
    return !new RegExp(value).test("");
  } catch {
    return false;
  }
}
