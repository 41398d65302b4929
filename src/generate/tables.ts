// What `gen pbentity` and `gen dao` do alike.
import { chooseTables } from "../check/database/tables.js";
import type { Diagnostics } from "../model/diagnostic.js";
import { type Entity, entitiesOf, matches, sourceOf, unsharded } from "../model/entity.js";
import { type Origin, originOf } from "../model/header.js";
import type { TableOptions } from "../model/table-options.js";
import { readSchema } from "../read/database/index.js";
import type { Disk } from "../read/disk.js";
import type { DbNode } from "../runtime/db/node.js";
import type { Run } from "./job.js";

export interface Tables {
  readonly entities: readonly Entity[];
  /** The sources of all that are there, whether or not this run takes them, and of those that are not excluded. */
  readonly existing: ReadonlySet<string>;
  readonly included: ReadonlySet<string>;
}

export async function readTables(node: DbNode, options: TableOptions): Promise<Tables> {
  const { names, tables } = await readSchema(node, (all) =>
    chooseTables(all, options, node.description),
  );
  const sourcesOf = (some: readonly string[]): Set<string> =>
    new Set(some.map((name) => sourceOf(options.group, unsharded(name, options))));
  const included = sourcesOf(names.filter((name) => !matches(name, options.tablesEx)));
  const whole = tables.map((table) => ({ ...table, name: unsharded(table.name, options) }));
  return { entities: entitiesOf(whole, options), existing: sourcesOf(names), included };
}

export interface Earlier {
  readonly path: string;
  readonly source: string;
}

/** The files of this kind in the folder that are from the group's tables. */
export function earlierFiles(
  folder: string,
  role: Origin["role"],
  { group }: TableOptions,
  disk: Disk,
): Earlier[] {
  return disk
    .filesIn(folder, (name) => /\.(?:ts|proto)$/.test(name))
    .flatMap((path) => {
      const origin = originOf(disk.read(path)?.text ?? "");
      return origin?.role === role && origin.source.startsWith(`${sourceOf(group)}/`)
        ? { path, source: origin.source }
        : [];
    });
}

/** Those whose table is not among the living, or now has a file of another name. `wanted` has a source for each path. */
export function leftovers(
  earlier: readonly Earlier[],
  wanted: ReadonlyMap<string, string>,
  living: ReadonlySet<string>,
): Earlier[] {
  const renewed = new Set(wanted.values());
  return earlier.filter(
    ({ path, source }) => !wanted.has(path) && (!living.has(source) || renewed.has(source)),
  );
}

export function warnOfLeftover({ path }: Earlier, diagnostics: Diagnostics): void {
  const message = "this file's table is gone, is excluded, or now goes by another name";
  diagnostics.add({
    code: "leftover-table",
    message,
    at: path,
    help: "run this again with --clear",
  });
}

/** Reports a generated file that is of another kind, another group, or another table that is still there. */
export function checkNotAnothers(
  path: string,
  { role, source }: Origin,
  { existing }: Tables,
  { disk, diagnostics }: Run,
): void {
  const there = originOf(disk.read(path)?.text ?? "");
  if (!there) return;
  const wasRenamed =
    there.source.split("/")[0] === source.split("/")[0] && !existing.has(there.source);
  if (there.role === role && (there.source === source || wasRenamed)) return;
  diagnostics.add({
    code: "file-conflict",
    message: `this file was made from ${there.source}, and ${source} would replace it`,
    at: path,
    help: "give each a path or a prefix of its own; or, if they are one table, change the file's Source line",
  });
}
