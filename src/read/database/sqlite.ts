import {
  copyFileSync,
  existsSync,
  mkdtempSync,
  realpathSync,
  rmSync,
  statSync,
  symlinkSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { ColumnKind, DbColumn, DbTable } from "../../model/database.js";
import { Refusal } from "../../model/diagnostic.js";
import type { DbNode } from "../../runtime/db/node.js";
import type { Link, Pool } from "../../runtime/db/pool.js";
import { sqlitePool } from "../../runtime/db/sqlite.js";
import { openWasm, type SqliteFile } from "../../runtime/db/sqlite-file.js";
import { type Catalogue, select, usualKindOf } from "./catalogue.js";
import { definitionIn } from "./sqlite-definition.js";

/** It opens the file from a folder of its own, so that no lock or journal is made beside the user's. */
export function readOnlySqlite(node: DbNode): Pool {
  if (!statSync(node.name, { throwIfNoEntry: false })?.isFile()) {
    const help = "a SQLite file's path is from the project's root";
    throw new Refusal({ code: "database", message: "there is no such file", at: node.name, help });
  }
  const original = realpathSync(node.name);
  const folder = mkdtempSync(join(tmpdir(), "gfgen-"));
  const pool = sqlitePool(node, (): SqliteFile => {
    const path = join(folder, "db");
    // On Windows a link needs a privilege.
    (process.platform === "win32" ? copyFileSync : symlinkSync)(original, path);
    if (existsSync(`${original}-wal`)) copyFileSync(`${original}-wal`, `${path}-wal`);
    const file = openWasm(path, { readOnly: true });
    // Only so can this build read a file in WAL mode.
    file.all("pragma locking_mode = exclusive", []);
    return file;
  });
  return {
    ...pool,
    close: () => pool.close().finally(() => rmSync(folder, { recursive: true, force: true })),
  };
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
        columns,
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
