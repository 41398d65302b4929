// Whether all that one side may send is something that the other takes. In a request the old client
// sends, and in a response the new server does.
import { asFieldRules } from "../../model/alias-rules.js";
import type { Found } from "../../model/finding.js";
import type { Position } from "../../model/diagnostic.js";
import { isBounding, isRequiring, mustBeSent } from "../../model/rule-bounds.js";
import {
  alternativesOf,
  type Field,
  type ListShape,
  type ObjectShape,
  type Rule,
  type Shape,
  typeWithId,
  type Types,
  wireName,
} from "../../model/shape.js";
import { findByName } from "../../runtime/names.js";
import { spellSpec } from "../../runtime/rules/spec.js";
import { aliasTightenings, rulesOfItems } from "./alias-rules.js";
import { counterpartOf, describeShapes, leafFits, variantsOf } from "./alternatives.js";
import { narrowedByRules, withWireNames } from "./narrowing.js";
import { newRuleFailures, tightenings } from "./rules.js";

export interface Side {
  readonly types: Types;
  /** The request's fields that are in the path, in its order. */
  readonly inPath: readonly Field[];
}

type Direction = "request" | "response";
type Both<Item> = readonly [before: Item, after: Item];

/** What a finding calls a value, and where it is now. */
interface About {
  readonly name: string;
  readonly position: Position | undefined;
}

interface Pair {
  readonly shapes: Both<Shape>;
  readonly about: About;
  /** Whether rules hold here, which `@nv` further out undoes. */
  readonly ruled: Both<boolean>;
  readonly isRoot: boolean;
  /** The rules that the old value had from its field, or from the list that it is in. */
  readonly held?: readonly Rule[];
}

export function compareShapes(
  direction: Direction,
  before: Side,
  after: Side,
  shapes: Both<Shape>,
  about: About,
): Found[] {
  return new Comparison(direction, [before, after]).run({
    shapes,
    about,
    ruled: [true, true],
    isRoot: true,
  });
}

class Comparison {
  readonly #isRequest: boolean;
  readonly #sides: Both<Side>;
  readonly #found: Found[] = [];
  /** A queue and not recursion: published APIs chain thousands of types. */
  readonly #waiting: Pair[] = [];
  readonly #seen = new Map<Shape, Map<Shape, Set<string>>>();

  constructor(direction: Direction, sides: Both<Side>) {
    this.#isRequest = direction === "request";
    this.#sides = sides;
  }

  run(root: Pair): Found[] {
    this.#waiting.push(root);
    for (const pair of this.#waiting) this.#compare(pair);
    return this.#found;
  }

  #add(id: Found["id"], message: string, at: Position | undefined): void {
    this.#found.push({ id, message, at });
  }

  /** From before and after to sender and taker, and back again. */
  #oriented<Item>([first, second]: Both<Item>): Both<Item> {
    return this.#isRequest ? [first, second] : [second, first];
  }

  #compare(pair: Pair): void {
    const { shapes, about } = pair;
    const [old, now] = [0, 1].map((at) =>
      alternativesOf(shapes[at] as Shape, (this.#sides[at] as Side).types).filter(
        ({ kind }) => kind !== "undefined",
      ),
    ) as [Shape[], Shape[]];
    const [sent, taken] = this.#oriented([old, now]);
    const types = this.#oriented([this.#sides[0].types, this.#sides[1].types]);
    // A client of a response with nothing in it reads none of what it now has.
    const wasVoid = pair.isRoot && !this.#isRequest && old.length === 0;
    if (wasVoid || taken.some(({ kind }) => kind === "unknown")) return;

    if (this.#isRequest && pair.ruled[1]) this.#aliasRules(pair);
    const held = rulesOfItems(pair.held ?? [], shapes[0], this.#sides[0].types);
    const strays = sent
      .flatMap((shape) => variantsOf(shape, taken, types))
      .filter((shape) => {
        const other = counterpartOf(shape, taken, types);
        if (other) {
          this.#enter({
            ...pair,
            shapes: this.#oriented([shape, other]),
            about: this.#named(pair),
            held,
          });
        }
        return !other && !leafFits(shape, taken);
      });
    if (strays.length === 0) return;
    const [strayText, wasText, nowText] = [
      describeShapes(strays, types[0]),
      describeShapes(old, this.#sides[0].types),
      describeShapes(now, this.#sides[1].types),
    ];
    const isChoice = (shape: Shape): boolean => taken.some((one) => sortOf(one) === sortOf(shape));
    if (strays.every(isChoice)) {
      const [id, verb] = this.#isRequest
        ? (["narrowed-enum", "no longer takes"] as const)
        : (["widened-enum", "may now be"] as const);
      this.#add(id, `${about.name} ${verb} ${strayText}`, about.position);
    } else if (!this.#isRequest && strays.every(({ kind }) => kind === "null")) {
      this.#add("optional-field", `${about.name} may now be null`, about.position);
    } else {
      this.#add(
        "changed-type",
        `${about.name} was ${wasText}, and is now ${nowText}`,
        about.position,
      );
    }
  }

  #aliasRules({ shapes, about, ruled, held = [] }: Pair): void {
    const [before, after] = this.#sides;
    const old = { shape: shapes[0], types: before.types, held, isRuled: ruled[0] };
    for (const { id, rule, text } of aliasTightenings(old, shapes[1], after.types)) {
      this.#add(id, `${about.name} must now pass ${text}`, rule.position);
    }
  }

  /** A type with a name goes by that, so that a change to it reads the same in every operation. */
  #named({ shapes: [, shape], about }: Pair): About {
    const type = shape.kind === "ref" ? typeWithId(this.#sides[1].types, shape.id) : undefined;
    return type?.name ? { name: type.name, position: type.position } : about;
  }

  #enter(pair: Pair): void {
    const [old, now] = pair.shapes;
    const partners = this.#seen.get(old) ?? new Map<Shape, Set<string>>();
    const manners = partners.get(now) ?? new Set<string>();
    const manner = String([pair.ruled, pair.isRoot, pair.held?.map(spellSpec)]);
    if (manners.has(manner)) return;
    this.#seen.set(old, partners.set(now, manners.add(manner)));

    if (old.kind === "events" && now.kind === "events") {
      this.#inside(pair, [old.item, now.item], "");
    }
    if (old.kind === "list" && now.kind === "list") this.#lists(pair, [old, now]);
    if (old.kind === "object" && now.kind === "object") this.#objects(pair, [old, now]);
  }

  #inside({ about, ruled, held = [] }: Pair, shapes: Both<Shape>, step: string): void {
    this.#waiting.push({
      shapes,
      about: { ...about, name: about.name + step },
      ruled,
      isRoot: false,
      held,
    });
  }

  #lists(pair: Pair, lists: Both<ListShape>): void {
    const [sent, taken] = this.#oriented(lists);
    const mostIn = ({ items, rest }: ListShape): number => (rest ? Infinity : items.length);
    if (sent.min < taken.min || mostIn(sent) > mostIn(taken)) {
      return this.#add(
        "changed-type",
        `${pair.about.name} has another number of items`,
        pair.about.position,
      );
    }
    const length = Math.max(sent.items.length, taken.items.length);
    for (let at = 0; at <= length; at++) {
      const [old, now] = lists.map(({ items, rest }) => items[at] ?? rest);
      if (old && now) this.#inside(pair, [old, now], at < length ? `[${at}]` : "[]");
    }
  }

  #objects(pair: Pair, [old, now]: Both<ObjectShape>): void {
    const byName = new Map(now.fields.map((field) => [wireName(field), field]));
    const heirs = new Map(
      old.fields.map((field) => [field, this.#heirOf(field, now, byName, pair.isRoot)]),
    );
    const claimed = new Set(heirs.values());
    for (const [field, heir] of heirs) {
      const renamed = heir
        ? undefined
        : now.fields.find((one) => one.key === field.key && !claimed.has(one));
      const name = `${pair.about.name}.${field.key}`;
      if (renamed) {
        claimed.add(renamed);
        const message = `${name} was ${wireName(field)} on the wire, and is now ${wireName(renamed)}`;
        this.#add("changed-name", message, renamed.position);
      }
      const next = heir ?? renamed;
      if (next) this.#fields(pair, [field, next], [old, now]);
      else if (!this.#isRequest) this.#add("removed-field", `${name} is gone`, pair.about.position);
      else if (now.rest) this.#inside(pair, [field.shape, now.rest.shape], `.${field.key}`);
      else {
        this.#add(
          "ignored-field",
          `${name} is gone, so what a client sends in it is dropped`,
          pair.about.position,
        );
      }
    }
    for (const field of now.fields.filter((one) => !claimed.has(one))) {
      this.#newField(pair, field, old);
    }

    if (old.rest && now.rest) {
      this.#inside(pair, [old.rest.shape, now.rest.shape], "[]");
      const keys = [old.rest.keys, now.rest.keys] as const;
      // On the wire every key is a string.
      if (this.#oriented(keys)[1].kind !== "string") this.#inside(pair, keys, "'s key");
    } else if (old.rest) {
      this.#add(
        this.#isRequest ? "ignored-field" : "removed-field",
        `${pair.about.name} has no other keys any more`,
        pair.about.position,
      );
    }
  }

  /** The server reads a request's names loosely, and a path's values by where they are. */
  #heirOf(
    field: Field,
    { fields, rest }: ObjectShape,
    byName: ReadonlyMap<string, Field>,
    isRoot: boolean,
  ): Field | undefined {
    const [before, after] = this.#sides;
    const inPath =
      isRoot && this.#isRequest ? after.inPath[before.inPath.indexOf(field)] : undefined;
    if (inPath && fields.includes(inPath)) return inPath;
    const exact = byName.get(wireName(field));
    if (exact || !this.#isRequest || rest) return exact;
    return findByName(fields, wireName(field), (one) => [wireName(one)]);
  }

  #fields(pair: Pair, [old, now]: Both<Field>, objects: Both<ObjectShape>): void {
    const about = {
      name: `${pair.about.name}.${now.key}`,
      position: now.position ?? pair.about.position,
    };
    const ruled = [
      pair.ruled[0] && !old.notes?.skipsNestedRules,
      pair.ruled[1] && !now.notes?.skipsNestedRules,
    ] as const;
    const oldRules = withWireNames(this.#rulesOf(old, 0, pair), objects[0].fields);
    const was = this.#isRequest
      ? narrowedByRules(old.shape, oldRules, this.#sides[0].types)
      : old.shape;
    this.#waiting.push({ shapes: [was, now.shape], about, ruled, isRoot: false, held: oldRules });
    const [wasNeeded, isNeeded] = [this.#isNeeded(old, 0, pair), this.#isNeeded(now, 1, pair)];
    if (!this.#isRequest) {
      if (wasNeeded && !isNeeded) {
        this.#add("optional-field", `${about.name} may now be missing`, about.position);
      }
      return;
    }

    if (isNeeded && !wasNeeded) {
      this.#add("required-field", `${about.name} is now required`, about.position);
    }
    const [wasPlace, place] = [this.#placeOf(old, 0), this.#placeOf(now, 1)];
    if (pair.isRoot && wasPlace !== place) {
      this.#add(
        "changed-place",
        `${about.name} was in the ${wasPlace}, and is now in the ${place}`,
        about.position,
      );
    }
    const rules = withWireNames(this.#rulesOf(now, 1, pair), objects[1].fields);
    const values = alternativesOf(old.shape, this.#sides[0].types);
    // Bytes are longer as text, so a length that held of them says nothing now.
    const isRecounted =
      holdsBytes(values) && !holdsBytes(alternativesOf(now.shape, this.#sides[1].types));
    const endsPartial = old.notes?.partial && !now.notes?.partial;
    const fromAliases = ruled[0] ? asFieldRules(old.shape, this.#sides[0].types) : [];
    const held = [...oldRules, ...fromAliases].filter(
      (rule) => !(isRecounted && isBounding(rule)) && !(endsPartial && isRequiring(rule)),
    );
    for (const { id, rule, text } of tightenings(held, rules, values)) {
      if (rule.name !== "required" || wasNeeded || !isNeeded) {
        this.#add(id, `${about.name} must now pass ${text}`, rule.position);
      }
    }
  }

  #newField(pair: Pair, field: Field, old: ObjectShape): void {
    const [name, at] = [`${pair.about.name}.${field.key}`, field.position ?? pair.about.position];
    // What was among the other keys may have this name.
    if (old.rest) this.#inside(pair, [old.rest.shape, field.shape], `.${field.key}`);
    if (!this.#isRequest) return;
    if (this.#isNeeded(field, 1, pair)) {
      return this.#add("required-field", `${name} is new, and required`, at);
    }
    const known = old.fields.flatMap((one) => [one.key, wireName(one)]);
    for (const rule of field.notes?.default || field.notes?.partial
      ? []
      : newRuleFailures(this.#rulesOf(field, 1, pair), undefined, known)) {
      this.#add("required-field", `${name} is new, and ${rule.name} may require it`, rule.position);
    }
  }

  #rulesOf({ notes }: Field, side: 0 | 1, { ruled }: Pair): readonly Rule[] {
    return (ruled[side] && notes?.rules) || [];
  }

  #isNeeded(field: Field, side: 0 | 1, pair: Pair): boolean {
    if (this.#isRequest && field.notes?.default) return false;
    if (this.#isRequest && pair.ruled[side] && mustBeSent(field)) return true;
    return (
      !field.optional &&
      !alternativesOf(field.shape, this.#sides[side].types).some(({ kind }) => kind === "undefined")
    );
  }

  /** The server takes from the query what the body lacks, and the reverse. */
  #placeOf(field: Field, side: 0 | 1): string {
    if (this.#sides[side].inPath.includes(field)) return "path";
    const place = field.notes?.place?.value;
    return place === "header" || place === "cookie" ? `${place}s` : "query or the body";
  }
}

function holdsBytes(shapes: readonly Shape[]): boolean {
  return shapes.some(({ kind }) => kind === "bytes");
}

/** Two of one sort are choices in one enum, or in one tagged union. */
function sortOf(shape: Shape): string {
  return shape.kind === "literal" ? `literal ${typeof shape.value}` : shape.kind;
}
