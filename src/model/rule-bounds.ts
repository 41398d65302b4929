// What a field's rules come to, taken together.
import { MODIFIERS } from "../runtime/rules/catalogue.js";
import { argumentsOf, type RuleSpec } from "../runtime/rules/spec.js";
import { exactNumber } from "../runtime/rules/subject.js";
import type { Field, Rule } from "./shape.js";

export interface Modified {
  readonly rule: Rule;
  readonly foreach: boolean;
  readonly ignoresCase: boolean;
}

export interface Range {
  min: number | bigint;
  max: number | bigint;
}

export type Bounds = Readonly<Record<"length" | "number", Range>>;

/** What each rule measures, and which of its arguments are its least and its most. */
const BOUNDING: Readonly<
  Record<string, readonly [measure: keyof Bounds, min: number | undefined, max: number | undefined]>
> = {
  length: ["length", 0, 1],
  size: ["length", 0, 0],
  "min-length": ["length", 0, undefined],
  "max-length": ["length", undefined, 0],
  between: ["number", 0, 1],
  min: ["number", 0, undefined],
  max: ["number", undefined, 0],
};

export function withModifiers(rules: readonly Rule[]): Modified[] {
  const modified: Modified[] = [];
  let foreach = false;
  let ignoresCase = false;
  for (const rule of rules) {
    foreach ||= rule.name === "foreach";
    ignoresCase ||= rule.name === "ci";
    if (MODIFIERS.includes(rule.name)) continue;
    modified.push({ rule, foreach, ignoresCase });
    foreach = false;
  }
  return modified;
}

export function demandsValue(rules: readonly Rule[] = []): boolean {
  return withModifiers(rules).some(({ rule, foreach }) => rule.name === "required" && !foreach);
}

/** Whether the field's rules refuse a request that leaves it out. */
export function mustBeSent({ notes }: Field): boolean {
  return !notes?.partial && demandsValue(notes?.rules);
}

export function isRequiring({ name }: RuleSpec): boolean {
  return name.startsWith("required");
}

export function isBounding({ name }: RuleSpec): boolean {
  return Object.hasOwn(BOUNDING, name);
}

export function boundsOf(rules: readonly RuleSpec[]): Bounds {
  const bounds: Bounds = {
    length: { min: 0, max: Infinity },
    number: { min: -Infinity, max: Infinity },
  };
  for (const rule of rules.filter(isBounding)) {
    const [measure = "length", ...places] = BOUNDING[rule.name] ?? [];
    const range = bounds[measure];
    const [min = range.min, max = range.max] = places.map((at) =>
      at === undefined ? at : exactNumber(argumentsOf(rule)[at] ?? ""),
    );
    if (min > range.min) range.min = min;
    if (max < range.max) range.max = max;
  }
  return bounds;
}
