import type { Context } from "../context.js";
import { customNameProblem } from "./catalogue.js";

export interface RuleInput {
  /** The field's value in its declared type, or undefined if it was left out. */
  readonly value: unknown;
  /** What follows the colon, split at commas. */
  readonly args: readonly string[];
  /** What messages call the field. */
  readonly field: string;
  /** The object that holds the field. */
  readonly data: Readonly<Record<string, unknown>>;
  readonly ctx: Context;
}

/** True passes. False fails with the usual message, and a string fails with that as the message. */
export type CustomRule = (input: RuleInput) => boolean | string | Promise<boolean | string>;

const customRules = new Map<string, CustomRule>();

/** Supplies a rule that config's `rules` names. Call it before `serve`. */
export function registerRule(name: string, rule: CustomRule): void {
  const problem = customNameProblem(name);
  if (problem) throw new Error(`Cannot register the rule: ${problem}`);
  customRules.set(name, rule);
}

export function customRule(name: string): CustomRule {
  const rule = customRules.get(name);
  if (rule) return rule;
  throw new Error(
    `The rule "${name}" is not registered: call registerRule("${name}", ...) before serve`,
  );
}
