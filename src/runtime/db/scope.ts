// What the names in a query stand for, at one level of it.
import type { Table, TableColumn } from "./table.js";

/** A column, by the key that the query calls it. */
export interface Known {
  /** What SQL calls it. */
  readonly name: string;
  readonly column: TableColumn | undefined;
}

/** A table, or a query in the place of one. */
export interface Source {
  /** What SQL calls it. */
  readonly qualifier: string;
  readonly columns: ReadonlyMap<string, Known>;
  /** Whether it is a generated table, whose columns are all known. */
  readonly isTable: boolean;
}

/** By their names in a row. */
export type Outputs = Map<string, TableColumn | undefined>;

const columnsByTable = new WeakMap<Table, ReadonlyMap<string, Known>>();

/** A column is the same object in every query, so it can be a key of a map. */
export function tableSource(qualifier: string, table: Table): Source {
  const known = ([key, own]: [string, Table["columns"][string]]): [string, Known] => {
    const name = own.name ?? key;
    return [key, { name, column: { ...own, name, table: table.name } }];
  };
  const columns = columnsByTable.get(table) ?? new Map(Object.entries(table.columns).map(known));
  columnsByTable.set(table, columns);
  return { qualifier, columns, isTable: true };
}

export function derivedSource(qualifier: string, outputs: Outputs = new Map()): Source {
  const columns = new Map([...outputs].map(([name, column]) => [name, { name, column }]));
  return { qualifier, columns, isTable: false };
}

export class Scope {
  /** By what the query calls them. The first is the table that a change is made to. */
  readonly sources = new Map<string, Source>();
  /** Those of `with`. */
  readonly queries = new Map<string, Outputs>();
  readonly #outer: Scope | undefined;

  constructor(outer?: Scope) {
    this.#outer = outer;
  }

  query(name: string): Outputs | undefined {
    return this.queries.get(name) ?? this.#outer?.query(name);
  }

  source(name: string): Source | undefined {
    return this.sources.get(name) ?? this.#outer?.source(name);
  }

  target(): Source | undefined {
    return [...this.sources.values()][0] ?? this.#outer?.target();
  }

  column(key: string): Known | undefined {
    const owner = [...this.sources.values()].find(({ columns }) => columns.has(key));
    return owner?.columns.get(key) ?? this.#outer?.column(key);
  }
}
