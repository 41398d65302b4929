// Reads a database's tables. It sends nothing but selects.
import type { DbSchema, DbTable } from "../../model/database.js";
import { messageOf, Refusal } from "../../model/diagnostic.js";
import { compareText } from "../../model/names.js";
import type { DbNode } from "../../runtime/db/node.js";
import type { Link, Pool } from "../../runtime/db/pool.js";
import { poolFor } from "../../runtime/db/pools.js";
import { reasonOf } from "../../runtime/reason.js";
import { mysqlCatalogue } from "./mysql.js";
import { postgresCatalogue } from "./postgres.js";
import { readOnlySqlite, sqliteCatalogue } from "./sqlite.js";

const CATALOGUES = { sqlite: sqliteCatalogue, pgsql: postgresCatalogue, mysql: mysqlCatalogue };

/** `choose` is given every name, and may refuse. */
export async function readSchema(
  node: DbNode,
  choose: (names: readonly string[]) => readonly string[],
): Promise<DbSchema> {
  const pool = open(node);
  let link: Link | undefined;
  try {
    link = await pool.acquire();
    const catalogue = await CATALOGUES[node.engine](link, node);
    const names = catalogue.names.toSorted(compareText);
    const tables: DbTable[] = [];
    for (const name of choose(names)) {
      tables.push(
        await catalogue.read(name).catch((error: unknown) => {
          const message = `the table ${name} cannot be read: ${reasonOf(error)}`;
          throw new Refusal({
            code: "database",
            message,
            help: "mend it, or leave it out with --tablesEx",
          });
        }),
      );
    }
    return { names, tables };
  } catch (error) {
    if (error instanceof Refusal) throw error;
    const message = `cannot read ${node.description}: ${reasonOf(error)}`;
    throw new Refusal({ code: "database", message, help: helpFor(error, node) });
  } finally {
    link?.release();
    await pool.close();
  }
}

function open(node: DbNode): Pool {
  try {
    return node.engine === "sqlite" ? readOnlySqlite(node) : poolFor(node);
  } catch (error) {
    throw error instanceof Refusal
      ? error
      : new Refusal({ code: "database", message: messageOf(error) });
  }
}

function helpFor(error: unknown, { engine }: DbNode): string {
  const reason = reasonOf(error);
  if (engine === "sqlite") return "check that the link names a SQLite database";
  if (/password|denied|role|user name/i.test(reason)) return "check the link's user and password";
  if (/\bdatabase\b/i.test(reason) && !/SSL|encryption/.test(reason)) {
    return "check the link's database";
  }
  return "check the link's host, port and sslmode, and that the server is running";
}
