// A field as its rules and its neighbours make it out to be, so that two ways of saying one thing agree.
import { demandsValue, withModifiers } from "../../model/rule-bounds.js";
import {
  alternativesOf,
  type Field,
  type Rule,
  type Shape,
  type Types,
  unionOf,
  wireName,
} from "../../model/shape.js";
import { findByName } from "../../runtime/names.js";
import { argumentsOf, fieldsNamedBy } from "../../runtime/rules/spec.js";

/** A string or a number with the rule `in` is one of that rule's values. */
export function narrowedByRules(shape: Shape, rules: readonly Rule[], types: Types): Shape {
  const listed = withModifiers(rules).find(
    ({ rule, foreach, ignoresCase }) => rule.name === "in" && !foreach && !ignoresCase,
  );
  if (!listed) return shape;
  const texts = argumentsOf(listed.rule);
  const valuesOf = ({ kind }: Shape): (string | number)[] | undefined => {
    // No rule but `required` looks at an empty string.
    if (kind === "string") return demandsValue(rules) ? [...texts] : [...texts, ""];
    return kind === "number" ? texts.map(Number).filter(Number.isFinite) : undefined;
  };
  return unionOf(
    alternativesOf(shape, types).flatMap(
      (one) => valuesOf(one)?.map((value): Shape => ({ kind: "literal", value })) ?? one,
    ),
  );
}

/** A rule may name another field by its key, which a client does not know. */
export function withWireNames(rules: readonly Rule[], fields: readonly Field[]): Rule[] {
  return rules.map((rule) => {
    const named = fieldsNamedBy(rule);
    const onWire = (text: string): string => {
      const field =
        named.includes(text) && findByName(fields, text, (one) => [wireName(one), one.key]);
      return field ? wireName(field) : text;
    };
    return named.length > 0 ? { ...rule, pattern: argumentsOf(rule).map(onWire).join(",") } : rule;
  });
}
