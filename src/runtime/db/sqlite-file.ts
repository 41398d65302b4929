// An open SQLite file. Node has SQLite built in from 22.13, and before that a package has the same API.
import { findPeer, requirePeer } from "../peer.js";
import type { Row } from "./pool.js";

export type SqliteValue = string | number | bigint | Uint8Array | null;

interface Changes {
  readonly changes: number | bigint;
  readonly lastInsertRowid: number | bigint;
}

interface Statement {
  setReadBigInts(on: boolean): void;
  all(...parameters: SqliteValue[]): Row[];
  run(...parameters: SqliteValue[]): Changes;
}

interface Database {
  readonly isTransaction?: boolean;
  exec(sql: string): void;
  prepare(sql: string): Statement;
  function(
    name: string,
    options: { useBigIntArguments: boolean },
    body: (...values: SqliteValue[]) => SqliteValue,
  ): void;
  close(): void;
}

export interface SqliteDriver {
  DatabaseSync: new (path: string | URL, options: { readOnly: boolean }) => Database;
}

/** Not libsql: it aborts the process on text that is not UTF-8, and loses writes after a lock error. */
const PACKAGE = "@photostructure/sqlite";

/** Node's own comes first, because two copies of SQLite in one process release each other's locks. */
export function runtimeDriver(): SqliteDriver {
  const builtIn = process.getBuiltinModule("node:sqlite");
  return (builtIn ?? requirePeer(PACKAGE, "Before Node 22.13, SQLite")) as SqliteDriver;
}

/** Undefined on a platform that the package has no binary for. */
export function packagedDriver(): SqliteDriver | undefined {
  return findPeer(PACKAGE) ? (requirePeer(PACKAGE, "SQLite") as SqliteDriver) : undefined;
}

/** A pragma may act as it is prepared, and the columns of a `*` may change. */
const REUSABLE =
  /^(?:select|insert|update|delete|with|begin|commit|savepoint|release)\b[^*]{0,10000}$/;
const MOST_STATEMENTS = 200;

export class SqliteFile {
  readonly #path: string;
  readonly #database: Database;
  /** A statement is freed only between turns of the event loop, which a loop of queries never reaches. */
  readonly #statements = new Map<string, Statement>();

  constructor(path: string | URL, { DatabaseSync }: SqliteDriver, readOnly = false) {
    this.#path = String(path);
    this.#database = new DatabaseSync(path, { readOnly });
    this.#database.exec("pragma busy_timeout = 5000");
  }

  all(sql: string, parameters: SqliteValue[] = []): Row[] {
    return this.#using(sql, (statement) => statement.all(...parameters));
  }

  run(sql: string, parameters: SqliteValue[] = []): Changes {
    return this.#using(sql, (statement) => statement.run(...parameters));
  }

  define(name: string, body: (...values: SqliteValue[]) => SqliteValue): void {
    this.#database.function(name, { useBigIntArguments: true }, body);
  }

  inTransaction(): boolean {
    const { isTransaction } = this.#database;
    if (isTransaction !== undefined) return isTransaction;
    // Node has that property from 22.16. An empty transaction touches no file, and cannot be nested.
    try {
      this.#database.exec("begin; commit");
      return false;
    } catch {
      return true;
    }
  }

  close(): void {
    // The package closes the file only once its statements are collected. It must be whole before that.
    try {
      this.#database.exec(
        "pragma busy_timeout = 0; pragma locking_mode = normal; pragma wal_checkpoint(truncate)",
      );
    } catch {
      // The file is read-only, or is no database.
    }
    this.#statements.clear();
    this.#database.close();
  }

  #using<Result>(sql: string, use: (statement: Statement) => Result): Result {
    try {
      return use(this.#statements.get(sql) ?? this.#prepare(sql));
    } catch (error) {
      if (error instanceof Error && error.message.endsWith("database is locked")) {
        error.message += `: another connection is using ${this.#path}. To wait longer, set busy_timeout in the link`;
      }
      throw error;
    }
  }

  #prepare(sql: string): Statement {
    const statement = this.#database.prepare(sql);
    statement.setReadBigInts(true);
    if (this.#statements.size >= MOST_STATEMENTS) this.#statements.clear();
    if (REUSABLE.test(sql)) this.#statements.set(sql, statement);
    return statement;
  }
}
