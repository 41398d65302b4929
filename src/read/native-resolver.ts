// oxc-resolver, which reads the file system for itself.
import { createRequire } from "node:module";
import { join } from "node:path";
import type { NapiResolveOptions, ResolverFactory } from "oxc-resolver";
import { pnpMap } from "./pnp.js";
import { inTypesScope, splitSpecifier } from "./specifier.js";

const ANY_CONDITION = ["types", "import", "node", "require"];

export class NativeResolver {
  readonly #resolvers = new Map<string, ResolverFactory>();
  readonly #resolved = new Map<string, string | undefined>();

  /** As `Disk.resolve`. */
  resolve(from: string, specifier: string, conditions?: readonly string[]): string | undefined {
    const key = `${from}\0${specifier}\0${conditions?.join() ?? ""}`;
    if (!this.#resolved.has(key)) {
      // It finds nothing at all beside a tsconfig that it cannot read, such as one in UTF-16.
      const path = conditions
        ? this.#inPackages(from, specifier, { conditionNames: [...conditions] })
        : (this.#find(from, specifier, { tsconfig: "auto", conditionNames: ANY_CONDITION }) ??
          this.resolve(from, specifier, ANY_CONDITION));
      this.#resolved.set(key, path);
    }
    return this.#resolved.get(key);
  }

  /** oxc-resolver can read Yarn's zip files, but looks for types only in node_modules. */
  #inPackages(from: string, specifier: string, options: NapiResolveOptions): string | undefined {
    const pnp = pnpMap();
    const parts = pnp && splitSpecifier(specifier);
    // The copy of an earlier commit that `gen breaking` reads has some node_modules even then.
    const usual = this.#find(from, specifier, options);
    if (!pnp || !parts || (usual && !pnp.covers(from))) return usual;

    const found = [parts.name, inTypesScope(parts.name)].flatMap((name) => {
      const folder = pnp.folderOf(name, from);
      if (folder === undefined) return [];
      // A package finds itself by its name if it is zipped or has `exports`.
      const manifest = join(folder, "package.json");
      return (
        this.#find(manifest, parts.subpath ? `${name}/${parts.subpath}` : name, options) ??
        this.#find(manifest, join(folder, parts.subpath), options) ??
        []
      );
    });
    return found.find((path) => !/\.[cm]?jsx?$/.test(path)) ?? found[0];
  }

  #find(from: string, specifier: string, options: NapiResolveOptions): string | undefined {
    const key = JSON.stringify(options);
    const resolver = this.#resolvers.get(key) ?? newResolver(options);
    this.#resolvers.set(key, resolver);
    return specifier.endsWith(".json")
      ? resolver.resolveFileSync(from, specifier).path
      : resolver.resolveDtsSync(from, specifier).path;
  }
}

/** Loaded only now, since an import of the project's own file does without it. */
function newResolver(options: NapiResolveOptions): ResolverFactory {
  const oxc = createRequire(import.meta.url)("oxc-resolver") as typeof import("oxc-resolver");
  return new oxc.ResolverFactory(options);
}
