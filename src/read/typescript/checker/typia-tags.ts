// typia's tags are types, as in `string & tags.MinLength<2>`, which would pass for brands.
import type { ts } from "ts-morph";
import type { Position } from "../../../model/diagnostic.js";
import { isForeignRule } from "../../../model/foreign-rules.js";
import type { ForeignTag } from "../../../model/shape.js";

/** Those of a type and of its items, as the comment tags that say the same. */
export function typiaTagsOf(
  type: ts.Type,
  position: Position,
  checker: ts.TypeChecker,
): ForeignTag[] {
  const typeAt = (owner: ts.Type | undefined, key: string): ts.Type | undefined => {
    const property = owner?.getProperty(key);
    return property && checker.getTypeOfSymbol(property).getNonNullableType();
  };
  const partsOf = (one: ts.Type): readonly ts.Type[] =>
    one.isUnion() ? one.types.flatMap(partsOf) : one.isIntersection() ? one.types : [one];
  const parts = partsOf(type);
  const items = parts.flatMap(
    (part) => (checker.isArrayType(part) && part.getNumberIndexType()) || [],
  );
  return [type, ...items]
    .filter((one) => one.isUnionOrIntersection())
    .flatMap(partsOf)
    .flatMap((part) => {
      const tag = typeAt(part, "typia.tag");
      const [kind, value] = [typeAt(tag, "kind"), typeAt(tag, "value")];
      if (!kind?.isStringLiteral() || !isForeignRule(kind.value) || !value) return [];
      const text = value.isStringLiteral() ? value.value : checker.typeToString(value);
      return { name: kind.value, value: text, position };
    });
}
