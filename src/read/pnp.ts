// Yarn Plug'n'Play has no node_modules. Yarn gives the process that it starts a map of the packages.
import Module from "node:module";
import { join, resolve } from "node:path";
import { isInstalled } from "../model/paths.js";

/** The part of https://yarnpkg.com/advanced/pnpapi that is used here. */
interface PnpApi {
  readonly topLevel: object;
  findPackageLocator(path: string): object | null;
  getPackageInformation(locator: object): {
    readonly packageLocation: string;
    readonly packageDependencies: ReadonlyMap<string, unknown>;
  };
  resolveToUnqualified(request: string, issuer: string, options: object): string | null;
  resolveVirtual(path: string): string | null;
}

/** Undefined unless Yarn started this process, in a project that uses Plug'n'Play. */
export function pnpMap(): PnpMap | undefined {
  const { findPnpApi } = Module as { findPnpApi?: (path: string) => PnpApi | null };
  const api = findPnpApi?.(join(process.cwd(), "package.json"));
  return api ? new PnpMap(api) : undefined;
}

export class PnpMap {
  readonly #api: PnpApi;

  constructor(api: PnpApi) {
    this.#api = api;
  }

  /** The file that changes when the map does. */
  get path(): string {
    return join(this.#api.getPackageInformation(this.#api.topLevel).packageLocation, ".pnp.cjs");
  }

  /**
   * The folder of a package, which may be inside a zip file. One that `from` does not depend on is
   * looked for from the current folder, since a workspace gets its peers from there.
   */
  folderOf(name: string, from: string): string | undefined {
    for (const issuer of [from, join(process.cwd(), "package.json")]) {
      try {
        const folder = this.#api.resolveToUnqualified(name, issuer, { considerBuiltins: false });
        if (folder) return resolve(isInstalled(folder) ? folder : this.#real(folder));
      } catch {
        // Yarn throws for a package that is not a dependency.
      }
    }
    return undefined;
  }

  covers(path: string): boolean {
    return this.#api.findPackageLocator(path) !== null;
  }

  /** The names of the packages that a file may import. */
  dependenciesOf(path: string): string[] {
    const locators = [this.#api.findPackageLocator(path) ?? [], this.#api.topLevel].flat();
    return locators.flatMap((one) => [
      ...this.#api.getPackageInformation(one).packageDependencies.keys(),
    ]);
  }

  /** A workspace with peers has a second, virtual path. Its types must not be read twice. */
  #real(folder: string): string {
    return this.#api.resolveVirtual(folder) ?? folder;
  }
}
