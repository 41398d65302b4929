// What the last run's generated files say of a module's handlers.
import { dirname, resolve } from "node:path";
import { isGenerated } from "../../model/header.js";
import type { RunOptions } from "../../model/options.js";
import { withoutExtension } from "../../model/paths.js";
import { plainSummary } from "../../model/stub-marks.js";
import type { Disk } from "../disk.js";
import { derive } from "../recording-disk.js";

/** Where one command's generated files are, as far as they bear on its handlers. */
export interface Wiring {
  /** Folders that hold no handlers, though they may be below the controllers'. */
  readonly otherFolders: readonly (string | undefined)[];
  /** The folder that handlers import their types from. */
  readonly typesFolder: string;
  /** The file that imports a module's handlers. */
  fileOf(module: string): string;
  /** The places that the file with their summaries can be in. */
  summariesOf(module: string): readonly string[];
  /** The file in which the other command imports its own. */
  otherFileOf(module: string): string;
}

/** What it takes to find one module's handlers among those of the others. */
export interface Surroundings {
  readonly options: RunOptions;
  readonly wiring: Wiring;
  /** The command's modules that have sources. */
  readonly current: ReadonlySet<string>;
}

/** Empty for a file that is missing, or is the user's. */
export function generatedText(path: string, disk: Disk): string {
  const text = disk.read(path)?.text ?? "";
  return isGenerated(text) ? text : "";
}

/** By each handler that a wiring file imports, the file that it is from, without its extension. */
export function wiredHandlers(path: string, disk: Disk): ReadonlyMap<string, string> {
  return derive(disk, `wiring ${path}`, (own) => importsOf(path, own));
}

function importsOf(path: string, disk: Disk): Map<string, string> {
  const wired = new Map<string, string>();
  const imports = generatedText(path, disk).matchAll(/^import \{([^}]*)\} from ["'](\.[^"']+)/gm);
  for (const [, list = "", specifier = ""] of imports) {
    const file = withoutExtension(resolve(dirname(path), specifier));
    if (file.endsWith(".pb")) continue;
    for (const binding of list.split(",")) wired.set(binding.trim().replace(/\s.*/s, ""), file);
  }
  return wired;
}

const DOCUMENTED_MEMBER = /\/\*\*([^]*?)\*\/(?:\s*["']?([^\s"':]+)["']?:\s*([^\s,(]*))?/g;

/**
 * The first paragraph of a handler's JSDoc. An rpc's is above `login: accountLoginV1`, and that of
 * `createV1` is above `create` in `IUserV1`.
 */
export function summaryIn(generated: string, handler: string): string | undefined {
  for (const declaration of generated.split(/^export /m)) {
    const owner = /^interface (\S+)/.exec(declaration)?.[1];
    for (const [, doc = "", key, value] of declaration.matchAll(DOCUMENTED_MEMBER)) {
      const version = key && handler.startsWith(key) ? handler.slice(key.length) : "";
      if (value === handler || (version && owner?.endsWith(version))) {
        return plainSummary(doc.split(/\n\s*\*(?:\s*\n| @deprecated)/, 1)[0] ?? "");
      }
    }
  }
  return undefined;
}
