// Which of the types that a file reaches get a name there, and what they are called.
import { pascalCase } from "../model/names.js";
import { type Shape, typeWithId, type Types } from "../model/shape.js";
import { trailOf, type Visit, walkShapes } from "../model/walk.js";

export interface Reached {
  readonly id: string;
  /** Its own name, or for a computed type one made from where it was first found. */
  readonly name: string;
  /** Whether the user named it. */
  readonly declared: boolean;
  /** Whether more than one place refers to it, as is so of any type that holds itself. */
  readonly shared: boolean;
  /** The position, among the roots, of the one that it was first found under. */
  readonly root: number;
}

export function reachedTypes(roots: readonly Shape[], types: Types): Reached[] {
  const visits = walkShapes(roots, types);
  const uses = new Map<string, number>();
  for (const { shape } of visits) {
    if (shape.kind === "ref") uses.set(shape.id, (uses.get(shape.id) ?? 0) + 1);
  }
  const rootAt = new Map(visits.slice(0, roots.length).map((visit, index) => [visit, index]));
  const reached: Reached[] = [];
  for (const visit of visits) {
    const { id } = visit;
    if (id === undefined) continue;
    const { name, alias, serializes } = typeWithId(types, id);
    const trail = trailOf(visit);
    reached.push({
      id,
      name: name ?? madeUpName(trail, types),
      declared: name !== undefined,
      shared: uses.get(id) !== 1 && !(name === undefined && (alias ?? serializes)),
      root: rootAt.get(trail[0] ?? visit) ?? 0,
    });
  }
  return reached;
}

/** The nearest named type, then the last field on the way: `CreateReqOwner`. */
function madeUpName(trail: readonly Visit[], types: Types): string {
  const owner = trail
    .flatMap(({ id }) => (id === undefined ? [] : (typeWithId(types, id).name ?? [])))
    .at(-1);
  const field = trail.findLast((step) => step.field)?.field?.key ?? "";
  return `${owner}${pascalCase(field) || "Item"}`;
}
