// Follows a type's name through imports and barrels to its declaration.
import { type Diagnostic, Diagnostics, type Position } from "../../model/diagnostic.js";
import { isGenerated } from "../../model/header.js";
import { isInstalled } from "../../model/paths.js";
import { PB_SUFFIX } from "../../model/proto-names.js";
import type { Disk } from "../disk.js";
import type { TextFile } from "../encoding.js";
import { FACT } from "../facts.js";
import { type Declaration, type Link, type ModuleScope, scopeOf } from "./module-scope.js";
import { parseTypeScript } from "./parse.js";
import { TsProject } from "./ts-project.js";

export type Binding = Declaration | { readonly kind: "module"; readonly scope: ModuleScope };

/** A file that many modules share, or that a watcher has seen before, is parsed once. */
const scopes = new WeakMap<TextFile, ModuleScope>();

export class ModuleGraph {
  /** Each file whose scope has been asked for, in that order. */
  readonly files: string[] = [];

  readonly #disk: Disk;
  readonly #diagnostics: Diagnostics;
  readonly #scopes = new Map<string, ModuleScope | undefined>();
  #project: TsProject | undefined;

  constructor(disk: Disk, diagnostics: Diagnostics) {
    this.#disk = disk;
    this.#diagnostics = diagnostics;
  }

  /** That of the first file that was asked about, which is a definition. */
  get project(): TsProject {
    return this.projectOf(process.cwd());
  }

  /** `file` decides it only if no other has been asked about. */
  projectOf(file: string): TsProject {
    return (this.#project ??= new TsProject(this.files[0] ?? file, this.#disk));
  }

  /** Takes a real path, so that a type reached through a link is the same type. */
  scope(file: string): ModuleScope | undefined {
    if (!this.#scopes.has(file)) {
      this.files.push(file);
      this.#scopes.set(file, this.#load(file));
    }
    return this.#scopes.get(file);
  }

  /** The project's own files that have been read so far. */
  ownScopes(): ModuleScope[] {
    return [...this.#scopes.values()].flatMap((scope) =>
      scope && !isInstalled(scope.file) ? [scope] : [],
    );
  }

  /** The real path of the TypeScript or JSON file that an import stands for. */
  resolve(from: string, specifier: string): string | undefined {
    const disk = this.#disk;
    const path = this.projectOf(from).resolver.resolve(from, specifier);
    const file = path === undefined ? undefined : disk.read(path);
    // What this run may itself change can give the next one more to do.
    if (file && isGenerated(file.text) && !path?.endsWith(PB_SUFFIX)) disk.note(FACT.unsettled);
    return file && path;
  }

  linkedScope({ position, specifier }: Link): ModuleScope | undefined {
    // A `declare module` that stands alone comes before any file, and only the checker reads one.
    if (this.project.declaresModule(specifier)) return undefined;
    const file = this.resolve(position.file, specifier);
    return file === undefined || file.endsWith(".json") ? undefined : this.scope(file);
  }

  /** What a name means inside a file. */
  local(scope: ModuleScope, name: string, asked = new Set<string>()): Binding | undefined {
    const link = scope.imports.get(name);
    return scope.declarations.get(name) ?? (link && this.follow(link, asked));
  }

  /** What a name means to those who import the file. `asked` ends a circle of barrels. */
  exported(scope: ModuleScope, name: string, asked = new Set<string>()): Binding | undefined {
    const key = `${scope.file}#${name}`;
    if (asked.has(key)) return undefined;
    asked.add(key);

    const target = scope.exports.get(name)?.target;
    if (typeof target === "string") return this.local(scope, target, asked);
    if (target) return this.follow(target, asked);
    for (const star of name === "default" ? [] : scope.stars) {
      const binding = this.follow({ ...star, name }, asked);
      if (binding) return binding;
    }
    return undefined;
  }

  /** The names, of values too, that an `export *` passes on. */
  namesBehind(star: Link, visited = new Set<ModuleScope>()): string[] {
    const scope = this.linkedScope(star);
    if (!scope || visited.has(scope)) return [];
    visited.add(scope);
    const further = scope.stars.flatMap((next) => this.namesBehind(next, visited));
    return [...scope.exports.keys(), ...further].filter((name) => name !== "default");
  }

  follow(link: Link, asked = new Set<string>()): Binding | undefined {
    const scope = this.linkedScope(link);
    if (!scope) return undefined;
    return link.name === "*" ? { kind: "module", scope } : this.exported(scope, link.name, asked);
  }

  #load(path: string): ModuleScope | undefined {
    const file = this.#disk.read(path);
    const known = file && scopes.get(file);
    if (known?.file === path) return known;
    // What is amiss in an installed package is not the user's to mend, and the checker may cope.
    const diagnostics = isInstalled(path) ? new Diagnostics() : this.#diagnostics;
    const text = this.#disk.readSource(path, diagnostics);
    const parsed = text === undefined ? undefined : parseTypeScript(path, text, diagnostics);
    if (!file || !parsed) return undefined;
    const scope = scopeOf(path, file.text, parsed);
    scopes.set(file, scope);
    return scope;
  }
}

export function missingModule(specifier: string, at: Position): Diagnostic {
  const message = `cannot find the module "${specifier}", or its types`;
  const help = specifier.startsWith(".")
    ? "check the path"
    : "install the package, or add it to tsconfig's paths";
  return { code: "unresolved-type", message, at, help };
}
