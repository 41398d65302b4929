// Whether a field's rules refuse something that they used to let through.
import {
  boundsOf,
  isBounding,
  isRequiring,
  type Modified,
  withModifiers,
} from "../../model/rule-bounds.js";
import type { Rule, Shape } from "../../model/shape.js";
import { findByName } from "../../runtime/names.js";
import { builtInTest } from "../../runtime/rules/built-in.js";
import { isRuleName } from "../../runtime/rules/catalogue.js";
import { argumentsOf, fieldsNamedBy } from "../../runtime/rules/spec.js";
import { Subject } from "../../runtime/rules/subject.js";

export interface Tightening {
  readonly id: "tightened-rule" | "narrowed-enum";
  readonly rule: Rule;
  /** The rule, for a message. */
  readonly text: string;
}

/** By rule, the looser ones that whatever passes it passes too. */
const IMPLIES: Readonly<Record<string, readonly string[]>> = {
  alpha: ["alpha-num", "alpha-dash"],
  "alpha-num": ["alpha-dash"],
  lowercase: ["alpha", "alpha-num", "alpha-dash"],
  uppercase: ["alpha", "alpha-num", "alpha-dash"],
  numeric: ["alpha-num", "alpha-dash", "float"],
  integer: ["float"],
  ipv4: ["ip"],
  ipv6: ["ip"],
  phone: ["phone-loose"],
  password2: ["password"],
  password3: ["password", "password2"],
  array: ["json"],
  same: ["eq"],
  eq: ["same"],
  different: ["not-eq"],
  "not-eq": ["different"],
  gt: ["gte"],
  lt: ["lte"],
  after: ["after-equal"],
  before: ["before-equal"],
};

/** `values` are what the old type allowed. */
export function tightenings(
  before: readonly Rule[],
  after: readonly Rule[],
  values: readonly Shape[],
): Tightening[] {
  const old = withModifiers(before);
  return withModifiers(after)
    .filter(
      (one) =>
        !isImplied(
          one,
          old.filter(({ foreach }) => foreach === one.foreach),
          one.foreach ? undefined : values,
        ),
    )
    .map(({ rule, foreach }) => ({
      id: rule.name === "in" ? "narrowed-enum" : "tightened-rule",
      rule,
      text: `${foreach ? "foreach|" : ""}${rule.name}${rule.pattern && `:${rule.pattern}`}`,
    }));
}

/**
 * The rules of a new field that a client which has never heard of it may fail. `unset` is what the
 * rules see then, and `known` are the fields that such a client may send.
 */
export function newRuleFailures(
  rules: readonly Rule[],
  unset: unknown,
  known: readonly string[],
): Rule[] {
  const subject = new Subject(unset);
  const fails = ({ rule, foreach }: Modified): boolean => {
    const { name } = rule;
    const requires = isRequiring(rule);
    if (foreach || !isRuleName(name) || name === "enums" || (subject.blank && !requires)) {
      return false;
    }
    const others = fieldsNamedBy(rule);
    if (others.some((other) => findByName(known, other, (one) => [one]))) {
      return !requires || subject.empty;
    }
    return !builtInTest(
      { ...rule, name },
      false,
      [],
    )(
      subject,
      others.map(() => new Subject(undefined)),
    );
  };
  return withModifiers(rules)
    .filter(fails)
    .map(({ rule }) => rule);
}

function isImplied(
  one: Modified,
  old: readonly Modified[],
  values: readonly Shape[] | undefined,
): boolean {
  const { rule, ignoresCase } = one;
  const { name } = rule;
  const args = argumentsOf(rule);
  if (name === "enums") return true;
  const isAsStrict = (other: Modified): boolean =>
    [other.rule.name, ...(IMPLIES[other.rule.name] ?? [])].includes(name) &&
    String(argumentsOf(other.rule)) === String(args) &&
    (other.ignoresCase === ignoresCase || !/in$|same|different|eq$|^required-/.test(name));
  if (old.some(isAsStrict)) return true;
  if (isRequiring(rule)) {
    const isNeverEmpty = values?.every(
      (shape) =>
        /^(?:number|bigint|boolean|date)$/.test(shape.kind) ||
        (shape.kind === "literal" && shape.value !== ""),
    );
    return (
      old.some((other) => other.rule.name === "required") ||
      (name === "required" && isNeverEmpty === true)
    );
  }

  const rules = old.map((other) => other.rule);
  const [was, now] = [boundsOf(rules), boundsOf([rule])];
  const isWithin = (key: "length" | "number"): boolean =>
    was[key].min >= now[key].min && was[key].max <= now[key].max;
  if (isBounding(rule) && isWithin("length") && isWithin("number")) return true;
  if (
    name === "not-in" &&
    args.every((value) =>
      rules.some((other) => other.name === name && argumentsOf(other).includes(value)),
    )
  ) {
    return !ignoresCase;
  }

  // With few enough values, each can be tried.
  const listed = old.find(
    (other) => other.rule.name === "in" && (ignoresCase || !other.ignoresCase),
  );
  const literals = values?.every(({ kind }) => kind === "literal")
    ? values.flatMap((shape) => ("value" in shape ? shape.value : []))
    : undefined;
  const all = listed ? argumentsOf(listed.rule) : literals;
  if (!all || !isRuleName(name) || fieldsNamedBy(rule).length > 0) return false;
  const test = builtInTest({ ...rule, name }, ignoresCase, []);
  return all.every((value) => test(new Subject(value), []));
}
