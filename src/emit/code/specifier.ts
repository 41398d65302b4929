import type { ImportExtension } from "../../model/paths.js";

/** How the file `from` names the file `to` in an import. Takes Windows paths on any system. */
export function importSpecifier(from: string, to: string, extension: ImportExtension): string {
  const target = withSlashes(to);
  let folder = withSlashes(from);
  let ups = -1;
  do {
    folder = folder.slice(0, folder.lastIndexOf("/", folder.length - 2) + 1);
    ups++;
  } while (folder.length > 1 && !target.startsWith(folder));
  const specifier = ("../".repeat(ups) || "./") + target.slice(folder.length);
  if (extension === ".ts") return specifier;
  if (specifier.endsWith(".ts")) return specifier.slice(0, -".ts".length) + extension;
  // No resolver finds a .mts or .cts file without its extension.
  return specifier.replace(/\.([cm]?)tsx?$/, (_, kind: string) =>
    kind ? `.${kind}js` : extension,
  );
}

function withSlashes(path: string): string {
  if (!/^[a-z]:|\\/.test(path)) return path;
  return path.replace(/^[a-z]:/, (drive) => drive.toUpperCase()).replace(/[\\/]+/g, "/");
}
