// Which of the types that a file reaches get a name there, and what they are called.
import { groupBy } from "../model/group.js";
import { pascalCase } from "../model/names.js";
import type { RunOptions } from "../model/options.js";
import { isInstalled, isWithin, relativePath, withoutExtension } from "../model/paths.js";
import { type NamedType, type Shape, typeWithId, type Types } from "../model/shape.js";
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
  readonly visit: Visit;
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
      // A type that only adds rules or a `toJSON` to another is not worth a name.
      shared: uses.get(id) !== 1 && !(name === undefined && (alias ?? serializes)),
      root: rootAt.get(trail[0] ?? visit) ?? 0,
      visit,
    });
  }
  return reached;
}

/**
 * What tells a type from any other of its name, and owes nothing to the order of fields: its file's
 * path, its namespaces and its name. A computed type goes by the named type and the fields above it.
 */
export function fullNameOf({ id, visit }: Reached, types: Types, options: RunOptions): string[] {
  const type = typeWithId(types, id);
  if (type.name !== undefined) return declaredNameOf(type, options);
  const trail = trailOf(visit);
  const from = trail.findLastIndex((step) => step.id && typeWithId(types, step.id).name);
  const owner = types.get(trail[from]?.id ?? "");
  const keys = trail.slice(from).flatMap(({ field }) => field?.key ?? []);
  return [...(owner ? declaredNameOf(owner, options) : []), ...keys];
}

export function declaredNameOf(
  { name = "", position, namespaces = [] }: NamedType,
  options: RunOptions,
): string[] {
  const file = position?.file ?? options.root;
  const known = stepsByFile.get(options) ?? new Map<string, string[]>();
  const steps = known.get(file) ?? stepsTo(file, options);
  stepsByFile.set(options, known.set(file, steps));
  return [...steps, ...namespaces, name];
}

/** A file declares many types. */
const stepsByFile = new WeakMap<RunOptions, Map<string, string[]>>();

function stepsTo(file: string, { root, srcFolder }: RunOptions): string[] {
  const path = relativePath(isWithin(srcFolder, file) ? srcFolder : root, file);
  const steps = withoutExtension(path)
    .replace(/^.*node_modules\/@?|\.d$/g, "")
    .split("/");
  const idle = isInstalled(file) ? /^(?:|\.\.|dist|index|lib|types)$/ : /^(?:|\.\.)$/;
  return steps.filter((step) => !idle.test(step));
}

/** The nearest named type, then the last field on the way: `CreateReqOwner`. */
function madeUpName(trail: readonly Visit[], types: Types): string {
  const owner = trail
    .flatMap(({ id }) => (id === undefined ? [] : (typeWithId(types, id).name ?? [])))
    .at(-1);
  return `${owner}${endingOf(trail)}`;
}

function endingOf(trail: readonly Visit[]): string {
  return pascalCase(trail.findLast((step) => step.field)?.field?.key ?? "") || "Item";
}

/** Gives the names that a computed type would have, had another of its uses been found first. */
export function otherNamesAmong(roots: readonly Shape[], types: Types): (id: string) => string[] {
  const usesById = groupBy(walkShapes(roots, types), ({ shape }) =>
    shape.kind === "ref" ? shape.id : "",
  );
  const trailsTo = (id: string): Visit[][] => (usesById.get(id) ?? []).map(trailOf);
  const ownersOf = (trail: readonly Visit[]): string[] => {
    const holders = new Set([trail.findLast((step) => step.id)?.id]);
    const owners: string[] = [];
    for (const id of holders) {
      if (id === undefined) continue;
      const { name } = typeWithId(types, id);
      if (name !== undefined) owners.push(name);
      else for (const one of trailsTo(id)) holders.add(one.findLast((step) => step.id)?.id);
    }
    return owners;
  };
  return (id) =>
    trailsTo(id).flatMap((trail) => ownersOf(trail).map((one) => one + endingOf(trail)));
}
