// The table in a file of `gen dao`. A table from an older release must keep its meaning.

/** By a column's type, what its values are in TypeScript. */
export interface Values {
  string: string;
  number: number;
  bigint: bigint;
  decimal: string;
  boolean: boolean;
  bytes: Uint8Array;
  date: Date;
  datetime: Date;
  /** Stored as seconds since 1970. */
  unixTime: Date;
  /** Parsed on reading, and serialised on writing. */
  json: unknown;
  /** As the driver gives it. */
  unknown: unknown;
}

export type ValueType = keyof Values;

export interface Column<Type extends ValueType = ValueType> {
  /** In the database, where that is not its key. */
  readonly name?: string;
  readonly type: Type;
  /** For an array of PostgreSQL's, whose items have the type. */
  readonly list?: true;
  /** A decimal's digits after the point. */
  readonly scale?: number;
}

/** So that the compiler refuses a mapped type which the column's values cannot have. */
type TypesOf<Value> = {
  [Type in ValueType]: [Value] extends [Values[Type] | readonly Values[Type][] | null]
    ? Type
    : never;
}[ValueType];

export interface Table {
  readonly name: string;
  readonly primaryKey: readonly string[];
  /** The key of the column that MySQL numbers. */
  readonly autoIncrement?: string;
  readonly columns: Readonly<Record<string, Column>>;
}

export interface DbTable<Row, Insert, Update, Key = never> extends Table {
  readonly columns: { readonly [Name in keyof Row]: Column<TypesOf<Row[Name]>> };
  /** Never set: it carries the types. */
  readonly types?: { row: Row; insert: Insert; update: Update; key: Key };
}

/** By their keys. */
export type Tables = Readonly<Record<string, Table>>;
