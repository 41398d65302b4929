// Another tool's validation tags check nothing here, so each gets a note with the rule to write.
import type { Diagnostics } from "../model/diagnostic.js";
import { refusesEmpty, translate, type Translation } from "../model/foreign-rules.js";
import { demandsValue } from "../model/rule-bounds.js";
import {
  alternativesOf,
  type ForeignTag,
  isNullish,
  type Rule,
  type Types,
} from "../model/shape.js";
import type { Visit } from "../model/walk.js";
import { BUILT_IN_NAMES } from "../runtime/rules/catalogue.js";
import { parseSpec } from "../runtime/rules/spec.js";
import { argumentProblem } from "./rule-arguments.js";

/** By rule, the others that do its job too. */
const COVERED_BY: Readonly<Record<string, readonly string[]>> = {
  "min-length": ["length", "size"],
  "max-length": ["length", "size"],
  min: ["between"],
  max: ["between"],
  "date-format": ["date"],
};

/** Takes the visits of requests alone, since no rule runs on a response. */
export function checkForeignTags(
  requests: readonly Visit[],
  types: Types,
  diagnostics: Diagnostics,
): void {
  for (const visit of requests) {
    const { field, id } = visit;
    const type = id === undefined ? undefined : types.get(id);
    const tags = (field?.notes ?? type)?.foreignTags;
    if (!tags && !field?.foreignTags) continue;
    const rules = (field?.notes ?? type?.alias)?.rules ?? [];
    for (const tag of [...(tags ?? []), ...(field?.foreignTags ?? [])]) {
      const help = adviceFor(tag, rules, visit, types);
      if (help === undefined) continue;
      diagnostics.add({
        code: "foreign-tag",
        message: `@${tag.name} is another tool's tag, and gfgen does not check it`,
        at: tag.position,
        help: type ? `${help}; an alias's rules run under \`defaults: 2\`` : help,
      });
    }
  }
}

/** Undefined where the type, or a rule that is there already, does the tag's job. */
function adviceFor(
  { name, value }: ForeignTag,
  rules: readonly Rule[],
  { shape, field }: Visit,
  types: Types,
): string | undefined {
  const translation = translate(name, value);
  const all = alternativesOf(shape, types);
  const values = all.filter((one) => !isNullish(one));
  if (!translation || (translation.isForTimes && values.every(({ kind }) => kind === "date"))) {
    return undefined;
  }
  const [first] = translation.rules.map(parseSpec);
  if (!first || (first.name === "regex" && argumentProblem(first, "regex"))) {
    if (rules.some((rule) => !BUILT_IN_NAMES.includes(rule.name))) return undefined;
    return translation.isForTimes
      ? "declare it as a Date"
      : "no built-in rule does the same: check it with a custom rule, or in the handler";
  }
  const same = [first.name, ...(COVERED_BY[first.name] ?? [])];
  if (rules.some((rule) => same.includes(rule.name))) return undefined;
  const isList = values.every(({ kind }) => kind === "list");
  const isText = !field?.optional && all.every(({ kind }) => kind === "string");
  const needsValue = isText && refusesEmpty(name, value) && !demandsValue(rules);
  const advised = {
    ...translation,
    rules: [...(needsValue ? ["required"] : []), ...translation.rules],
  };
  return `write \`@v ${spell(advised, isList && !translation.ofWhole)}\``;
}

/** Messages pair with rules by position, and `foreach` has a position too. */
function spell({ rules, message }: Translation, ofItems: boolean): string {
  const list = rules.flatMap((rule) => (ofItems ? ["foreach", rule] : [rule]));
  const messages = list.map((rule) => (rule === "foreach" ? "" : message));
  return list.join("|") + (message ? `#${messages.join("|")}` : "");
}
