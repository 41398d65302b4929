import type { ImportExtension } from "../../model/paths.js";

/** How the file `from` names the file `to` in an import. Takes Windows paths on any system. */
export function importSpecifier(from: string, to: string, extension: ImportExtension): string {
  const [folder, target] = [stepsOf(from).slice(0, -1), stepsOf(to)];
  let shared = 0;
  while (shared < folder.length && folder[shared] === target[shared]) shared++;
  const specifier = ("../".repeat(folder.length - shared) || "./") + target.slice(shared).join("/");
  if (extension === ".ts") return specifier;
  // No resolver finds a .mts or .cts file without its extension.
  return specifier.replace(/\.([cm]?)tsx?$/, (_, kind: string) =>
    kind ? `.${kind}js` : extension,
  );
}

function stepsOf(path: string): string[] {
  return path.replace(/^[a-z]:/, (drive) => drive.toUpperCase()).split(/[\\/]+/);
}
