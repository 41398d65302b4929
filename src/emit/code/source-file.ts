// The names in one generated file. Its imports follow from the names that its code uses.
import { isAbsolute } from "node:path";
import { groupBy } from "../../model/group.js";
import type { HandlerFile, ImportedName } from "../../model/handlers.js";
import { asIdentifier, compareText } from "../../model/names.js";
import { type ImportExtension, withoutExtension } from "../../model/paths.js";
import { printString } from "./print.js";
import { importSpecifier } from "./specifier.js";
import { takeName } from "./take-name.js";

/** Keywords, and the globals that generated code or its CommonJS form relies on. */
const RESERVED = new Set(
  (
    "arguments await break case catch class const continue debugger default delete do else enum " +
    "eval export extends false finally for function if implements import in instanceof interface " +
    "let new null package private protected public return static super switch this throw true try " +
    "typeof undefined var void while with yield " +
    "Date Object Promise Uint8Array __proto__ exports module require"
  ).split(" "),
);

export interface ImportRequest {
  readonly name: string;
  /** A package, or a file's absolute path. */
  readonly from: string;
  readonly typeOnly: boolean;
  /** What to call it here, best first. By default, its own name. */
  readonly as?: readonly string[];
}

/** A name that is imported when, and only if, it is turned into text. */
export interface Imported {
  toString(): string;
}

export class SourceFile {
  readonly path: string;
  readonly #extension: ImportExtension;
  readonly #taken = new Set<string>();
  readonly #present: readonly ImportedName[];
  readonly #specifiers = new Map<string, string>();
  readonly #added = new Map<string, ImportedName>();

  /** With `existing`, code is being added to a user's file, whose names and imports stand. */
  constructor(path: string, extension: ImportExtension, existing?: HandlerFile) {
    this.path = path;
    this.#extension = extension;
    this.#present = existing?.imports ?? [];
    for (const name of existing?.outline().names.keys() ?? []) this.#taken.add(name);
  }

  /** Keeps these names from being declared or imported here. */
  reserve(names: readonly string[]): void {
    for (const name of names) this.#taken.add(name);
  }

  /** Takes a name for this file, given the wishes for it, best first. */
  declare(...wishes: string[]): string {
    return takeName(wishes.map(asIdentifier), this.#taken, RESERVED);
  }

  import(request: ImportRequest): Imported {
    let local: string | undefined;
    return { toString: () => (local ??= this.#use(request)) };
  }

  printImports(): string {
    const isPackage = (specifier: string): number => Number(!specifier.startsWith("."));
    return [...groupBy(this.#added.values(), ({ specifier }) => specifier)]
      .sort(([a], [b]) => isPackage(b) - isPackage(a) || compareText(a, b))
      .map(([specifier, names]) => printImport(specifier, names))
      .join("");
  }

  #use({ name, from, typeOnly, as = [name] }: ImportRequest): string {
    const specifier =
      this.#specifiers.get(from) ??
      (isAbsolute(from) ? importSpecifier(this.path, from, this.#extension) : from);
    this.#specifiers.set(from, specifier);
    const present = this.#present.find(
      (one) =>
        one.imported === name &&
        withoutExtension(one.specifier) === withoutExtension(specifier) &&
        (typeOnly || !one.typeOnly),
    );
    if (present) return present.local;

    const key = `${specifier} ${name}`;
    const earlier = this.#added.get(key);
    const local = earlier?.local ?? this.declare(...as);
    this.#added.set(key, {
      specifier,
      imported: name,
      local,
      typeOnly: typeOnly && (earlier?.typeOnly ?? true),
    });
    return local;
  }
}

function printImport(specifier: string, names: readonly ImportedName[]): string {
  const allTypes = names.every(({ typeOnly }) => typeOnly);
  const list = names
    .toSorted((a, b) => compareText(a.imported.toLowerCase(), b.imported.toLowerCase()))
    .map(({ imported, local, typeOnly }) => {
      const binding = imported === local ? local : `${imported} as ${local}`;
      return typeOnly && !allTypes ? `type ${binding}` : binding;
    });
  return `import ${allTypes ? "type " : ""}{ ${list.join(", ")} } from ${printString(specifier)};\n`;
}
