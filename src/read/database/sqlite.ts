import { closeSync, existsSync, openSync, readSync, realpathSync, statSync } from "node:fs";
import { pathToFileURL } from "node:url";
import type { ColumnKind, DbColumn, DbTable } from "../../model/database.js";
import { Refusal } from "../../model/diagnostic.js";
import type { DbNode } from "../../runtime/db/node.js";
import type { Link, Pool } from "../../runtime/db/pool.js";
import { sqlitePool } from "../../runtime/db/sqlite.js";
import { packagedDriver, runtimeDriver, SqliteFile } from "../../runtime/db/sqlite-file.js";
import { type Catalogue, select, usualKindOf } from "./catalogue.js";
import { definitionIn } from "./sqlite-definition.js";
import { withStoredValuesSeen } from "./sqlite-values.js";

/** The byte of a file's header that is 2 in WAL mode. */
const WRITE_VERSION_AT = 18;

/** The link's pragmas are left out, since some of them change the file. */
export function readOnlySqlite(node: DbNode): Pool {
  if (!statSync(node.name, { throwIfNoEntry: false })?.isFile()) {
    const help = "a SQLite file's path is from the project's root";
    throw new Refusal({ code: "database", message: "there is no such file", at: node.name, help });
  }
  return sqlitePool(node, () => {
    // The package comes first, because some versions of Node print a warning when their own is loaded.
    const driver = packagedDriver();
    // It would make a -wal and a -shm file, and not remove them before the process has ended.
    const isImmutable = driver && isIdleInWalMode(node.name);
    const location = isImmutable ? new URL("?immutable=1", pathToFileURL(node.name)) : node.name;
    // Opened as read-only, it could not undo what a crashed writer left.
    const file = new SqliteFile(location, driver ?? runtimeDriver());
    file.all("pragma query_only = true");
    return file;
  });
}

/** Such a file has all of its data, and no program has it open. */
function isIdleInWalMode(path: string): boolean {
  if (existsSync(`${realpathSync(path)}-wal`)) return false;
  const header = Buffer.alloc(WRITE_VERSION_AT + 1);
  const descriptor = openSync(path, "r");
  readSync(descriptor, header);
  closeSync(descriptor);
  return header[WRITE_VERSION_AT] === 2;
}

export async function sqliteCatalogue(link: Link): Promise<Catalogue> {
  const tables = await select(
    link,
    `select list.name, list.type, list.wr, sql from pragma_table_list as list join sqlite_schema using (name)
     where list.type in ('table', 'view') and sqlite_schema.type = list.type and name not glob 'sqlite_*'`,
  );
  return {
    names: tables.map(({ name = "" }) => name),
    async read(name): Promise<DbTable> {
      const {
        type,
        wr: withoutRowid,
        sql = "",
      } = tables.find((table) => table["name"] === name) ?? {};
      const definition = definitionIn(type === "table" ? sql : "");
      const rows = await select(link, "select * from pragma_table_xinfo(?)", name);
      const keys = rows
        .filter(({ pk }) => pk !== "0")
        .sort((a, b) => Number(a["pk"]) - Number(b["pk"]));
      const columns = rows.map((row): DbColumn => {
        const { name: column = "", dflt_value: byDefault, hidden } = row;
        const sqlType = (row["type"] ?? "").toLowerCase();
        const baseType = sqlType.replace(/\s*\(.*\)| unsigned$/g, "");
        const { comment = "", values, isJson } = definition.columns.get(column.toLowerCase()) ?? {};
        const kind = isJson ? "json" : kindOf(baseType, sqlType);
        const isRowid =
          keys.length === 1 && keys[0] === row && sqlType === "integer" && withoutRowid === "0";
        return {
          name: column,
          comment,
          sqlType,
          baseType,
          kind,
          isList: false,
          values: kind === "string" ? values : undefined,
          nullable: row["notnull"] === "0" && !keys.includes(row),
          filled:
            hidden !== "0" || type === "view"
              ? "always"
              : isRowid
                ? "byCounting"
                : byDefault
                  ? "byDefault"
                  : "never",
        };
      });
      return {
        name,
        comment: definition.comment,
        columns: await withStoredValuesSeen(
          link,
          name,
          columns,
          rows.map((row) => row["dflt_value"]),
        ),
        primaryKey: keys.map((key) => key["name"] ?? ""),
      };
    },
  };
}

/** A type may have any name, and SQLite goes by what is in it. */
function kindOf(baseType: string, sqlType: string): ColumnKind {
  if (/^(?:tinyint|bit) ?\(1\)$/.test(sqlType)) return "boolean";
  if (baseType === "" || baseType === "any") return "unknown";
  return (
    usualKindOf(baseType) ??
    (baseType.includes("int") ? "int" : /floa|doub/.test(baseType) ? "float" : "string")
  );
}
