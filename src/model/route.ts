import { findByName } from "../runtime/names.js";
import { usualPlace } from "../runtime/wire/endpoint.js";
import { parameterNames } from "../runtime/wire/pattern.js";
import type { Place } from "../runtime/wire/text.js";
import type { Operation } from "./api.js";
import { alternativesOf, type Field, isNullish, type Types, wireName } from "./shape.js";

/** A header, say, is not taken for a path parameter of the same name. */
export function fieldsFreeForPath(fields: readonly Field[]): Field[] {
  return fields.filter(({ notes }) => (notes?.place?.value ?? "path") === "path");
}

/** The request field that fills a path parameter. */
export function fieldForParameter(name: string, fields: readonly Field[]): Field | undefined {
  return findByName(fieldsFreeForPath(fields), name, (field) => [wireName(field)]);
}

/** Where one of a Req's `fields` travels, in a request with that method. */
export function placeOf(
  field: Field,
  fields: readonly Field[],
  { segments }: Operation,
  method: string,
): Place {
  const tagged = field.notes?.place?.value;
  if (tagged) return tagged;
  const isInPath = parameterNames(segments).some((name) => {
    const filler = fieldForParameter(name, fields);
    return filler && wireName(filler) === wireName(field);
  });
  return isInPath ? "path" : usualPlace(method);
}

/** Whether it is a `File` or a `Blob`, or an array of them, and can be nothing else but unset. */
export function holdsFiles({ shape }: Field, types: Types): boolean {
  const [only, another] = alternativesOf(shape, types).filter((one) => !isNullish(one));
  if (!only || another) return false;
  const values =
    only.kind === "list" && only.rest && only.items.length === 0
      ? alternativesOf(only.rest, types)
      : [only];
  return values.length === 1 && values.every(({ kind }) => kind === "file" || kind === "blob");
}
