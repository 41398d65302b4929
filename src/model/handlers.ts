// The controller code that already exists.
import { dirname, resolve } from "node:path";
import type { Diagnostic, Position } from "./diagnostic.js";
import type { HandlerTest } from "./handler-tests.js";
import { withoutExtension } from "./paths.js";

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

/** The .ts file that an import stands for, if its specifier is relative. */
export function importedFile({ specifier, position }: HandlerImport): string {
  return `${withoutExtension(resolve(dirname(position.file), specifier))}.ts`;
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
  /** Of each function that has a stub's form and imported types, as `(Req): Promise<Res>`. */
  readonly signatures: ReadonlyMap<string, string>;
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
  readonly tests: readonly HandlerTest[];
  /** The text of the files in which the last run of this command listed the module's handlers. */
  lastGenerated(): string;
  /** The handlers that it listed. */
  lastHandlers(): ReadonlySet<string>;
  /** The handlers that the other command lists: those of rpcs for `gen ctrl`, and the reverse. */
  otherHandlers(): ReadonlySet<string>;
}

/** A function that must exist, for an operation or an rpc. */
export interface Handler<Subject> {
  readonly subject: Subject;
  readonly module: string;
  readonly name: string;
  /** Of the subject. */
  readonly position: Position;
  /** Where its stub goes, if no file has it. */
  readonly stubPath: string;
}

/** All that differs between the handlers of operations and those of rpcs. */
export interface Convention<Subject> {
  readonly noun: "operation" | "rpc";
  readonly handlers: readonly Handler<Subject>[];
  /** Whether a value that nothing asks for was once a handler of this run's. */
  wasHandler(value: ExportedValue, file: HandlerFile, folder: ControllerFolder): boolean;
  /** What in a handler's file no longer fits its subject. */
  staleness(file: HandlerFile, subject: Subject): Diagnostic | undefined;
}

/** Stubs that are to be written to one file. */
export interface StubFile<Subject> {
  readonly path: string;
  /** The user's file that they are added to, if there is one. */
  readonly existing: HandlerFile | undefined;
  readonly handlers: readonly Handler<Subject>[];
}

/** How the handlers that are wanted and the code that exists fit together. */
export interface HandlerPlan<Subject> {
  /** The file that has, or will have, a handler. */
  readonly homeOf: (module: string, name: string) => string;
  readonly stubFiles: readonly StubFile<Subject>[];
  /** Files that `--clear` removes. */
  readonly cleared: readonly string[];
}
