// SQLite stores any value in any column, so a declared type is only a claim. This looks at the values.
import type { ColumnKind, DbColumn } from "../../model/database.js";
import { type Link, quoteName } from "../../runtime/db/pool.js";
import { SAMPLED_ROWS, select } from "./catalogue.js";

type Test = readonly [needs: ColumnKind, condition: (value: string) => string];

const SAFE = Number.MAX_SAFE_INTEGER;
const TEXT: Test = ["string", (value) => `typeof(${value}) = 'text'`];
const LONG: Test = [
  "bigint",
  (value) => `typeof(${value}) = 'integer' and ${value} not between -${SAFE} and ${SAFE}`,
];
const BLOB: Test = ["bytes", (value) => `typeof(${value}) = 'blob'`];
const NO_TIME: Test = [
  "string",
  (value) =>
    `typeof(${value}) = 'text' and ${value} not glob '[0-9][0-9][0-9][0-9]*-[0-9][0-9]-[0-9][0-9]*'`,
];

/** By a column's kind, what to look for. The first test that a value meets decides. */
const TESTS: Readonly<Partial<Record<ColumnKind, readonly Test[]>>> = {
  boolean: [TEXT, LONG, ["int", (value) => `${value} not in (0, 1)`]],
  int: [TEXT, LONG],
  bigint: [TEXT, ["string", (value) => `typeof(${value}) = 'real'`]],
  float: [TEXT],
  date: [NO_TIME],
  datetime: [NO_TIME],
  string: [BLOB],
  json: [BLOB],
};

const WIDE: Test = [
  "bigint",
  (value) => `typeof(${value}) = 'integer' and ${value} not between -2147483648 and 2147483647`,
];

/** SQLite returns at most 2,000 columns, and a column may have four tests. */
const COLUMNS_AT_ONCE = 400;

/** `defaults` has the SQL of each column's default. */
export async function withStoredValuesSeen(
  link: Link,
  table: string,
  columns: readonly DbColumn[],
  defaults: readonly (string | undefined)[],
): Promise<DbColumn[]> {
  const met = await testsMet(link, table, columns);
  // A foreign key will come to hold the ids of the table that it names.
  for (const { from, table: parent = "", to } of await select(link, FOREIGN_KEYS, table)) {
    const column = columns.find(({ name }) => name.toLowerCase() === from?.toLowerCase());
    if (column?.kind !== "int" || to === undefined) continue;
    const [ofParent = []] = (await testsMet(link, parent, [{ ...column, name: to }])).values();
    met.get(column)?.push(...ofParent.filter((test) => test !== TEXT));
  }
  return columns.map((column, at) => {
    const tests = met.get(column) ?? [];
    const hasCountForDefault =
      column.kind === "boolean" && /^'?(?![01]'?$)-?\d+'?$/.test(defaults[at] ?? "");
    const byValues = TESTS[column.kind]?.find((test) => tests.includes(test))?.[0];
    return {
      ...column,
      isLooselyTyped: true,
      neededKind: byValues ?? (hasCountForDefault ? "int" : undefined),
      exceeds32Bits: tests.includes(WIDE),
    };
  });
}

/** With no column named, a foreign key means the primary key. One whose table or column is gone is left out. */
const FOREIGN_KEYS = `
  select key."from", key."table", parent.name as "to"
  from pragma_foreign_key_list(?) as key join pragma_table_info(key."table") as parent
  on iif(key."to" is null, parent.pk = key.seq + 1, parent.name = key."to" collate nocase)`;

async function testsMet(
  link: Link,
  table: string,
  columns: readonly DbColumn[],
): Promise<Map<DbColumn, Test[]>> {
  const met = new Map(columns.map((column): [DbColumn, Test[]] => [column, []]));
  for (let start = 0; start < columns.length; start += COLUMNS_AT_ONCE) {
    const checks = columns.slice(start, start + COLUMNS_AT_ONCE).flatMap((column) => {
      const tests = TESTS[column.kind] ?? [];
      return [...tests, ...(tests.includes(LONG) ? [WIDE] : [])].map((test) => ({ column, test }));
    });
    if (checks.length === 0) continue;
    const results = checks.map(
      ({ column, test }, at) => `max(${test[1](quoteName(column.name, "sqlite"))}) as c${at}`,
    );
    const sample = `select * from ${quoteName(table, "sqlite")} limit ${SAMPLED_ROWS}`;
    // A view or a computed column may fail on some row, or call a function that only its own app has.
    const [found] = await select(link, `select ${results.join()} from (${sample})`).catch(
      (error: unknown) => {
        if ((error as Error).message.includes("database is locked")) {
          throw error;
        }
        return [];
      },
    );
    checks.forEach(
      ({ column, test }, at) => found?.[`c${at}`] === "1" && met.get(column)?.push(test),
    );
  }
  return met;
}
