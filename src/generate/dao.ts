// `gen dao` as a function: tables in, a map of path to text out. It writes nothing.
import { basename } from "node:path";
import { mappedTypeOf, usualTypeOf } from "../check/database/column-types.js";
import { fittedTypeOf } from "../check/database/fitted-types.js";
import { checkEntities } from "../check/database/tables.js";
import { printString } from "../emit/code/print.js";
import { takeName } from "../emit/code/take-name.js";
import {
  type DaoContext,
  emitGroup,
  emitTable,
  emitUsersDao,
  type ListedTable,
  type TypedTable,
} from "../emit/database/dao.js";
import { type ColumnType, daoNamesOf, daoPathsOf, fieldKeyOf, groupPath } from "../model/dao.js";
import type { DbColumn } from "../model/database.js";
import { type Entity, type EntityField, sourceOf, stemOf } from "../model/entity.js";
import { compareText } from "../model/names.js";
import type { DaoOptions } from "../model/table-options.js";
import { readEarlierColumns } from "../read/database/earlier-columns.js";
import { readWrittenType } from "../read/database/written-type.js";
import { importExtension } from "../read/tsconfig.js";
import { finishAll } from "../sync/finish.js";
import { type Generated, NOTHING, type Run } from "./job.js";
import { checkDistinct, checkNotUsers, isAsWritten, roleOf } from "./ownership.js";
import { tableCopies } from "./table-copies.js";
import {
  checkNotAnothers,
  type Earlier,
  earlierFiles,
  leftovers,
  type Tables,
  warnOfLeftover,
} from "./tables.js";

export async function generateDao(
  tables: Tables,
  options: DaoOptions,
  run: Run,
): Promise<Generated> {
  const { disk, diagnostics } = run;
  const context: DaoContext = { options, extensionFor: (path) => importExtension(path, disk) };
  const claimsOf = (entity: Entity): string[] => {
    const names = daoNamesOf(entity, options);
    return [names.key, names.entity, names.paths.entity];
  };
  checkEntities(tables.entities, claimsOf, options, diagnostics);
  const typed = tables.entities.map((entity) => typedTable(entity, options, run));
  if (diagnostics.failed) return NOTHING;

  const sources = new Map(
    typed.map(({ names, table }) => [names.paths.table, sourceOf(options.group, table.name)]),
  );
  const earlier = earlierFiles(daoPathsOf("", options).table, "table", options, disk);
  const unwanted = leftovers(earlier, sources, tables.included);
  const pathOf = (table: string): string =>
    daoNamesOf({ stem: stemOf(table, options) }, options).paths.table;
  const copies = tableCopies({ earlier, unwanted, wanted: sources, pathOf }, disk);
  const left = unwanted.filter(({ path }) => !copies.includes(path));
  const removed = left.flatMap((leftover) => clear(leftover, context, run));
  const others = earlier
    .filter(({ path }) => !sources.has(path) && !removed.includes(path) && !copies.includes(path))
    .flatMap((one) => listingOf(one, options, run) ?? []);
  const listed = [
    ...new Map(
      [...others, ...typed.map(({ names }) => names)].map((one) => [one.key, one]),
    ).values(),
  ];

  const drafts = [
    ...typed.flatMap((one) => emitTable(one, context)),
    emitGroup(
      listed.sort((a, b) => compareText(a.key, b.key)),
      context,
    ),
  ];
  const daos = typed.map(({ names }) => emitUsersDao(names, context));
  checkDistinct(
    [...drafts, ...daos].map(({ path }) => path),
    diagnostics,
  );
  checkNotUsers(drafts, [], disk, diagnostics);
  for (const draft of drafts) {
    if (draft.kind === "generated") checkNotAnothers(draft.path, draft.origin, tables, run);
  }
  if (diagnostics.failed) return NOTHING;

  if (!disk.resolve(groupPath(options), "kysely")) {
    diagnostics.add({
      code: "missing-package",
      message: "this code needs Kysely",
      help: "run `npm install kysely`",
    });
  }
  const missing = daos.filter(({ path }) => !disk.findIgnoringCase(path));
  const texts = await finishAll([...drafts, ...missing], options.root, disk);
  const output = new Map([...removed.map((path) => [path, null] as const), ...texts]);
  return { output, kept: [], copies };
}

function typedTable(entity: Entity, options: DaoOptions, run: Run): TypedTable {
  const { table } = entity;
  const names = daoNamesOf(entity, options);
  const earlier = readEarlierColumns(names.paths.table, run.disk);
  const usual = (column: DbColumn): ColumnType =>
    usualTypeOf(column, options.parsesJson, printString);
  const taken = new Set<string>();
  const fields = entity.fields.map((field) => {
    const { column } = field;
    const place = { table: table.name, file: names.paths.entity };
    return {
      key: takeName([fieldKeyOf(field, options)], taken),
      column,
      type:
        mappedType(field, options, run) ??
        fittedTypeOf(column, earlier.get(column.name), usual, place, run.diagnostics),
    };
  });
  return { table, names, fields };
}

/** Undefined if the column has no mapping that can be used. */
function mappedType(
  { column, mapping }: EntityField,
  { root }: DaoOptions,
  { disk, diagnostics }: Run,
): ColumnType | undefined {
  if (!mapping) return undefined;
  const { at } = mapping;
  const written = readWrittenType(mapping, root, disk);
  if (!written) {
    diagnostics.add({
      code: "go-only",
      message: `${mapping.type} is a type of Go's, and is not used`,
      at,
    });
    return undefined;
  }
  const type = "message" in written ? written : mappedTypeOf(column, written, mapping.json);
  if (!("message" in type)) return type;
  diagnostics.add({ code: "bad-mapping", ...type, at });
  return undefined;
}

function listingOf({ path }: Earlier, options: DaoOptions, { disk }: Run): ListedTable | undefined {
  const key = /^export const (\S+)Table:/m.exec(disk.read(path)?.text ?? "")?.[1];
  return key ? { key, paths: daoPathsOf(basename(path), options) } : undefined;
}

/** The files to remove. A DAO that the user has added to is not one. */
function clear(leftover: Earlier, context: DaoContext, run: Run): string[] {
  const { disk, diagnostics } = run;
  const { options } = context;
  if (!options.clear) {
    warnOfLeftover(leftover, diagnostics);
    return [];
  }
  const paths = daoPathsOf(basename(leftover.path), options);
  const listing = listingOf(leftover, options, run);
  const isUntouched = listing && isAsWritten(emitUsersDao(listing, context), disk);
  if (!isUntouched && disk.read(paths.dao)) {
    const message = "this DAO's table is no longer generated, and it stays since it has your code";
    diagnostics.add({
      code: "leftover-table",
      message,
      at: paths.dao,
      help: "move the code, and delete the file",
    });
  }
  const generated = (["entity", "do", "table"] as const).filter(
    (role) => roleOf(paths[role], disk) === role,
  );
  return [...generated.map((role) => paths[role]), ...(isUntouched ? [paths.dao] : [])];
}
