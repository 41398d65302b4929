// A module's share of the document, already printed. It survives JSON.
import type { Position } from "../../model/diagnostic.js";

export interface DescribedModule<Entry = string> {
  readonly module: string;
  readonly operations: readonly DescribedOperation<Entry>[];
  readonly schemas: readonly (readonly [name: string, entry: Entry])[];
  /** By the position of a schema, what to call it if another type has its name. */
  readonly fullNames: readonly string[];
  /** The names that two of its own types have. */
  readonly contested: readonly string[];
  /** The names in its `@security` tags, each with the place of one. */
  readonly schemes: readonly (readonly [name: string, position: Position])[];
}

export interface DescribedOperation<Entry = string> {
  readonly path: string;
  readonly method: string;
  readonly entry: Entry;
  /** From `@method all`, so that any other operation comes before it. */
  readonly givesWay?: true | undefined;
  readonly id: string;
  /** Of the tag, if the id is from one. */
  readonly idAt?: Position | undefined;
  /** Of its path, if that has a parameter. */
  readonly pathAt?: Position | undefined;
}

/** How deep in the document these entries are. */
export const ENTRY_DEPTH = 3;

export function schemaRef(name: string): string {
  return `#/components/schemas/${name}`;
}

/** OpenAPI allows a component's name few characters. */
export function componentName(name: string): string {
  return name.replace(/[^\w.-]/gu, (one) => `_${one.codePointAt(0)?.toString(16)}`);
}
