const LONGEST_NAME = 255;
const LONGEST_PATH = 4095;

/** Why no file can have a path that a user wrote. Node throws for such a path, where it would find nothing. */
export function pathProblem(path: string): string | undefined {
  if (path.includes("\0")) return "a path cannot have a NUL character";
  const isTooLong =
    path.length > LONGEST_PATH || path.split(/[\\/]/).some((name) => name.length > LONGEST_NAME);
  return isTooLong ? "this path is too long for a file system" : undefined;
}
