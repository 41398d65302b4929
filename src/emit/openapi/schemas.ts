// Shapes as JSON Schema, as they are on the wire.
import type { Diagnostics } from "../../model/diagnostic.js";
import { isInstalled } from "../../model/paths.js";
import { holdsFiles } from "../../model/route.js";
import { demandsValue, mustBeSent } from "../../model/rule-bounds.js";
import {
  alternativesOf,
  type Extensions,
  type Field,
  isNullish,
  type ListShape,
  type NamedType,
  type ObjectShape,
  type Rule,
  type Shape,
  type Types,
  typeWithId,
  wireName,
} from "../../model/shape.js";
import type { ValueReader } from "../../model/written-value.js";
import { setKey } from "../../runtime/wire/objects.js";
import type { Hole, Literal } from "../../runtime/wire/table.js";
import { schemaRef } from "./described.js";
import { constrain, constraintsOf, copyOf, type JsonSchema, type Sort } from "./rule-keywords.js";
import type { Component, Direction, SchemaNames } from "./schema-names.js";

const BINARY = { type: "string", format: "binary" };
const NULL = { type: "null" };
const NOTHING: JsonSchema = { not: {} };

const LEAVES: Partial<Record<Shape["kind"], JsonSchema>> = {
  string: { type: "string" },
  number: { type: "number" },
  boolean: { type: "boolean" },
  bigint: { type: "string", pattern: "^-?[0-9]+$" },
  date: { type: "string", format: "date-time" },
  bytes: { type: "string", contentEncoding: "base64" },
  null: NULL,
  undefined: NULL,
  file: BINARY,
  blob: BINARY,
  stream: BINARY,
};

const HOLES: Readonly<Record<Hole, string>> = {
  string: "[\\s\\S]*",
  number: "-?[0-9]+(\\.[0-9]+)?([eE][+-]?[0-9]+)?",
  bigint: "-?(0|[1-9][0-9]*)",
};

export class Schemas {
  readonly #types: Types;
  readonly #names: SchemaNames;
  readonly #valueOf: ValueReader;
  readonly #diagnostics: Diagnostics;
  readonly #fields = {
    request: new Map<Field, JsonSchema>(),
    response: new Map<Field, JsonSchema>(),
  };

  constructor(types: Types, names: SchemaNames, valueOf: ValueReader, diagnostics: Diagnostics) {
    this.#types = types;
    this.#names = names;
    this.#valueOf = valueOf;
    this.#diagnostics = diagnostics;
  }

  component({ id, direction }: Component): JsonSchema {
    const type = typeWithId(this.#types, id);
    const schema = copyOf(this.#type(type, direction));
    return describe(schema, type.description, schema["description"]);
  }

  #type({ shape, alias }: NamedType, direction: Direction): JsonSchema {
    if (!alias || direction !== "request") return this.of(shape, direction);
    const members = membersOf(shape).filter((one) => !isNullish(one) || !demandsValue(alias.rules));
    const schema = copyOf(this.#union(members, direction));
    return describe(schema, schema["description"], this.#constrain(schema, alias.rules, shape));
  }

  /** Adds the rules' keywords to the schema. Returns a paragraph that lists the rules with none. */
  #constrain(schema: JsonSchema, rules: readonly Rule[], shape: Shape): string {
    const values = alternativesOf(shape, this.#types);
    const itemSort = (): Sort =>
      this.#sortOf(
        values.flatMap((one) =>
          isNullish(one)
            ? []
            : (one.kind === "list" && one.items.length === 0 && one.rest) || NO_SORT,
        ),
      );
    const { own, items: each, unsaid } = constraintsOf(rules, this.#sortOf(values), itemSort);
    constrain(schema, own);
    if (each.length > 0) {
      schema["items"] = constrain(copyOf((schema["items"] as JsonSchema | undefined) ?? {}), each);
    }
    return unsaid.length > 0 ? `Rules: ${unsaid.map((rule) => `\`${rule}\``).join(", ")}` : "";
  }

  of(shape: Shape, direction: Direction): JsonSchema {
    switch (shape.kind) {
      case "ref": {
        const name = this.#names.of(shape.id, direction);
        return name === undefined
          ? this.#type(typeWithId(this.#types, shape.id), direction)
          : { $ref: schemaRef(name) };
      }
      case "events":
        return this.of(shape.item, direction);
      case "literal":
      case "union":
        return this.#union(membersOf(shape), direction);
      case "template":
        return { type: "string", pattern: patternOf(shape.texts, shape.holes) };
      case "list":
        return this.#list(shape, direction);
      case "object":
        return this.#object(shape, direction);
      default:
        return LEAVES[shape.kind] ?? {};
    }
  }

  isRequired(field: Field, direction: Direction): boolean {
    const { shape, optional, notes } = field;
    if (direction === "request" && notes?.default) return false;
    if (direction === "request" && mustBeSent(field)) return true;
    return (
      !optional && !alternativesOf(shape, this.#types).some(({ kind }) => kind === "undefined")
    );
  }

  /** An inherited field is asked for once for each heir. */
  field(field: Field, direction: Direction): JsonSchema {
    const known = this.#fields[direction];
    const schema = known.get(field) ?? this.#field(field, direction);
    known.set(field, schema);
    return schema;
  }

  #field(field: Field, direction: Direction): JsonSchema {
    const { notes } = field;
    const isRequest = direction === "request";
    const rules = (isRequest && notes?.rules) || [];
    // A field is left out where it is undefined, and `required` refuses null.
    const unsent = isRequest && demandsValue(notes?.rules) ? ["undefined", "null"] : ["undefined"];
    const members = membersOf(field.shape).filter(({ kind }) => !unsent.includes(kind));
    const plain = this.#union(members, notes?.skipsNestedRules ? "response" : direction);
    if (!notes) return plain;

    const schema = copyOf(plain);
    const unsaid = rules.length > 0 ? this.#constrain(schema, rules, field.shape) : "";
    const example = this.#example(field);
    describe(schema, notes.description, schema["description"], unsaid);
    if (isRequest && notes.default) {
      schema["default"] = this.#valueOf(notes.default.value, field.shape);
    }
    if (example !== undefined) schema["examples"] = [example];
    if (notes.deprecated !== undefined) schema["deprecated"] = true;
    return Object.assign(schema, extensionsOf(notes.extensions));
  }

  #example(field: Field): unknown {
    const { key, shape, notes } = field;
    // That of a file is its name, which is for samples.
    if (!notes?.example || holdsFiles(field, this.#types)) return undefined;
    const { value: text, position: at } = notes.example;
    const example = this.#valueOf(text, shape);
    if (example === undefined && !isInstalled(at.file)) {
      const help = "write it as a caller would send it, with JSON for a list or an object";
      this.#diagnostics.add({
        code: "ignored-tag",
        message: `the example of ${key} is not of its type`,
        at,
        help,
      });
    }
    return example;
  }

  #sortOf(shapes: readonly Shape[]): Sort {
    let common: Sort | undefined;
    for (const shape of shapes) {
      for (const one of alternativesOf(shape, this.#types)) {
        if (isNullish(one)) continue;
        const sort = sortOf(one);
        common = sort === (common ?? sort) ? sort : "other";
      }
    }
    return common ?? "other";
  }

  #union(members: readonly Shape[], direction: Direction): JsonSchema {
    const [only, another] = members;
    if (only && !another && only.kind !== "literal") return this.of(only, direction);
    const literals = members.flatMap((one) => (one.kind === "literal" ? [one.value] : []));
    const others = members
      .filter(({ kind }) => kind !== "literal")
      .map((one) => this.of(one, direction));
    const schemas = [...enumsOf(literals), ...new Set(others)];
    const [first = NOTHING, second, third] = schemas;
    if (!second) return first;
    const isNullable =
      second === NULL && !third && typeof first["type"] === "string" && !first["enum"];
    return isNullable ? { ...first, type: [first["type"], "null"] } : { anyOf: schemas };
  }

  #list({ items, min, rest }: ListShape, direction: Direction): JsonSchema {
    const others = rest && this.of(rest, direction);
    if (items.length === 0 && others) return { type: "array", items: others };
    // An optional item that is left out before another goes as null.
    const itemAt = (item: Shape, at: number): JsonSchema =>
      at < min ? this.of(item, direction) : this.#union([item, { kind: "null" }], direction);
    return {
      type: "array",
      prefixItems: items.length > 0 ? items.map(itemAt) : undefined,
      items: others,
      minItems: min || undefined,
      maxItems: rest ? undefined : items.length,
    };
  }

  #object({ fields, rest }: ObjectShape, direction: Direction): JsonSchema {
    const properties: JsonSchema = {};
    for (const field of fields) setKey(properties, wireName(field), this.field(field, direction));
    const required = fields.filter((field) => this.isRequired(field, direction)).map(wireName);
    return {
      type: "object",
      required: required.length > 0 ? required : undefined,
      properties: fields.length > 0 ? properties : undefined,
      propertyNames:
        direction === "request" &&
        rest?.keys.kind === "ref" &&
        this.#sortOf([rest.keys]) === "string"
          ? this.of(rest.keys, direction)
          : undefined,
      additionalProperties: rest && this.of(rest.shape, direction),
    };
  }
}

const NO_SORT: Shape = { kind: "unknown" };

function membersOf(shape: Shape): readonly Shape[] {
  return shape.kind === "union" ? shape.members : [shape];
}

function describe(schema: JsonSchema, ...paragraphs: readonly unknown[]): JsonSchema {
  const description = paragraphs.filter(Boolean).join("\n\n");
  if (description) schema["description"] = description;
  return schema;
}

function sortOf(shape: Shape): Sort {
  const kind = shape.kind === "literal" ? typeof shape.value : shape.kind;
  if (kind === "string" || kind === "number" || kind === "list") return kind;
  if (kind === "template") return "string";
  return shape.kind === "object" && shape.fields.length === 0 ? "record" : "other";
}

/** One for each JSON type among them, which is what client generators read best. */
function enumsOf(literals: readonly Literal[]): JsonSchema[] {
  const values = literals.map((value) => (typeof value === "bigint" ? String(value) : value));
  return [...new Set(values.map((value) => typeof value))].map((type) => ({
    type,
    enum: [...new Set(values.filter((value) => typeof value === type))],
  }));
}

function patternOf(texts: readonly string[], holes: readonly Hole[]): string {
  const pieces = texts.map(
    (text, at) => text.replace(/[$()*+.?[\\\]^{|}]/g, "\\$&") + (holes[at] ? HOLES[holes[at]] : ""),
  );
  return `^${pieces.join("")}$`;
}

/** As in GoFrame they are text, but a list or an object in JSON is given as one. */
export function extensionsOf(extensions: Extensions | undefined): JsonSchema | undefined {
  const valueOf = (text: string): unknown => {
    try {
      return /^[[{]/.test(text) ? JSON.parse(text) : text;
    } catch {
      return text;
    }
  };
  return (
    extensions &&
    Object.fromEntries(Object.entries(extensions).map(([name, text]) => [name, valueOf(text)]))
  );
}
