// Follows a type's name through imports and barrels to its declaration.
import { dirname, resolve } from "node:path";
import { ResolverFactory } from "oxc-resolver";
import { type Diagnostic, Diagnostics, type Position } from "../../model/diagnostic.js";
import { isInstalled, withoutExtension } from "../../model/paths.js";
import type { Disk } from "../disk.js";
import { type Declaration, type Link, type ModuleScope, scopeOf } from "./module-scope.js";
import { parseTypeScript } from "./parse.js";

export type Binding = Declaration | { readonly kind: "module"; readonly scope: ModuleScope };

export class ModuleGraph {
  readonly #disk: Disk;
  readonly #diagnostics: Diagnostics;
  readonly #scopes = new Map<string, ModuleScope | undefined>();
  readonly #resolved = new Map<string, string | undefined>();
  readonly #resolver = new ResolverFactory({
    tsconfig: "auto",
    conditionNames: ["types", "import", "node", "require"],
  });

  constructor(disk: Disk, diagnostics: Diagnostics) {
    this.#disk = disk;
    this.#diagnostics = diagnostics;
  }

  /** Takes a real path, so that a type reached through a link is the same type. */
  scope(file: string): ModuleScope | undefined {
    if (!this.#scopes.has(file)) this.#scopes.set(file, this.#load(file));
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
    const key = `${from}\0${specifier}`;
    if (!this.#resolved.has(key)) {
      const { path } = specifier.endsWith(".json")
        ? this.#resolver.resolveFileSync(from, specifier)
        : this.#resolver.resolveDtsSync(from, specifier);
      // Under `gen all`, a proto's file may be about to come or go, which the resolver cannot know.
      const beside =
        specifier.startsWith(".") && `${withoutExtension(resolve(dirname(from), specifier))}.ts`;
      const isThere = (one: string | false | undefined): one is string =>
        !!one && /\.(?:[cm]?ts|tsx|json)$/.test(one) && this.#disk.read(one) !== undefined;
      this.#resolved.set(key, [path, beside].find(isThere));
    }
    return this.#resolved.get(key);
  }

  linkedScope({ position, specifier }: Link): ModuleScope | undefined {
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

  #load(file: string): ModuleScope | undefined {
    // What is amiss in an installed package is not the user's to mend, and the checker may cope.
    const diagnostics = isInstalled(file) ? new Diagnostics() : this.#diagnostics;
    const text = this.#disk.readSource(file, diagnostics);
    const parsed = text === undefined ? undefined : parseTypeScript(file, text, diagnostics);
    return text === undefined || !parsed ? undefined : scopeOf(file, text, parsed);
  }
}

export function missingModule(specifier: string, at: Position): Diagnostic {
  const message = `cannot find the module "${specifier}", or its types`;
  const help = specifier.startsWith(".")
    ? "check the path"
    : "install the package, or add it to tsconfig's paths";
  return { code: "unresolved-type", message, at, help };
}
