// As much of a module as the others, and the files that list them all, depend on. It survives JSON.
import type { Position } from "./diagnostic.js";

export interface ModuleSummary {
  readonly path: string;
  readonly interfacePath: string;
  readonly versions: readonly VersionSummary[];
}

export interface VersionSummary {
  readonly name: string;
  /** Of its first operation. */
  readonly position: Position;
  readonly routes: readonly RouteClaim[];
}

export interface RouteClaim {
  /** The method, then the path without the names of its parameters. */
  readonly key: string;
  readonly operation: string;
  readonly path: string;
  readonly position: Position;
}
