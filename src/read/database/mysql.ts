import type { ColumnKind, DbColumn, DbTable } from "../../model/database.js";
import { type Link, quoteName } from "../../runtime/db/pool.js";
import {
  type Catalogue,
  SAMPLED_ROWS,
  select,
  type TextRow,
  unquoted,
  usualKindOf,
} from "./catalogue.js";

const TABLES = `
  select table_name as name, table_type as type, table_comment as comment from information_schema.tables
  where table_schema = database() and table_type <> 'SEQUENCE'`;

const COLUMNS = `
  select column_name as name, column_type as type, data_type as base, is_nullable as nullable,
    column_default as given, extra as extra, column_comment as comment
  from information_schema.columns where table_schema = database() and table_name = ? order by ordinal_position`;

const KEY = `
  select column_name as name from information_schema.statistics
  where table_schema = database() and table_name = ? and index_name = 'PRIMARY' order by seq_in_index`;

/** MariaDB's JSON is text with a check. */
const CHECKS = `
  select table_name as name, check_clause as clause from information_schema.check_constraints
  where constraint_schema = database()`;

/** Each server takes the other's for a comment. */
const MARIADB_TIME_LIMIT = "/*M! set statement max_statement_time = 10 for */";
const MYSQL_TIME_LIMIT = "/*+ max_execution_time(10000) */";

const SPATIAL = /geom|point|linestring|polygon/;
const ESCAPES: Readonly<Record<string, string>> = { n: "\n", r: "\r", 0: "\0" };

export async function mysqlCatalogue(link: Link): Promise<Catalogue> {
  const tables = await select(link, TABLES);
  const [{ version = "" } = {}] = await select(link, "select version() as version");
  const checks = version.includes("MariaDB") ? await select(link, CHECKS) : [];
  return {
    names: tables.map(({ name = "" }) => name),
    async read(name): Promise<DbTable> {
      const { type, comment = "" } = tables.find((table) => table["name"] === name) ?? {};
      const isView = type === "VIEW";
      const jsonColumns = checks
        .filter((check) => check["name"] === name)
        .flatMap(({ clause = "" }) => /^json_valid\((`(?:[^`]|``)*`)\)$/.exec(clause)?.[1] ?? [])
        .map(unquoted);
      const rows = await select(link, COLUMNS, name);
      if (rows.length === 0) throw new Error(comment || "it has no column that this user may see");
      const counts = await countsAmongFlags(link, name, rows);
      return {
        name,
        comment: isView ? "" : comment,
        columns: rows.map((row) => ({
          ...columnOf(row, jsonColumns, isView),
          neededKind: counts.includes(row) ? "int" : undefined,
        })),
        primaryKey: (await select(link, KEY, name)).map((row) => row["name"] ?? ""),
      };
    },
  };
}

/** The `tinyint(1)` columns whose default, or a stored value, is neither 0 nor 1. */
async function countsAmongFlags(
  link: Link,
  table: string,
  columns: readonly TextRow[],
): Promise<TextRow[]> {
  const flags = columns.filter(({ type }) => type === "tinyint(1)");
  if (flags.length === 0) return [];
  const names = flags.map(({ name = "" }) => quoteName(name, "mysql"));
  const tests = names.map((name, at) => `max(${name} not in (0, 1)) as c${at}`);
  const sample = `select ${names.join()} from ${quoteName(table, "mysql")} limit ${SAMPLED_ROWS}`;
  // A view may be slow, or fail on some row. A user who may see a table's columns need not be allowed its rows.
  const query = `${MARIADB_TIME_LIMIT} select ${MYSQL_TIME_LIMIT} ${tests.join()} from (${sample}) as sample`;
  const [found] = await select(link, query).catch(() => []);
  return flags.filter(
    ({ given = "" }, at) => found?.[`c${at}`] === "1" || /^(?![01]$)-?\d+$/.test(given),
  );
}

function columnOf(row: TextRow, jsonColumns: readonly string[], isView: boolean): DbColumn {
  const { name = "", type = "", base: baseType = "", extra = "", comment = "" } = row;
  const labels = baseType === "enum" ? type.match(/'(?:[^']|'')*'/g) : undefined;
  const isComputed = isView || /(?:virtual|stored) generated/i.test(extra);
  const filled = extra.includes("auto_increment")
    ? "byCounting"
    : row["given"] === undefined
      ? "never"
      : "byDefault";
  return {
    name,
    comment,
    sqlType: type.toLowerCase(),
    baseType,
    kind: jsonColumns.includes(name) ? "json" : kindOf(baseType, type),
    isList: false,
    values: labels?.map((label) =>
      unquoted(label).replace(/\\(.)/g, (_, one: string) => ESCAPES[one] ?? one),
    ),
    isLooselyTyped: type === "tinyint(1)",
    hasZeroDefault:
      /^(?:date|datetime|timestamp)$/.test(baseType) && /^'?0000-00-00/.test(row["given"] ?? ""),
    nullable: row["nullable"] === "YES",
    filled: isComputed ? "always" : filled,
  };
}

function kindOf(baseType: string, type: string): ColumnKind {
  // `boolean` is only another name for the first.
  if (type === "tinyint(1)" || type === "bit(1)") return "boolean";
  if (baseType === "bit") return "bigint";
  return SPATIAL.test(baseType) ? "bytes" : (usualKindOf(baseType) ?? "string");
}
