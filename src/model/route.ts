import { findByName } from "../runtime/names.js";
import { type Field, wireName } from "./shape.js";

/** The request field that fills a path parameter. A header, say, is not taken for one. */
export function fieldForParameter(name: string, fields: readonly Field[]): Field | undefined {
  const free = fields.filter(({ notes }) => (notes?.place?.value ?? "path") === "path");
  return findByName(free, name, (field) => [wireName(field)]);
}
