// Finds a project's protos, and follows their imports.
import { dirname, join, posix, resolve } from "node:path";
import type { Diagnostics } from "../../model/diagnostic.js";
import type { PbOptions } from "../../model/options.js";
import { isImportable, isWithin, relativePath } from "../../model/paths.js";
import { didYouMean } from "../../model/suggest.js";
import type { Disk } from "../disk.js";
import { type ParsedProto, parseProto, type ProtoImport } from "./parse.js";
import { bundledPath, fixedText, optionsOnlyText } from "./well-known.js";

/** By the name that an import gives. Undefined for a file that is missing or does not parse. */
export type ParsedProtos = ReadonlyMap<string, ParsedProto | undefined>;

export function protosIn(folder: string, disk: Disk, skipped: readonly string[] = []): string[] {
  return disk
    .walk(folder, (below) => skipped.includes(below))
    .flatMap((one) => disk.filesIn(one, (name) => name.endsWith(".proto")));
}

export function parseProtos(
  options: PbOptions,
  disk: Disk,
  diagnostics: Diagnostics,
): ParsedProtos {
  const { srcFolder, includes } = options;
  const own = new Set(
    protosIn(srcFolder, disk, includes)
      .map((path) => relativePath(srcFolder, path))
      .filter((name) => fixedText(name) === undefined),
  );
  const files = new Map<string, ParsedProto | undefined>();

  /** `trail` is the chain of imports that led here. False if there is no such file. */
  const load = (name: string, trail: readonly string[]): boolean => {
    if (files.has(name)) return true;
    const found = pathOf(name, options, disk);
    const builtIn = fixedText(name) ?? (found ? undefined : optionsOnlyText(name));
    if (builtIn === undefined && !found) return false;
    const path = found ?? join(srcFolder, name);
    const text = builtIn ?? disk.readSource(path, diagnostics);
    const parsed =
      text === undefined
        ? undefined
        : parseProto({ name, path, own: own.has(name), text }, diagnostics);
    files.set(name, parsed);

    const chain = [...trail, name];
    for (const one of parsed?.imports ?? []) {
      if (chain.includes(one.value)) {
        reportCircle(one, chain, diagnostics);
      } else if (!isPlain(one.value) || !load(one.value, chain)) {
        const message = `cannot find "${one.value}"`;
        const help = importHelp(one, [...own], options, disk);
        diagnostics.add({ code: "bad-import", message, at: one.position, help });
      }
    }
    return true;
  };

  for (const name of own) {
    if (isImportable(name)) {
      load(name, []);
    } else {
      const message = "Node could not import what is generated from a file with this path";
      const at = join(srcFolder, name);
      diagnostics.add({ code: "bad-layout", message, at, help: "rename it, without # ? % or \\" });
    }
  }
  return files;
}

function pathOf(name: string, { srcFolder, includes }: PbOptions, disk: Disk): string | undefined {
  const paths = [srcFolder, ...includes].map((folder) => join(folder, name));
  return [...paths, bundledPath(name)].find((path) => path && disk.read(path));
}

/** A file has one name, and what is generated from it must stay inside the output folder. */
function isPlain(name: string): boolean {
  return isImportable(name) && name.split("/").every((step) => !/^\.{0,2}$|:/.test(step));
}

function reportCircle(
  closing: ProtoImport,
  chain: readonly string[],
  diagnostics: Diagnostics,
): void {
  const circle = [...chain.slice(chain.indexOf(closing.value)), closing.value];
  diagnostics.add({
    code: "bad-import",
    message: `this import is circular: ${circle.join(" -> ")}`,
    at: closing.position,
    help: "move what these files share to one that imports none of them",
  });
}

function importHelp(
  { value, position }: ProtoImport,
  own: readonly string[],
  { root, srcFolder }: PbOptions,
  disk: Disk,
): string {
  const source = relativePath(root, srcFolder) || ".";
  const name = value.replaceAll("\\", "/");
  const meant =
    [dirname(position.file), srcFolder, root]
      .map((folder) => resolve(folder, name))
      .filter((path) => isWithin(srcFolder, path) && disk.read(path))
      .map((path) => relativePath(srcFolder, path))[0] ??
    own.find(
      (one) =>
        posix.basename(one) === posix.basename(name) && join(srcFolder, one) !== position.file,
    );
  if (meant) return `a path starts at ${source}: write \`import "${meant}";\``;
  return (
    didYouMean(value, own) ?? `put it under ${source}, or name the folder that holds it with -I`
  );
}
