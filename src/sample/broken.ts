// A sample with one field changed, so that one of its rules refuses it.
import { asFieldRules } from "../model/alias-rules.js";
import { withModifiers } from "../model/rule-bounds.js";
import { alternativesOf, type Field, type Rule, type Types } from "../model/shape.js";
import { type Dictionary, getKey } from "../runtime/wire/objects.js";
import { failedRule, Siblings } from "./checks.js";
import { oddLeavesOf } from "./leaves.js";
import type { Sample } from "./sampler.js";

export interface Broken {
  /** The key of the request's field that differs, and its value. */
  readonly change: readonly [key: string, value: unknown];
  /** The field that fails, which may be inside that. */
  readonly field: Field;
  readonly rule: Rule;
}

/** Undefined if no value of its type breaks a rule.  */
export function breakRule({ value, shapes }: Sample, types: Types): Broken | undefined {
  // A large sample holds one object in many places.
  const tried = new Set<object>();
  const inObject = (object: Dictionary): Broken | undefined => {
    if (tried.has(object)) return undefined;
    tried.add(object);
    const fields = shapes.get(object)?.fields ?? [];
    const siblings = new Siblings(fields);
    for (const field of fields) siblings.values.set(field, getKey(object, field.key));
    for (const field of fields) {
      const broken = atField(field, siblings, types);
      if (broken) return broken;
    }
    for (const { key } of fields.filter(({ notes }) => !notes?.skipsNestedRules)) {
      const inner = getKey(object, key);
      const [first, ...others] = [inner].flat();
      const broken = shapes.has(first as object) ? inObject(first as Dictionary) : undefined;
      if (!broken) continue;
      const changed = { ...(first as object), [broken.change[0]]: broken.change[1] };
      return { ...broken, change: [key, Array.isArray(inner) ? [changed, ...others] : changed] };
    }
    return undefined;
  };
  return inObject(value as Dictionary);
}

function atField(field: Field, siblings: Siblings, types: Types): Broken | undefined {
  const fromAliases = field.notes?.skipsNestedRules ? [] : asFieldRules(field.shape, types);
  const rules = [...(field.notes?.rules ?? []), ...fromAliases];
  const specs = withModifiers(rules).map(({ rule }) => rule);
  const odd = alternativesOf(field.shape, types).flatMap((shape) => {
    const items =
      shape.kind === "list" && shape.rest && shape.min === 0
        ? alternativesOf(shape.rest, types)
        : [];
    return [
      ...oddLeavesOf(shape, { rules: specs }),
      ...items.flatMap((item) => oddLeavesOf(item, { rules: specs })).map((item) => [item]),
    ];
  });
  for (const value of rules.length > 0 ? odd : []) {
    const rule = failedRule(rules, value, siblings);
    // Such a rule stands for the range of a proto's type, outside which a value could not even be sent.
    if (rule && rule.position.end > rule.position.start) {
      return { change: [field.key, value], field, rule };
    }
  }
  return undefined;
}
