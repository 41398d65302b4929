// A field's built-in rules, run as the server runs them.
import { withModifiers } from "../model/rule-bounds.js";
import { type Field, type Rule, wireName } from "../model/shape.js";
import { findByName } from "../runtime/names.js";
import { builtInTest } from "../runtime/rules/built-in.js";
import { isRuleName } from "../runtime/rules/catalogue.js";
import { fieldsNamedBy } from "../runtime/rules/spec.js";
import { Subject } from "../runtime/rules/subject.js";

/** An object as far as it is made. */
export class Siblings {
  readonly values = new Map<Field, unknown>();
  readonly #fields: readonly Field[];

  constructor(fields: readonly Field[]) {
    this.#fields = fields;
  }

  fieldsNamedBy(rule: Rule): Field[] {
    return fieldsNamedBy(rule).flatMap(
      (name) => findByName(this.#fields, name, (one) => [wireName(one), one.key]) ?? [],
    );
  }

  subjectsOf(rule: Rule): Subject[] {
    return this.fieldsNamedBy(rule).map((field) => new Subject(this.values.get(field)));
  }
}

/** `enums` is left out, since a value of the type passes it. So is any custom rule, whose code is the app's. */
export function failedRule(
  rules: readonly Rule[],
  value: unknown,
  siblings: Siblings,
): Rule | undefined {
  const subject = new Subject(value);
  return withModifiers(rules).find(({ rule, foreach, ignoresCase }) => {
    const { name } = rule;
    if (!isRuleName(name) || name === "enums" || (subject.blank && !name.startsWith("required"))) {
      return false;
    }
    const test = builtInTest({ ...rule, name }, ignoresCase, []);
    const others = siblings.subjectsOf(rule);
    return (foreach ? [...subject.items()] : [subject]).some((one) => !test(one, others));
  })?.rule;
}
