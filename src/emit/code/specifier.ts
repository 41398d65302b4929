import { posix } from "node:path";
import type { ImportExtension } from "../../model/paths.js";

/** How the file `from` names the file `to` in an import. Takes Windows paths on any system. */
export function importSpecifier(from: string, to: string, extension: ImportExtension): string {
  const rooted = (path: string): string =>
    `/${path.replaceAll("\\", "/").replace(/^[a-z]:/, (drive) => drive.toUpperCase())}`;
  const path = posix.relative(posix.dirname(rooted(from)), rooted(to));
  const specifier = path.startsWith("../") ? path : `./${path}`;
  if (extension === ".ts") return specifier;
  // No resolver finds a .mts or .cts file without its extension.
  return specifier.replace(/\.([cm]?)tsx?$/, (_, kind: string) =>
    kind ? `.${kind}js` : extension,
  );
}
