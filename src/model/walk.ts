import type { Position } from "./diagnostic.js";
import { type Field, type Shape, typeWithId, type Types } from "./shape.js";

/** A shape, and how the walk came to it. */
export interface Visit {
  readonly shape: Shape;
  readonly parent: Visit | undefined;
  /** The field whose type this is. */
  readonly field?: Field;
  /** The id of the type whose body this is. */
  readonly id?: string;
}

/**
 * Every shape that the roots reach, breadth first. Each reference is listed, but the type behind
 * it only once. A loop, not recursion: published APIs chain thousands of types.
 */
export function walkShapes(roots: readonly Shape[], types: Types): Visit[] {
  const visits: Visit[] = roots.map((shape) => ({ shape, parent: undefined }));
  const entered = new Set<string>();
  for (const parent of visits) {
    const { shape } = parent;
    if (shape.kind === "ref" && !entered.has(shape.id)) {
      entered.add(shape.id);
      visits.push({ shape: typeWithId(types, shape.id).shape, parent, id: shape.id });
    }
    if (shape.kind === "object") {
      for (const field of shape.fields) visits.push({ shape: field.shape, parent, field });
    }
    for (const child of unnamedChildren(shape)) visits.push({ shape: child, parent });
  }
  return visits;
}

function unnamedChildren(shape: Shape): readonly Shape[] {
  if (shape.kind === "union") return shape.members;
  if (shape.kind === "events") return [shape.item];
  if (shape.kind === "list") return shape.rest ? [...shape.items, shape.rest] : shape.items;
  return shape.kind === "object" && shape.rest ? [shape.rest.shape] : [];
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
