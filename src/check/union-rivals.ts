// Picks the pairs of a union's members that are worth comparing. 2,000 members make two million pairs.
import { groupBy } from "../model/group.js";
import {
  alternativesOf,
  type Field,
  type ObjectShape,
  type Shape,
  type Types,
  wireName,
} from "../model/shape.js";

/** Up to this many members, comparing every pair costs less than choosing among them. */
const FEW = 8;
/** How far into the members a difference is looked for, before one is assumed. */
const DEEPEST = 4;

/** Holds each pair that could be taken for one another, in at least one order. */
export function* rivalsAmong(members: readonly Shape[], types: Types): Generator<[Shape, Shape]> {
  const isWide = members.length > FEW;
  if (isWide && !mayDiffer(members, types, 0)) return;
  const closed = new Set<Shape>(isWide ? members.filter(isClosedObject) : []);
  const earlier: Shape[] = [...closed];
  for (const member of members.filter((one) => !closed.has(one))) {
    for (const other of earlier) yield [other, member];
    earlier.push(member);
  }
  yield* rivalObjects(
    members.filter(isClosedObject).filter((one) => closed.has(one)),
    types,
  );
}

function isClosedObject(shape: Shape): shape is ObjectShape {
  return shape.kind === "object" && !shape.rest;
}

/** An object's rivals have each field that it requires, so only the holders of its rarest are tried. */
function* rivalObjects(objects: readonly ObjectShape[], types: Types): Generator<[Shape, Shape]> {
  const tagOf = (field: Field): string | undefined => {
    const [only, another] = alternativesOf(field.shape, types);
    return only?.kind === "literal" && !another ? String(only.value) : undefined;
  };
  const held = objects.flatMap((object) =>
    object.fields.map((field) => ({ object, name: wireName(field), tag: tagOf(field) })),
  );
  const byName = groupBy(held, ({ name }) => name);
  const byTag = groupBy(held, ({ name, tag }) => JSON.stringify([name, tag]));
  const holdersOf = (field: Field): readonly { object: ObjectShape }[][] => {
    const [name, tag] = [wireName(field), tagOf(field)];
    if (tag === undefined) return [byName.get(name) ?? []];
    return [tag, undefined].map((one) => byTag.get(JSON.stringify([name, one])) ?? []);
  };
  const count = (lists: readonly (readonly unknown[])[]): number =>
    lists.reduce((sum, { length }) => sum + length, 0);

  for (const object of objects) {
    const required = object.fields.filter(({ optional }) => !optional).map(holdersOf);
    const [rarest] = required.sort((a, b) => count(a) - count(b));
    for (const other of rarest?.flat().map((one) => one.object) ?? objects) {
      if (other !== object) yield [object, other];
    }
  }
}

/** False if each place in the shapes has one meaning for what is sent there. */
function mayDiffer(shapes: readonly Shape[], types: Types, depth: number): boolean {
  const byIdentity = new Map(shapes.map((one) => [one.kind === "ref" ? one.id : one, one]));
  if (byIdentity.size < 2) return false;
  const all = [...new Set([...byIdentity.values()].flatMap((one) => alternativesOf(one, types)))];
  const kinds = new Set(all.map(({ kind }) => (kind === "template" ? "string" : kind)));
  const quoted = (["string", "date", "bigint", "bytes"] as const).filter((one) => kinds.has(one));
  if (depth > DEEPEST || quoted.length > 1) return true;
  if (kinds.has("null") && kinds.has("undefined")) return true;

  const items = all.flatMap((one) =>
    one.kind === "list" ? [one.items, one.rest ?? []].flat() : [],
  );
  const objects = all.filter((one) => one.kind === "object");
  const rests = objects.flatMap(({ rest }) => rest?.shape ?? []);
  const fields = objects.flatMap((one) => one.fields);
  return (
    mayDiffer(items, types, depth + 1) ||
    mayDiffer(rests, types, depth + 1) ||
    [...groupBy(fields, wireName)].some(([name, namesakes]) => {
      const keys = new Set([...namesakes.map(({ key }) => key), ...(rests[0] ? [name] : [])]);
      const inner = [...namesakes.map(({ shape }) => shape), ...rests];
      return keys.size > 1 || mayDiffer(inner, types, depth + 1);
    })
  );
}
