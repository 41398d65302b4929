// From shapes to the schemas that the runtime reads.
import { spellSpec } from "../runtime/rules/spec.js";
import type { FieldOptions, FieldSchema, Schema } from "../runtime/wire/table.js";
import { type Field, type Shape, type Types, wireName } from "./shape.js";

export interface SchemaStyle {
  /** A reference by name, or the type itself to have it written out in place. */
  follow(id: string): string | Shape;
  /** False for a client, which neither validates nor fills in defaults. */
  readonly withRules: boolean;
}

/** For a server that runs straight from the model, where a type goes by its id. */
export const BY_ID: SchemaStyle = { follow: (id) => id, withRules: true };

export function schemasById(types: Types): Record<string, Schema> {
  return Object.fromEntries([...types].map(([id, { shape }]) => [id, schemaOf(shape, BY_ID)]));
}

export function schemaOf(shape: Shape, style: SchemaStyle): Schema {
  const inner = (child: Shape): Schema => schemaOf(child, style);
  switch (shape.kind) {
    case "ref": {
      const target = style.follow(shape.id);
      return typeof target === "string" ? { ref: target } : inner(target);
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
    case "object":
      return {
        fields: shape.fields.map((field) => fieldSchemaOf(field, style)),
        ...(shape.rest && { rest: inner(shape.rest.shape) }),
        ...(shape.rest && shape.rest.keys.kind !== "string" && { keys: inner(shape.rest.keys) }),
      };
    case "unsupported":
      // Nothing is emitted once one is found, but the other checks go on.
      return "unknown";
    default:
      return shape.kind;
  }
}

function fieldSchemaOf(field: Field, style: SchemaStyle): FieldSchema {
  const notes = style.withRules ? field.notes : undefined;
  const filledByServer = !style.withRules && field.notes?.default !== undefined;
  const options: FieldOptions = {
    ...((field.optional || filledByServer) && { optional: true }),
    ...(wireName(field) !== field.key && { name: wireName(field) }),
    ...(notes?.default && { default: notes.default.value }),
    ...(notes?.rules[0] && { v: notes.rules.map(spellSpec) }),
    ...(notes?.label !== undefined && { label: notes.label }),
    ...(notes?.skipsNestedRules && { nv: true }),
  };
  const schema = schemaOf(field.shape, style);
  return Object.keys(options).length > 0 ? [field.key, schema, options] : [field.key, schema];
}
