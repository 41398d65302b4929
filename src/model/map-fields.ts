import type { Field, Shape, Types } from "./shape.js";

/** A copy of the types with `change` applied to every field, at any depth. */
export function mapFields(types: Types, change: (field: Field) => Field): Types {
  const copy = (shape: Shape): Shape => {
    if (shape.kind === "union") return { ...shape, members: shape.members.map(copy) };
    if (shape.kind === "events") return { ...shape, item: copy(shape.item) };
    if (shape.kind === "list") {
      return { ...shape, items: shape.items.map(copy), rest: shape.rest && copy(shape.rest) };
    }
    if (shape.kind !== "object") return shape;
    const fields = shape.fields
      .map(change)
      .map((field) => ({ ...field, shape: copy(field.shape) }));
    return {
      ...shape,
      fields,
      rest: shape.rest && { ...shape.rest, shape: copy(shape.rest.shape) },
    };
  };
  return new Map([...types].map(([id, type]) => [id, { ...type, shape: copy(type.shape) }]));
}
