// What the three drivers have in common. None of it needs Kysely.
import type { Engine } from "./node.js";
import type { TableColumn } from "./table.js";

export type Row = Record<string, unknown>;

/** In a row, an integer is a number if that is exact, and otherwise a bigint. */
export interface Outcome {
  readonly rows: Row[];
  readonly numAffectedRows?: bigint;
  readonly numChangedRows?: bigint;
  readonly insertId?: bigint;
}

/** A PostgreSQL transaction is `aborted` once a statement has failed. A pooler in statement mode forbids any. */
export type TransactionState = "none" | "open" | "aborted" | "forbidden";

/** `willWrite` says that the statement which needs to know is one that writes. */
export type TimeFormReader = (column: TableColumn, willWrite: boolean) => Set<string>;

export interface Link {
  run(sql: string, parameters?: readonly unknown[]): Promise<Outcome>;
  /** The database's own word, so it counts a transaction that raw SQL began. */
  transactionState(): TransactionState;
  /** SQLite only: the forms in which a column holds its times. See sqlite-times.ts. */
  readonly timeFormsOf?: TimeFormReader | undefined;
  /** A link that is `broken` is not used again. */
  release(broken?: boolean): void;
}

/** Its idle connections must not keep the process alive. */
export interface Pool {
  acquire(): Promise<Link>;
  close(): Promise<void>;
}

/** In milliseconds. */
export const CONNECT_TIMEOUT = 5000;

export function exactInteger(value: string | bigint): number | bigint {
  return Number.isSafeInteger(Number(value)) ? Number(value) : BigInt(value);
}

export function quoteName(name: string, engine: Engine): string {
  const quote = engine === "mysql" ? "`" : '"';
  return quote + name.replaceAll(quote, quote + quote) + quote;
}

/** Strings, quoted names and comments. Only in MySQL does a backslash escape a quote. */
export const QUOTED: Readonly<Record<Engine, RegExp>> = {
  mysql: /'[^'\\]*(?:\\[^][^'\\]*)*'|"[^"]*"|`[^`]*`|--\s.*|\/\*[^]*?\*\//g,
  pgsql: /'[^']*'|"[^"]*"|--.*|\/\*[^]*?\*\//g,
  sqlite: /'[^']*'|"[^"]*"|`[^`]*`|--.*|\/\*[^]*?\*\//g,
};
