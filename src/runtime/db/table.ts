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
  /** How deep such an array is, if it has more than one level. */
  readonly dimensions?: number;
  /** What stands between its items, if that is not a comma. */
  readonly delimiter?: string;
  /** A decimal's digits after the point. */
  readonly scale?: number;
  /** The database computes it, and refuses to be given a value. */
  readonly readOnly?: true;
  /** Its default is MySQL's zero date, so that is how 0001-01-01 is stored. */
  readonly zeroDate?: true;
  /** Its type was chosen to fit its values. `gen dao` keeps that type from then on. */
  readonly fitted?: true;
}

/** A column with the names that the database has for it. */
export interface TableColumn extends Column {
  readonly name: string;
  readonly table: string;
}

type Nested<Item> = Item | null | readonly Nested<Item>[];

/** So that the compiler refuses a mapped type which the column's values cannot have. */
type TypesOf<Value> = {
  [Type in ValueType]: [Value] extends [Nested<Values[Type]>] ? Type : never;
}[ValueType];

export type Statement = "insert" | "update" | "delete";

export interface Table {
  readonly name: string;
  readonly primaryKey: readonly string[];
  /** The key of the column that MySQL numbers. */
  readonly autoIncrement?: string;
  /** The statements that PostgreSQL's `do instead` rules replace, so that they cannot tell what they did. */
  readonly redirected?: readonly Statement[];
  readonly columns: Readonly<Record<string, Column>>;
}

export interface DbTable<Row, Insert, Update, Key = never> extends Table {
  readonly columns: { readonly [Name in keyof Row]: Column<TypesOf<Row[Name]>> };
  /** Never set: it carries the types. */
  readonly types?: { row: Row; insert: Insert; update: Update; key: Key };
}

/** By their keys. */
export type Tables = Readonly<Record<string, Table>>;
