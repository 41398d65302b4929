// Tells a table's generated file from a user's copy of it. A header names the table but not the
// file, and a change of prefix gives the same table another file.
import { basename, extname } from "node:path";
import { unescape } from "node:querystring";
import type { Disk } from "../read/disk.js";

interface TableFile {
  readonly path: string;
  /** `<group>/<table>`, from its header. */
  readonly source: string;
}

export interface TableFiles {
  /** The files that have a header of the group's. */
  readonly earlier: readonly TableFile[];
  /** Those of them that `--clear` would remove if gfgen wrote them. */
  readonly unwanted: readonly TableFile[];
  /** The source of each file that this run writes, by its path. */
  readonly wanted: ReadonlyMap<string, string>;
  /** Where a table's file goes under this run's options, whether or not the table exists. */
  readonly pathOf: (table: string) => string;
}

const DECLARED_NAME = /^(?:message (\S+) \{|export const (\S+)Table:)/m;

/** The paths of the files that gfgen cannot be shown to have written. */
export function tableCopies(
  { earlier, unwanted, wanted, pathOf }: TableFiles,
  disk: Disk,
): string[] {
  const textOf = (path: string): string => disk.read(path)?.text ?? "";
  const isCopy = (file: TableFile): boolean => {
    const { path, source } = file;
    const table = unescape(source.slice(source.indexOf("/") + 1));
    const usual = pathOf(table);
    if (path === usual) return false;
    const [, message, key] = DECLARED_NAME.exec(textOf(path)) ?? [];
    const name = nameOf(path);
    if (fold(message ?? key ?? "") !== name) return true;
    if (!unwanted.includes(file) || name === nameOf(usual) || name === fold(table)) return false;

    // Only an earlier prefix can explain this name.
    if (!name.endsWith(fold(table.slice(table.lastIndexOf("_") + 1)))) return true;
    if (!disk.exists(usual)) return !wanted.has(usual);
    // The table has a file under each name. This one may go if it has nothing that the other lacks.
    const names = [name, nameOf(usual)].sort((a, b) => b.length - a.length);
    const unnamed = (one: string): string =>
      names.reduce((text, each) => text.replaceAll(each, ""), fold(textOf(one)));
    return unnamed(path) !== unnamed(usual);
  };
  return earlier.filter((file) => !wanted.has(file.path) && isCopy(file)).map(({ path }) => path);
}

function nameOf(path: string): string {
  return fold(basename(path, extname(path)));
}

/** The same for a name in any case style. */
function fold(text: string): string {
  return text.toLowerCase().replace(/[^\p{L}\p{N}]/gu, "");
}
