// Types as they travel, in no language's terms.
import type { RuleSpec } from "../runtime/rules/spec.js";
import type { Hole, Literal, Scalar } from "../runtime/wire/table.js";
import type { Place } from "../runtime/wire/text.js";
import type { Located, Position } from "./diagnostic.js";

/** A brand does not travel, but code that makes a value must allow for it. */
export type Shape = Unbranded & { readonly branded?: true };

type Unbranded =
  | { readonly kind: Scalar }
  | { readonly kind: "literal"; readonly value: Literal }
  | {
      readonly kind: "template";
      readonly texts: readonly string[];
      readonly holes: readonly Hole[];
    }
  | ListShape
  | ObjectShape
  | { readonly kind: "union"; readonly members: readonly Shape[] }
  | { readonly kind: "ref"; readonly id: string }
  /** Values that come one after another. Only a whole Res can be this. */
  | { readonly kind: "events"; readonly item: Shape }
  | UnsupportedShape;

/** A tuple, or with no `items` an array. */
export interface ListShape {
  readonly kind: "list";
  readonly items: readonly Shape[];
  /** How many of the items must be there. */
  readonly min: number;
  readonly rest: Shape | undefined;
  readonly readonly: boolean;
}

/** An object, or with no `fields` a record. */
export interface ObjectShape {
  readonly kind: "object";
  readonly fields: readonly Field[];
  readonly rest: IndexSignature | undefined;
}

export interface IndexSignature {
  /** `string`, `number`, a template, or a union of these. */
  readonly keys: Shape;
  readonly shape: Shape;
}

/** A type that cannot travel. It is an error only where an operation reaches it. */
export interface UnsupportedShape {
  readonly kind: "unsupported";
  /** What it is, to follow "is": "a function". */
  readonly what: string;
  readonly help: string;
  /** True if the reader has already said what is wrong. */
  readonly reported?: true;
}

export interface Rule extends RuleSpec {
  readonly position: Position;
}

/** What a field's comment says of it. */
export interface FieldNotes {
  readonly description: string;
  /** The reason, which may be empty; undefined if the field is not deprecated. */
  readonly deprecated: string | undefined;
  readonly wireName: string | undefined;
  readonly place: Located<Place> | undefined;
  readonly default: Located<string> | undefined;
  readonly rules: readonly Rule[];
  /** What messages call the field, where that is not its name. */
  readonly label: string | undefined;
  readonly skipsNestedRules: boolean;
  /** Made optional by a mapped type such as `Partial`, so its rules run only if it is sent. */
  readonly partial?: true | undefined;
  readonly example?: Located<string> | undefined;
  readonly extensions?: Extensions | undefined;
  readonly foreignTags?: readonly ForeignTag[] | undefined;
}

/** Another tool's validation tag, such as `@minLength 2`. The position is that of its name. */
export interface ForeignTag extends Located<string> {
  readonly name: string;
}

/** The `@x-…` tags, by their names in OpenAPI. */
export type Extensions = Readonly<Record<string, string>>;

export interface Field {
  readonly key: string;
  readonly shape: Shape;
  readonly optional: boolean;
  /** Undefined for a field with no comment. */
  readonly notes: FieldNotes | undefined;
  /** Those that are in its type, and not in its comment. */
  readonly foreignTags?: readonly ForeignTag[];
  /** Undefined for a field that a mapped type made up. */
  readonly position: Position | undefined;
}

export interface NamedType {
  readonly shape: Shape;
  /** Undefined for a computed type that has an id only so that it can be shared, or hold itself. */
  readonly name: string | undefined;
  readonly description: string;
  readonly position: Position | undefined;
  /** The namespaces that it is declared in, the outermost first. */
  readonly namespaces?: readonly string[];
  /** An enum's members, by name. */
  readonly members?: ReadonlyMap<string, Literal> | undefined;
  readonly alias?: AliasNotes | undefined;
  readonly foreignTags?: readonly ForeignTag[] | undefined;
  /** The name of a class that is sent as what its `toJSON` gives, which `shape` is the type of. */
  readonly serializes?: string;
}

/** The rules in a type alias's comment. They hold for each value of the type. */
export interface AliasNotes {
  readonly rules: readonly Rule[];
  readonly label: string | undefined;
  /** Of the first `@v`. */
  readonly position: Position;
}

/** By id. An id is for lookups, and never reaches the output. */
export type Types = ReadonlyMap<string, NamedType>;

export const NEVER: Shape = { kind: "union", members: [] };

function isNever(shape: Shape): boolean {
  return shape.kind === "union" && shape.members.length === 0;
}

export function isNullish({ kind }: Shape): boolean {
  return kind === "null" || kind === "undefined";
}

export function arrayOf(item: Shape, readonly: boolean): ListShape {
  return { kind: "list", items: [], min: 0, rest: item, readonly };
}

/** `Record<string, never>` is the usual way to write an empty object. */
export function objectOf(fields: readonly Field[], rest?: IndexSignature): ObjectShape {
  return { kind: "object", fields, rest: rest && !isNever(rest.shape) ? rest : undefined };
}

/** What the keyword `object` stands for. */
export const ANY_OBJECT: ObjectShape = objectOf([], {
  keys: { kind: "string" },
  shape: { kind: "unknown" },
});

/** Flattens and reduces the members as TypeScript does, keeping their order. */
export function unionOf(shapes: readonly Shape[]): Shape {
  const flat = shapes.flatMap((shape) => (shape.kind === "union" ? shape.members : [shape]));
  const kinds = new Set<string>(flat.map(({ kind }) => kind));
  if (kinds.has("unknown")) return { kind: "unknown" };

  const literals = new Set(
    flat.map((shape) => (shape.kind === "literal" ? shape.value : undefined)),
  );
  const bothBooleans = literals.has(true) && literals.has(false);
  const members = new Map<unknown, Shape>();
  for (const shape of flat) {
    const type = shape.kind === "literal" ? typeof shape.value : undefined;
    if (type === "boolean" && bothBooleans) members.set("boolean", { kind: "boolean" });
    else if (type === undefined || !kinds.has(type)) members.set(identityOf(shape), shape);
  }
  const [only, ...others] = members.values();
  return only && others.length === 0 ? only : { kind: "union", members: [...members.values()] };
}

function identityOf(shape: Shape): unknown {
  if (shape.kind === "literal") return `${typeof shape.value} ${shape.value}`;
  if (shape.kind === "ref") return `ref ${shape.id}`;
  return Object.keys(shape).length === (shape.branded ? 2 : 1) ? shape.kind : shape;
}

/** For an optional field or tuple item, where leaving it out already says as much. */
export function withoutUndefined(shape: Shape): Shape {
  if (shape.kind === "undefined") return NEVER;
  if (shape.kind !== "union") return shape;
  return unionOf(shape.members.filter(({ kind }) => kind !== "undefined"));
}

export function wireName(field: Field): string {
  return field.notes?.wireName ?? field.key;
}

export function typeWithId(types: Types, id: string): NamedType {
  const type = types.get(id);
  if (!type) throw new Error(`The model has no type ${id}`);
  return type;
}

/** Whether it takes only values that are made as its own, as an enum does. */
export function isNominal(shape: Shape, types: Types): boolean {
  return (
    shape.branded ?? (shape.kind === "ref" && typeWithId(types, shape.id).members !== undefined)
  );
}

/** A union may be reached by many ways, and twice as many with each level of `type A = B | C`. */
const flattened = new WeakMap<Shape, { readonly types: Types; readonly members: Shape[] }>();

/** What a value of the shape can be, with references followed and unions flattened. */
export function alternativesOf(shape: Shape, types: Types): Shape[] {
  if (shape.kind === "ref") return alternativesOf(typeWithId(types, shape.id).shape, types);
  if (shape.kind !== "union") return [shape];
  const known = flattened.get(shape);
  if (known?.types === types) return known.members.slice();
  const all = new Set<Shape>();
  for (const member of shape.members) for (const one of alternativesOf(member, types)) all.add(one);
  flattened.set(shape, { types, members: [...all] });
  return [...all];
}

/** The fields of an object, or of all the objects in a union. */
export function fieldsOf(shape: Shape, types: Types): readonly Field[] {
  if (shape.kind === "ref") return fieldsOf(typeWithId(types, shape.id).shape, types);
  if (shape.kind === "object") return shape.fields;
  return alternativesOf(shape, types).flatMap((one) => (one.kind === "object" ? one.fields : []));
}
