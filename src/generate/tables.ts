// What `gen pbentity` and `gen dao` do alike.
import { chooseTables } from "../check/database/tables.js";
import type { Diagnostics } from "../model/diagnostic.js";
import { type Entity, entitiesOf, matches, sourceOf, unsharded } from "../model/entity.js";
import { type Origin, originOf } from "../model/header.js";
import type { TableOptions } from "../model/table-options.js";
import { readSchema } from "../read/database/index.js";
import type { Disk } from "../read/disk.js";
import type { DbNode } from "../runtime/db/node.js";

export interface Tables {
  readonly entities: readonly Entity[];
  /** The sources of those that are there and are not excluded, whether or not this run takes them. */
  readonly living: ReadonlySet<string>;
}

export async function readTables(node: DbNode, options: TableOptions): Promise<Tables> {
  const { names, tables } = await readSchema(node, (all) =>
    chooseTables(all, options, node.description),
  );
  const living = names
    .filter((name) => !matches(name, options.tablesEx))
    .map((name) => sourceOf(options.group, unsharded(name, options)));
  const whole = tables.map((table) => ({ ...table, name: unsharded(table.name, options) }));
  return { entities: entitiesOf(whole, options), living: new Set(living) };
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

/** Those whose table is gone or excluded, or now has a file of another name. `wanted` has a source for each path. */
export function leftovers(
  earlier: readonly Earlier[],
  wanted: ReadonlyMap<string, string>,
  { living }: Tables,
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

/** Reports a generated file that is of another kind or another group. */
export function checkNotAnothers(
  path: string,
  { role, source }: Origin,
  disk: Disk,
  diagnostics: Diagnostics,
): void {
  const there = originOf(disk.read(path)?.text ?? "");
  if (!there || (there.role === role && there.source.split("/")[0] === source.split("/")[0])) {
    return;
  }
  diagnostics.add({
    code: "file-conflict",
    message: `this file was made from ${there.source}, and ${source} would replace it`,
    at: path,
    help: "give each group a path or a prefix of its own, or delete the file if the group was renamed",
  });
}
