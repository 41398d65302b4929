// The controller code that already exists.
import { basename, dirname, resolve } from "node:path";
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
  /** If the file only passes it on, the specifier that it is from. */
  readonly forwarded: string | undefined;
}

/** A function that has the form of the built-in stub. */
export interface BuiltInStub {
  readonly kind: "built-in";
  /** Its JSDoc, as `plainSummary` gives it. */
  readonly summary: string;
  /** A mark is broken if it is not that of this JSDoc. */
  readonly mark: "intact" | "broken" | "missing";
  readonly bodyStart: number;
  readonly ctx: HandlerImport;
  readonly req: HandlerImport;
  readonly res: HandlerImport;
}

/** Code from a user's template is a stub for as long as its mark is intact. */
export type Stub = BuiltInStub | { readonly kind: "template" };

/** What takes a full syntax tree to tell, and so is worked out only for the files that need it. */
export interface Outline {
  /** Every name that is bound at the top level. */
  readonly names: ReadonlyMap<string, Position>;
  /** Of each function that has a stub's form and imported types, as `(Req): Promise<Res>`. */
  readonly signatures: ReadonlyMap<string, string>;
  /** By each name that it exports. */
  readonly stubs: ReadonlyMap<string, Stub>;
  /** True if the file holds those, their imports, and nothing else. */
  readonly onlyStubs: boolean;
  /** The start of the line where further imports belong. */
  readonly importsEnd: number;
}

/** A function with the name that it is declared under or assigned to, or `default`. */
export interface NamedFunction {
  readonly name: string;
  readonly position: Position;
  readonly parameters: readonly Parameter[];
}

export interface Parameter {
  readonly isTyped: boolean;
  /** The imported types that its annotation names. */
  readonly types: readonly HandlerImport[];
}

/** A user's file in a controller folder. */
export interface HandlerFile {
  readonly path: string;
  readonly text: string;
  readonly imports: readonly HandlerImport[];
  readonly exports: readonly ExportedValue[];
  outline(): Outline;
  /** At any depth. */
  functions(): readonly NamedFunction[];
}

/** Whether a file imports from the one at `path`, or passes on its exports. */
export function importsFile(file: HandlerFile, path: string): boolean {
  const target = withoutExtension(path);
  const leadsThere = (specifier: string | undefined): boolean =>
    specifier !== undefined && withoutExtension(resolve(dirname(file.path), specifier)) === target;
  return (
    file.text.includes(basename(target)) &&
    (file.imports.some(({ specifier }) => leadsThere(specifier)) ||
      file.exports.some(({ forwarded }) => leadsThere(forwarded)))
  );
}

/** A module's folder under the destination, whether or not the module still has definitions. */
export interface ControllerFolder {
  readonly module: string;
  readonly files: readonly HandlerFile[];
  readonly tests: readonly HandlerTest[];
  /** The handlers that the last run of this command listed, each with its file less the extension. */
  lastHandlers(): ReadonlyMap<string, string>;
  /** The summary that a handler had in that run's files. */
  lastSummary(handler: string): string | undefined;
  /** The handlers that the other command lists: those of rpcs for `gen ctrl`, and the reverse. */
  otherHandlers(): ReadonlyMap<string, string>;
  importsOwnTypes(file: HandlerFile): boolean;
  /** Those of these handlers that are written, and unused, in a file that is not among `files`. */
  findElsewhere(
    handlers: readonly string[],
    methodsIn: (file: HandlerFile) => readonly NamedFunction[],
  ): (ExportedValue | NamedFunction)[];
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
  /** The text of the user's template for stubs, or "". */
  readonly template: string;
  summaryOf(subject: Subject): string;
  /** Whether a stub's Req and Res are types that gfgen could have given it. */
  hasStubTypes(stub: BuiltInStub): boolean;
  /** Whether a type is the subject's Req. `isOwn` says that it is imported from the subject's module. */
  isReq(type: HandlerImport, subject: Subject, isOwn: boolean): boolean;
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
  /** The new text of each file in which an older stub gets its mark. */
  readonly marked: ReadonlyMap<string, string>;
}
