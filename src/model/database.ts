// A database's tables, whichever kind it is.

export type ColumnKind =
  | "string"
  | "int"
  | "bigint"
  | "float"
  | "decimal"
  | "boolean"
  | "bytes"
  | "date"
  | "datetime"
  | "json"
  | "unknown";

export interface DbColumn {
  readonly name: string;
  readonly comment: string;
  /** As the database spells it, in lower case: `decimal(10,2) unsigned`. */
  readonly sqlType: string;
  /** Its name alone. For PostgreSQL, the internal one: `int4`, or `_text` for an array. */
  readonly baseType: string;
  /** For an array, that of its items. */
  readonly kind: ColumnKind;
  readonly isList: boolean;
  /** An enum's. */
  readonly values: readonly string[] | undefined;
  readonly nullable: boolean;
  /** Whether the database can fill it in, or insists on doing so. */
  readonly filled: "never" | "byDefault" | "byCounting" | "always";
}

export interface DbTable {
  readonly name: string;
  readonly comment: string;
  readonly columns: readonly DbColumn[];
  /** The names of its columns. */
  readonly primaryKey: readonly string[];
}

export interface DbSchema {
  /** Of every table and view. */
  readonly names: readonly string[];
  /** Those that were asked for. */
  readonly tables: readonly DbTable[];
}

export function scaleOf({ sqlType }: DbColumn): number {
  return Number(/,\s*(\d+)\)/.exec(sqlType)?.[1] ?? 0);
}
