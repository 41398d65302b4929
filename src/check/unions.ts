// Finds unions whose members look alike on the wire, so that a value could arrive as another type.
import type { Diagnostics } from "../model/diagnostic.js";
import { isInstalled } from "../model/paths.js";
import {
  alternativesOf,
  type Field,
  type ListShape,
  NEVER,
  type ObjectShape,
  type Shape,
  type Types,
  wireName,
} from "../model/shape.js";
import { describeVisit, positionsOf, type Visit } from "../model/walk.js";
import { rivalsAmong } from "./union-rivals.js";

/** Whether two types have a wire form in common, and if so whether it means the same to both. */
type Overlap = "none" | "harmless" | "ambiguous";

const IN_QUOTES = ["string", "date", "bigint", "bytes"];

export function checkUnions(
  visits: readonly Visit[],
  types: Types,
  diagnostics: Diagnostics,
): void {
  const comparison = new Comparison(types);
  for (const visit of visits) {
    const help = adviceFor(visit, types, comparison);
    const [at] = help ? positionsOf(visit, types) : [];
    if (!help || !at || isInstalled(at.file)) continue;
    diagnostics.add({
      code: "ambiguous-union",
      message: `two members of ${describeVisit(visit, types)} look alike in JSON, so a value may arrive as the other`,
      at,
      help,
    });
  }
}

/** Undefined unless the visit is of an ambiguous union. */
function adviceFor(
  { shape, parent }: Visit,
  types: Types,
  comparison: Comparison,
): string | undefined {
  // An object leaves out what is undefined. A list or an event has no way to.
  const isItem = parent?.shape.kind === "list" || parent?.shape.kind === "events";
  if (shape.kind !== "union" && !(isItem && shape.kind === "ref")) return undefined;
  const all = alternativesOf(shape, types);
  const has = (kind: Shape["kind"]): boolean => all.some((one) => one.kind === kind);
  if (isItem && has("null") && has("undefined")) {
    return "an item that is undefined travels as null: keep one of the two";
  }
  const members = all.filter(({ kind }) => kind !== "literal" && kind !== "undefined");
  return shape.kind === "union" && comparison.findsAmbiguity(members)
    ? "Date, bigint and Uint8Array all travel as strings: keep one, or use objects with a literal `kind` field"
    : undefined;
}

class Comparison {
  readonly #types: Types;
  readonly #known = new Map<Shape, Map<Shape, Overlap>>();

  constructor(types: Types) {
    this.#types = types;
  }

  findsAmbiguity(members: readonly Shape[]): boolean {
    for (const [a, b] of rivalsAmong(members, this.#types)) {
      if (this.of(a, b) === "ambiguous") return true;
    }
    return false;
  }

  of(a: Shape, b: Shape): Overlap {
    if (a === b) return "harmless";
    const known = this.#known.get(a) ?? new Map<Shape, Overlap>();
    this.#known.set(a, known);
    if (!known.has(b)) {
      // A type that holds itself meets this answer while the real one is being worked out.
      known.set(b, "harmless");
      const [ours, theirs] = [alternativesOf(a, this.#types), alternativesOf(b, this.#types)];
      known.set(b, worstOf(ours.flatMap((one) => theirs.map((other) => this.#single(one, other)))));
    }
    return known.get(b) ?? "none";
  }

  #single(a: Shape, b: Shape): Overlap {
    if (a.kind === "object" && b.kind === "object") return this.#objects(a, b);
    if (a.kind === "list" && b.kind === "list") return this.#lists(a, b);
    if (a.kind === "literal" && b.kind === "literal") {
      return a.value === b.value ? "harmless" : "none";
    }
    if (a.kind === "unknown" || b.kind === "unknown") return "harmless";

    const [first, second] = [kindOf(a), kindOf(b)].sort();
    if (first === second) return "harmless";
    if (first === "null" && second === "undefined") return "ambiguous";
    if (![first, second].every((kind) => IN_QUOTES.includes(kind ?? ""))) return "none";
    // A literal is matched before anything else, and no time is written in digits or base64 alone.
    if (a.kind === "literal" || b.kind === "literal") return "none";
    return second === "date" ? "none" : "ambiguous";
  }

  #lists(a: ListShape, b: ListShape): Overlap {
    const itemAt = (list: ListShape, index: number): Shape =>
      list.items[index] ?? list.rest ?? NEVER;
    const length = Math.max(a.items.length, b.items.length) + 1;
    const items = Array.from({ length }, (_, index) => this.of(itemAt(a, index), itemAt(b, index)));
    if (items.slice(0, Math.max(a.min, b.min)).includes("none")) return "none";
    return items.includes("ambiguous") ? "ambiguous" : "harmless";
  }

  #objects(a: ObjectShape, b: ObjectShape): Overlap {
    const overlaps = [...this.#fieldsIn(a, b), ...this.#fieldsIn(b, a)];
    if (overlaps.includes("none")) return "none";
    const rests = a.rest && b.rest ? this.of(a.rest.shape, b.rest.shape) : "none";
    return rests === "ambiguous" || overlaps.includes("ambiguous") ? "ambiguous" : "harmless";
  }

  /** How each field of `object` fares in `other`. "none" means that it tells the two apart. */
  #fieldsIn(object: ObjectShape, other: ObjectShape): Overlap[] {
    const twins = new Map(other.fields.map((field) => [wireName(field), field]));
    return object.fields.map((field: Field) => {
      const twin = twins.get(wireName(field));
      const overlap = this.of(field.shape, twin?.shape ?? other.rest?.shape ?? NEVER);
      if (overlap === "none") return field.optional ? "harmless" : "none";
      return (twin?.key ?? wireName(field)) === field.key ? overlap : "ambiguous";
    });
  }
}

function kindOf(shape: Shape): string {
  if (shape.kind === "literal") return typeof shape.value;
  return shape.kind === "template" ? "string" : shape.kind;
}

function worstOf(overlaps: readonly Overlap[]): Overlap {
  return (
    (["ambiguous", "harmless"] as const).find((overlap) => overlaps.includes(overlap)) ?? "none"
  );
}
