// What every generated DAO can do: work on one row by its primary key. All else is Kysely's.
import { isDeepStrictEqual } from "node:util";
import type { Kysely, SelectQueryBuilder } from "kysely";
import type { SchemaOf, TypesOf } from "./database.js";
import { type Filter, having, type Untyped } from "./filter.js";
import { insertRow } from "./insert.js";
import type { Row } from "./pool.js";
import type { Statement, Table, Tables } from "./table.js";

/** Without a primary key, MySQL could not find the row again. */
type Inserted<Own> = [TypesOf<Own>["key"]] extends [never] ? void : TypesOf<Own>["row"];

export class TableDao<Own extends Tables, Name extends keyof Own & string, Db> {
  /** For queries of your own. After `with`, it is the transaction. */
  protected readonly db: Db;
  readonly #name: Name;
  readonly #table: Table;

  constructor(tables: Own, name: Name, db: Db) {
    this.db = db;
    this.#name = name;
    this.#table = tables[name] as Table;
  }

  /** A new DAO of this class, in the transaction. */
  with(transaction: Db): this {
    return new (this.constructor as new (name: Name, db: Db) => this)(this.#name, transaction);
  }

  /** Every row, to be narrowed with `where` and the like, and run with `execute`. */
  select(): SelectQueryBuilder<SchemaOf<Own>, Name, TypesOf<Own[Name]>["row"]> {
    return this.#untyped.selectFrom(this.#name as string).selectAll() as never;
  }

  /** A key of several columns is an object of them. */
  async find(key: TypesOf<Own[Name]>["key"]): Promise<TypesOf<Own[Name]>["row"] | undefined> {
    const select = this.#untyped.selectFrom(this.#name as string).selectAll();
    return select.where(this.#having(key)).executeTakeFirst();
  }

  /** Gives the row as it was stored, if the table has a primary key. If it throws, nothing was stored. */
  async insert(values: TypesOf<Own[Name]>["insert"]): Promise<Inserted<Own[Name]>> {
    return (await insertRow(
      this.#untyped,
      this.#name,
      this.#table,
      this.#columnsIn(values),
    )) as never;
  }

  /** False if there is no such row. */
  async update(
    key: TypesOf<Own[Name]>["key"],
    changes: TypesOf<Own[Name]>["update"],
  ): Promise<boolean> {
    const row = this.#columnsIn(changes);
    // A row that is passed on whole has its own key in it, which the database may refuse to set.
    for (const [name, value] of this.#keyColumns(key)) {
      if (isDeepStrictEqual(row[name], value)) delete row[name];
    }
    if (Object.keys(row).length === 0) return (await this.find(key)) !== undefined;
    const update = this.#untyped
      .updateTable(this.#name as string)
      .set(row)
      .where(this.#having(key));
    return this.#change(
      "update",
      key,
      async () => (await update.executeTakeFirstOrThrow()).numUpdatedRows,
    );
  }

  /** False if there is no such row. */
  async delete(key: TypesOf<Own[Name]>["key"]): Promise<boolean> {
    const deletion = this.#untyped.deleteFrom(this.#name as string).where(this.#having(key));
    return this.#change(
      "delete",
      key,
      async () => (await deletion.executeTakeFirstOrThrow()).numDeletedRows,
    );
  }

  get #untyped(): Kysely<Untyped> {
    return this.db as unknown as Kysely<Untyped>;
  }

  /** Whether there was a row to change. Under a rule, PostgreSQL may count none though there was. */
  async #change(
    statement: Statement,
    key: unknown,
    countChanged: () => Promise<bigint>,
  ): Promise<boolean> {
    const wasThere =
      this.#table.redirected?.includes(statement) === true && (await this.find(key)) !== undefined;
    return (await countChanged()) > 0n || wasThere;
  }

  /** A request or a row that is passed on whole has other properties too, which the compiler allows. */
  #columnsIn(values: unknown): Row {
    const { columns } = this.#table;
    const isWritable = ([key, value]: [string, unknown]): boolean =>
      value !== undefined && Object.hasOwn(columns, key) && !columns[key]?.readOnly;
    return Object.fromEntries(Object.entries(values as Row).filter(isWritable));
  }

  #keyColumns(key: unknown): [name: string, value: unknown][] {
    const { primaryKey, name } = this.#table;
    if (primaryKey.length === 0) throw new TypeError(`${name} has no primary key`);
    return primaryKey.map((one) => {
      const value = primaryKey.length === 1 ? key : (key as Row | undefined)?.[one];
      if (value !== undefined) return [one, value];
      throw new TypeError(`A row of ${name} is found by ${primaryKey.join(" and ")}`);
    });
  }

  #having(key: unknown): Filter {
    return having(this.#keyColumns(key));
  }
}
