import { findByName } from "../runtime/names.js";
import { type Field, wireName } from "./shape.js";

/** A header, say, is not taken for a path parameter of the same name. */
export function fieldsFreeForPath(fields: readonly Field[]): Field[] {
  return fields.filter(({ notes }) => (notes?.place?.value ?? "path") === "path");
}

/** The request field that fills a path parameter. */
export function fieldForParameter(name: string, fields: readonly Field[]): Field | undefined {
  return findByName(fieldsFreeForPath(fields), name, (field) => [wireName(field)]);
}
