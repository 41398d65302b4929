// Tries each default the way a server will use it, so that the two cannot disagree.
import { hasAliasRules } from "../model/alias-rules.js";
import type { Diagnostics } from "../model/diagnostic.js";
import { mapFields } from "../model/map-fields.js";
import { isInstalled } from "../model/paths.js";
import type { Field, Rule, Types } from "../model/shape.js";
import { linkerOf } from "../model/written-value.js";
import { bind } from "../runtime/bind/binder.js";
import { defaultValue } from "../runtime/bind/default.js";
import { Rulebook } from "../runtime/bind/rulebook.js";
import { isRuleName, MODIFIERS } from "../runtime/rules/catalogue.js";
import { compileChecks } from "../runtime/rules/compile.js";
import { runBuiltIn } from "../runtime/rules/run.js";
import { fieldsNamedBy, spellSpec } from "../runtime/rules/spec.js";
import { Subject } from "../runtime/rules/subject.js";
import { TooDeepError } from "../runtime/wire/json.js";
import type { Node } from "../runtime/wire/link.js";

/**
 * Returns the types without any default of an installed package that does not fit. Its author was
 * writing prose, and the user cannot mend it.
 */
export function checkDefaults(
  fields: ReadonlySet<Field>,
  types: Types,
  diagnostics: Diagnostics,
): Types {
  const rulesAreSound = !diagnostics.all.some(({ code }) => code === "bad-rule");
  // With nothing added to it, a rulebook runs the rules of aliases alone.
  const rulebook = rulesAreSound && hasAliasRules(types) ? new Rulebook() : undefined;
  const link = linkerOf(rulebook ? withStandaloneAliasRules(types) : types);

  const prose = new Set<Field>();
  for (const field of fields) {
    if (!field.notes?.default) continue;
    const { value: text, position: at } = field.notes.default;
    const problem = problemOf(field, link(field.shape), text, rulesAreSound, rulebook);
    if (problem === undefined) continue;
    if (isInstalled(at.file)) {
      prose.add(field);
    } else {
      const message = `the default of ${field.key} does not fit: ${problem}`;
      const help = "write it as a caller would send it, with JSON for a list or an object";
      diagnostics.add({ code: "bad-default", message, at, help });
    }
  }
  const withoutProse = (field: Field): Field =>
    field.notes && prose.has(field)
      ? { ...field, notes: { ...field.notes, default: undefined } }
      : field;
  return prose.size === 0 ? types : mapFields(types, withoutProse);
}

function withStandaloneAliasRules(types: Types): Types {
  return new Map(
    [...types].map(([id, type]) => {
      const alias = type.alias && { ...type.alias, rules: standingAlone(type.alias.rules) };
      return [id, { ...type, alias }];
    }),
  );
}

function problemOf(
  field: Field,
  node: Node,
  text: string,
  withRules: boolean,
  rulebook: Rulebook | undefined,
): string | undefined {
  try {
    const given = defaultValue(node, text);
    // The binder would check an empty string as an item, where a field lets it pass.
    const { value, report } = bind(node, given, field.key, given === "" ? undefined : rulebook);
    return (
      report.known()[0]?.message ??
      (withRules ? ruleFailure(field, node, new Subject(value, given)) : undefined)
    );
  } catch (error) {
    if (error instanceof TooDeepError) return "it holds itself, or is nested too deep";
    throw error;
  }
}

/** Custom rules, and those that look at other fields, have no verdict until there is a request. */
function standingAlone(rules: readonly Rule[]): Rule[] {
  const standsAlone = rules.map(
    (rule) =>
      MODIFIERS.includes(rule.name) || (isRuleName(rule.name) && fieldsNamedBy(rule).length === 0),
  );
  return rules.filter(
    ({ name }, at) => standsAlone[at] && (name !== "foreach" || standsAlone[at + 1]),
  );
}

function ruleFailure({ key, notes }: Field, node: Node, subject: Subject): string | undefined {
  const v = standingAlone(notes?.rules ?? []).map(spellSpec);
  const checks = compileChecks({ key, name: key, node, optional: true, options: { v } }, []);
  return runBuiltIn(checks, { label: key, subject, data: {}, sibling: () => subject })[0]?.message;
}
