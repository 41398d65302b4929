// Finds, for one thing that a value can be, what the other side has for it.
import {
  alternativesOf,
  type Field,
  NEVER,
  type ObjectShape,
  type Shape,
  type Types,
  wireName,
} from "../../model/shape.js";
import { isLeafValue } from "../../runtime/wire/leaves.js";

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

export function leafFits(sent: Shape, taken: readonly Shape[]): boolean {
  if (sent.kind === "list" || sent.kind === "object" || sent.kind === "events") return false;
  if (
    sent.kind === "boolean" &&
    [true, false].every((value) => leafFits({ kind: "literal", value }, taken))
  ) {
    return true;
  }
  const kind = sent.kind === "literal" ? typeof sent.value : sent.kind;
  return taken.some((one) => {
    if (one.kind === "literal") return sent.kind === "literal" && sent.value === one.value;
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
  const ofItsKind = taken.filter(({ kind }) => kind === sent.kind);
  if (sent.kind === "events") return ofItsKind[0];
  if (sent.kind !== "list" && sent.kind !== "object") return undefined;
  const tags = sent.kind === "object" ? tagsOf(sent, own) : new Map<string, unknown>();
  const agrees = (one: Shape): boolean =>
    one.kind !== "object" ||
    [...tagsOf(one, others)].every(([name, value]) => (tags.get(name) ?? value) === value);
  const marks = marksOf(sent, own);
  const likeness = (one: Shape): number =>
    [...marksOf(one, others)].reduce((sum, mark) => sum + (marks.has(mark) ? 2 : -1), 0);
  const [only, another] = ofItsKind.filter(agrees);
  return another ? ofItsKind.filter(agrees).sort((a, b) => likeness(b) - likeness(a))[0] : only;
}

/** The same objects each time, so that a type which holds itself is seen to. */
const variantsByField = new WeakMap<ObjectShape, Map<Field, Shape[]>>();

/** An object as one for each value of a field, where the other side tells its objects apart by that. */
export function variantsOf(
  sent: Shape,
  taken: readonly Shape[],
  [own, others]: readonly [Types, Types],
): Shape[] {
  const objects = taken.filter((one) => one.kind === "object");
  if (sent.kind !== "object" || objects.length < 2) return [sent];
  const names = objects.flatMap((one) => [...tagsOf(one, others).keys()]);
  const valuesOf = ({ shape }: Field): Shape[] =>
    alternativesOf(shape, own).flatMap((one) =>
      one.kind === "boolean"
        ? [true, false].map((value): Shape => ({ kind: "literal", value }))
        : one,
    );
  const tag = sent.fields.find((field) => {
    const values = names.includes(wireName(field)) && !field.optional ? valuesOf(field) : [];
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

/** The fields that can have one value only. */
function tagsOf({ fields }: ObjectShape, types: Types): Map<string, unknown> {
  const tagIn = (field: Field): [string, unknown][] => {
    const [only, another] = alternativesOf(field.shape, types);
    return only?.kind === "literal" && !another && !field.optional
      ? [[wireName(field), only.value]]
      : [];
  };
  return new Map(fields.flatMap(tagIn));
}

/** What it has, to a few levels down. */
function marksOf(shape: Shape, types: Types, path = "", marks = new Set<string>()): Set<string> {
  for (const one of alternativesOf(shape, types)) {
    marks.add(path).add(`${path} ${one.kind === "literal" ? String(one.value) : one.kind}`);
    if (path.split("/").length > 3) continue;
    for (const [step, inner] of partsOf(one)) marksOf(inner, types, `${path}/${step}`, marks);
  }
  return marks;
}

function partsOf(shape: Shape): [step: string | number, inner: Shape][] {
  if (shape.kind === "list") return [...[...shape.items, shape.rest ?? NEVER].entries()];
  if (shape.kind !== "object") return [];
  return [
    ...shape.fields.map((field): [string, Shape] => [wireName(field), field.shape]),
    ["*", shape.rest?.shape ?? NEVER],
  ];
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
