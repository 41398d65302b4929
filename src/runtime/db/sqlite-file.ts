// Opens a SQLite file: with Node's own SQLite where there is one, since only that shares a file safely
// with other programs, and otherwise with SQLite in WebAssembly.
import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import type * as Wasm from "node-sqlite3-wasm";
import type { Row } from "./pool.js";

export type SqliteValue = string | number | bigint | Uint8Array | null;

interface Changes {
  readonly changes: number | bigint;
  readonly lastInsertRowid: number | bigint;
}

export interface SqliteFile {
  all(sql: string, parameters: SqliteValue[]): Row[];
  run(sql: string, parameters: SqliteValue[]): Changes;
  inTransaction(): boolean;
  close(): void;
}

interface NativeStatement {
  setReadBigInts(on: boolean): void;
  all(...parameters: SqliteValue[]): Row[];
  run(...parameters: SqliteValue[]): Changes;
}

interface Native {
  DatabaseSync: new (path: string) => {
    readonly isTransaction?: boolean;
    prepare(sql: string): NativeStatement;
    close(): void;
  };
}

export function openSqlite(path: string): SqliteFile {
  const native = process.getBuiltinModule("node:sqlite") as Native | undefined;
  const file = native ? openNative(native, path) : openWasm(path);
  file.all("pragma busy_timeout = 5000", []);
  return file;
}

function openNative({ DatabaseSync }: Native, path: string): SqliteFile {
  const database = new DatabaseSync(path);
  const prepared = (sql: string): NativeStatement => {
    const statement = database.prepare(sql);
    statement.setReadBigInts(true);
    return statement;
  };
  return {
    all: (sql, parameters) => prepared(sql).all(...parameters),
    run: (sql, parameters) => prepared(sql).run(...parameters),
    inTransaction: () => database.isTransaction ?? false,
    close: () => database.close(),
  };
}

export function openWasm(path: string, options: { readOnly?: boolean } = {}): SqliteFile {
  const { Database } = createRequire(import.meta.url)("node-sqlite3-wasm") as typeof Wasm;
  const database = new Database(path, options);
  const explained = <Result>(action: () => Result): Result => {
    try {
      return action();
    } catch (error) {
      const advice = adviceOn((error as Error).message, path);
      throw advice ? new Error(`${(error as Error).message}: ${advice}`, { cause: error }) : error;
    }
  };
  return {
    all: (sql, parameters) => explained(() => database.all(sql, parameters)),
    run: (sql, parameters) => explained(() => database.run(sql, parameters)),
    inTransaction: () => database.inTransaction,
    close: () => database.close(),
  };
}

function adviceOn(message: string, path: string): string | undefined {
  if (message.includes("is locked") && existsSync(`${path}.lock`)) {
    return `if no process is using it, remove the folder ${path}.lock`;
  }
  return message.includes("unable to open")
    ? "a file in WAL mode needs Node 22.13 or later"
    : undefined;
}
