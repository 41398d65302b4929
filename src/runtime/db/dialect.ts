// A group as a dialect of Kysely's. Which of the three it is, only the config says, and that is read late.
import type * as K from "kysely";
import { GroupConnection, type TranslatedQuery } from "./connection.js";
import type { Group } from "./group.js";
import { kysely } from "./kysely.js";

import { quoteName } from "./pool.js";

import { compileForSqlite } from "./sqlite-time-queries.js";
import type { Tables } from "./table.js";
import { Translator } from "./translate.js";
import type { Conversions } from "./typing.js";
import { toStored } from "./values.js";

const PARTS = {
  sqlite: [kysely.SqliteQueryCompiler, kysely.SqliteAdapter, kysely.SqliteIntrospector],
  pgsql: [kysely.PostgresQueryCompiler, kysely.PostgresAdapter, kysely.PostgresIntrospector],
  mysql: [kysely.MysqlQueryCompiler, kysely.MysqlAdapter, kysely.MysqlIntrospector],
} as const;

export function dialectOf(group: Group, tables: Tables): K.Dialect {
  const parts = (): (typeof PARTS)[keyof typeof PARTS] => PARTS[group.master.engine];
  return {
    createDriver: () => driverOf(group),
    createIntrospector: (db) => new (parts()[2])(db),
    createAdapter: () =>
      new Proxy({} as K.DialectAdapter, {
        // Kysely asks this one as it starts. The pool sees to it that SQLite's queries take turns.
        get: (_, key): unknown =>
          key === "supportsMultipleConnections" || Reflect.get(new (parts()[1])(), key),
      }),
    // Here and not in a plugin, which Kysely would run twice on some subqueries.
    createQueryCompiler: () => ({
      compileQuery(root, id): TranslatedQuery {
        const { master } = group;
        const compile = (conversions: Conversions): TranslatedQuery => {
          const { query, outputs } = new Translator(
            tables,

            conversions,
          ).translate(root);
          return { ...new (parts()[0])().compileQuery(query, id), outputs };
        };
        return master.engine === "sqlite"
          ? compileForSqlite(compile, master)
          : compile({ toStored: (value, column) => toStored(value, column, master) });
      },
    }),
  };
}

function driverOf(group: Group): K.Driver {
  const control = (connection: K.DatabaseConnection, sql: string): Promise<void> =>
    (connection as GroupConnection).control(sql);
  const savepoint = (verb: string) => (connection: K.DatabaseConnection, name: string) =>
    control(connection, `${verb} ${quoteName(name, group.master.engine)}`);
  return {
    init: async () => {},
    acquireConnection: async () => new GroupConnection(group),
    async beginTransaction(connection, { isolationLevel, accessMode }) {
      const { engine } = group.master;
      const modes = [isolationLevel && `isolation level ${isolationLevel}`, accessMode]
        .filter(Boolean)
        .join(", ");
      if (modes && engine === "mysql") await control(connection, `set transaction ${modes}`);
      await control(connection, engine === "pgsql" ? `begin ${modes}` : "begin");
    },
    commitTransaction: (connection) => control(connection, "commit"),
    // If it fails the connection is dropped, which ends the transaction too, and the first error is the one to tell.
    rollbackTransaction: (connection) => control(connection, "rollback").catch(() => {}),
    savepoint: savepoint("savepoint"),
    rollbackToSavepoint: savepoint("rollback to savepoint"),
    releaseSavepoint: savepoint("release savepoint"),
    releaseConnection: (connection) => (connection as GroupConnection).release(),
    destroy: () => group.close(),
  };
}
