// What the three drivers have in common. None of it needs Kysely.
import { readFileSync } from "node:fs";
import type { ConnectionOptions } from "node:tls";
import type { DbNode, Engine } from "./node.js";

export type Row = Record<string, unknown>;

/** In a row, an integer is a number if that is exact, and otherwise a bigint. */
export interface Outcome {
  readonly rows: Row[];
  readonly numAffectedRows?: bigint;
  readonly numChangedRows?: bigint;
  readonly insertId?: bigint;
}

export interface Link {
  run(sql: string, parameters?: readonly unknown[]): Promise<Outcome>;
  /** One that is `broken` is not used again. */
  release(broken?: boolean): void;
}

/** Its idle connections must not keep the process alive. */
export interface Pool {
  acquire(): Promise<Link>;
  close(): Promise<void>;
}

/** A JSON value as the database gave it. Whether it is parsed depends on the column's declared type. */
export class JsonText {
  readonly text: string;

  constructor(text: string) {
    this.text = text;
  }
}

/** A decimal for MySQL, which would reckon with one in quotes as with a float. */
export class DecimalText {
  readonly #text: string;

  constructor(text: string) {
    this.#text = text;
  }

  toString(): string {
    return this.#text;
  }

  toJSON(): string {
    return this.#text;
  }
}

/** In milliseconds. */
export const CONNECT_TIMEOUT = 5000;

export function exactInteger(value: string | bigint): number | bigint {
  return Number.isSafeInteger(Number(value)) ? Number(value) : BigInt(value);
}

/** Strings, quoted names and comments. Only in MySQL does a backslash escape a quote. */
export const QUOTED: Readonly<Record<Engine, RegExp>> = {
  mysql: /'[^'\\]*(?:\\[^][^'\\]*)*'|"[^"]*"|`[^`]*`|--\s.*|\/\*[^]*?\*\//g,
  pgsql: /'[^']*'|"[^"]*"|--.*|\/\*[^]*?\*\//g,
  sqlite: /'[^']*'|"[^"]*"|`[^`]*`|--.*|\/\*[^]*?\*\//g,
};

/** By the names that libpq, Go's MySQL driver and MySQL's own client use. */
export function tlsFor({ query, description }: DbNode): ConnectionOptions | undefined {
  const mode =
    ["sslmode", "ssl-mode", "tls", "ssl"].map((key) => query.get(key)).find(Boolean) ?? "";
  if (/^(?:|false|0|disabled?|allow|prefer(?:red)?)$/i.test(mode)) return undefined;
  const fileIn = (key: string): Buffer | undefined =>
    query.has(key) ? readFileSync(query.get(key) ?? "") : undefined;
  const files = { ca: fileIn("sslrootcert"), cert: fileIn("sslcert"), key: fileIn("sslkey") };
  if (/^(?:true|1|verify[-_](?:ca|full|identity))$/i.test(mode)) {
    return { ...files, rejectUnauthorized: true };
  }
  if (/^(?:required?|skip-verify|no-verify)$/i.test(mode)) {
    return { ...files, rejectUnauthorized: Boolean(files.ca) };
  }
  throw new TypeError(
    `The link to ${description} has an sslmode that is not disable, require or verify-full`,
  );
}
