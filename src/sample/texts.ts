// Texts that are likely to pass a field's rules, the best first. The rules themselves then choose.
import { boundsOf, type Range } from "../model/rule-bounds.js";
import { argumentsOf, type RuleSpec } from "../runtime/rules/spec.js";
import type { Subject } from "../runtime/rules/subject.js";
import { formatTime } from "../runtime/time/format.js";
import type { Random } from "./random.js";

const LONG_LABEL = `${"a".repeat(61)}.`;

/** The character before a `~` is repeated, to reach a length. */
const FORMATS: Readonly<Record<string, readonly string[]>> = {
  integer: ["42~", "7~"],
  float: ["1.5~", "7~"],
  boolean: ["true", "false", "1", "on", "yes"],
  array: ["[1~]", "[]"],
  json: ['{"a":1~}', "1~"],
  numeric: ["12345~", "1~"],
  lowercase: ["abc~", "a~"],
  uppercase: ["ABC~", "A~"],
  email: ["ann~@example.com", "bob~@example.org", "a~@b.c"],
  url: ["https://example.com/a~", "http://a~.b", "ftp://ab~"],
  // One label holds 63 characters at most.
  domain: ["example~.com", "a~.b", ...[1, 2, 3].map((count) => `${LONG_LABEL.repeat(count)}a~.b`)],
  ip: ["192.0.2.1", "2001:db8::1", "1.1.1.1", "::1", "198.51.100.200"],
  ipv4: [
    "192.0.2.1",
    "192.0.2.10",
    "192.0.2.100",
    "203.0.113.10",
    "198.51.100.20",
    "198.51.100.200",
    "1.1.1.1",
  ],
  ipv6: ["2001:db8::1", "::1", "2001:0db8:0000:0000:0000:0000:0000:0001"],
  mac: ["00:00:5e:00:53:01"],
  phone: ["13800138000"],
  "phone-loose": ["13800138000"],
  telephone: ["010-12345678", "12345678", "1234567"],
  postcode: ["100000"],
  qq: ["10000~"],
  passport: ["sample~"],
  password: ["Aa1!xy~"],
  password2: ["Aa1xyz~"],
  password3: ["Aa1!xy~"],
  "bank-card": ["4111111111111111", "0~"],
  "resident-id": ["11010519491231002X"],
};

/** With no rule to go by, a field's name may tell. */
const BY_NAME: readonly (readonly [name: RegExp, texts: readonly string[]])[] = [
  [/e-?mail/i, FORMATS["email"] ?? []],
  [/url|link|avatar|image|website/i, FORMATS["url"] ?? []],
  [/name$|author|owner/i, ["Ann~", "Bob~", "Chen~", "Dara~"]],
  [/(?:^i|_i|I)d$|token|code$/, ["a1b2c3~", "d4e5f6~", "0a9b8c~"]],
];

const WORDS = ["amber~", "birch~", "cedar~", "delta~", "ember~"];
const LAST_RESORT = ["a~", "b~", "c~", "A~", "1~", "2~"];
const DAY = 86_400_000;
const FIRST_DAY = Date.UTC(2024, 0, 1, 12);
/** A sample longer than this is not made. */
export const LONGEST = 100_000;

export interface Wish {
  readonly key: string;
  /** Those on the value itself, with no modifier among them. */
  readonly rules: readonly RuleSpec[];
  /** For each rule that compares it with another field, that field. */
  readonly others: ReadonlyMap<RuleSpec, Subject>;
}

export function textsFor(kind: "string" | "number" | "date", wish: Wish, random: Random): string[] {
  const { key, rules, others } = wish;
  const { length, number } = boundsOf(rules);
  const has = (names: RegExp): boolean => rules.some(({ name }) => names.test(name));
  const listed = rules.flatMap((rule) =>
    rule.name === "in" ? random.rotated(argumentsOf(rule)) : [],
  );
  const equal = [...others].flatMap(([{ name }, other]) =>
    name === "same" || name === "eq" ? other.text : [],
  );
  const formats = rules.flatMap(({ name }) =>
    Object.hasOwn(FORMATS, name) ? (FORMATS[name] ?? []) : [],
  );
  const times = kind === "date" || has(/^date|^after|^before/) ? timesFor(kind, wish, random) : [];
  const numbers =
    kind === "number" || has(/^(?:between|min|max|[gl]te?)$/)
      ? numbersFor(number, others, random)
      : [];
  const named =
    BY_NAME.find(([name]) => name.test(key))?.[1].filter(
      (text) => text.length > 7 || !text.includes("@"),
    ) ?? [];
  const free = [...formats, ...random.rotated(named), ...random.rotated(WORDS), ...LAST_RESORT];
  return [
    ...equal,
    ...listed,
    ...times,
    ...numbers,
    ...free.flatMap((text) => stretched(text, length)),
  ];
}

function stretched(pattern: string, { min }: Range): string[] {
  const plain = pattern.replace("~", "");
  const lacking = Number(min) - plain.length;
  if (lacking <= 0 || lacking > LONGEST) return [plain];
  return [pattern.replace(/(.)~/, (_, character: string) => character.repeat(lacking + 1))];
}

function numbersFor({ min, max }: Range, others: Wish["others"], random: Random): string[] {
  const near = [...others.values()]
    .map((other) => other.number)
    .filter((value) => !Number.isNaN(value));
  const edges = [min, max, ...near].filter((edge) => Number.isFinite(Number(edge)));
  const [low, high] = [Math.max(Math.ceil(Number(min)), 1), Math.min(Math.floor(Number(max)), 100)];
  const around = (edge: number | bigint): (number | bigint)[] => {
    const whole = typeof edge === "bigint" ? edge : BigInt(Math.trunc(edge));
    return [whole + 1n, whole - 1n, edge, whole + 2n, whole - 2n];
  };
  const between = edges.flatMap((one) =>
    edges.map((other) => Number(((Number(one) + Number(other)) / 2).toPrecision(6))),
  );
  const usual = low <= high ? [random.integer(low, high), random.integer(low, high)] : [];
  return [...usual, ...edges.flatMap(around), ...between, 0, 1, 2, 3].map(String);
}

function timesFor(kind: string, { rules, others }: Wish, random: Random): string[] {
  const near = [...others.values()].map((other) => other.time).filter(Number.isFinite);
  const middle = near.reduce((sum, time) => sum + time / near.length, 0);
  const times = [
    FIRST_DAY + random.integer(0, 364) * DAY,
    ...near.flatMap((time) => [time + 2 * DAY, time - 2 * DAY]),
    ...(near.length > 0 ? [middle] : []),
  ];
  const rule = kind === "date" ? undefined : rules.find(({ name }) => name.startsWith("date"));
  const format = rule && (rule.name === "date" ? "Y-m-d" : rule.pattern || "Y-m-d H:i:s");
  return times.map((time) =>
    format ? formatTime(new Date(time), format, "UTC") : new Date(time).toISOString(),
  );
}
