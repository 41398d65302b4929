// From a field's rule texts to checks that are ready to run.
import { findByName } from "../names.js";
import { stringifyJson } from "../wire/json.js";
import { type FieldNode, membersOf, type Node } from "../wire/link.js";
import { builtInTest, type Test } from "./built-in.js";
import { FALLBACK_MESSAGE, isRuleName, MODIFIERS, RULES } from "./catalogue.js";
import { type CustomRule, customRule } from "./custom.js";
import type { Placeholders } from "./message.js";
import { argumentsOf, fieldsNamedBy, parseSpec, type RuleSpec } from "./spec.js";
import { exactNumber } from "./subject.js";

export interface Check {
  readonly spec: RuleSpec;
  readonly run: { readonly test: Test } | { readonly custom: CustomRule };
  /** The positions, in their object, of the fields that the rule names. */
  readonly others: readonly number[];
  readonly foreach: boolean;
  /** Whether a failure here ends the field's checks. */
  readonly bail: boolean;
  readonly runsOnBlank: boolean;
  readonly message: string;
  readonly placeholders: Placeholders;
}

export function compileChecks(field: FieldNode, siblings: readonly FieldNode[]): Check[] {
  const checks: Check[] = [];
  const modifiers = new Set<string>();
  for (const spec of (field.options.v ?? []).map(parseSpec)) {
    if (MODIFIERS.includes(spec.name)) {
      modifiers.add(spec.name);
    } else {
      checks.push(compileCheck(spec, modifiers, field, siblings));
      modifiers.delete("foreach");
    }
  }
  return checks;
}

function compileCheck(
  spec: RuleSpec,
  modifiers: ReadonlySet<string>,
  field: FieldNode,
  siblings: readonly FieldNode[],
): Check {
  const { name } = spec;
  const builtIn = isRuleName(name);
  const foreach = modifiers.has("foreach");
  const literals = name === "enums" ? literalsOf(field.node, foreach) : [];
  const others = fieldsNamedBy(spec).map((other) => siblingNamed(other, siblings));
  const run = builtIn
    ? { test: builtInTest({ ...spec, name }, modifiers.has("ci"), literals) }
    : { custom: customRule(name) };
  return {
    spec,
    run: field.options.partial ? onlyIfSent(run, name) : run,
    others: others.map((other) => siblings.indexOf(other)),
    foreach,
    bail: modifiers.has("bail"),
    runsOnBlank: !builtIn || name.startsWith("required"),
    message: spec.message || (builtIn ? RULES[name].message : FALLBACK_MESSAGE),
    placeholders: {
      ...bounds(spec),
      ...(others[0] && { field1: others[0].name }),
      ...(name === "enums" && { enums: stringifyJson(literals) }),
      pattern: spec.pattern,
    },
  };
}

const ORDERING = /^(?:[gl]te?|(?:after|before)(?:-equal)?)$/;

/** A partial update may leave out the field, or the one that it must be above or below. */
function onlyIfSent(run: Check["run"], name: string): Check["run"] {
  if ("custom" in run) return { custom: (input) => input.value === undefined || run.custom(input) };
  const needsOther = ORDERING.test(name);
  return {
    test: (subject, others) =>
      subject.value === undefined ||
      (needsOther && others[0]?.value === undefined) ||
      run.test(subject, others),
  };
}

export function literalsOf(node: Node, ofItems = false): unknown[] {
  return membersOf(node).flatMap((member) => {
    if (member.kind === "enum") return [...member.values];
    return ofItems && "rest" in member && member.rest ? literalsOf(member.rest) : [];
  });
}

function siblingNamed(name: string, siblings: readonly FieldNode[]): FieldNode {
  const field = findByName(siblings, name, (one) => [one.name, one.key]);
  if (field) return field;
  throw new Error(`A rule names the field "${name}", which is not beside it: run gen again`);
}

/** Numbers in messages are tidied, so that `between:0.0,10.0` reads "between 0 and 10". */
function bounds(spec: RuleSpec): Placeholders {
  const takes = isRuleName(spec.name) ? RULES[spec.name].takes : "none";
  if (!["count", "counts", "number", "numbers"].includes(takes)) return {};
  const [min = "", max = min] = argumentsOf(spec).map((text) => {
    const tidy = String(exactNumber(text));
    return tidy.includes("e") ? text : tidy;
  });
  return { min, max, size: min };
}
