// Finds, for one thing that a value can be, what the other side has for it.
import {
  alternativesOf,
  type Field,
  type ObjectShape,
  type Shape,
  type Types,
  wireName,
} from "../../model/shape.js";
import { isLeafValue } from "../../runtime/wire/leaves.js";
import { choicesAmong, tagsOf } from "./choices.js";

/** On the wire these are strings. */
const TEXTS = ["string", "template", "date", "bigint", "bytes"];
const NAMES: Partial<Record<Shape["kind"], string>> = {
  date: "Date",
  bytes: "Uint8Array",
  file: "File",
  blob: "Blob",
  list: "a list",
  events: "a stream",
};

interface Leaves {
  readonly literals: ReadonlySet<unknown>;
  readonly others: readonly Shape[];
}

/** Each member of one union is looked for in the other, so what is known of that is kept. */
const leaves = new WeakMap<readonly Shape[], Leaves>();

function leavesAmong(taken: readonly Shape[]): Leaves {
  const known = leaves.get(taken) ?? {
    literals: new Set(taken.flatMap((one) => (one.kind === "literal" ? [one.value] : []))),
    others: taken.filter(({ kind }) => kind !== "literal" && kind !== "object"),
  };
  leaves.set(taken, known);
  return known;
}

export function leafFits(sent: Shape, taken: readonly Shape[]): boolean {
  if (sent.kind === "list" || sent.kind === "object" || sent.kind === "events") return false;
  if (
    sent.kind === "boolean" &&
    [true, false].every((value) => leafFits({ kind: "literal", value }, taken))
  ) {
    return true;
  }
  const kind = sent.kind === "literal" ? typeof sent.value : sent.kind;
  const { literals, others } = leavesAmong(taken);
  if (sent.kind === "literal" && literals.has(sent.value)) return true;
  return others.some((one) => {
    if (one.kind === "template") {
      return sent.kind === "literal"
        ? isLeafValue(one, sent.value)
        : sent.kind === "template" &&
            JSON.stringify(sent.texts) === JSON.stringify(one.texts) &&
            sent.holes.every((hole, at) => [hole, "string"].includes(one.holes[at] ?? ""));
    }
    const areFiles = [one.kind, kind].every((each) => each === "file" || each === "blob");
    return one.kind === kind || areFiles || (one.kind === "string" && TEXTS.includes(kind));
  });
}

/** For a list or an object: the one that is most like it, unless their tags differ. */
export function counterpartOf(
  sent: Shape,
  taken: readonly Shape[],
  [own, others]: readonly [Types, Types],
): Shape | undefined {
  if (sent.kind === "events") return taken.find(({ kind }) => kind === "events");
  if (sent.kind !== "list" && sent.kind !== "object") return undefined;
  return choicesAmong(taken, sent.kind, others).mostLike(sent, own);
}

/** The same objects each time, so that a type which holds itself is seen to. */
const variantsByField = new WeakMap<ObjectShape, Map<Field, Shape[]>>();

/** An object as one for each value of a field, where the other side tells its objects apart by that. */
export function variantsOf(
  sent: Shape,
  taken: readonly Shape[],
  [own, others]: readonly [Types, Types],
): Shape[] {
  const choices = sent.kind === "object" && choicesAmong(taken, "object", others);
  if (!choices || choices.size < 2) return [sent];
  const valuesOf = ({ shape }: Field): Shape[] =>
    alternativesOf(shape, own).flatMap((one) =>
      one.kind === "boolean"
        ? [true, false].map((value): Shape => ({ kind: "literal", value }))
        : one,
    );
  const tag = sent.fields.find((field) => {
    const values = choices.hasTag(wireName(field)) && !field.optional ? valuesOf(field) : [];
    return values.length > 1 && values.every(({ kind }) => kind === "literal");
  });
  if (!tag) return [sent];

  const known = variantsByField.get(sent) ?? new Map<Field, Shape[]>();
  const variants =
    known.get(tag) ??
    valuesOf(tag).map((shape) => ({
      ...sent,
      fields: sent.fields.map((field) => (field === tag ? { ...field, shape } : field)),
    }));
  variantsByField.set(sent, known.set(tag, variants));
  return variants;
}

export function describeShapes(shapes: readonly Shape[], types: Types): string {
  const describe = (shape: Shape): string => {
    if (shape.kind === "literal") {
      return typeof shape.value === "string" ? JSON.stringify(shape.value) : String(shape.value);
    }
    if (shape.kind === "template") {
      return `\`${shape.texts.map((text, at) => text + (shape.holes[at] ? `\${${shape.holes[at]}}` : "")).join("")}\``;
    }
    if (shape.kind !== "object") return NAMES[shape.kind] ?? shape.kind;
    const [tag] = tagsOf(shape, types);
    return tag
      ? `{ ${tag[0]}: ${describe({ kind: "literal", value: tag[1] as string })} }`
      : "an object";
  };
  return [...new Set(shapes.map(describe))].join(" | ") || "nothing";
}
