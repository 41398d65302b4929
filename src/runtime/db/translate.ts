// Rewrites a query from the generated keys to the database's names, converts the values that it gives
// to columns, and works out the type of each column that it returns.
import type * as K from "kysely";
import { kysely } from "./kysely.js";
import {
  derivedSource,
  type Known,
  type Outputs,
  Scope,
  type Source,
  tableSource,
} from "./scope.js";
import type { Tables } from "./table.js";
import { type Conversions, Typing } from "./typing.js";

type Node = K.OperationNode;
type Statement = Node &
  Partial<
    Pick<
      K.SelectQueryNode,
      "with" | "from" | "joins" | "selections" | "orderBy" | "setOperations"
    > &
      Pick<K.InsertQueryNode, "into" | "columns" | "values" | "returning"> &
      Pick<K.UpdateQueryNode, "table"> & { using: K.UsingNode | K.JoinNode }
  >;

const STATEMENT = /^(?:Select|Insert|Update|Delete|Merge)QueryNode$/;
const { AliasNode, ColumnNode, IdentifierNode, ReferenceNode, SelectionNode, TableNode } = kysely;

export class Translator {
  readonly #tables: Tables;

  readonly #typing: Typing;
  readonly #outputs = new Map<Node, Outputs>();
  /** What a recursive query calls its own columns, which are known once its first arm is done. */
  readonly #recursive = new Map<Node, Outputs>();

  constructor(tables: Tables, conversions: Conversions) {
    this.#tables = tables;

    this.#typing = new Typing(conversions);
  }

  translate<Root extends Node>(root: Root): { query: Root; outputs: Outputs | undefined } {
    const query = this.#visit(root, new Scope());
    return { query: query as Root, outputs: this.#outputs.get(query) };
  }

  /** `settled` has the nodes that a statement has dealt with in its own way. */
  #visit(node: Node, scope: Scope, settled?: ReadonlyMap<Node, Node>): Node {
    const done = settled?.get(node);
    if (done) return done;
    if (STATEMENT.test(node.kind)) return this.#statement(node, new Scope(scope));
    if (ReferenceNode.is(node)) return this.#reference(node, scope);
    if (ColumnNode.is(node)) {
      return this.#column(node, scope.target()?.columns.get(node.column.name));
    }
    if (TableNode.is(node)) {
      const source = !node.table.schema && scope.source(nameOf(node));
      return source ? TableNode.create(source.qualifier) : node;
    }
    return this.#typing.typed(this.#children(node, scope, settled));
  }

  #children<Parent extends Node>(
    node: Parent,
    scope: Scope,
    settled?: ReadonlyMap<Node, Node>,
  ): Parent {
    if (kysely.ValueNode.is(node) || kysely.PrimitiveValueListNode.is(node)) return node;
    const visit = (child: unknown): unknown => {
      if (Array.isArray(child)) return child.map(visit);
      return (child as Partial<Node> | undefined)?.kind
        ? this.#visit(child as Node, scope, settled)
        : child;
    };
    return Object.fromEntries(
      Object.entries(node).map(([key, child]) => [key, visit(child)]),
    ) as object as Parent;
  }

  /** `outer` gets the queries of its `with`, which the other arms of a union see too. */
  #statement(node: Statement, outer: Scope): Node {
    const scope = new Scope(outer);
    const settled = new Map<Node, Node>();
    for (const part of node.with?.expressions ?? []) {
      const name = nameOf(part.name.table);
      if (node.with?.recursive) {
        const own: Outputs = new Map(
          part.name.columns?.map(({ column }) => [column.name, undefined]),
        );
        outer.queries.set(name, own);
        if (own.size === 0) this.#recursive.set(part.expression, own);
      }
      const expression = this.#visit(part.expression, scope);
      const outputs = [...(this.#outputs.get(expression) ?? [])];
      const names = part.name.columns?.map(({ column }) => column.name);
      outer.queries.set(
        name,
        new Map(outputs.map(([own, type], at) => [names?.[at] ?? own, type])),
      );
      settled.set(part, { ...part, expression } as Node);
    }
    for (const source of sourcesOf(node)) settled.set(source, this.#source(source, scope));
    // In `on conflict`, this is the row that was not inserted.
    const target = node.into && scope.target();
    if (target) scope.sources.set("excluded", { ...target, qualifier: "excluded", isTable: false });

    const outputs: Outputs = new Map();
    const selections = (node.selections ?? node.returning?.selections)?.flatMap((one) =>
      this.#selection(one, scope, outputs, node.returning !== undefined),
    );
    if (node.returning) settled.set(node.returning, { ...node.returning, selections } as Node);
    for (const [name, column] of outputs) this.#recursive.get(node)?.set(name, column);
    for (const arm of node.setOperations ?? []) settled.set(arm, this.#visit(arm, outer));
    // There, a name means the returned column before any other.
    for (const { orderBy: item } of node.selections ? (node.orderBy?.items ?? []) : []) {
      const isBare = ReferenceNode.is(item) && !item.table && ColumnNode.is(item.column);
      const name = isBare ? item.column.column.name : undefined;
      if (name === undefined || !outputs.has(name)) continue;
      settled.set(item, item);
      const selected = selections
        ?.map(({ selection }) => selection)
        .filter((one) => AliasNode.is(one))
        .findLast(({ alias }) => IdentifierNode.is(alias) && alias.name === name);
      // A union can be ordered only by a bare name.
      if (node.setOperations) continue;
      if (selected) this.#typing.aliased.set(item, selected.node);
      else this.#typing.types.set(item, outputs.get(name));
    }

    const result = this.#children({ ...node, selections: undefined }, scope, settled);
    const values = result.values && this.#typing.inserted(result.values, result.columns);
    const statement = { ...result, values, selections: node.selections && selections };
    this.#outputs.set(statement, outputs);
    if (outputs.size === 1) this.#typing.types.set(statement, [...outputs.values()][0]);
    return statement;
  }

  /** Adds it to the scope. */
  #source(node: Node, scope: Scope): Node {
    const alias = AliasNode.is(node) && IdentifierNode.is(node.alias) ? node.alias.name : undefined;
    const inner = AliasNode.is(node) ? node.node : node;
    const aliased = (own: Node): Node =>
      AliasNode.is(node) ? AliasNode.create(own, node.alias) : own;
    if (!TableNode.is(inner)) {
      const query = this.#visit(inner, scope);
      scope.sources.set(alias ?? "", derivedSource(alias ?? "", this.#outputs.get(query)));
      return aliased(query);
    }

    const key = nameOf(inner);
    const outputs = scope.query(key);
    const table = !outputs && Object.hasOwn(this.#tables, key) ? this.#tables[key] : undefined;
    if (!table) {
      scope.sources.set(alias ?? key, derivedSource(alias ?? key, outputs));
      return node;
    }
    scope.sources.set(alias ?? key, tableSource(alias ?? table.name, table));
    const schema = inner.table.schema?.name;
    return aliased(
      schema ? TableNode.createWithSchema(schema, table.name) : TableNode.create(table.name),
    );
  }

  /** Each column comes back under its key, and `*` gives the columns that were generated. */
  #selection(
    { selection }: K.SelectionNode,
    scope: Scope,
    outputs: Outputs,
    isReturning: boolean,
  ): K.SelectionNode[] {
    const reference = ReferenceNode.is(selection) ? selection : undefined;
    if (!kysely.SelectAllNode.is(reference?.column ?? selection)) {
      const result = this.#visit(selection, scope) as K.SelectionNode["selection"];
      const name = AliasNode.is(selection)
        ? selection.alias
        : (reference?.column as K.ColumnNode | undefined)?.column;
      if (!name || !IdentifierNode.is(name)) return [SelectionNode.create(result)];
      outputs.set(name.name, this.#typing.types.get(result));
      return [SelectionNode.create(reference ? AliasNode.create(result, name) : result)];
    }

    const all = [...scope.sources]
      .filter(([key]) => key !== "excluded")
      .map(([, source]) => source);
    const sources = reference?.table ? [scope.source(nameOf(reference.table)) ?? []].flat() : all;
    for (const { columns } of sources) {
      for (const [key, { column }] of columns) outputs.set(key, column);
    }
    if (!sources.some(({ isTable }) => isTable) || sources.some(({ qualifier }) => !qualifier)) {
      return [SelectionNode.create(selection)];
    }
    // SQLite takes no alias before a column that is returned.
    return sources.flatMap((source) => this.#everyColumnOf(source, !isReturning || all.length > 1));
  }

  #everyColumnOf({ qualifier, columns, isTable }: Source, isQualified: boolean): K.SelectionNode[] {
    const table = TableNode.create(qualifier);
    if (!isTable) return [SelectionNode.createSelectAllFromTable(table)];
    return [...columns].map(([key, { name, column }]) => {
      const reference = ReferenceNode.create(
        ColumnNode.create(name),
        isQualified ? table : undefined,
      );
      this.#typing.types.set(reference, column);
      return SelectionNode.create(AliasNode.create(reference, IdentifierNode.create(key)));
    });
  }

  #reference(node: K.ReferenceNode, scope: Scope): Node {
    const source = node.table && scope.source(nameOf(node.table));
    const table = source ? TableNode.create(source.qualifier) : node.table;
    if (!ColumnNode.is(node.column)) return { ...node, table } as Node;
    const key = node.column.column.name;
    const known = node.table ? source?.columns.get(key) : scope.column(key);
    const reference = ReferenceNode.create(this.#column(node.column, known), table);
    this.#typing.types.set(reference, known?.column);
    return reference;
  }

  #column(node: K.ColumnNode, known: Known | undefined): K.ColumnNode {
    const column = ColumnNode.create(known?.name ?? node.column.name);
    this.#typing.types.set(column, known?.column);
    return column;
  }
}

function nameOf({ table }: K.TableNode): string {
  return table.identifier.name;
}

function sourcesOf({ into, table, from, using, joins = [] }: Statement): Node[] {
  const changed = table && kysely.ListNode.is(table) ? table.items : [table];
  const used = using && ("tables" in using ? using.tables : [using.table]);
  return [
    into,
    ...changed,
    ...(from?.froms ?? []),
    ...(used ?? []),
    ...joins.map((join) => join.table),
  ].filter((one) => one !== undefined);
}
