// What the three readers have in common.
import type { ColumnKind, DbTable } from "../../model/database.js";
import type { Link } from "../../runtime/db/pool.js";

export interface Catalogue {
  readonly names: readonly string[];
  read(name: string): Promise<DbTable>;
}

/** How many of a table's rows are looked at, to see whether their values fit their types. */
export const SAMPLED_ROWS = 1_000_000;

export type TextRow = Readonly<Record<string, string | undefined>>;

/** Every value as text, whatever type the server's version gives it. */
export async function select(link: Link, sql: string, ...parameters: string[]): Promise<TextRow[]> {
  const textOf = (value: unknown): string | undefined =>
    value instanceof Uint8Array
      ? Buffer.from(value).toString()
      : (value as string | null)?.toString();
  const { rows } = await link.run(sql, parameters);
  return rows.map((row) =>
    Object.fromEntries(Object.entries(row).map(([key, value]) => [key, textOf(value)])),
  );
}

const KINDS: readonly (readonly [kind: ColumnKind, names: RegExp])[] = [
  ["boolean", /^bool(?:ean)?$/],
  ["bigint", /^(?:big ?int|unsigned big int|int8)$/],
  ["int", /^(?:(?:tiny|small|medium)?int|integer|int[24])$/],
  ["decimal", /^(?:decimal|numeric)$/],
  ["float", /^(?:float[48]?|double(?: precision)?|real)$/],
  ["bytes", /^(?:\w*blob|(?:var)?binary|bytea)$/],
  ["date", /^date$/],
  ["datetime", /^(?:datetime|timestamp.*)$/],
  ["json", /^jsonb?$/],
];

/** By the names that mean the same in every database. */
export function usualKindOf(baseType: string): ColumnKind | undefined {
  return KINDS.find(([, names]) => names.test(baseType))?.[0];
}

/** The text of a SQL string or a quoted name. */
export function unquoted(token: string): string {
  const quote = /^['"`[]/.exec(token)?.[0];
  return quote ? token.slice(1, -1).replaceAll(quote + quote, quote) : token;
}
