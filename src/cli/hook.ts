// `--watchFile`: an editor calls it for each saved file, and most of those are none of gfgen's business.
import { basename, dirname, extname, resolve } from "node:path";
import type { Plan } from "../generate/plan.js";
import { isSourceFile, isWithin } from "../model/paths.js";
import { FACT, pathsOf } from "../read/facts.js";

/** A relative path is from the first of `bases` that has it. */
export function bearsOn(
  { facts, earlierFacts, before: disk }: Plan,
  file: string,
  bases: readonly string[],
): boolean {
  const path = bases
    .map((base) => resolve(base, file.replaceAll("\\", "/")))
    .find((one) => disk.exists(one));
  // What is gone has left no trace of whether it was used.
  if (path === undefined) {
    return (
      isSourceFile(file) ||
      basename(file).includes("prettier") ||
      /^(?:\.(?:proto|json|ya?ml|hbs|d\.ts))?$/.test(extname(file))
    );
  }

  const real = disk.realPath(path);
  const wasRead = (one: string): boolean =>
    facts.has(FACT.file + one) || earlierFacts.has(FACT.file + one);
  if (wasRead(path) || wasRead(real)) return true;
  const read = pathsOf(facts, FACT.file);
  if (disk.list(path)) return read.some((one) => isWithin(real, disk.realPath(dirname(one))));
  return read.some((one) => extname(one) === extname(real) && disk.realPath(one) === real);
}
