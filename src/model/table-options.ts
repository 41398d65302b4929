// The options of `gen pbentity` and `gen dao`. Paths are absolute.
import type { NameCase } from "./cases.js";
import type { Position } from "./diagnostic.js";

/** A type in the place of a column's usual one. */
export interface Mapping {
  readonly key: string;
  readonly type: string;
  readonly import: string | undefined;
  /** Says that a text column holds JSON, where the type does not show it. */
  readonly json: boolean;
  /** Undefined for one from a flag. */
  readonly at: Position | string | undefined;
}

export interface TableOptions {
  readonly root: string;
  readonly group: string;
  /** Patterns, with `*` and `?`. None means all. */
  readonly tables: readonly string[];
  readonly tablesEx: readonly string[];
  /** As `users_?`, for tables that are one but for their numbers. */
  readonly shardingPattern: readonly string[];
  readonly prefix: string;
  readonly removePrefix: readonly string[];
  readonly removeFieldPrefix: readonly string[];
  readonly typeMapping: readonly Mapping[];
  readonly fieldMapping: readonly Mapping[];
  readonly clear: boolean;
}

export interface PbEntityOptions extends TableOptions {
  readonly folder: string;
  readonly package: string;
  readonly goPackage: string | undefined;
  /** More lines for the top of each file. */
  readonly option: string | undefined;
  readonly nameCase: NameCase;
  /** Undefined for no `json_name`. */
  readonly jsonCase: NameCase | undefined;
}

export interface DaoOptions extends TableOptions {
  readonly daoFolder: string;
  readonly doFolder: string;
  readonly entityFolder: string;
  readonly jsonCase: NameCase;
  readonly fileNameCase: NameCase;
  /** Whether a JSON column with no mapping is parsed. */
  readonly parsesJson: boolean;
  readonly withComments: boolean;
}
