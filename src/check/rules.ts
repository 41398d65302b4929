// Rule names, their arguments, and the fields that they refer to.
import type { Diagnostics, Problem } from "../model/diagnostic.js";
import {
  alternativesOf,
  isNullish,
  type Rule,
  type Shape,
  type Types,
  wireName,
} from "../model/shape.js";
import { didYouMean } from "../model/suggest.js";
import { describeVisit, fieldsAmong, type Visit } from "../model/walk.js";
import { findByName } from "../runtime/names.js";
import { BUILT_IN_NAMES, isRuleName, MODIFIERS, RULES } from "../runtime/rules/catalogue.js";
import { fieldsNamedBy } from "../runtime/rules/spec.js";
import { isBinary } from "../runtime/wire/endpoint.js";
import { argumentProblem } from "./rule-arguments.js";

/** The rules that mean something for a list or an object as a whole. */
const FOR_COLLECTIONS =
  /^required|length$|^(?:size|array|json|same|eq|different|not-eq|not-in|regex|not-regex)$/;

const FOR_FILES = /^required|length$|^(?:size|(?:not-)?(?:regex|in))$/;

export function checkRules(
  visits: readonly Visit[],
  types: Types,
  customRules: readonly string[],
  diagnostics: Diagnostics,
): void {
  const check = (rules: readonly Rule[], shape: Shape): void => {
    let foreach = false;
    for (const rule of rules) {
      if (!BUILT_IN_NAMES.includes(rule.name)) {
        if (!customRules.includes(rule.name)) reportUnknown(rule, customRules, diagnostics);
      } else {
        const problem = problemOf(rule, rule === rules.at(-1), valuesOf(shape, foreach, types));
        if (problem) diagnostics.add({ code: "bad-rule", ...problem, at: rule.position });
      }
      foreach = rule.name === "foreach" || (foreach && MODIFIERS.includes(rule.name));
    }
  };
  for (const { notes, shape } of fieldsAmong(visits)) if (notes) check(notes.rules, shape);
  for (const { id, shape } of visits) {
    const rules = id === undefined ? undefined : types.get(id)?.alias?.rules;
    if (!rules) continue;
    check(rules, shape);
    for (const rule of rules.filter((one) => fieldsNamedBy(one).length > 0)) {
      diagnostics.add({
        code: "bad-rule",
        message: `${rule.name} names another field, and a type alias has none beside it`,
        at: rule.position,
        help: "put this rule on the field",
      });
    }
  }
}

function reportUnknown(
  { name, position }: Rule,
  customRules: readonly string[],
  diagnostics: Diagnostics,
): void {
  const help = /\s/.test(name)
    ? "separate rules with |, and put any description before the tags"
    : didYouMean(name, [...BUILT_IN_NAMES, ...customRules]);
  diagnostics.add({
    code: "unknown-rule",
    message: name === "" ? "a rule is missing here" : `there is no rule "${name}"`,
    at: position,
    help:
      name === ""
        ? "write the rules on one line, with one | between each two"
        : (help ?? "for a rule of your own, add its name to `rules` in hack/config.yaml"),
  });
}

function problemOf(rule: Rule, isLast: boolean, values: readonly Shape[]): Problem | undefined {
  const { name } = rule;
  if (!isRuleName(name)) {
    if (!isLast) return argumentProblem(rule, "none");
    return {
      message: `${name} applies to what follows it, and nothing does`,
      help: "move it before the rules",
    };
  }
  // The first # ends the rules, even inside a pattern.
  if (RULES[name].takes === "regex" && /[\]})*+?]\$$/.test(rule.message)) {
    return {
      message: "a # cut this pattern short, and made the rest its message",
      help: "write \\x23 for a # in a pattern",
    };
  }
  return argumentProblem(rule, RULES[name].takes) ?? typeProblem(name, values);
}

/** What the rule will be given. */
function valuesOf(shape: Shape, foreach: boolean, types: Types): Shape[] {
  const itemsOf = (one: Shape): Shape[] => {
    if (one.kind === "list") return [...one.items, ...(one.rest ? [one.rest] : [])];
    return [one.kind === "object" && one.rest ? one.rest.shape : one];
  };
  const whole = alternativesOf(shape, types);
  const values = foreach
    ? whole.flatMap(itemsOf).flatMap((item) => alternativesOf(item, types))
    : whole;
  return values.filter((one) => !isNullish(one));
}

function typeProblem(name: string, values: readonly Shape[]): Problem | undefined {
  const allCollections =
    values.length > 0 && values.every(({ kind }) => kind === "list" || kind === "object");
  if (allCollections && !FOR_COLLECTIONS.test(name)) {
    return {
      message: `no list or object can pass ${name}`,
      help: `to check each item, write \`foreach|${name}\`; to check how many there are, use a length rule`,
    };
  }
  if (values.some(({ kind }) => isBinary(kind)) && !FOR_FILES.test(name)) {
    return {
      message: `${name} is not a rule for a file`,
      help: "the length rules count its bytes, and regex looks at its name",
    };
  }
  if (name === "enums" && !values.some(({ kind }) => kind === "literal")) {
    return {
      message: "enums needs a field whose type is an enum or a union of literals",
      help: "use `in:a,b`",
    };
  }
  return undefined;
}

/** Takes the visits of requests alone: a response may well leave out a field that a rule names. */
export function checkRuleReferences(
  visits: readonly Visit[],
  types: Types,
  diagnostics: Diagnostics,
): void {
  for (const { field: own, parent } of visits) {
    if (!own?.notes || parent?.shape.kind !== "object") continue;
    const { fields } = parent.shape;
    for (const rule of own.notes.rules) {
      for (const name of fieldsNamedBy(rule)) {
        if (!name || findByName(fields, name, (field) => [wireName(field), field.key])) continue;
        diagnostics.add({
          code: "bad-rule",
          message: `${rule.name} names the field "${name}", which ${describeVisit(parent, types)} does not have`,
          at: rule.position,
          help:
            didYouMean(name, fields.map(wireName)) ??
            (/^[\d.-]+$/.test(name)
              ? "to compare with a number, use min or max"
              : "name a field of the same object"),
        });
      }
    }
  }
}
