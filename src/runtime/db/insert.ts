// Inserts a row and reads it back, as one step that is undone if either half fails.
import type * as K from "kysely";
import type { GroupConnection } from "./connection.js";
import { having, type Untyped } from "./filter.js";
import { kysely } from "./kysely.js";
import { quoteName, type Row } from "./pool.js";
import type { Table } from "./table.js";
import { isTimeType } from "./times.js";

type Run = (query: K.Compilable) => Promise<K.QueryResult<Row>>;

/** PostgreSQL's error for the `currval` of a sequence that this session has not used. */
const NOTHING_DRAWN = "55000";

/** `name` is what queries call the table. Gives undefined if it has no primary key. */
export async function insertRow(
  db: K.Kysely<Untyped>,
  name: string,
  table: Table,
  row: Row,
): Promise<Row | undefined> {
  const executor = db.getExecutor();
  const isMysql = !executor.adapter.supportsReturning;
  const into = db.insertInto(name);
  const insert = Object.keys(row).length > 0 || isMysql ? into.values(row) : into.defaultValues();
  if (table.primaryKey.length === 0) return insert.execute().then(() => undefined);

  // A key that could not be found again is refused before anything is written.
  if (isMysql) keyOf(table, row, numberGiven(table, 1n));
  const isRedirected = table.redirected?.includes("insert") ?? false;

  return executor.provideConnection((given) => {
    const connection = given as GroupConnection;
    const own = executor.withConnectionProvider(new kysely.SingleConnectionProvider(connection));
    const run: Run = (query) => own.executeQuery(query.compile() as K.CompiledQuery<Row>);
    const findOnMysql = (insertId: bigint | undefined): Promise<K.QueryResult<Row>> => {
      const filter = having(keyOf(table, row, numberGiven(table, insertId)));
      return run(db.selectFrom(name).selectAll().where(filter)).catch(async (error: unknown) => {
        // A MyISAM table cannot roll back.
        await run(db.deleteFrom(name).where(filter)).catch(() => {});
        throw error;
      });
    };
    // A rule or a trigger has sent it to a child table, or has dropped it. An older row is not the one.
    const findOnPostgres = async (): Promise<K.QueryResult<Row>> => {
      const filter = having(keyOf(table, row, await numbersDrawn(db, table, row, run)));
      return run(
        db
          .selectFrom(name)
          .selectAll()
          .where(filter)
          .where(kysely.sql<boolean>`age(xmin) <= 0`),
      );
    };

    return connection.atomically(async () => {
      // A rule may draw no number, and an earlier insert's must not be taken for this one's.
      if (isRedirected) await run({ compile: () => kysely.sql`discard sequences`.compile(db) });
      let result = await run(isMysql || isRedirected ? insert : insert.returningAll());
      if (isMysql) result = await findOnMysql(result.insertId);
      else if (result.rows.length === 0 && connection.engine === "pgsql") {
        result = await findOnPostgres();
      }
      if (result.rows.length === 1) return result.rows[0];
      throw notFound(table);
    });
  });
}

function notFound({ name }: Table): Error {
  return new Error(
    `No new row of ${name} has the key that was given, so the insert was rolled back. If the database changes the key, or moves or ignores the row, use db.insertInto`,
  );
}

function numberGiven({ autoIncrement }: Table, insertId: bigint | undefined): Row {
  return autoIncrement && insertId ? { [autoIncrement]: insertId } : {};
}

/** What PostgreSQL's sequences have just given to the key columns that the row left out. */
async function numbersDrawn(db: K.Kysely<Untyped>, table: Table, row: Row, run: Run): Promise<Row> {
  const numbers: Row = {};
  for (const key of table.primaryKey.filter((one) => row[one] === undefined)) {
    const [relation, column] = [quoteName(table.name, "pgsql"), table.columns[key]?.name ?? key];
    const query = kysely.sql`
      select currval(coalesce(
        pg_get_serial_sequence(${relation}, ${column}),
        substring(pg_get_expr(adbin, adrelid) from '^nextval[(]''(.*)''::regclass[)]$')
      )) as number
      from pg_attribute left join pg_attrdef on adrelid = attrelid and adnum = attnum
      where attrelid = ${relation}::regclass and attname = ${column}`;
    const { rows } = await run({ compile: () => query.compile(db) }).catch((error: unknown) => {
      throw (error as { code?: string }).code === NOTHING_DRAWN ? notFound(table) : error;
    });
    if (rows[0] && rows[0]["number"] !== null) numbers[key] = rows[0]["number"];
  }
  return numbers;
}

/** The values to find the new row by. Beside a new number, a time that may have been rounded is not needed. */
function keyOf(table: Table, row: Row, numbered: Row): [key: string, value: unknown][] {
  const isNumbered = Object.keys(numbered).length > 0;
  return table.primaryKey.flatMap((key): [string, unknown][] => {
    const value = numbered[key] ?? row[key];
    const isTime = isTimeType(table.columns[key]?.type ?? "unknown");
    if (isNumbered && (value === undefined || isTime)) return [];
    if (value !== undefined) return [[key, value]];
    throw new TypeError(
      `The database does not tell what it gives ${table.name}.${key}: insert it with a value`,
    );
  });
}
