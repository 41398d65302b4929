// A table as the commands name it, with the mappings that hold for its columns.
import { compareText } from "./names.js";
import type { DbColumn, DbTable } from "./database.js";
import type { Mapping, TableOptions } from "./table-options.js";

export interface Entity {
  readonly table: DbTable;
  /** The table's name with its prefix changed, and in no case yet. */
  readonly stem: string;
  readonly fields: readonly EntityField[];
}

export interface EntityField {
  readonly column: DbColumn;
  /** Likewise, the column's. */
  readonly stem: string;
  readonly mapping: Mapping | undefined;
}

/** What else a `typeMapping` may call a kind of column, as GoFrame does. */
const OTHER_NAMES: Partial<Record<DbColumn["kind"], readonly string[]>> = {
  decimal: ["decimal", "numeric"],
  int: ["int", "integer"],
  bigint: ["bigint", "int64"],
  float: ["float64"],
  boolean: ["bool", "boolean"],
  bytes: ["[]byte"],
  datetime: ["datetime"],
  json: ["json"],
};

export function entitiesOf(tables: readonly DbTable[], options: TableOptions): Entity[] {
  const { removePrefix, removeFieldPrefix, fieldMapping, typeMapping } = options;
  return tables
    .toSorted((a, b) => compareText(a.name, b.name))
    .map((table) => {
      const tableStem = without(removePrefix, table.name);
      const fields = table.columns.map((column) => {
        const stem = without(removeFieldPrefix, column.name);
        const fieldKeys = [table.name, tableStem].flatMap((one) => [
          `${one}.${column.name}`,
          `${one}.${stem}`,
        ]);
        const typeKeys = [
          column.sqlType,
          column.baseType,
          ...(column.isList ? [] : (OTHER_NAMES[column.kind] ?? [])),
        ];
        return {
          column,
          stem,
          mapping: firstOf(fieldMapping, fieldKeys) ?? firstOf(typeMapping, typeKeys),
        };
      });
      return { table, stem: stemOf(table.name, options), fields };
    });
}

export function stemOf(table: string, { prefix, removePrefix }: TableOptions): string {
  return prefix + without(removePrefix, table);
}

function without(prefixes: readonly string[], name: string): string {
  return name.slice(prefixes.find((prefix) => name.startsWith(prefix) && name !== prefix)?.length);
}

function firstOf(mappings: readonly Mapping[], keys: readonly string[]): Mapping | undefined {
  const named = (key: string): Mapping | undefined =>
    mappings.find((one) => one.key === key) ??
    mappings.find((one) => one.key.toLowerCase() === key.toLowerCase());
  return keys.map(named).find(Boolean);
}

/** Whether a name fits one of the patterns, in which `*` is any text and `?` is `one`. */
export function matches(name: string, patterns: readonly string[], one = "."): boolean {
  return patterns.some((pattern) => {
    const source = pattern
      .replace(/[\\^$.+()[\]{}|/]/g, "\\$&")
      .replaceAll("*", ".*")
      .replaceAll("?", one);
    return new RegExp(`^${source}$`, "su").test(name);
  });
}

/** The name that all the shards of a table go by. */
export function unsharded(name: string, { shardingPattern }: TableOptions): string {
  const pattern = shardingPattern.find((one) => matches(name, [one], ".+"));
  return pattern?.replace(/[_.-]?\?/, "").replace(/^[_.-]/, "") ?? name;
}

/** What a generated file's header has for its source. */
export function sourceOf(group: string, table = ""): string {
  const escaped = (text: string): string =>
    text.replace(/[%/\p{C}\u2028\u2029]/gu, encodeURIComponent);
  return [group, table].filter(Boolean).map(escaped).join("/");
}
