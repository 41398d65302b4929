import type { ColumnType, Kysely } from "kysely";
import { DEFAULT_GROUP } from "./config.js";
import { dialectOf } from "./dialect.js";
import { type GroupOptions, groupNamed } from "./group.js";
import { kysely } from "./kysely.js";
import type { Tables } from "./table.js";

type Types = Record<"row" | "insert" | "update" | "key", unknown>;

export type TypesOf<Table> = Table extends { readonly types?: infer Own extends Types }
  ? Own
  : never;

type At<Fields, Key> = Key extends keyof Fields ? Fields[Key] : never;

type ColumnsOf<Own extends Types> = {
  [Key in keyof Own["row"]]: ColumnType<
    Own["row"][Key],
    At<Own["insert"], Key>,
    At<Own["update"], Key>
  >;
};

export type SchemaOf<Own> = { [Name in keyof Own]: ColumnsOf<TypesOf<Own[Name]>> };

/** The caller says what it is, since a CommonJS app has other declarations of Kysely than this package has. */
export function databaseOf<Db>(name: string, tables: Tables): Db {
  const group = groupNamed(name);
  const db = new kysely.Kysely({ dialect: dialectOf(group, tables) });
  // The group's pools are shared, and Kysely's own would end this instance for good.
  return Object.assign(db, { destroy: () => group.close() }) as Db;
}

/**
 * Kysely, on a group of databases, with tables and columns by their names there. `options` hold for
 * every user of the group, its DAOs too.
 */
export function database<Schema = Record<string, Record<string, unknown>>>(
  group: string = DEFAULT_GROUP,
  options: GroupOptions = {},
): Kysely<Schema> {
  if (typeof group !== "string") {
    throw new TypeError(
      'database takes a group\'s name first, as in database("default", { nodes })',
    );
  }
  groupNamed(group).configure(options);
  return databaseOf(group, {});
}
