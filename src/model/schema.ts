// From shapes to the schemas that the runtime reads.
import { spellSpec } from "../runtime/rules/spec.js";
import type { FieldOptions, FieldSchema, Schema } from "../runtime/wire/table.js";
import { type Field, type NamedType, type Shape, type Types, wireName } from "./shape.js";

export interface SchemaStyle {
  /** A reference by name, or the type itself to have it written out in place. */
  follow(id: string): string | NamedType;
  /** False for a client, which neither validates nor fills in defaults. */
  readonly withRules: boolean;
}

/** For a server that runs straight from the model, where a type goes by its id. */
export const BY_ID: SchemaStyle = { follow: (id) => id, withRules: true };

export function schemasById(types: Types): Record<string, Schema> {
  return Object.fromEntries([...types].map(([id, type]) => [id, schemaOfType(type, BY_ID)]));
}

export function schemaOfType({ shape, alias, serializes }: NamedType, style: SchemaStyle): Schema {
  const schema = schemaOf(shape, style);
  if (!style.withRules) return schema;
  if (serializes !== undefined) return { serialized: schema };
  if (!alias) return schema;
  const { rules, label } = alias;
  return { of: schema, v: rules.map(spellSpec), ...(label !== undefined && { label }) };
}

export function schemaOf(shape: Shape, style: SchemaStyle): Schema {
  const inner = (child: Shape): Schema => schemaOf(child, style);
  switch (shape.kind) {
    case "ref": {
      const target = style.follow(shape.id);
      return typeof target === "string" ? { ref: target } : schemaOfType(target, style);
    }
    case "events":
      return inner(shape.item);
    case "literal":
      return { enum: [shape.value] };
    case "template":
      return { template: shape.texts, holes: shape.holes };
    case "union": {
      const values = shape.members.flatMap((one) => (one.kind === "literal" ? [one.value] : []));
      const others = shape.members.filter(({ kind }) => kind !== "literal").map(inner);
      if (values.length === 0) return { union: others };
      return others.length === 0 ? { enum: values } : { union: [{ enum: values }, ...others] };
    }
    case "list": {
      const { items, min, rest } = shape;
      if (items.length === 0 && rest) return { array: inner(rest) };
      return {
        tuple: items.map(inner),
        ...(min < items.length && { min }),
        ...(rest && { rest: inner(rest) }),
      };
    }
    case "object": {
      const fields = shape.fields.map((field) => fieldSchemaOf(field, style));
      if (!shape.rest) return { fields };
      const { keys, shape: values } = shape.rest;
      return { fields, rest: inner(values), ...(keys.kind !== "string" && { keys: inner(keys) }) };
    }
    case "unsupported":
      // Nothing is emitted once one is found, but the other checks go on.
      return "unknown";
    default:
      return shape.kind;
  }
}

function fieldSchemaOf(field: Field, style: SchemaStyle): FieldSchema {
  const schema = schemaOf(field.shape, style);
  if (!field.notes && !field.optional) return [field.key, schema];

  const notes = style.withRules ? field.notes : undefined;
  const filledByServer = !style.withRules && field.notes?.default !== undefined;
  const options: { -readonly [Key in keyof FieldOptions]: FieldOptions[Key] } = {};
  if (field.optional || filledByServer) options.optional = true;
  if (wireName(field) !== field.key) options.name = wireName(field);
  if (notes?.default) options.default = notes.default.value;
  if (notes?.rules[0]) options.v = notes.rules.map(spellSpec);
  if (notes?.label !== undefined) options.label = notes.label;
  if (notes?.skipsNestedRules) options.nv = true;
  if (notes?.partial) options.partial = true;
  return Object.keys(options).length > 0 ? [field.key, schema, options] : [field.key, schema];
}
