// What each built-in rule lets through.
import { RE2JS } from "re2js";
import { timeReader } from "../time/parse.js";
import type { RuleName } from "./catalogue.js";
import { FORMATS } from "./formats.js";
import { argumentsOf, type RuleSpec } from "./spec.js";
import { exactNumber, Subject } from "./subject.js";

/** `others` are the fields that the rule names, in its order. */
export type Test = (subject: Subject, others: readonly Subject[]) => boolean;

interface Setup {
  readonly args: readonly string[];
  readonly pattern: string;
  /** The text to compare by, which `ci` folds. */
  readonly key: (subject: Subject) => string;
}

type Maker = (setup: Setup) => Test;
type Measure = (subject: Subject) => number | bigint;

const ABSENT = new Subject(undefined);
const length: Measure = (subject) => subject.length;
const number: Measure = (subject) => subject.number;
const isFilled = (field: Subject): boolean => !field.empty && field.value !== false;

const requiredWhen =
  (condition: (others: readonly Subject[]) => boolean): Test =>
  (subject, others) =>
    !subject.empty || !condition(others);

/** For `field,value,field,value`: `decide` is told which of the pairs match. */
const requiredByPairs =
  (decide: (matches: boolean[]) => boolean): Maker =>
  ({ args, key }) => {
    const wanted = args.filter((_, index) => index % 2 === 1).map((text) => key(new Subject(text)));
    return requiredWhen((others) => decide(others.map((other, at) => key(other) === wanted[at])));
  };

function within(measure: Measure, min: string | undefined, max: string | undefined): Test {
  const low = min === undefined ? -Infinity : exactNumber(min);
  const high = max === undefined ? Infinity : exactNumber(max);
  return (subject) => {
    const measured = measure(subject);
    return measured >= low && measured <= high;
  };
}

const versus =
  (holds: (subject: Subject, other: Subject) => boolean): Maker =>
  () =>
  (subject, [other = ABSENT]) =>
    holds(subject, other);

const not =
  (make: Maker): Maker =>
  (setup) => {
    const test = make(setup);
    return (subject, others) => !test(subject, others);
  };

const same: Maker =
  ({ key }) =>
  (subject, [other = ABSENT]) =>
    key(subject) === key(other);

const among: Maker = ({ args, key }) => {
  const allowed = new Set(args.map((text) => key(new Subject(text))));
  return (subject) => allowed.has(key(subject));
};

/** RE2 is GoFrame's syntax, and takes linear time whatever the pattern. */
const matches: Maker = ({ pattern }) => {
  const regex = RE2JS.compile(pattern);
  return (subject) => regex.test(subject.text);
};

function timeIn(...formats: string[]): Test {
  const readers = formats.map(timeReader);
  return ({ value, text }) => value instanceof Date || readers.some((read) => read(text));
}

const MAKERS: Record<Exclude<RuleName, keyof typeof FORMATS>, Maker> = {
  required: () => requiredWhen(() => true),
  "required-if": requiredByPairs((pairs) => pairs.includes(true)),
  "required-if-all": requiredByPairs((pairs) => !pairs.includes(false)),
  "required-unless": requiredByPairs((pairs) => !pairs.includes(true)),
  "required-with": () => requiredWhen((others) => others.some(isFilled)),
  "required-with-all": () => requiredWhen((others) => others.every(isFilled)),
  "required-without": () => requiredWhen((others) => !others.every(isFilled)),
  "required-without-all": () => requiredWhen((others) => !others.some(isFilled)),

  length: ({ args: [min, max] }) => within(length, min, max),
  "min-length": ({ args: [min] }) => within(length, min, undefined),
  "max-length": ({ args: [max] }) => within(length, undefined, max),
  size: ({ args: [size] }) => within(length, size, size),
  between: ({ args: [min, max] }) => within(number, min, max),
  min: ({ args: [min] }) => within(number, min, undefined),
  max: ({ args: [max] }) => within(number, undefined, max),

  gt: versus((subject, other) => subject.number > other.number),
  gte: versus((subject, other) => subject.number >= other.number),
  lt: versus((subject, other) => subject.number < other.number),
  lte: versus((subject, other) => subject.number <= other.number),
  same,
  eq: same,
  different: not(same),
  "not-eq": not(same),
  after: versus((subject, other) => subject.time > other.time),
  "after-equal": versus((subject, other) => subject.time >= other.time),
  before: versus((subject, other) => subject.time < other.time),
  "before-equal": versus((subject, other) => subject.time <= other.time),

  in: among,
  "not-in": not(among),
  enums: among,
  regex: matches,
  "not-regex": not(matches),

  date: () => timeIn("Ymd", "Y-m-d", "Y.m.d", "Y/m/d"),
  datetime: () => timeIn("Y-m-d H:i:s", "Y-m-d H:i:s.u"),
  "date-format": ({ pattern }) => timeIn(pattern),
};

/** `literals` are the values of the field's type, which `enums` has in place of arguments. */
export function builtInTest(
  spec: RuleSpec & { readonly name: RuleName },
  ignoreCase: boolean,
  literals: readonly unknown[],
): Test {
  const { name, pattern } = spec;
  if (isFormat(name)) return (subject) => FORMATS[name](subject.text);
  return MAKERS[name]({
    args: name === "enums" ? literals.map(String) : argumentsOf(spec),
    pattern,
    key: ignoreCase ? (subject) => subject.folded : (subject) => subject.text,
  });
}

function isFormat(name: RuleName): name is keyof typeof FORMATS {
  return name in FORMATS;
}
