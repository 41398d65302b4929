import { isAbsolute, relative, sep } from "node:path";

/** What a relative import ends in, as the project's tsconfig wants it. */
export type ImportExtension = ".js" | ".ts" | "";

/** The usual case, told without the cost of `relative`. Both paths are resolved. */
function isBelow(folder: string, path: string): boolean {
  return path.charAt(folder.length) === sep && path.startsWith(folder);
}

/** With forward slashes, as paths appear in output and in messages. */
export function relativePath(from: string, to: string): string {
  const steps = isBelow(from, to) ? to.slice(from.length + 1) : relative(from, to);
  return sep === "/" ? steps : steps.replaceAll(sep, "/");
}

/** True for the folder itself too. */
export function isWithin(folder: string, path: string): boolean {
  if (isBelow(folder, path)) return true;
  const steps = relative(folder, path);
  return steps !== ".." && !steps.startsWith(`..${sep}`) && !isAbsolute(steps);
}

/** Whether a file belongs to an installed package, which the user cannot edit. */
export function isInstalled(path: string): boolean {
  return /[\\/]node_modules[\\/]/.test(path);
}

/** TypeScript that is neither a test nor a declaration file. */
export function isSourceFile(name: string): boolean {
  return /\.(?:[cm]?ts|tsx)$/.test(name) && !/\.(?:d|test|spec|test-d)\.\w+$/.test(name);
}

export function withoutExtension(path: string): string {
  return path.replace(/\.(?:[cm]?[jt]s|[jt]sx)$/, "");
}

/** Whether a file's name can stand in an `import`, which Node reads as a URL. */
export function isImportable(name: string): boolean {
  return !/[#?%\\\p{Cc}\u2028\u2029]/u.test(name);
}

/** A file that is being written beside the one that it will replace. It names the writing process. */
export const TEMPORARY = /^\..*\.gfgen-([^.]+)\.\d+\.tmp$/s;

export function isTemporary(name: string): boolean {
  return name.endsWith(".tmp") && TEMPORARY.test(name);
}
