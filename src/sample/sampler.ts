// Makes a value of a type that passes its rules: by proposing values, and letting the rules choose.
import { asFieldRules, ruledAlternativesOf } from "../model/alias-rules.js";
import type { Diagnostic } from "../model/diagnostic.js";
import { isInstalled } from "../model/paths.js";
import { holdsFiles } from "../model/route.js";
import { boundsOf, withModifiers } from "../model/rule-bounds.js";
import {
  alternativesOf,
  type Field,
  isNullish,
  type ListShape,
  type ObjectShape,
  type Rule,
  type Shape,
  type Types,
} from "../model/shape.js";
import { programValueReaderOf } from "../model/written-value.js";
import { fieldsNamedBy } from "../runtime/rules/spec.js";
import { failedRule, Siblings } from "./checks.js";
import { fileNamed, leavesOf } from "./leaves.js";
import { countValues } from "./parts.js";
import { Random } from "./random.js";

export interface Sample {
  readonly value: unknown;
  /** The fields that it could not give a value which passes, and the examples that it could not use. */
  readonly problems: readonly Diagnostic[];
  /** The type of each object in it. */
  readonly shapes: ReadonlyMap<object, ObjectShape>;
  /** If so, it is among the problems, and must not be written out. */
  readonly isTooLarge: boolean;
}

/** A `full` sample has the optional fields too, and longer lists. */
export type Size = "least" | "full";

interface Spot {
  readonly key: string;
  readonly rules: readonly Rule[];
  readonly siblings: Siblings;
  /** The objects that it is in. */
  readonly outer: readonly Shape[];
  /** False inside a field with `@nv`. */
  readonly isRuled: boolean;
}

/** Past these, only what must be there is made. */
const FULL = { depth: 4, objects: 200 };
const DEEPEST = 40;
const MOST_ITEMS = 1000;
const ATTEMPTS = 8;
/**
 * Past this many objects and lists, each type's is made once and then reused.
 * Otherwise each level of `{ a: Next; b: Next }` would double the work.
 */
const MOST_DISTINCT = 500;
/** About what fits in a request's body. */
const MOST_VALUES = 1_000_000;

export class Sampler {
  readonly #types: Types;
  readonly #read: (text: string, shape: Shape) => unknown;

  constructor(types: Types) {
    this.#types = types;
    this.#read = programValueReaderOf(types);
  }

  sample(shape: Shape, seed: string, size: Size): Sample {
    const attempt = (distinct: number): Attempt =>
      new Attempt(this.#types, this.#read, new Random(seed), size, distinct);
    const first = attempt(MOST_DISTINCT);
    const sample = first.run(shape);
    // The least sample is printed, and is shortest if it reuses from the start.
    return size === "least" && first.hasReused ? attempt(0).run(shape) : sample;
  }
}

function tooLarge(shape: Shape, types: Types): Diagnostic {
  const type = shape.kind === "ref" ? types.get(shape.id) : undefined;
  return {
    code: "needs-example",
    message: `a sample of ${type?.name ?? "this type"} has over a million values, which is too many to send`,
    at: type?.position,
    help: "make some of the fields inside it optional",
  };
}

class Attempt {
  hasReused = false;

  readonly #types: Types;
  readonly #read: (text: string, shape: Shape) => unknown;
  readonly #random: Random;
  readonly #size: Size;
  readonly #shapes = new Map<object, ObjectShape>();
  readonly #problems = new Map<object, Diagnostic>();
  /** The last value of each type, where its fields' rules hold and where they do not. */
  readonly #made = { ruled: new Map<Shape, object>(), unruled: new Map<Shape, object>() };
  /** How many more objects and lists to make before any is reused. */
  #distinct: number;

  constructor(
    types: Types,
    read: (text: string, shape: Shape) => unknown,
    random: Random,
    size: Size,
    distinct: number,
  ) {
    this.#distinct = distinct;
    this.#types = types;
    this.#read = read;
    this.#random = random;
    this.#size = size;
  }

  run(shape: Shape): Sample {
    const value = this.#best(shape, {
      key: "",
      rules: [],
      siblings: new Siblings([]),
      outer: [],
      isRuled: true,
    });
    const problems = [...this.#problems.values()];
    const isTooLarge = this.hasReused && countValues(value) > MOST_VALUES;
    if (isTooLarge) problems.push(tooLarge(shape, this.#types));
    return { value, problems, shapes: this.#shapes, isTooLarge };
  }

  #isFull({ outer }: Spot): boolean {
    return this.#size === "full" && outer.length <= FULL.depth && this.#shapes.size < FULL.objects;
  }

  /** The first that passes, or else the first. */
  #best(shape: Shape, spot: Spot): unknown {
    const ruled = (spot.isRuled ? ruledAlternativesOf(shape, this.#types) : []).find(
      (one) => one.rules[0] && !isNullish(one.shape) && !this.#leadsBack(one.shape, spot.outer),
    );
    if (ruled) return this.#best(ruled.shape, { ...spot, rules: [...spot.rules, ...ruled.rules] });
    const tried: unknown[] = [];
    for (const value of this.#candidates(shape, spot)) {
      if (!failedRule(spot.rules, value, spot.siblings)) return value;
      tried.push(value);
    }
    return tried[0];
  }

  *#candidates(shape: Shape, spot: Spot): Generator {
    const { key, rules, siblings, outer } = spot;
    const own = withModifiers(rules).flatMap(({ rule, foreach }) =>
      foreach && /^(?:list|object)$/.test(this.#kindOf(shape)) ? [] : rule,
    );
    const others = new Map(
      own.flatMap((rule) =>
        siblings
          .subjectsOf(rule)
          .slice(0, 1)
          .map((other) => [rule, other] as const),
      ),
    );
    // Nothing at all says least, and comes last. It is how a type that holds itself ends.
    const rank = (one: Shape): number => (this.#leadsBack(one, outer) ? 2 : Number(isNullish(one)));
    for (const one of this.#random
      .rotated(alternativesOf(shape, this.#types))
      .sort((a, b) => rank(a) - rank(b))) {
      if (outer.length > DEEPEST) return;
      if (one.kind === "events") yield this.#best(one.item, spot);
      else if (one.kind === "list" || one.kind === "object") yield this.#container(one, spot);
      else yield* leavesOf(one, { key, rules: own, others }, this.#random);
    }
  }

  #container(shape: ListShape | ObjectShape, spot: Spot): object {
    const made = this.#made[spot.isRuled ? "ruled" : "unruled"];
    const earlier = this.#distinct-- > 0 ? undefined : made.get(shape);
    if (earlier && !failedRule(spot.rules, earlier, spot.siblings)) {
      this.hasReused = true;
      return earlier;
    }
    const value = shape.kind === "list" ? this.#list(shape, spot) : this.#object(shape, spot);
    made.set(shape, value);
    return value;
  }

  #kindOf(shape: Shape): string {
    return alternativesOf(shape, this.#types).find((one) => !isNullish(one))?.kind ?? "";
  }

  /** Whether it is, or must hold, one of the objects that it is in. */
  #leadsBack(shape: Shape, outer: readonly Shape[]): boolean {
    if (outer.includes(shape)) return true;
    const needed =
      shape.kind === "object"
        ? shape.fields.filter(({ optional }) => !optional).map((field) => field.shape)
        : shape.kind === "list"
          ? shape.items
          : [];
    return needed.some((inner) =>
      alternativesOf(inner, this.#types).some(
        (one) => outer.includes(one) || (one === shape && outer.length > 0),
      ),
    );
  }

  #countFor(item: Shape | undefined, spot: Spot): number {
    const own = withModifiers(spot.rules).flatMap(({ rule, foreach }) => (foreach ? [] : rule));
    const { min, max } = boundsOf(own).length;
    const isEndless =
      !item ||
      spot.outer.length > FULL.depth ||
      alternativesOf(item, this.#types).some((one) => spot.outer.includes(one));
    const wanted = isEndless ? 0 : this.#isFull(spot) ? 2 : 1;
    const needed = Math.max(
      Number(min),
      Number(own.some(({ name }) => name.startsWith("required"))),
    );
    return Math.min(Math.max(wanted, needed), Number(max), MOST_ITEMS);
  }

  #itemSpot(spot: Spot, container: Shape): Spot {
    const rules = withModifiers(spot.rules).flatMap(({ rule, foreach }) => (foreach ? rule : []));
    return { ...spot, key: spot.key.replace(/s$/, ""), rules, outer: [...spot.outer, container] };
  }

  #list(list: ListShape, spot: Spot): unknown[] {
    const { items, min, rest } = list;
    const count = Math.max(
      min,
      Math.min(this.#countFor(items[0] ?? rest, spot), rest ? Infinity : items.length),
    );
    const inner = this.#itemSpot(spot, list);
    return Array.from({ length: count }, (_, at) =>
      this.#best((items[at] ?? rest) as Shape, inner),
    );
  }

  #object(shape: ObjectShape, spot: Spot): object {
    const { fields, rest } = shape;
    const inner = { outer: [...spot.outer, shape], isRuled: spot.isRuled };
    const siblings = this.#solve(fields, { ...spot, ...inner });
    const entries = fields.map((field): [string, unknown] => [
      field.key,
      siblings.values.get(field),
    ]);
    const count = rest && fields.length === 0 ? this.#countFor(rest.shape, spot) : 0;
    for (let at = 1; rest && at <= count; at++) {
      const [keys] = alternativesOf(rest.keys, this.#types);
      const key =
        rest.keys.kind !== "ref" && keys?.kind === "string"
          ? `key${at}`
          : keys?.kind === "number"
            ? at
            : this.#best(rest.keys, { ...spot, rules: [] });
      entries.push([String(key), this.#best(rest.shape, this.#itemSpot(spot, shape))]);
    }
    const object = Object.fromEntries(entries.filter(([, value]) => value !== undefined));
    this.#shapes.set(object, shape);
    return object;
  }

  /** Fields that look at one another are gone over until all of them pass. */
  #solve(fields: readonly Field[], spot: Spot): Siblings {
    const siblings = new Siblings(fields);
    const rulesOf = ({ notes, shape }: Field): readonly Rule[] =>
      spot.isRuled ? [...(notes?.rules ?? []), ...asFieldRules(shape, this.#types)] : [];
    const failure = (field: Field): Rule | undefined =>
      failedRule(rulesOf(field), siblings.values.get(field), siblings);
    const namedBy = (field: Field): Field[] =>
      rulesOf(field).flatMap((rule) => siblings.fieldsNamedBy(rule));
    const tied = new Set(
      fields.flatMap((field) => (namedBy(field).length > 0 ? [...namedBy(field), field] : [])),
    );
    const fill = (field: Field): unknown =>
      siblings.values.set(
        field,
        this.#field(
          field,
          {
            ...spot,
            key: field.key,
            rules: rulesOf(field),
            siblings,
            isRuled: spot.isRuled && !field.notes?.skipsNestedRules,
          },
          tied.has(field),
        ),
      );

    for (const field of fields) fill(field);
    for (let attempt = 1; attempt < ATTEMPTS && [...tied].some(failure); attempt++) {
      if (attempt % 2 === 0) for (const field of tied) fill(field);
      for (const field of tied) if (failure(field)) fill(field);
    }
    for (const field of fields) {
      this.#checkExample(field, rulesOf(field));
      const rule = failure(field);
      if (!rule) continue;
      const message = `gfgen cannot make a value of ${field.key} that passes ${rule.name}${rule.pattern && `:${rule.pattern}`}`;
      const help = rule.position.file.endsWith(".proto")
        ? "give the field one, in a comment line such as `// eg:A-12`"
        : "give the field an @example";
      this.#problems.set(field, { code: "needs-example", message, at: rule.position, help });
      if (field.optional && !failedRule(rulesOf(field), undefined, siblings)) {
        siblings.values.delete(field);
      }
    }
    return siblings;
  }

  /** That of a file is its name. */
  #exampleOf(field: Field, rules: readonly Rule[]): unknown {
    const text = field.notes?.example?.value;
    if (text === undefined) return undefined;
    if (!holdsFiles(field, this.#types)) return this.#read(text, field.shape);
    if (this.#kindOf(field.shape) !== "list") {
      return fileNamed(
        text,
        withModifiers(rules).map(({ rule }) => rule),
      );
    }
    return [
      fileNamed(
        text,
        withModifiers(rules).flatMap(({ rule, foreach }) => (foreach ? rule : [])),
      ),
    ];
  }

  #checkExample(field: Field, rules: readonly Rule[]): void {
    const at = field.notes?.example?.position;
    if (!at || isInstalled(at.file)) return;
    const value = this.#exampleOf(field, rules);
    const rule = failedRule(rules, value, new Siblings([]));
    if (value !== undefined && (!rule || fieldsNamedBy(rule).length > 0)) return;
    const fault = value === undefined ? "is not of its type" : `does not pass ${rule?.name}`;
    const help = "write one that a caller could send, with JSON for a list or an object";
    this.#problems.set(at, {
      code: "ignored-tag",
      message: `the example of ${field.key} ${fault}`,
      at,
      help,
    });
  }

  #field(field: Field, spot: Spot, isTied: boolean): unknown {
    const { shape, optional, notes } = field;
    const passes = (value: unknown): boolean => !failedRule(spot.rules, value, spot.siblings);
    const written = [
      this.#exampleOf(field, spot.rules),
      notes?.default && this.#read(notes.default.value, shape),
    ].find((value) => value !== undefined && passes(value));
    if (written !== undefined) return written;
    const isEndless = alternativesOf(shape, this.#types).some((one) => spot.outer.includes(one));
    const isWanted = isTied || (this.#isFull(spot) && !isEndless);
    return optional && !isWanted && !notes?.default && passes(undefined)
      ? undefined
      : this.#best(shape, spot);
  }
}
