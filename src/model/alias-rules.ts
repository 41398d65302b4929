// The rules that a value has from the aliases that its type is written through.
import { isRequiring, withModifiers } from "./rule-bounds.js";
import { isNullish, type Rule, type Shape, typeWithId, type Types } from "./shape.js";

export interface RuledShape {
  readonly shape: Shape;
  readonly rules: readonly Rule[];
}

/** As `alternativesOf`, each with its rules. */
export function ruledAlternativesOf(root: Shape, types: Types): RuledShape[] {
  const found: RuledShape[] = [];
  /** `entered` has the types that were reached with these very rules, and would give the same again. */
  const visit = (shape: Shape, rules: readonly Rule[], entered: Set<string>): void => {
    if (shape.kind === "union") {
      for (const member of shape.members) visit(member, rules, entered);
    } else if (shape.kind !== "ref") {
      found.push({ shape, rules });
    } else if (!entered.has(shape.id)) {
      entered.add(shape.id);
      const { shape: inner, alias } = typeWithId(types, shape.id);
      if (alias) visit(inner, [...alias.rules, ...rules], new Set());
      else visit(inner, rules, entered);
    }
  };
  visit(root, [], new Set());
  return found;
}

/** Those that a field of this type could have had itself, with `foreach` for the rules of items. */
export function asFieldRules(shape: Shape, types: Types): Rule[] {
  const value = soleValueOf(shape, types);
  const item = value && itemOf(value.shape);
  const ofItems = withModifiers((item && soleValueOf(item, types)?.rules) ?? []).flatMap(
    ({ rule, foreach, ignoresCase }) =>
      foreach || ignoresCase ? [] : [{ ...rule, name: "foreach", pattern: "" }, rule],
  );
  // An alias says nothing of whether the field is sent.
  const own = value?.rules ?? [];
  const demands = withModifiers(own).filter(({ rule, foreach }) => !foreach && isRequiring(rule));
  return [...ofItems, ...own.filter((rule) => !demands.some((one) => one.rule === rule))];
}

function soleValueOf(shape: Shape, types: Types): RuledShape | undefined {
  const [only, another] = ruledAlternativesOf(shape, types).filter((one) => !isNullish(one.shape));
  return another ? undefined : only;
}

function itemOf(shape: Shape): Shape | undefined {
  if (shape.kind === "list") return shape.items.length === 0 ? shape.rest : undefined;
  return shape.kind === "object" && shape.fields.length === 0 ? shape.rest?.shape : undefined;
}

export function hasAliasRules(types: Types): boolean {
  for (const { alias } of types.values()) if (alias) return true;
  return false;
}
