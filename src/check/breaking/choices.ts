// The objects or the lists of a union, indexed so that each of another union's members finds its like at once.
import { groupBy } from "../../model/group.js";
import {
  alternativesOf,
  type Field,
  NEVER,
  type Shape,
  type Types,
  wireName,
} from "../../model/shape.js";

interface Choice {
  readonly shape: Shape;
  readonly tags: ReadonlyMap<string, unknown>;
  marks?: ReadonlySet<string>;
}

const known = {
  object: new WeakMap<readonly Shape[], Choices>(),
  list: new WeakMap<readonly Shape[], Choices>(),
};

export function choicesAmong(
  members: readonly Shape[],
  kind: "object" | "list",
  types: Types,
): Choices {
  const choices =
    known[kind].get(members) ??
    new Choices(
      members.filter((one) => one.kind === kind),
      types,
    );
  known[kind].set(members, choices);
  return choices;
}

class Choices {
  readonly #types: Types;
  readonly #all: readonly Choice[];
  /** By a tag's name, then by its value. */
  readonly #byTag = new Map<string, Map<unknown, Choice[]>>();
  #byMarks: ReadonlyMap<string, readonly Choice[]> | undefined;

  constructor(shapes: readonly Shape[], types: Types) {
    this.#types = types;
    this.#all = shapes.map((shape) => ({ shape, tags: tagsOf(shape, types) }));
    const tags = this.#all.flatMap((choice) =>
      [...choice.tags.keys()].map((name) => ({ name, choice })),
    );
    for (const [name, holders] of groupBy(tags, (tag) => tag.name)) {
      const choices = holders.map(({ choice }) => choice);
      // Only a tag that all of them have can rule the others out.
      const isCommon = choices.length === shapes.length;
      this.#byTag.set(
        name,
        groupBy(isCommon ? choices : [], (one) => one.tags.get(name)),
      );
    }
  }

  get size(): number {
    return this.#all.length;
  }

  hasTag(name: string): boolean {
    return this.#byTag.has(name);
  }

  /** Of those whose tags do not differ from its own. The first wins a tie. */
  mostLike(sent: Shape, own: Types): Shape | undefined {
    const tags = tagsOf(sent, own);
    const agrees = (one: Choice): boolean =>
      [...one.tags].every(([name, value]) => (tags.get(name) ?? value) === value);
    let possible = this.#all;
    for (const [name, value] of tags) {
      const byValue = this.#byTag.get(name);
      const holders = byValue?.size ? (byValue.get(value) ?? []) : possible;
      if (holders.length < possible.length) possible = holders;
    }
    if (possible.length < 2) return possible.find(agrees)?.shape;

    const marks = marksOf(sent, own);
    this.#byMarks ??= groupBy(this.#all, (one) => spell(this.#marksOf(one)));
    const twin = this.#byMarks.get(spell(marks))?.find(agrees);
    if (twin) return twin.shape;
    const likeness = (one: Choice): number =>
      [...this.#marksOf(one)].reduce((sum, mark) => sum + (marks.has(mark) ? 2 : -1), 0);
    const scored = possible.filter(agrees).map((one) => [likeness(one), one.shape] as const);
    return scored.sort(([a], [b]) => b - a)[0]?.[1];
  }

  #marksOf(choice: Choice): ReadonlySet<string> {
    return (choice.marks ??= marksOf(choice.shape, this.#types));
  }
}

function spell(marks: ReadonlySet<string>): string {
  return [...marks].sort().join("\0");
}

/** The fields that can have one value only. */
export function tagsOf(shape: Shape, types: Types): Map<string, unknown> {
  const tagIn = (field: Field): [string, unknown][] => {
    const [only, another] = alternativesOf(field.shape, types);
    return only?.kind === "literal" && !another && !field.optional
      ? [[wireName(field), only.value]]
      : [];
  };
  return new Map(shape.kind === "object" ? shape.fields.flatMap(tagIn) : []);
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
