// The controller code that already exists.
import type { Operation, PlacedOperation } from "./api.js";
import type { Position } from "./diagnostic.js";

export interface ImportedName {
  readonly specifier: string;
  readonly imported: string;
  readonly local: string;
  readonly typeOnly: boolean;
}

export interface HandlerImport extends ImportedName {
  /** Of the specifier. */
  readonly position: Position;
  /** The id of the type that it names; undefined if it names none. */
  typeId(): string | undefined;
}

export interface ExportedValue {
  readonly name: string;
  readonly position: Position;
  /** True if the file only passes it on from another. */
  readonly forwarded: boolean;
}

/** What takes a full syntax tree to tell, and so is worked out only for the files that need it. */
export interface Outline {
  /** Every name that is bound at the top level. */
  readonly names: ReadonlyMap<string, Position>;
  /** The functions that are still as they were generated, each with its line of JSDoc, or "". */
  readonly stubs: ReadonlyMap<string, string>;
  /** True if the file holds those, their imports, and nothing else. */
  readonly onlyStubs: boolean;
  /** The start of the line where further imports belong. */
  readonly importsEnd: number;
}

/** A user's file in a controller folder. */
export interface HandlerFile {
  readonly path: string;
  readonly text: string;
  readonly imports: readonly HandlerImport[];
  readonly exports: readonly ExportedValue[];
  outline(): Outline;
}

/** A module's folder under the destination, whether or not the module still has definitions. */
export interface ControllerFolder {
  readonly module: string;
  readonly files: readonly HandlerFile[];
  /** The text of the module's interface and init files, as the last run left them. */
  lastGenerated(): string;
}

/** Stubs that are to be written to one file. */
export interface StubFile {
  readonly path: string;
  /** The user's file that they are added to, if there is one. */
  readonly existing: HandlerFile | undefined;
  readonly operations: readonly PlacedOperation[];
}

/** How the operations and the code that exists fit together. */
export interface HandlerPlan {
  /** The file that has, or will have, each operation's handler. */
  readonly homes: ReadonlyMap<Operation, string>;
  readonly stubFiles: readonly StubFile[];
  /** Files that `--clear` removes. */
  readonly cleared: readonly string[];
}
