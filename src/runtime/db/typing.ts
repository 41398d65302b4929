// Follows a column's type through the expressions of a query, and converts the values that meet it.
import type * as K from "kysely";
import { kysely } from "./kysely.js";
import type { TableColumn } from "./table.js";

type Node = K.OperationNode;
/** For a tuple, that of each item. */
type Expected = TableColumn | undefined | (TableColumn | undefined)[];

/** The columns that an expression's value may come from. */
export type ColumnsOf = (node: Node) => TableColumn[];

/** How the database is given a column's values, and how it must compare them. */
export interface Conversions {
  toStored(value: unknown, column: TableColumn): unknown;
  comparison?(node: K.BinaryOperationNode, columnsOf: ColumnsOf): Node;
  /** Undefined if it sorts as it is. */
  sortKey?(node: Node, columnsOf: ColumnsOf): Node | undefined;
}

/** Their right side is of their left side's type. */
const COMPARISON = /^(?:[<>=!]+|@>|<@|&&|is(?: not)?(?: distinct from)?|(?:not )?in|between.*)$/;
/** Their result is of their arguments' type. */
const SAME_TYPE = /^(?:min|max|coalesce|nullif|ifnull|greatest|least|any_value)$/i;
const MIRRORED: Readonly<Record<string, K.Operator>> = {
  "<": ">",
  "<=": ">=",
  ">": "<",
  ">=": "<=",
  "=": "=",
  "!=": "!=",
  "<>": "<>",
};
const NUMBERS = ["number", "bigint", "decimal"];

const { ValueListNode, ValueNode } = kysely;

export class Typing {
  /** Of nodes that have been rewritten. */
  readonly types = new Map<Node, TableColumn | undefined>();
  /** In `order by`, the expression that a returned column's name stands for. */
  readonly aliased = new Map<Node, Node>();
  readonly #conversions: Conversions;

  constructor(conversions: Conversions) {
    this.#conversions = conversions;
  }

  /** Takes a node whose children are done. */
  typed(node: Node): Node {
    if (kysely.ColumnUpdateNode.is(node)) {
      return { ...node, value: this.#as(node.value, this.types.get(node.column)) } as Node;
    }
    if (kysely.OrderByItemNode.is(node)) {
      const orderBy = this.#conversions.sortKey?.(
        this.aliased.get(node.orderBy) ?? node.orderBy,
        this.#columnsOf,
      );
      return orderBy ? ({ ...node, orderBy } as Node) : node;
    }
    if (kysely.BinaryOperationNode.is(node) && kysely.OperatorNode.is(node.operator)) {
      const {
        leftOperand: left,
        rightOperand: right,
        operator: { operator },
      } = node;
      const type = this.types.get(left);
      const mirrored =
        ValueNode.is(left) &&
        left.value instanceof Date &&
        this.types.get(right) &&
        MIRRORED[operator];
      // A value takes its type from the column on its left.
      if (mirrored) {
        return this.typed(
          kysely.BinaryOperationNode.create(right, kysely.OperatorNode.create(mirrored), left),
        );
      }
      if (COMPARISON.test(operator)) {
        const expected = kysely.TupleNode.is(left)
          ? left.values.map((one) => this.types.get(one))
          : type;
        const compared = {
          ...node,
          rightOperand: this.#as(right, expected, operator.endsWith("in")),
        };
        return this.#conversions.comparison?.(compared, this.#columnsOf) ?? compared;
      }
      const isSum = /^[-+*]$/.test(operator) && type && NUMBERS.includes(type.type);
      return isSum
        ? this.#noted({ ...node, rightOperand: this.#as(right, type) } as Node, type)
        : node;
    }
    let type: TableColumn | undefined;
    withResults(node, (result) => ((type ??= this.types.get(result)), result));
    return this.#as(node, type);
  }

  /** The rows of an insert, or the query that gives them. */
  inserted(node: Node, columns: readonly K.ColumnNode[] = []): Node {
    const types = columns.map((column) => this.types.get(column));
    if (kysely.SelectQueryNode.is(node) && node.selections?.length === types.length) {
      const selections = node.selections.map((one, at) => ({
        ...one,
        selection: this.#as(one.selection, types[at]),
      }));
      return { ...node, selections } as Node;
    }
    if (!kysely.ValuesNode.is(node)) return node;
    const rows = node.values.map((row) =>
      ValueListNode.create(itemsOf(row).map((cell, at) => this.#as(cell, types[at]))),
    );
    return kysely.ValuesNode.create(rows);
  }

  readonly #columnsOf: ColumnsOf = (node) => {
    const inner: TableColumn[] = [];
    withResults(node, (result) => (inner.push(...this.#columnsOf(result)), result));
    return inner.length > 0 ? inner : [this.types.get(node) ?? []].flat();
  };

  #noted(node: Node, type: TableColumn): Node {
    this.types.set(node, type);
    return node;
  }

  /** Kysely takes any array for a list of values, and it may be one value of JSON or of an array column. */
  #as(node: Node, expected: Expected, isList = false): Node {
    if (!expected || this.types.get(node)) return node;
    const each = (one: Node): Node => this.#as(one, expected);
    if (kysely.AndNode.is(node)) return kysely.AndNode.create(each(node.left), each(node.right));
    if (ValueListNode.is(node) || (isList && kysely.PrimitiveValueListNode.is(node))) {
      return ValueListNode.create(itemsOf(node).map(each));
    }
    if (Array.isArray(expected)) {
      return kysely.TupleNode.is(node)
        ? kysely.TupleNode.create(node.values.map((one, at) => this.#as(one, expected[at])))
        : node;
    }
    if (kysely.PrimitiveValueListNode.is(node)) {
      return this.#as(ValueNode.create(node.values), expected);
    }
    if (ValueNode.is(node)) {
      return node.immediate
        ? node
        : this.#noted(ValueNode.create(this.#conversions.toStored(node.value, expected)), expected);
    }
    const converted = withResults(node, each);
    return converted === node ? node : this.#noted(converted, expected);
  }
}

function itemsOf(list: K.ValueListNode | K.PrimitiveValueListNode): readonly Node[] {
  return ValueListNode.is(list) ? list.values : list.values.map((value) => ValueNode.create(value));
}

/** A copy with `change` made to each expression that can be its result, or itself if it is not of that kind. */
function withResults(node: Node, change: (result: Node) => Node): Node {
  if (kysely.AliasNode.is(node)) return kysely.AliasNode.create(change(node.node), node.alias);
  if (kysely.ParensNode.is(node)) return kysely.ParensNode.create(change(node.node));
  if (kysely.FunctionNode.is(node) && SAME_TYPE.test(node.func)) {
    return { ...node, arguments: node.arguments.map(change) } as Node;
  }
  if (kysely.AggregateFunctionNode.is(node) && SAME_TYPE.test(node.func)) {
    return { ...node, aggregated: node.aggregated.map(change) } as Node;
  }
  if (!kysely.CaseNode.is(node)) return node;
  const when = node.when?.map((one) => ({ ...one, result: one.result && change(one.result) }));
  return { ...node, when, else: node.else && change(node.else) } as Node;
}
