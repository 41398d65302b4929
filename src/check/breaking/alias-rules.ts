// Whether the rules of type aliases refuse a value that used to get through.
import { ruledAlternativesOf } from "../../model/alias-rules.js";
import { withModifiers } from "../../model/rule-bounds.js";
import { isNullish, type Rule, type Shape, type Types } from "../../model/shape.js";
import { leafFits } from "./alternatives.js";
import { type Tightening, tightenings } from "./rules.js";

interface OldValue {
  readonly shape: Shape;
  readonly types: Types;
  /** Its rules from elsewhere than its aliases, so that moving one onto an alias is no change. */
  readonly held: readonly Rule[];
  readonly isRuled: boolean;
}

export function aliasTightenings(old: OldValue, now: Shape, types: Types): Tightening[] {
  const taken = ruledAlternativesOf(now, types);
  if (taken.every(({ rules }) => rules.length === 0)) return [];
  return ruledAlternativesOf(old.shape, old.types).flatMap(({ shape, rules }) => {
    const held = [...old.held, ...(old.isRuled ? rules : [])];
    const found = taken
      .filter(
        (one) =>
          (one.shape.kind === shape.kind && shape.kind !== "literal") ||
          leafFits(shape, [one.shape]),
      )
      .map((one) => tightenings(held, one.rules, [shape]))
      .map((all) => all.filter(({ rule }) => !isNullish(shape) || rule.name === "required"));
    // A value need pass only one member of a union.
    return found.some((all) => all.length === 0) ? [] : (found[0] ?? []);
  });
}

/** The rules that `foreach` gives to the items of a list, from its field and from its aliases. */
export function rulesOfItems(held: readonly Rule[], list: Shape, types: Types): Rule[] {
  const own = ruledAlternativesOf(list, types).flatMap(({ rules }) => rules);
  return withModifiers([...held, ...own]).flatMap(({ rule, foreach, ignoresCase }) =>
    foreach && !ignoresCase ? rule : [],
  );
}
