// What every generated DAO can do: work on one row by its primary key. All else is Kysely's.
import type {
  ExpressionBuilder,
  ExpressionWrapper,
  Kysely,
  SelectQueryBuilder,
  SqlBool,
} from "kysely";
import type { SchemaOf, TypesOf } from "./database.js";
import type { Row } from "./pool.js";
import type { Table, Tables } from "./table.js";

type Untyped = Record<string, Row>;
type Filter = (
  eb: ExpressionBuilder<Untyped, string>,
) => ExpressionWrapper<Untyped, string, SqlBool>;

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
    return this.#find(this.#untyped, key);
  }

  /** Gives the row as it was stored, if the table has a primary key. */
  async insert(values: TypesOf<Own[Name]>["insert"]): Promise<Inserted<Own[Name]>> {
    const db = this.#untyped;
    const row = this.#columnsIn(values);
    const canReturn = db.getExecutor().adapter.supportsReturning;
    const into = db.insertInto(this.#name as string);
    const insert =
      Object.keys(row).length > 0 || !canReturn ? into.values(row) : into.defaultValues();
    if (this.#table.primaryKey.length === 0) return insert.execute().then(() => undefined as never);
    if (canReturn) return (await insert.returningAll().executeTakeFirstOrThrow()) as never;
    // On one connection, the row is read from where it was written.
    const stored = db.isTransaction
      ? this.#insertAndFind(db, row)
      : db.connection().execute((one) => this.#insertAndFind(one, row));
    return (await stored) as never;
  }

  /** False if there is no such row. */
  async update(
    key: TypesOf<Own[Name]>["key"],
    changes: TypesOf<Own[Name]>["update"],
  ): Promise<boolean> {
    const row = this.#columnsIn(changes);
    if (Object.keys(row).length === 0) return (await this.find(key)) !== undefined;
    const update = this.#untyped
      .updateTable(this.#name as string)
      .set(row)
      .where(this.#having(key));
    return (await update.executeTakeFirstOrThrow()).numUpdatedRows > 0n;
  }

  /** False if there is no such row. */
  async delete(key: TypesOf<Own[Name]>["key"]): Promise<boolean> {
    const deletion = this.#untyped.deleteFrom(this.#name as string).where(this.#having(key));
    return (await deletion.executeTakeFirstOrThrow()).numDeletedRows > 0n;
  }

  get #untyped(): Kysely<Untyped> {
    return this.db as unknown as Kysely<Untyped>;
  }

  #find(db: Kysely<Untyped>, key: unknown): Promise<Row | undefined> {
    return db
      .selectFrom(this.#name as string)
      .selectAll()
      .where(this.#having(key))
      .executeTakeFirst();
  }

  async #insertAndFind(db: Kysely<Untyped>, row: Row): Promise<Row> {
    const { primaryKey, autoIncrement, name } = this.#table;
    const unknown = primaryKey.find((key) => row[key] === undefined && key !== autoIncrement);
    if (unknown) {
      throw new TypeError(
        `MySQL does not tell what it gives ${name}.${unknown}: insert it with a value`,
      );
    }
    const { insertId } = await db
      .insertInto(this.#name as string)
      .values(row)
      .executeTakeFirstOrThrow();
    const key = { ...row, ...(autoIncrement && insertId && { [autoIncrement]: insertId }) };
    const stored = await this.#find(db, primaryKey.length === 1 ? key[primaryKey[0] ?? ""] : key);
    if (stored) return stored;
    throw new Error(
      `A row was added to ${name}, but with its key rounded or changed, so it cannot be read back`,
    );
  }

  /** A request that is passed on whole has other properties too, which the compiler allows. */
  #columnsIn(values: unknown): Row {
    const isColumn = ([key, value]: [string, unknown]): boolean =>
      value !== undefined && Object.hasOwn(this.#table.columns, key);
    return Object.fromEntries(Object.entries(values as Row).filter(isColumn));
  }

  #having(key: unknown): Filter {
    const { primaryKey, name } = this.#table;
    const values = primaryKey.map((one) =>
      primaryKey.length === 1 ? key : (key as Row | undefined)?.[one],
    );
    if (values.length === 0) throw new TypeError(`${name} has no primary key`);
    if (values.includes(undefined)) {
      throw new TypeError(`A row of ${name} is found by ${primaryKey.join(" and ")}`);
    }
    return (eb) => eb.and(primaryKey.map((one, at) => eb(one, "=", values[at])));
  }
}
