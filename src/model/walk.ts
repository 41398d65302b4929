import type { Position } from "./diagnostic.js";
import { type Field, type Shape, typeWithId, type Types } from "./shape.js";

/** A shape, and how the walk came to it. */
export interface Visit {
  readonly shape: Shape;
  readonly parent: Visit | undefined;
  /** The field whose type this is. */
  readonly field: Field | undefined;
  /** The id of the type whose body this is. */
  readonly id: string | undefined;
}

/**
 * Every shape that the roots reach, breadth first. Each reference is listed, but the type behind
 * it only once. A loop, not recursion: published APIs chain thousands of types.
 */
export function walkShapes(roots: readonly Shape[], types: Types): Visit[] {
  const visits: Visit[] = [];
  const entered = new Set<string>();
  const enter = (shape: Shape | undefined, parent?: Visit): void => {
    if (shape) visits.push({ shape, parent, field: undefined, id: undefined });
  };
  for (const root of roots) enter(root);
  for (const parent of visits) {
    const { shape } = parent;
    switch (shape.kind) {
      case "ref": {
        const { id } = shape;
        if (entered.has(id)) break;
        entered.add(id);
        visits.push({ shape: typeWithId(types, id).shape, parent, field: undefined, id });
        break;
      }
      case "object":
        for (const field of shape.fields) {
          visits.push({ shape: field.shape, parent, field, id: undefined });
        }
        enter(shape.rest?.shape, parent);
        break;
      case "union":
        for (const member of shape.members) enter(member, parent);
        break;
      case "list":
        for (const item of shape.items) enter(item, parent);
        enter(shape.rest, parent);
        break;
      case "events":
        enter(shape.item, parent);
        break;
      default:
    }
  }
  return visits;
}

/** Each once, though an inherited field is visited for each heir. */
export function fieldsAmong(visits: readonly Visit[]): Set<Field> {
  const fields = new Set<Field>();
  for (const { field } of visits) if (field) fields.add(field);
  return fields;
}

/** From the root down to this visit. */
export function trailOf(visit: Visit): Visit[] {
  const trail: Visit[] = [];
  for (let step: Visit | undefined = visit; step; step = step.parent) trail.push(step);
  return trail.reverse();
}

const MOST_KEYS_SHOWN = 6;

/** As `CreateReq.owner.avatar`. */
export function describeVisit(visit: Visit, types: Types): string {
  const trail = trailOf(visit);
  const root = trail.find(({ id }) => id !== undefined)?.id;
  const keys = trail.flatMap(({ field }) => field?.key ?? []);
  const name = root && typeWithId(types, root).name;
  if (keys.length <= MOST_KEYS_SHOWN) return [name, ...keys].join(".");
  return `${[name, ...keys.slice(0, MOST_KEYS_SHOWN - 1)].join(".")}...${keys.at(-1)}`;
}

/** The declarations on the way to a visit, nearest first. */
export function positionsOf(visit: Visit, types: Types): Position[] {
  return trailOf(visit)
    .reverse()
    .flatMap(({ field, id }) => (id === undefined ? field : typeWithId(types, id))?.position ?? []);
}
