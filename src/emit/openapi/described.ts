// A module's share of the document, already printed. It survives JSON.
import type { Position } from "../../model/diagnostic.js";

export interface DescribedModule {
  readonly module: string;
  readonly operations: readonly DescribedOperation[];
  readonly schemas: readonly (readonly [name: string, entry: string])[];
  /** The names in its `@security` tags, each with the place of one. */
  readonly schemes: readonly (readonly [name: string, position: Position])[];
}

export interface DescribedOperation {
  readonly path: string;
  readonly method: string;
  readonly entry: string;
  /** From `@method all`, so that any other operation comes before it. */
  readonly givesWay?: true | undefined;
  readonly id: string;
  /** Of the tag, if the id is from one. */
  readonly idAt?: Position | undefined;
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
