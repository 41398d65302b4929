// Finds packages, and reads what their package.json says of their files.
import { dirname, join } from "node:path";
import {
  type PathConditions,
  type PathConditionsMap,
  resolveExports,
  resolveImports,
} from "resolve-pkg-maps";
import { childOf, type Disk } from "./disk.js";
import { pnpMap } from "./pnp.js";
import { derive } from "./recording-disk.js";

export interface Manifest {
  readonly name?: string;
  readonly version?: string;
  readonly type?: string;
  readonly main?: string;
  readonly types?: string;
  readonly typings?: string;
  readonly typesVersions?: object;
  readonly exports?: PathConditions;
  readonly imports?: PathConditionsMap;
}

export interface Package {
  readonly folder: string;
  readonly manifest: Manifest;
}

/** The package that a folder is part of. */
export function packageAround(folder: string, outer: Disk): Package | undefined {
  return derive(outer, `package around ${folder}`, (disk) => {
    if (disk.settingsIn(folder).includes("package.json")) return packageIn(folder, disk);
    return dirname(folder) === folder ? undefined : packageAround(dirname(folder), disk);
  });
}

/** The package that a file gets when it imports this name. */
export function installedPackage(name: string, from: string, disk: Disk): Package | undefined {
  const pnp = pnpMap();
  if (pnp) {
    disk.fileFingerprint(pnp.path);
    const folder = pnp.folderOf(name, from);
    return folder === undefined ? undefined : packageIn(folder, disk);
  }
  for (let folder = from; folder !== dirname(folder);) {
    folder = dirname(folder);
    const found = packageIn(join(folder, "node_modules", name), disk);
    if (found) return found;
  }
  return undefined;
}

/**
 * Where a subpath or an `#import` leads, best first, whether or not a file is there.
 * With no conditions, `exports` is ignored, as it is under `"moduleResolution": "node10"`.
 */
export function targetsIn(
  { folder, manifest }: Package,
  request: string,
  conditions: readonly string[],
): string[] {
  const { imports = {}, exports, typings, types, main } = manifest;
  try {
    const targets = request.startsWith("#")
      ? resolveImports(imports, request, conditions)
      : exports && conditions.length > 0
        ? resolveExports(exports, request, conditions)
        : request
          ? [request]
          : [typings, types, main, "index"].flatMap((one) => one ?? []);
    return targets.map((target) => join(folder, target));
  } catch {
    // The package does not offer it.
    return [];
  }
}

function packageIn(folder: string, outer: Disk): Package | undefined {
  return derive(outer, `package in ${folder}`, (disk) => {
    const text = disk.read(childOf(folder, "package.json"))?.text;
    return text === undefined ? undefined : { folder, manifest: parseManifest(text) };
  });
}

/** tsc takes a package.json that it cannot read for an empty one. */
function parseManifest(text: string): Manifest {
  try {
    return Object(JSON.parse(text)) as Manifest;
  } catch {
    return {};
  }
}
