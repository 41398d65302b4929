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
  /** Whether the database lets it hold values of another kind, as SQLite does. */
  readonly isLooselyTyped?: boolean;
  /** The kind that its default or its stored values need, where they do not fit `kind`. */
  readonly neededKind?: ColumnKind | undefined;
  /** For an `int`, whether a stored value is too large for 32 bits. SQLite allows that. */
  readonly exceeds32Bits?: boolean;
  readonly isList: boolean;
  /** How many levels an array is declared with, if more than one. */
  readonly dimensions?: number | undefined;
  /** What stands between an array's items, if that is not a comma. */
  readonly delimiter?: string | undefined;
  /** Whether its default is MySQL's `0000-00-00`. */
  readonly hasZeroDefault?: boolean;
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
  /** The statements that PostgreSQL's `do instead` rules replace, so that they cannot tell what they did. */
  readonly redirected?: readonly string[];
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

/** By a column's kind, the others that its values may turn out to need. */
const OTHER_KINDS: Readonly<Partial<Record<ColumnKind, readonly ColumnKind[]>>> = {
  boolean: ["int", "bigint", "string"],
  int: ["bigint", "string"],
  bigint: ["string"],
  float: ["string"],
  date: ["string"],
  datetime: ["string"],
  string: ["bytes"],
  json: ["bytes"],
};

export function otherKindsOf({ kind, isLooselyTyped }: DbColumn): readonly ColumnKind[] {
  return isLooselyTyped ? (OTHER_KINDS[kind] ?? []) : [];
}
