// GoFrame's 67 rules: what each takes, and what it says when it fails.

export type Arguments =
  | "none"
  | "count"
  | "counts"
  | "number"
  | "numbers"
  | "field"
  | "fields"
  | "pairs"
  | "values"
  | "regex"
  | "format";

export interface Signature {
  readonly takes: Arguments;
  readonly message: string;
}

/** They change how the rules after them run. */
export const MODIFIERS: readonly string[] = ["bail", "ci", "foreach"];

const OTHER = "field {field1} value `{value1}`";

const needed = (takes: Arguments): Signature => ({
  takes,
  message: "The {field} field is required",
});
const rule = (takes: Arguments, complaint: string): Signature => ({
  takes,
  message: `The {field} value \`{value}\` ${complaint}`,
});

export const FALLBACK_MESSAGE: string = rule("none", "is invalid").message;

export const RULES = {
  required: needed("none"),
  "required-if": needed("pairs"),
  "required-if-all": needed("pairs"),
  "required-unless": needed("pairs"),
  "required-with": needed("fields"),
  "required-with-all": needed("fields"),
  "required-without": needed("fields"),
  "required-without-all": needed("fields"),

  length: rule("counts", "length must be between {min} and {max}"),
  "min-length": rule("count", "length must be equal or greater than {min}"),
  "max-length": rule("count", "length must be equal or lesser than {max}"),
  size: rule("count", "length must be {size}"),
  between: rule("numbers", "must be between {min} and {max}"),
  min: rule("number", "must be equal or greater than {min}"),
  max: rule("number", "must be equal or lesser than {max}"),

  gt: rule("field", `must be greater than ${OTHER}`),
  gte: rule("field", `must be greater than or equal to ${OTHER}`),
  lt: rule("field", `must be lesser than ${OTHER}`),
  lte: rule("field", `must be lesser than or equal to ${OTHER}`),
  same: rule("field", `must be the same as ${OTHER}`),
  eq: rule("field", `must be equal to ${OTHER}`),
  different: rule("field", `must be different from ${OTHER}`),
  "not-eq": rule("field", `must not be equal to ${OTHER}`),
  after: rule("field", `must be after ${OTHER}`),
  "after-equal": rule("field", `must be after or equal to ${OTHER}`),
  before: rule("field", `must be before ${OTHER}`),
  "before-equal": rule("field", "must be before or equal to field {pattern}"),

  in: rule("values", "is not in acceptable range: {pattern}"),
  "not-in": rule("values", "must not be in range: {pattern}"),
  enums: rule("none", "should be in enums of: {enums}"),
  regex: rule("regex", "must be in regex of: {pattern}"),
  "not-regex": rule("regex", "should not be in regex of: {pattern}"),

  date: rule("none", "is not a valid date"),
  datetime: rule("none", "is not a valid datetime"),
  "date-format": rule("format", "does not match the format: {pattern}"),

  integer: rule("none", "is not an integer"),
  float: rule("none", "is not of valid float type"),
  boolean: rule("none", "field must be true or false"),
  array: rule("none", "is not of valid array type"),
  json: rule("none", "is not a valid JSON string"),
  numeric: rule("none", "must be numeric"),
  alpha: rule("none", "must contain only alphabetic characters"),
  "alpha-num": rule("none", "must contain only alpha-numeric characters"),
  "alpha-dash": rule(
    "none",
    "must contain only alpha-numeric characters, hyphens, and underscores",
  ),
  lowercase: rule("none", "must be lowercase"),
  uppercase: rule("none", "must be uppercase"),

  email: rule("none", "is not a valid email address"),
  url: rule("none", "is not a valid URL address"),
  domain: rule("none", "is not a valid domain format"),
  ip: rule("none", "is not a valid IP address"),
  ipv4: rule("none", "is not a valid IPv4 address"),
  ipv6: rule("none", "is not a valid IPv6 address"),
  mac: rule("none", "is not a valid MAC address"),
  phone: rule("none", "is not a valid phone number"),
  "phone-loose": rule("none", "is not a valid phone number"),
  telephone: rule("none", "is not a valid telephone number"),
  postcode: rule("none", "is not a valid postcode format"),
  qq: rule("none", "is not a valid QQ number"),
  passport: rule("none", "is not a valid passport format"),
  password: rule("none", "is not a valid password format"),
  password2: rule("none", "is not a valid password2 format"),
  password3: rule("none", "is not a valid password3 format"),
  "bank-card": rule("none", "is not a valid bank card number"),
  "resident-id": rule("none", "is not a valid resident id number"),
} satisfies Record<string, Signature>;

export type RuleName = keyof typeof RULES;

export const BUILT_IN_NAMES: readonly string[] = [...Object.keys(RULES), ...MODIFIERS];

export function isRuleName(name: string): name is RuleName {
  return Object.hasOwn(RULES, name);
}

/** Why `name` cannot be a custom rule's, if it cannot. */
export function customNameProblem(name: string): string | undefined {
  if (BUILT_IN_NAMES.includes(name)) return `"${name}" is a built-in rule`;
  return /^[\w-]+$/.test(name) ? undefined : `"${name}" has more than letters, digits, - and _`;
}
